import type { ColumnUse } from "../../sketch/flow/result-facts";
import type { SketchModel } from "../../sketch/model";
import { getSentSql } from "../../sketch/sql/sent";
import type { Binary, Expression } from "../../sketch/syntax/ast";
import { hasMatchingNode } from "../../sketch/syntax/walk";
import type { Expression as SqlExpression } from "../../sql/ast";
import { isSameName } from "../../sql/schema/schema";
import { isFunctionCall, listNodesOutsideSubqueries } from "../../sql/walk";
import { returnsNullPointers } from "../../targets/libraries";
import type { Rule } from "../rule";
import type { KnownResult } from "../support/result-columns";
import { checkColumnUses, findColumnUses, type ReadColumn } from "../support/result-columns";
import { collectCopies, findFilledPlaceholders } from "../support/value-paths";

/** A comparison with a bound up to this value is intended to filter out 0. */
const NEAR_ZERO = 1;

type NumberUse = ColumnUse & { kind: "number" };

export const emptyAggregate: Rule = {
  id: "empty-aggregate",
  severity: "warning",
  category: "columns",
  description:
    "`AVG()`, `MIN()` or `MAX()` of no rows is NULL, which the sketch converts to 0 and uses as a reading. Test for the text `NULL`, or add `HAVING COUNT(*) > 0`. Keys, times and totals are ignored.",
  needsWholeSketch: true,
  check(context) {
    const { model } = context;
    // With these libraries, `column-null` reports the null pointer.
    if (returnsNullPointers(model)) return [];
    return checkColumnUses(context, model.facts.results.getUses("number"), (use, column) => {
      if (!canBeEmpty(model, use, column) || inspectsText(model, use) || !usesZeroAsValue(model, use.at))
        return undefined;
      return {
        span: use.at.span,
        message: `${column.label} is NULL when no row matches. That arrives as the text "NULL" and becomes 0 here, which the sketch then uses as a reading. Use the value only if strcmp(value, "NULL") != 0, or end the query with HAVING COUNT(*) > 0, so that it returns no row.`,
      };
    });
  },
};

function canBeEmpty(model: SketchModel, use: NumberUse, { item, result }: ReadColumn): boolean {
  const { sent } = result;
  const [statement] = sent.statements;
  const select = statement?.body;
  if (select?.kind !== "select" || !select.where || select.having || select.groupBy.length > 0) return false;
  const isRounded = item?.kind === "call" && isSameName(item.name.text, "ROUND");
  const call = isRounded ? item.args[0] : item;
  if (call?.kind !== "call" || call.isWindow) return false;
  const isExtreme = /^(MIN|MAX)$/i.test(call.name.text) && isMeasurement(model, use, call, result);
  const counts = listNodesOutsideSubqueries(select).some(
    (node) => isFunctionCall(node) && isSameName(node.name.text, "COUNT"),
  );
  // A sketch that inserts into the table, or counts its rows, may know that it is not empty.
  const isKnown = getSentSql(model).some(
    ({ statements: [other], sql }) =>
      (other?.kind === "insert" || /\bCOUNT\s*\(/i.test(sql)) &&
      other?.tables.some(({ name }) => statement?.tables.some((own) => isSameName(own.name, name))),
  );
  return (isExtreme || isSameName(call.name.text, "AVG")) && !counts && !isKnown;
}

/** Excludes the MIN or MAX of a key, a time, or a total that the sketch adds to, for which 0 is a valid start. */
function isMeasurement(
  model: SketchModel,
  use: NumberUse,
  aggregate: SqlExpression,
  { resolution }: KnownResult,
): boolean {
  const nodes = listNodesOutsideSubqueries(aggregate);
  const origins = nodes.flatMap((node) => (node.kind === "column" ? [resolution.columns.get(node)?.origin] : []));
  const isKeyOrTime = origins.some(
    (origin) =>
      origin &&
      (origin.column.family === "temporal" ||
        origin.table.uniqueKeys.flat().some((key) => isSameName(key, origin.column.name))),
  );
  const isClock = nodes.some((node) => isFunctionCall(node) && isSameName(node.name.text, "UNIX_TIMESTAMP"));
  const parents = [...collectCopies(model, [use.at])].map((copy) => model.index.getParent(copy));
  const isAddedTo = parents.some((parent) => parent && "operator" in parent && parent.operator === "+");
  if (isKeyOrTime || isClock || isAddedTo) return false;
  const isConstant = (side: Expression): boolean =>
    side.kind === "number" || (side.kind === "name" && side.variable?.isConst === true);
  const hasThreshold = parents.some(
    (parent) =>
      parent?.kind === "binary" && /^[<>]/.test(parent.operator) && [parent.left, parent.right].some(isConstant),
  );
  // Without a schema, an integer that is only passed on may be a key.
  return use.type.isFloat || hasThreshold || origins.every((origin) => origin !== undefined);
}

function inspectsText(model: SketchModel, { column }: ColumnUse): boolean {
  const { index, program } = model;
  return (
    findColumnUses(model, column, "equals", "is-null", "pointer-test", "parsed").length > 0 ||
    index.strings.some(({ value }) => /^null$/i.test(value)) ||
    index.getCalls("isdigit", "isDigit", "isalpha", "isAlpha").length > 0 ||
    program.functions.some(({ body }) =>
      hasMatchingNode(body, (node) => node.kind === "char" && /[N09]/.test(String.fromCharCode(node.value))),
    )
  );
}

/** Whether `value` is stored or compared as "too low", with no guard that filters out 0. */
function usesZeroAsValue(model: SketchModel, value: Expression): boolean {
  const { index } = model;
  const copies = collectCopies(model, [value]);
  const isComparison = (node: Binary): boolean => /^([<>]=?|[=!]=)$/.test(node.operator);
  const comparisons = [...copies].flatMap((copy) => {
    const parent = index.getParent(copy);
    return parent?.kind === "binary" && isComparison(parent) ? [parent] : [];
  });
  const isTooLow = ({ operator, left }: Binary): boolean => operator.startsWith(copies.has(left) ? "<" : ">");
  const isGuard = (comparison: Binary): boolean => {
    const bound = copies.has(comparison.left) ? comparison.right : comparison.left;
    const written = bound.kind === "name" && bound.variable?.isConst ? bound.variable.initializer : bound;
    const outer = index.getParent(comparison);
    const isRange =
      outer?.kind === "binary" && comparisons.some((c) => c !== comparison && index.getParent(c) === outer);
    const statement = index.findEnclosingStatement(comparison);
    const branch = statement?.kind === "if" ? statement.whenTrue : undefined;
    const leaves = hasMatchingNode(branch, ({ kind }) => kind === "return" || kind === "continue" || kind === "break");
    const assignsValue = hasMatchingNode(
      branch,
      (node) => node.kind === "assign" && [node.target, node.value].some((side) => copies.has(side)),
    );
    const isNearZero = written?.kind === "number" && written.value <= NEAR_ZERO;
    return /^[=!]=$/.test(comparison.operator) || isNearZero || isRange || leaves || assignsValue;
  };
  if (comparisons.some(isGuard)) return false;
  return comparisons.length > 0 ? comparisons.some(isTooLow) : findFilledPlaceholders(model, copies).length > 0;
}
