import type { SyntaxNode } from "../parser";
import { mergeSpans } from "../preprocess/lexer";
import { type FunctionDefinition, TRUTH_OPERATOR } from "./ast";
import { lowerParameter } from "./lower-declarations";
import { lowerExpression, lowerOptional } from "./lower-expressions";
import { lowerBlock } from "./lower-statements";
import { type Declarator, lowerDeclarator, lowerTypeName } from "./lower-types";
import { findChild, findChildByType, type Scope } from "./scope";

const PACK = "variadic_parameter_declaration";

export function lowerFunction(scope: Scope, node: SyntaxNode): void {
  const head = findChild(node, "declarator");
  const isTruth = head?.type === "operator_cast" && scope.getWords(head)[1] === "bool";
  const declarator: Declarator = isTruth
    ? { type: { kind: "name", name: "bool" }, name: head, parameters: undefined }
    : lowerDeclarator(scope, lowerTypeName(scope, findChild(node, "type")), head);
  if (!declarator.name || !findChild(node, "body")) return;
  const [name = "", qualifier] = isTruth
    ? [TRUTH_OPERATOR]
    : scope.getWords(declarator.name).join("").split("::").reverse();
  const className = qualifier && scope.unit.program.classes.has(qualifier) ? qualifier : scope.className;
  const { definition, lowerBody } = defineFunction(scope, node, declarator, name, className);
  scope.unit.program.functions.push(definition);
  scope.unit.deferred.push(lowerBody);
}

export function lowerLambda(scope: Scope, node: SyntaxNode): FunctionDefinition {
  const declarator = lowerDeclarator(scope, { kind: "name", name: "auto" }, findChild(node, "declarator"));
  const { definition, lowerBody } = defineFunction(scope, node, declarator, "", undefined);
  scope.unit.program.functions.push(definition);
  lowerBody();
  return definition;
}

function defineFunction(
  outer: Scope,
  node: SyntaxNode,
  declarator: Declarator,
  name: string,
  className: string | undefined,
): { definition: FunctionDefinition; lowerBody: () => void } {
  const body = findChild(node, "body") ?? node;
  const definition: FunctionDefinition = {
    name,
    scopePath: outer.getScopePath(declarator.name),
    nameSpan: outer.getSpan(declarator.name ?? node),
    span: outer.getSpan(node),
    topLevel: mergeSpans(outer.getToken(0), outer.getToken(Infinity)),
    className,
    returns: declarator.type,
    parameters: [],
    isVariadic: findChildByType(declarator.parameters, PACK) !== undefined,
    fieldInitializers: new Map(),
    locals: [],
    body: { kind: "block", span: outer.getSpan(body), statements: [] },
  };
  const lowerBody = (): void => {
    const scope = outer.createInner(definition, className);
    for (const parameterNode of declarator.parameters?.children ?? []) {
      if (parameterNode.type === PACK) continue;
      const fallback = findChild(parameterNode, "default_value");
      const parameter = lowerParameter(scope, parameterNode, "parameter", fallback && lowerExpression(scope, fallback));
      if (parameter) definition.parameters.push(parameter);
    }
    for (const { first, children } of findChildByType(node, "field_initializer_list")?.children ?? []) {
      definition.fieldInitializers.set(
        scope.getToken(first).text,
        lowerOptional(scope, children.at(-1), definition.span),
      );
    }
    definition.body = lowerBlock(scope, body.children, definition.body.span);
  };
  return { definition, lowerBody };
}
