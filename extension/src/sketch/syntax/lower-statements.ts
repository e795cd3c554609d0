import type { SyntaxNode } from "../parser";
import type { Span } from "../source";
import type { Block, Expression, Statement } from "./ast";
import { lowerDeclaration, lowerParameter } from "./lower-declarations";
import { lowerExpression, lowerOptional } from "./lower-expressions";
import { findChild, type Scope } from "./scope";

export function lowerBlock(scope: Scope, nodes: readonly SyntaxNode[], span: Span): Block {
  return { kind: "block", span, statements: nodes.map((node) => lowerStatement(scope, node)) };
}

function lowerStatement(scope: Scope, node: SyntaxNode): Statement {
  const span = scope.getSpan(node);
  switch (node.type) {
    case "compound_statement":
    case "ERROR":
      return lowerBlock(scope.createInner(), node.children, span);
    case "expression_statement":
      return { kind: "expression", span, expression: lowerOptional(scope, node.children[0], span) };
    case "if_statement":
      return lowerIf(scope.createInner(), node, span);
    case "while_statement":
    case "do_statement":
    case "for_statement":
      return lowerLoop(scope.createInner(), node, span);
    case "for_range_loop":
      return lowerRangeLoop(scope.createInner(), node, span);
    case "switch_statement":
      return lowerSwitch(scope.createInner(), node, span);
    case "return_statement":
      return { kind: "return", span, value: node.children[0] && lowerExpression(scope, node.children[0]) };
    case "throw_statement":
      return { kind: "return", span, value: undefined };
    case "break_statement":
      return { kind: "break", span };
    case "continue_statement":
      return { kind: "continue", span };
    case "goto_statement":
      return { kind: "goto", span };
    case "labeled_statement":
    case "case_statement":
      return lowerBlock(
        scope,
        node.children.filter(({ field }) => !field),
        span,
      );
    case "try_statement":
      return lowerPart(scope, findChild(node, "body"), span);
    default:
      if (node.type.endsWith("_expression"))
        return { kind: "expression", span, expression: lowerExpression(scope, node) };
      return { kind: "declaration", span, variables: lowerDeclaration(scope, node) };
  }
}

function lowerPart(scope: Scope, node: SyntaxNode | undefined, span: Span): Statement {
  return node ? lowerStatement(scope, node) : { kind: "block", span, statements: [] };
}

/** A condition may declare what it tests; that declaration goes to `before`. */
function lowerCondition(scope: Scope, clause: SyntaxNode | undefined, before: Statement[]): Expression | undefined {
  const initializer = findChild(clause, "initializer")?.children[0];
  if (initializer) before.push(lowerStatement(scope, initializer));
  const node = clause?.type === "condition_clause" ? findChild(clause, "value") : clause;
  if (node?.type !== "declaration") return node && lowerExpression(scope, node);
  const span = scope.getSpan(node);
  const variable = lowerParameter(scope, node, "local");
  if (!variable) return { kind: "opaque", span };
  before.push({ kind: "declaration", span, variables: [variable] });
  const target: Expression = { kind: "name", span: variable.span, name: variable.name, variable };
  return {
    kind: "assign",
    span,
    operator: "",
    target,
    value: lowerOptional(scope, findChild(node, "value"), span),
    yieldsOld: false,
  };
}

function prependStatements(before: Statement[], statement: Statement): Statement {
  return before.length > 0 ? { kind: "block", span: statement.span, statements: [...before, statement] } : statement;
}

function lowerIf(scope: Scope, node: SyntaxNode, span: Span): Statement {
  const before: Statement[] = [];
  const condition = lowerCondition(scope, findChild(node, "condition"), before) ?? { kind: "opaque", span };
  const whenTrue = lowerPart(scope, findChild(node, "consequence"), span);
  const alternative = findChild(node, "alternative")?.children[0];
  return prependStatements(before, {
    kind: "if",
    span,
    condition,
    whenTrue,
    whenFalse: alternative && lowerStatement(scope, alternative),
  });
}

function lowerLoop(scope: Scope, node: SyntaxNode, span: Span): Statement {
  const initializer = findChild(node, "initializer");
  const before = initializer ? [lowerStatement(scope, initializer)] : [];
  const condition = lowerCondition(scope, findChild(node, "condition"), before);
  const updateNode = findChild(node, "update");
  const update = updateNode && lowerExpression(scope, updateNode);
  const body = lowerPart(scope, findChild(node, "body"), span);
  return prependStatements(before, {
    kind: "loop",
    span,
    condition,
    update,
    body,
    testsFirst: node.type !== "do_statement",
  });
}

/** A range-based for becomes a loop with an unknown iteration count over an unknown element. */
function lowerRangeLoop(scope: Scope, node: SyntaxNode, span: Span): Statement {
  const any: Expression = { kind: "opaque", span };
  const element: Expression = {
    kind: "index",
    span,
    object: lowerOptional(scope, findChild(node, "right"), span),
    index: any,
  };
  const variable = lowerParameter(scope, node, "local", element);
  const declaration: Statement = { kind: "declaration", span, variables: variable ? [variable] : [] };
  const body = prependStatements([declaration], lowerPart(scope, findChild(node, "body"), span));
  return { kind: "loop", span, condition: any, update: undefined, body, testsFirst: true };
}

function lowerSwitch(scope: Scope, node: SyntaxNode, span: Span): Statement {
  const before: Statement[] = [];
  const subject = lowerCondition(scope, findChild(node, "condition"), before) ?? { kind: "opaque", span };
  const cases = (findChild(node, "body")?.children ?? []).map((branch) => {
    const label = findChild(branch, "value");
    const nodes = branch.type === "case_statement" ? branch.children.filter(({ field }) => !field) : [branch];
    return { label: label && lowerExpression(scope, label), body: lowerBlock(scope, nodes, scope.getSpan(branch)) };
  });
  return prependStatements(before, { kind: "switch", span, subject, cases });
}
