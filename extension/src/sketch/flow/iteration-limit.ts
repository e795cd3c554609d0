import { containsSpan } from "../source";
import type { Expression, Statement, Variable } from "../syntax/ast";
import type { ProgramIndex } from "../syntax/program-index";
import type { Facts } from "./facts";

/**
 * The constant that `condition` compares a counter with, if `scope` only increments that counter and does so on every
 * iteration. Otherwise Infinity.
 */
export function findIterationLimit(
  facts: Facts,
  index: ProgramIndex,
  condition: Expression | undefined,
  scope: Statement,
): number {
  if (condition?.kind !== "binary") return Infinity;
  const { operator, left, right } = condition;
  // A loop ends as soon as one operand of `&&` is false; an `if` is taken as soon as one operand of `||` is true.
  if (operator === (scope.kind === "loop" ? "&&" : "||"))
    return Math.min(findIterationLimit(facts, index, left, scope), findIterationLimit(facts, index, right, scope));
  const counter = left.kind === "assign" ? left.target : left;
  const variable = counter.kind === "name" ? counter.variable : undefined;
  const bounds = (variable && facts.variables.get(variable)?.bounds) ?? [];
  const isConstant = right.kind === "number" || (right.kind === "name" && right.variable?.isConst);
  const isLimit = (scope.kind === "loop" ? /^(<=?|!=)$/ : /^(>=?|==)$/).test(operator);
  if (!variable || !isLimit || !isConstant || bounds.length === 0 || !isIterationCounter(index, variable, scope))
    return Infinity;
  return Math.max(...bounds) + Number(operator === "<=" || operator === ">");
}

function isIterationCounter(index: ProgramIndex, variable: Variable, scope: Statement): boolean {
  // A variable that is declared inside the repeated code is reset on every iteration.
  const body = scope.kind === "loop" ? scope.body : scope;
  if (variable.storage === "local" && containsSpan(body.span, variable.span)) return false;
  const writes = index.getUses(variable).flatMap((use) => {
    const parent = index.getParent(use);
    return parent?.kind === "assign" && parent.target === use && containsSpan(scope.span, use.span) ? [parent] : [];
  });
  const isConditional = (write: Expression): boolean =>
    index
      .getAncestors(write)
      .some(
        (node) =>
          containsSpan(body.span, node.span) &&
          (node.kind === "switch" || (node.kind === "if" && !containsSpan(node.condition.span, write.span))),
      );
  return writes.every(({ operator }) => operator === "+") && writes.some((write) => !isConditional(write));
}
