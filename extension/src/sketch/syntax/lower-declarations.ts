import type { SyntaxNode } from "../parser";
import type { Expression, TypeSyntax, Variable } from "./ast";
import { asExpression, createIntegerLiteral, lowerExpression, lowerName } from "./lower-expressions";
import { lowerFunction } from "./lower-functions";
import { type Declarator, lowerDeclarator, lowerTypeDescriptor, lowerTypeName } from "./lower-types";
import { findChild, findChildByType, type Scope } from "./scope";

/** Adds whatever the node declares to the program, and returns the variables. */
export function lowerDeclaration(scope: Scope, node: SyntaxNode): Variable[] {
  const { typeAliases } = scope.unit.program;
  switch (node.type) {
    case "declaration":
    case "field_declaration":
      return lowerVariables(scope, node);
    case "function_definition":
      lowerFunction(scope, node);
      return [];
    case "class_specifier":
    case "struct_specifier":
    case "union_specifier":
    case "enum_specifier":
      defineType(scope, node);
      return [];
    case "type_definition": {
      const { type, name } = lowerDeclarator(
        scope,
        defineType(scope, findChild(node, "type")),
        findChild(node, "declarator"),
      );
      const alias = name && scope.getToken(name.last).text;
      if (alias && !(type.kind === "name" && type.name === alias)) typeAliases.set(alias, type);
      return [];
    }
    case "alias_declaration":
      typeAliases.set(scope.getToken(node.first + 1).text, lowerTypeDescriptor(scope, findChild(node, "type")));
      return [];
    case "type_parameter_declaration":
    case "variadic_type_parameter_declaration":
      // The argument of each call determines the type.
      typeAliases.set(scope.getToken(node.last).text, { kind: "name", name: "auto" });
      return [];
    case "namespace_definition": {
      const [name, body] = [findChild(node, "name"), findChild(node, "body")];
      const path = name ? scope.getWords(name).filter((word) => word !== "::") : [];
      const inside = path.reduce((outer, word) => outer.createNamedScope(word), scope);
      return body ? lowerDeclaration(inside, body) : [];
    }
    case "template_parameter_list":
    case "translation_unit":
    case "linkage_specification":
    case "declaration_list":
    case "template_declaration":
    case "ERROR":
      return node.children.flatMap((inner) => lowerDeclaration(scope, inner));
    default:
      return [];
  }
}

/** A single name with its type, as in a parameter list or a condition. */
export function lowerParameter(
  scope: Scope,
  node: SyntaxNode,
  storage: Variable["storage"],
  initializer?: Expression,
): Variable | undefined {
  const declarator = lowerDeclarator(
    scope,
    lowerTypeName(scope, findChild(node, "type")),
    findChild(node, "declarator"),
  );
  if (declarator.type.kind === "name" && declarator.type.name === "void") return undefined;
  return declareVariable(scope, { ...describeVariable(scope, node, declarator, node), storage, initializer });
}

function lowerVariables(scope: Scope, node: SyntaxNode): Variable[] {
  const base = defineType(scope, findChild(node, "type"));
  return node.children.flatMap((item, index) => {
    if (item.field !== "declarator") return [];
    const declarator = lowerDeclarator(scope, base, item);
    const next = node.children[index + 1];
    const value = findChild(item, "value") ?? (next?.field === "default_value" ? next : undefined);
    const initializer = declarator.parameters
      ? lowerConstructorArguments(scope, declarator)
      : value && lowerExpression(scope, value);
    if (!declarator.name || (declarator.parameters && !initializer)) return [];
    const described = describeVariable(scope, node, declarator, item);
    return [declareVariable(scope, { ...described, initializer, isExternal: described.isExternal && !initializer })];
  });
}

/** `MySQL_Cursor c(conn);` parses as a function that takes a `conn`. Undefined when it really is a function. */
function lowerConstructorArguments(scope: Scope, { parameters, type }: Declarator): Expression | undefined {
  if (!parameters?.children.length || (type.kind === "name" && type.name === "void")) return undefined;
  const { classes, typeAliases } = scope.unit.program;
  const items = parameters.children.map((node) => {
    const declarator = lowerDeclarator(
      scope,
      lowerTypeName(scope, findChild(node, "type")),
      findChild(node, "declarator"),
    );
    const name = scope.getToken(node.first).text;
    const isConstant =
      node.first === node.last && /^[A-Z][A-Z\d_]+$/.test(name) && !classes.has(name) && !typeAliases.has(name);
    if (isConstant) return lowerName(scope, node);
    if (!declarator.name && !declarator.parameters) return asExpression(scope, declarator.type, scope.getSpan(node));
    return scope.owner && ({ kind: "opaque", span: scope.getSpan(node) } as const);
  });
  return items.every((item) => item !== undefined)
    ? { kind: "list", span: scope.getSpan(parameters), items }
    : undefined;
}

