import type { Call, Expression, FunctionDefinition, Statement, TypeSyntax, Variable } from "./ast";

export type AstNode = Expression | Statement;

export function getChildren(node: AstNode): readonly (AstNode | undefined)[] {
  switch (node.kind) {
    case "member":
      return [node.object];
    case "index":
      return [node.object, node.index];
    case "call":
      return [node.callee, ...node.args];
    case "unary":
    case "cast":
    case "sizeof":
    case "delete":
      return [node.operand];
    case "binary":
      return [node.left, node.right];
    case "assign":
      return [node.target, node.value];
    case "conditional":
    case "if":
      return [node.condition, node.whenTrue, node.whenFalse];
    case "new":
      return [getArrayLength(node.type), ...node.args];
    case "list":
      return node.items;
    case "block":
      return node.statements;
    case "expression":
      return [node.expression];
    case "declaration":
      return node.variables.flatMap(getVariableExpressions);
    case "loop":
      return [node.condition, node.body, node.update];
    case "switch":
      return [node.subject, ...node.cases.flatMap(({ label, body }) => [label, body])];
    case "return":
      return [node.value];
    default:
      return [];
  }
}

export function getVariableExpressions(variable: Variable): (Expression | undefined)[] {
  return [getArrayLength(variable.type), variable.initializer];
}

function getArrayLength(type: TypeSyntax): Expression | undefined {
  return type.kind === "array" ? type.length : undefined;
}

/** Visits the node and all below it, in source order. A lambda's body is a function of its own. */
export function walkAst(
  node: AstNode | undefined,
  visit: (node: AstNode, parent: AstNode | undefined) => void,
  parent?: AstNode,
): void {
  if (!node) return;
  visit(node, parent);
  for (const inner of getChildren(node)) walkAst(inner, visit, node);
}

export function hasMatchingNode(root: AstNode | undefined, matches: (node: AstNode) => boolean): boolean {
  return root !== undefined && (matches(root) || getChildren(root).some((inner) => hasMatchingNode(inner, matches)));
}

export function getReturnedExpressions({ body }: FunctionDefinition): Expression[] {
  const values: Expression[] = [];
  walkAst(body, (node) => {
    if (node.kind === "return" && node.value) values.push(node.value);
  });
  return values;
}

/** The function's or method's name. */
export function getCalleeName({ callee }: Call): string {
  return callee.kind === "name" || callee.kind === "member" ? callee.name : "";
}

/** The name before the dot: `Serial` in `Serial.print(x)`. */
export function getReceiverName({ callee }: Call): string {
  return callee.kind === "member" && callee.object.kind === "name" ? callee.object.name : "";
}

export function countItems(items: readonly Expression[]): number {
  return items.reduce((sum, item) => sum + ((item.kind === "number" && item.count) || 1), 0);
}

/** `Serial.print` for a method, with nothing before the dot unless that is a name, and `delay` for a function. */
export function getDottedName(call: Call): string {
  return call.callee.kind === "member" ? `${getReceiverName(call)}.${call.callee.name}` : getCalleeName(call);
}

export function stripCasts(expression: Expression): Expression {
  return expression.kind === "cast" ? stripCasts(expression.operand) : expression;
}
