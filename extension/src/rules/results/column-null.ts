import type { Fix } from "../../base/diagnostic";
import type { ColumnUse } from "../../sketch/flow/result-facts";
import type { SketchModel } from "../../sketch/model";
import type { Expression } from "../../sketch/syntax/ast";
import type { Expression as SqlExpression } from "../../sql/ast";
import { getFirstSelect, isQuery, listNodesOutsideSubqueries } from "../../sql/walk";
import { returnsNullPointers } from "../../targets/libraries";
import type { Rule, RuleReport } from "../rule";
import { createFix, getSourceText, insertAt, isPure, replaceSpan } from "../support/edits";
import {
  checkColumnUses,
  findColumnUses,
  getDeclaredColumn,
  isNumeric,
  type ReadColumn,
} from "../support/result-columns";

export const columnNull: Rule = {
  id: "column-null",
  severity: "warning",
  category: "columns",
  description:
    "SQL NULL is tested in the wrong form for the library, is dereferenced, or leaves the target of `read()` uninitialized.",
  needsWholeSketch: true,
  check(context) {
    const { model } = context;
    const { results } = model.facts;
    if (returnsNullPointers(model))
      return checkColumnUses(context, results.getUses("followed", "equals"), (use, column) =>
        checkNullDereference(model, use, column),
      );
    return checkColumnUses(context, results.getUses("pointer-test", "read"), (use, column) =>
      use.kind === "read" ? checkUninitializedRead(model, use, column) : checkIneffectiveNullTest(model, use, column),
    );
  },
};

/**
 * Returns undefined if the schema does not tell. WHERE or HAVING may filter out the NULLs of a column that it names.
 */
function canBeNull({ nullable, origin, item, result }: ReadColumn): boolean | undefined {
  const body = result.sent.statements[0]?.body;
  const select = body && isQuery(body) ? getFirstSelect(body) : undefined;
  const isSame = (node: SqlExpression): boolean =>
    node.kind === "column" &&
    (origin
      ? result.resolution.columns.get(node)?.origin?.column === origin.column
      : item?.kind === "column" && item.name.text === node.name.text);
  const isFiltered = [select?.where, select?.having].some(
    (condition) => condition && listNodesOutsideSubqueries(condition).some((node) => isSame(node as SqlExpression)),
  );
  return isFiltered ? false : nullable;
}

function describeNullability(column: ReadColumn): string {
  const isAggregate = column.item?.kind === "call" && !getDeclaredColumn(column)?.nullable;
  return `${column.label} ${isAggregate && /^(MIN|MAX|SUM|AVG)\b/i.test(column.label) ? "is NULL when no row matches" : "can be NULL"}`;
}

function checkIneffectiveNullTest(
  model: SketchModel,
  { at, column: reference }: ColumnUse,
  column: ReadColumn,
): RuleReport | undefined {
  const uses = findColumnUses(model, reference);
  // Code that inspects the text can distinguish "NULL" from a value.
  const isHandled = uses.some((use) =>
    use.kind === "equals" ? use.text === "NULL" : ["is-null", "character", "parsed"].includes(use.kind),
  );
  const isInLoop = uses.some((use) => use.at === at && use.column !== reference);
  // Without a schema, a test before another use may be defensive. A test that is the only use is meant to detect NULL.
  const isOnlyUse = uses.every(({ kind }) => kind === "index" || kind === "pointer-test");
  if (isHandled || isInLoop || !(canBeNull(column) ?? isOnlyUse)) return undefined;
  return {
    span: at.span,
    message: `${model.library.name} gives the text "NULL" for SQL NULL, never a null pointer, so this test does not detect when ${column.label} is NULL. Test strcmp(${getSourceText(model, at)}, "NULL") instead.`,
    fixes: [createTextComparisonFix(model, at)],
  };
}

function createTextComparisonFix(model: SketchModel, at: Expression): Fix | undefined {
  const parent = model.index.getParent(at);
  const compared = `strcmp(${getSourceText(model, at)}, "NULL")`;
  let edit = replaceSpan(at.span, `${compared} != 0`);
  if (parent?.kind === "unary") edit = replaceSpan(parent.span, `${compared} == 0`);
  if (parent?.kind === "binary" && /^[=!]=$/.test(parent.operator))
    edit = replaceSpan(parent.span, `${compared} ${parent.operator} 0`);
  return isPure(at) ? createFix('Compare with the text "NULL"', false, edit) : undefined;
}

function checkNullDereference(model: SketchModel, use: ColumnUse, column: ReadColumn): RuleReport | undefined {
  const { at } = use;
  const testsForNullText = findColumnUses(model, use.column, "equals").some(({ text }) => text === "NULL");
  if (findColumnUses(model, use.column, "pointer-test").length > 0 || (use.kind === "equals" && use.text !== "NULL"))
    return undefined;
  if (!(canBeNull(column) ?? testsForNullText)) return undefined;
  const cause = `${describeNullability(column)}, and ${model.library.name} then gives a null pointer${testsForNullText ? ', not the text "NULL"' : ""}.`;
  const suggestion = `Test the pointer first, or select IFNULL(${column.label}, ${isNumeric(column.type) && !testsForNullText ? "0" : "'NULL'"}).`;
  if (use.kind === "equals")
    return { span: at.span, message: `${cause} This comparison does not detect it. ${suggestion}` };
  const text = getSourceText(model, at);
  const fallback = testsForNullText ? '"NULL"' : '""';
  const effect = model.board.architecture === "avr" ? "reads garbage" : "can crash the board";
  return {
    span: at.span,
    message: `${cause} Dereferencing it here ${effect}. ${suggestion}`,
    fixes: [
      isPure(at)
        ? createFix(`Use ${fallback} for NULL`, false, replaceSpan(at.span, `${text} ? ${text} : ${fallback}`))
        : undefined,
    ],
  };
}

/** `read()` leaves a numeric variable unchanged for NULL. */
function checkUninitializedRead(
  model: SketchModel,
  use: ColumnUse & { kind: "read" },
  column: ReadColumn,
): RuleReport | undefined {
  const { at, type, into } = use;
  const variable = into?.origin.variable;
  const isUnset =
    variable?.storage === "local" && !variable.initializer && model.index.getAssignments(variable).length === 0;
  const isIgnored = model.index.getParent(at)?.kind === "expression";
  if (type?.kind !== "number" || type.name === "char" || !isUnset || !isIgnored) return undefined;
  if (!isNumeric(column.type) || !canBeNull(column) || findColumnUses(model, use.column, "is-null").length > 0)
    return undefined;
  const start = type.isFloat ? "NAN" : "0";
  return {
    span: at.span,
    // Most columns are nullable only by default.
    severity: column.origin?.column.nullable ? "info" : "warning",
    message: `${describeNullability(column)}. read() then returns false and leaves ${variable.name} uninitialized. Test what read() returns, or initialize ${variable.name}.`,
    fixes: [
      createFix(`Start ${variable.name} at ${start}`, true, insertAt(variable.span, variable.span.end, ` = ${start}`)),
    ],
  };
}
