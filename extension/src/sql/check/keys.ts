import { ERRNO } from "../../protocol/errno";
import type { Expression, Row } from "../ast";
import { type Column, findColumn } from "../schema/schema";
import { findHolesInRange, type SqlDiagnostic, type StatementContext, toRange } from "./context";
import { formatShortList } from "./messages";

/** A key with at most this many values is exhausted within hours. */
const MAX_EXHAUSTIBLE_KEY_VALUES = 4096;

/** Reports a unique key value that repeats, within one INSERT or when the sketch sends it again. */
export function checkKeys(context: StatementContext): SqlDiagnostic[] {
  const { statement, resolution, destinations, holes, sql } = context;
  const { body } = statement;
  if (body.kind !== "insert" || statement.kind !== "insert" || body.ignores || body.onDuplicate.length > 0) return [];
  const table = resolution.tables.get(body.target);
  if (!table || table.hasTrigger || body.rows.length === 0) return [];
  const valuesByColumn = new Map<Column | undefined, Set<Expression>>();
  for (const { column, value, use } of destinations)
    if (use === "stored") valuesByColumn.set(column, (valuesByColumn.get(column) ?? new Set<Expression>()).add(value));
  /** Undefined if the server generates a value, or if the values are unknown. */
  const getKeyValues = (row: Row, names: readonly string[]): Expression[] | undefined => {
    const values = names.map((name) => {
      const column = findColumn(table, name);
      const value = row.values.find((each) => valuesByColumn.get(column)?.has(each));
      const requestsAutoIncrement =
        column?.filledBy === "auto-increment" &&
        value?.kind === "literal" &&
        Number(value.value) === 0 &&
        findHolesInRange(holes, value).length === 0;
      return value?.kind === "literal" && value.type !== "null" && !requestsAutoIncrement ? value : undefined;
    });
    return values.every((value) => value !== undefined) ? values : undefined;
  };
  for (const names of table.uniqueKeys) {
    const keys = body.rows.flatMap((row) => [getKeyValues(row, names)].filter((key) => key !== undefined));
    const fixed = keys.filter((key) => key.every((value) => findHolesInRange(holes, value).length === 0));
    const texts = fixed.map((key) => key.map(({ start, end }) => sql.slice(start, end)).join());
    const duplicate = fixed.find((_, index) => texts.indexOf(texts[index] ?? "") < index)?.[0];
    const cause = `No two rows of ${table.name} may have the same ${formatShortList(names)}`;
    if (duplicate)
      return [
        {
          topic: "value",
          severity: "error",
          errno: ERRNO.duplicateKey,
          ...toRange(duplicate),
          isStructural: true,
          cause: `${cause}, and two of these do`,
          suggestion: "Give each its own value.",
        },
      ];
    const [key] = keys;
    const count =
      key?.flatMap((value) => findHolesInRange(holes, value)).reduce((product, hole) => product * hole.count, 1) ??
      Infinity;
    if (!key?.[0] || count > MAX_EXHAUSTIBLE_KEY_VALUES || !context.insertsRepeatedly?.(body.target.path.name.text))
      continue;
    const repetition = count === 1 ? "this is the same each time" : `this has only ${count} values`;
    const isAutomatic = names.some((name) => findColumn(table, name)?.filledBy === "auto-increment");
    const suggestion = isAutomatic
      ? "Leave the column out, and the server numbers the rows."
      : "Give each row its own value, as AUTO_INCREMENT does, or add ON DUPLICATE KEY UPDATE to keep one row up to date.";
    return [
      {
        topic: "value",
        severity: "warning",
        errno: ERRNO.duplicateKey,
        ...toRange(key[0]),
        cause: `${cause}, and ${repetition}`,
        suggestion,
      },
    ];
  }
  return [];
}
