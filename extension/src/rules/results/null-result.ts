import type { Fix } from "../../base/diagnostic";
import type { SketchModel } from "../../sketch/model";
import type { Expression, Statement, Variable } from "../../sketch/syntax/ast";
import { getCalleeName, hasMatchingNode } from "../../sketch/syntax/walk";
import type { Rule } from "../rule";
import { createFix, findSourceStatement, getSiblings, getSourceText, wrapInCondition } from "../support/edits";
import { findCallsWithoutResult } from "./no-result";

export const nullResult: Rule = {
  id: "null-result",
  severity: "warning",
  category: "results",
  description:
    "The result of `get_columns()` or `get_next_row()` is dereferenced where it can be `NULL`. Fix: adds a check.",
  needsWholeSketch: true,
  check({ model }) {
    const explained = [...findCallsWithoutResult(model), ...model.facts.getDefects("read-again").map(({ at }) => at)];
    const defects = model.facts
      .getDefects("null-result")
      .filter(({ source: call }) => !explained.includes(call))
      .sort((a, b) => a.at.span.start - b.at.span.start);
    // Only the first use of each result is reported.
    return defects
      .filter(({ source: call }, itemIndex) => defects.findIndex((other) => other.source === call) === itemIndex)
      .map(({ at, source: call }) => {
        const when = getCalleeName(call) === "get_columns" ? "the query fails" : "there is no row, or the query fails";
        return {
          span: at.span,
          message: `${getCalleeName(call)}() returns NULL when ${when}. Dereferencing ${getSourceText(model, at)} then reads garbage or crashes the board. Check it for NULL first.`,
          fixes: [createNullCheckFix(model, at)],
        };
      });
  },
};

function createNullCheckFix(model: SketchModel, pointer: Expression): Fix | undefined {
  const statement = findSourceStatement(model, pointer);
  if (pointer.kind !== "name" || !statement || statement.kind === "return") return undefined;
  if (
    hasMatchingNode(
      statement,
      (node) => node.kind === "assign" && node.target.kind === "name" && node.target.variable === pointer.variable,
    )
  )
    return undefined;
  const last = findLastDependent(getSiblings(model, statement), statement);
  const isSafe =
    last === statement &&
    !hasMatchingNode(
      statement,
      (node) => node.kind === "delete" || (node.kind === "call" && /^get_|close/.test(getCalleeName(node))),
    );
  return createFix(
    `Check ${pointer.name} for NULL`,
    isSafe,
    wrapInCondition(model, `${pointer.name} != NULL`, statement, last),
  );
}

/** A declaration can move into a block only together with every statement that uses it. */
function findLastDependent(siblings: readonly Statement[], first: Statement): Statement {
  const following = siblings.slice(siblings.indexOf(first));
  let end = 0;
  for (let itemIndex = 0; itemIndex <= end; itemIndex++) {
    const statement = following[itemIndex];
    const declared: readonly (Variable | undefined)[] = statement?.kind === "declaration" ? statement.variables : [];
    end = Math.max(
      end,
      following.findLastIndex((later) =>
        hasMatchingNode(later, (node) => node.kind === "name" && declared.includes(node.variable)),
      ),
    );
  }
  return following[end] ?? first;
}