function describeVariable(scope: Scope, node: SyntaxNode, { type, name }: Declarator, item: SyntaxNode): Variable {
  const specifiers = node.children.filter(({ field }) => !field).map(({ first }) => scope.getToken(first).text);
  const isStatic = specifiers.includes("static");
  const ownEnd = findChild(item, "value")?.first ?? item.last + 1;
  return {
    name: name ? scope.getToken(name.last).text : "",
    scopePath: scope.getScopePath(name),
    span: scope.getSpan(name ?? node),
    declaration: scope.getSpan(node),
    isSoleDeclarator: node.children.filter(({ field }) => field === "declarator").length === 1,
    type,
    storage: scope.owner ? (isStatic ? "static" : "local") : scope.className && !isStatic ? "field" : "global",
    isConst: specifiers.includes("const") || specifiers.includes("constexpr"),
    isVolatile: specifiers.includes("volatile"),
    inFlash: scope.tokens.slice(node.first, ownEnd + 1).some(({ afterProgmem }) => afterProgmem),
    isExternal: specifiers.includes("extern") || (isStatic && !scope.owner && scope.className !== undefined),
    initializer: undefined,
    owner: scope.owner,
  };
}

function declareVariable(scope: Scope, variable: Variable): Variable {
  const { program, globalsByName } = scope.unit;
  if (variable.storage === "field") program.classes.get(scope.className ?? "")?.fields.push(variable);
  else if (scope.owner && variable.storage !== "enumerator" && !variable.isExternal) {
    scope.declare(variable);
    scope.owner.locals.push(variable);
  } else {
    program.globals.push(variable);
    globalsByName.set(variable.name, [...(globalsByName.get(variable.name) ?? []), variable]);
  }
  return variable;
}

/** The type that a specifier names; one with a body is also defined. */
function defineType(scope: Scope, node: SyntaxNode | undefined): TypeSyntax {
  const type = lowerTypeName(scope, node);
  const body = findChild(node, "body");
  if (!node || !body || type.kind !== "name") return type;
  if (node.type === "enum_specifier") {
    defineEnum(scope, node, body);
    return type;
  }
  const bases = (findChildByType(node, "base_class_clause")?.children ?? [])
    .filter((base) => base.type !== "access_specifier")
    .map((base) => scope.getToken(base.last).text);
  scope.unit.program.classes.set(type.name, {
    name: type.name,
    isUnion: node.type === "union_specifier",
    bases,
    fields: [],
  });
  const members = scope.createClassScope(type.name);
  for (const member of body.children) lowerDeclaration(members, member);
  return type;
}

function defineEnum(outer: Scope, node: SyntaxNode, body: SyntaxNode): void {
  const base = findChild(node, "base");
  const type: TypeSyntax = base ? lowerTypeName(outer, base) : { kind: "name", name: "int" };
  const nameNode = findChild(node, "name");
  const name = nameNode && outer.getToken(nameNode.last).text;
  if (name) outer.unit.program.typeAliases.set(name, type);
  const scope =
    name && /^(class|struct)$/.test(outer.getToken(node.first + 1).text) ? outer.createNamedScope(name) : outer;
  let previous: Variable | undefined;
  for (const item of body.children) {
    const span = scope.getSpan(item);
    const value = findChild(item, "value");
    const counted: Expression = previous
      ? {
          kind: "binary",
          span,
          operator: "+",
          left: { kind: "name", span, name: previous.name, variable: previous },
          right: createIntegerLiteral(1, span),
        }
      : createIntegerLiteral(0, span);
    const described = describeVariable(
      scope,
      item,
      { type, name: findChild(item, "name"), parameters: undefined },
      item,
    );
    previous = declareVariable(scope, {
      ...described,
      storage: "enumerator",
      isConst: true,
      initializer: value ? lowerExpression(scope, value) : counted,
    });
  }
}
