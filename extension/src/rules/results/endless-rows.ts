import type { SketchModel } from "../../sketch/model";
import type { Call, Expression, Loop, Variable } from "../../sketch/syntax/ast";
import { type AstNode, getCalleeName, hasMatchingNode, walkAst } from "../../sketch/syntax/walk";
import type { Rule, RuleReport } from "../rule";
import { isRestartSite } from "../support/call-graph";
import { addLines, createFix, formatReceiver, getSourceText, replaceSpan } from "../support/edits";
import { findAssignedVariable } from "../support/value-paths";

const PURE_FUNCTIONS = /^(ato[ilf]|strn?(case)?cmp(_P)?|strlen|String|toInt|toFloat)$/;

export const endlessRows: Rule = {
  id: "endless-rows",
  severity: "error",
  category: "results",
  description: "A loop over rows never fetches the next row, or has no exit. Fix: adds the fetch.",
  needsWholeSketch: true,
  check({ model }) {
    const reports = new Map<Loop, RuleReport | undefined>();
    for (const fetch of model.index.getCalls("get_next_row", "next_row")) {
      if (!model.facts.results.sendsByResultCall.has(fetch)) continue;
      const row = findAssignedVariable(model, fetch);
      for (const use of row ? model.index.getUses(row) : []) {
        const loop = model.index.findEnclosingStatement(use);
        if (row && loop?.kind === "loop" && !reports.has(loop) && testsOnlyRow(model, loop.condition, row))
          reports.set(loop, checkMissingFetch(model, loop, row, fetch) ?? checkSkippedFetch(model, loop, row));
      }
      const own = model.index.getAncestors(fetch).find((node) => node.kind === "loop");
      if (own && !reports.has(own) && isInfiniteLoop(model, own)) {
        reports.set(own, {
          span: fetch.span,
          message: `This loop has no exit after the last row, so it runs forever. Break out of it when ${getCalleeName(fetch)}() finds no row.`,
        });
      }
    }
    return [...reports.values()].filter((report) => report !== undefined);
  },
};

function testsOnlyRow(model: SketchModel, condition: Expression | undefined, row: Variable): boolean {
  if (condition?.kind !== "binary") return condition?.kind === "name" && condition.variable === row;
  const sides = [condition.left, condition.right];
  return (
    condition.operator === "!=" &&
    sides.some((side) => testsOnlyRow(model, side, row)) &&
    sides.some((side) => /^(NULL|nullptr|0)$/.test(getSourceText(model, side)))
  );
}

function canExitLoop({ index, facts }: SketchModel, node: AstNode, loop: Loop): boolean {
  if (node.kind === "break")
    return index.getAncestors(node).find(({ kind }) => kind === "loop" || kind === "switch") === loop;
  return ["return", "goto", "opaque"].includes(node.kind) || isRestartSite(facts, node);
}

function callsSketchFunction({ index }: SketchModel, node: AstNode): boolean {
  return node.kind === "call" && index.getFunctions(getCalleeName(node)).length > 0;
}

function canModifyRow(model: SketchModel, node: AstNode, row: Variable): boolean {
  const isRow = (other: AstNode | undefined): boolean => other?.kind === "name" && other.variable === row;
  if (node.kind === "assign") return isRow(node.target);
  if (node.kind === "unary") return node.operator === "&" && isRow(node.operand);
  if (node.kind !== "call" || !callsSketchFunction(model, node)) return false;
  const takesReference = model.index
    .getFunctions(getCalleeName(node))
    .some(({ parameters }) => parameters.some(({ type }, at) => type.kind === "reference" && isRow(node.args[at])));
  const isSetElsewhere = model.index
    .getAssignments(row)
    .some((other) => model.index.findEnclosingFunction(other) !== model.index.findEnclosingFunction(node));
  return takesReference || isSetElsewhere;
}

function checkMissingFetch(model: SketchModel, loop: Loop, row: Variable, first: Call): RuleReport | undefined {
  if (
    !loop.condition ||
    hasMatchingNode(loop, (node) => canModifyRow(model, node, row) || canExitLoop(model, node, loop))
  )
    return undefined;
  const inside = model.index
    .getCalls(getCalleeName(first))
    .find((call) => model.index.getAncestors(call).includes(loop));
  const fetch = `${row.name} = ${formatReceiver(model, first)}${getCalleeName(first)}();`;
  const last = loop.body.kind === "block" ? loop.body.statements.at(-1) : loop.body;
  const statement = inside && model.index.getParent(inside);
  const edits = inside
    ? statement?.kind === "expression"
      ? replaceSpan(statement.span, fetch)
      : undefined
    : addLines(model, last, [], [fetch]);
  return {
    span: loop.condition.span,
    message: `Nothing in this loop changes ${row.name}, so once there is a row it never ends. End each pass with ${fetch}`,
    fixes: [createFix("Fetch the next row", false, edits)],
  };
}

/** Reports a `continue` that depends only on the row, and precedes the fetch at the end of the loop. */
function checkSkippedFetch(model: SketchModel, loop: Loop, row: Variable): RuleReport | undefined {
  if (loop.update) return undefined;
  const own = new Set<Variable | undefined>([row, undefined]);
  let mayDiffer = false;
  let found: AstNode | undefined;
  walkAst(loop.body, (node) => {
    if (node.kind === "declaration")
      for (const variable of node.variables) if (variable.storage === "local") own.add(variable);
    mayDiffer ||=
      canModifyRow(model, node, row) ||
      canExitLoop(model, node, loop) ||
      (node.kind === "name" && !own.has(node.variable) && !node.variable?.isConst) ||
      (node.kind === "call" &&
        !PURE_FUNCTIONS.test(getCalleeName(node)) &&
        model.index.getParent(node)?.kind !== "expression");
    const isOwn =
      node.kind === "continue" && model.index.getAncestors(node).find(({ kind }) => kind === "loop") === loop;
    if (isOwn && !mayDiffer) found ??= node;
  });
  return (
    found && {
      span: found.span,
      message: `This skips the fetch at the end of the loop, so the same row repeats forever. Fetch the next row into ${row.name} before it, or in the loop's condition.`,
    }
  );
}

function isInfiniteLoop(model: SketchModel, loop: Loop): boolean {
  const isAlwaysTrue = !loop.condition || /^(true|1)$/.test(getSourceText(model, loop.condition));
  const canMakeProgress = (node: AstNode): boolean =>
    canExitLoop(model, node, loop) ||
    callsSketchFunction(model, node) ||
    (node.kind === "call" && model.facts.sendingCalls.has(node));
  return isAlwaysTrue && !hasMatchingNode(loop.body, canMakeProgress);
}
