import type { ColumnUse } from "../../sketch/flow/result-facts";
import type { SketchModel } from "../../sketch/model";
import type { Expression } from "../../sketch/syntax/ast";
import { type AstNode, getCalleeName, hasMatchingNode } from "../../sketch/syntax/walk";
import type { Rule, RuleContext, RuleReport } from "../rule";
import { createFix, getSourceText, replaceSpan } from "../support/edits";
import { findColumnUses, getResultColumn, resolveResults } from "../support/result-columns";

export const columnIndex: Rule = {
  id: "column-index",
  severity: "error",
  category: "columns",
  description:
    "An index or `read()` is past the last column, or `read()` precedes `next_row()`. Only `SELECT *` needs the schema.",
  check(context) {
    const { model } = context;
    const { facts } = model;
    const earlyReads = facts.getDefects("read-without-row");
    const uses = facts.results.getUses("index", "read");
    const outOfRangeReads = uses.flatMap((use) => {
      const report = checkOffByOne(model, use.at) ?? checkIndexRange(context, use);
      return report ? [{ report, send: use.column.sends[0] }] : [];
    });
    return [
      ...earlyReads.map(({ at, send }) => ({
        send,
        report: {
          span: at.span,
          message: `No row has been fetched yet, so ${getCalleeName(at)}() fails with error 2904 and reads nothing. Call next_row() first, and read only if it is true.`,
        },
      })),
      ...outOfRangeReads,
    ]
      .filter(({ send }, itemIndex, all) => !send || all.findIndex((other) => other.send === send) === itemIndex)
      .map(({ report }) => report);
  },
};

function isColumnCount(node: AstNode): boolean {
  return node.kind === "member" && (node.name === "num_fields" || node.name === "column_count");
}

/** Reports `for (i = 0; i <= columns->num_fields; i++) row->values[i]`. */
function checkOffByOne(model: SketchModel, at: Expression): RuleReport | undefined {
  const counter = at.kind === "index" && at.index.kind === "name" ? at.index.variable : undefined;
  const ancestors = model.index.getAncestors(at);
  const condition = ancestors.find((node) => node.kind === "loop")?.condition;
  if (!counter || condition?.kind !== "binary" || condition.operator !== "<=") return undefined;
  const { left, right } = condition;
  if (left.kind !== "name" || left.variable !== counter || !isColumnCount(right)) return undefined;
  const inside = ancestors.slice(
    0,
    ancestors.findIndex((node) => node.kind === "loop"),
  );
  if (inside.some(({ kind }) => kind === "if" || kind === "conditional" || kind === "switch")) return undefined;
  const startsAtZero = counter.initializer?.kind === "number" && counter.initializer.value === 0;
  const operator = { ...condition.span, start: left.span.end, end: right.span.start };
  return {
    span: condition.span,
    message: `Column indexes start at 0, so the last iteration reads ${getSourceText(model, at)} past the last column, which is a null pointer. Start at 0, and compare with <.`,
    fixes: [startsAtZero ? createFix("Stop at the last column", false, replaceSpan(operator, " < ")) : undefined],
  };
}

function checkIndexRange(context: RuleContext, { kind, column, at }: ColumnUse): RuleReport | undefined {
  const { model } = context;
  const { index, sends } = column;
  const results = index === undefined || index < 1 ? [] : resolveResults(context, sends);
  const [result] = results;
  if (!result || index === undefined || results.some(({ columns }) => index < columns.length)) return undefined;
  const isLiteral = at.kind === "index" && at.index.kind === "number";
  const isCounted = sends.some((send) => model.facts.results.sendsWithColumnCountRead.has(send));
  const testsCount = hasMatchingNode(
    model.index.findEnclosingFunction(at)?.body,
    (node) => node.kind === "if" && hasMatchingNode(node.condition, isColumnCount),
  );
  if (isCounted && (!isLiteral || testsCount)) return undefined;
  // A null pointer terminates the values, and a sketch may test for it.
  if (findColumnUses(model, column, "pointer-test").some((test) => test.column.index === index || !isLiteral))
    return undefined;

  const count = result.columns.length;
  const names = result.columns.map((_, itemIndex) => getResultColumn(result, itemIndex)?.label);
  const resultSummary = `The result has ${count === 1 ? "1 column" : `${count} columns`}${count <= 6 ? ` (${names.join(", ")})` : ""}`;
  if (kind === "read") {
    return {
      span: at.span,
      message: `${resultSummary}, and this reads value ${index + 1} of the row. It fails with error 2904 and reads nothing. Select one more column, or remove this call.`,
    };
  }
  const isFirstUnused = findColumnUses(model, model.facts.results.internColumn(sends, 0), "index").length === 0;
  const shifted = model.facts.results
    .getUses("index")
    .filter((use) => use.column.sends.some((send) => sends.includes(send)))
    .map(({ at: use }) =>
      use.kind === "index" && use.index.kind === "number" && /^\d+$/.test(getSourceText(model, use.index))
        ? replaceSpan(use.index.span, String(use.index.value - 1))
        : undefined,
    );
  const edits = [...new Map(shifted.map((edit) => [edit?.span.start, edit])).values()];
  return {
    span: at.span,
    message: `${resultSummary}, so ${isLiteral ? getSourceText(model, at) : `index ${index}`} is past the last one and holds a null pointer, not a value. ${count === 1 ? "Use index 0" : `Use an index from 0 to ${count - 1}`}, or select one more column.`,
    fixes: [index === count && isFirstUnused ? createFix("Count the columns from 0", false, ...edits) : undefined],
  };
}
