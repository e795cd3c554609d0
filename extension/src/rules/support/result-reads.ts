// Locates the code that reads a query's result.

import type { SketchModel } from "../../sketch/model";
import type { Call, Statement } from "../../sketch/syntax/ast";
import { type AstNode, getCalleeName, hasMatchingNode } from "../../sketch/syntax/walk";
import { findSourceStatement, getSiblings } from "./edits";
import { findAssignedVariable } from "./value-paths";

/** Finds the calls of `names` after `from` in the same function, up to the next query. */
export function findCallsAfter({ index }: SketchModel, from: Call, ...names: string[]): Call[] {
  const findLaterCalls = (...methodNames: string[]): Call[] =>
    index
      .getCalls(...methodNames)
      .filter(
        (call) =>
          call.span.start > from.span.start && index.findEnclosingFunction(call) === index.findEnclosingFunction(from),
      )
      .sort((a, b) => a.span.start - b.span.start);
  const end = findLaterCalls("execute", "cmd_query", "cmd_query_P")[0]?.span.start ?? Infinity;
  return findLaterCalls(...names).filter(({ span }) => span.start < end);
}

/** Finds the last statement in the block of `first` that still uses the result that `first` reads. */
export function findLastReadStatement(model: SketchModel, first: Call): Statement | undefined {
  const start = findSourceStatement(model, first);
  if (!start) return undefined;
  const reads = [first, ...findCallsAfter(model, first, "get_next_row")];
  const variables = reads.map((call) => findAssignedVariable(model, call));
  const isReading = (node: AstNode): boolean =>
    (node.kind === "call" && reads.includes(node)) ||
    (node.kind === "name" && node.variable !== undefined && variables.includes(node.variable));
  const following = getSiblings(model, start).filter(({ span }) => span.start >= start.span.start);
  const next = following.findIndex(
    (statement, itemIndex) =>
      itemIndex > 0 &&
      hasMatchingNode(statement, (node) => node.kind === "call" && /^(execute|cmd_query)/.test(getCalleeName(node))),
  );
  const last = following
    .slice(0, next < 0 ? undefined : next)
    .findLast((statement) => hasMatchingNode(statement, isReading));
  return last?.kind === "return" ? undefined : last;
}
