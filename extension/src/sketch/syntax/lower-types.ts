import { QUEUE_CLASS } from "../../targets/classes";
import type { SyntaxNode } from "../parser";
import type { QueueSyntax, TypeSyntax } from "./ast";
import { lowerExpression } from "./lower-expressions";
import { findChild, type Scope } from "./scope";

export interface Declarator {
  readonly type: TypeSyntax;
  readonly name: SyntaxNode | undefined;
  /** Present when the declarator declares a function. */
  readonly parameters: SyntaxNode | undefined;
}

const NAMES = new Set([
  "identifier",
  "field_identifier",
  "type_identifier",
  "qualified_identifier",
  "destructor_name",
  "operator_name",
  "primitive_type",
]);

/** Drops namespaces, and template arguments except a queue's. A sketch rarely has two types of one name. */
export function lowerTypeName(scope: Scope, node: SyntaxNode | undefined): TypeSyntax {
  if (!node) return { kind: "name", name: "void" };
  if (node.type === "enum_specifier") return { kind: "name", name: "int" };
  if (node.type === "sized_type_specifier") return { kind: "name", name: scope.getWords(node).join(" ") };
  const inner = findChild(node, "name");
  if (inner) {
    const type = lowerTypeName(scope, inner);
    const list = type.kind === "name" && type.name === QUEUE_CLASS ? findChild(node, "arguments") : undefined;
    return list ? { kind: "name", name: QUEUE_CLASS, queue: lowerQueue(scope, list) } : type;
  }
  const { text, file, start } = scope.getToken(node.first);
  return { kind: "name", name: findChild(node, "body") ? `${text} at ${file}:${start}` : text };
}

function lowerQueue(scope: Scope, { children: [first, ...values] }: SyntaxNode): QueueSyntax | undefined {
  // The parser reads the name of a constant as a type name.
  const name = first?.type === "type_descriptor" ? findChild(first, "type") : undefined;
  const capacity = name ? { ...name, type: "identifier" } : first;
  return (
    capacity && {
      capacity: lowerExpression(scope, capacity),
      values: values.map((value) => lowerTypeDescriptor(scope, value)),
    }
  );
}

export function lowerTypeDescriptor(scope: Scope, node: SyntaxNode | undefined): TypeSyntax {
  return lowerDeclarator(scope, lowerTypeName(scope, findChild(node, "type")), findChild(node, "declarator")).type;
}

export function lowerDeclarator(scope: Scope, base: TypeSyntax, outermost: SyntaxNode | undefined): Declarator {
  let type = base;
  let parameters: SyntaxNode | undefined;
  let node = outermost;
  while (node && !NAMES.has(node.type)) {
    if (node.type.endsWith("pointer_declarator")) {
      // A pointer inside the parentheses makes it a pointer to a function.
      type = { kind: "pointer", to: parameters ? { kind: "name", name: "function" } : type };
      parameters = undefined;
    } else if (node.type.endsWith("reference_declarator")) type = { kind: "reference", to: type };
    else if (node.type.endsWith("function_declarator")) parameters = findChild(node, "parameters");
    else if (node.type.endsWith("array_declarator")) {
      const size = findChild(node, "size");
      type = { kind: "array", of: type, length: size && lowerExpression(scope, size) };
    }
    node =
      findChild(node, "declarator") ?? node.children.find((inner) => !inner.field && inner.type !== "type_qualifier");
  }
  return { type, name: node, parameters };
}
