// Checks lists whose lengths must match, and columns that every new row requires.

import { formatCount } from "../../base/format";
import { ERRNO } from "../../protocol/errno";
import type { Expression, Insert, Query, SqlRange } from "../ast";
import { getInsertedColumns } from "../resolve/destinations";
import { type Column, isSameName, type Schema } from "../schema/schema";
import { hasSqlMode } from "../server-info";
import { listNodes } from "../walk";
import { findHolesInRange, type SqlDiagnostic, type StatementContext, toRange } from "./context";
import { createInsertEdit } from "./fixes";
import { formatShortList } from "./messages";

const COUNT_MISMATCH = { topic: "syntax", severity: "error", isStructural: true } as const;

export function isStrict({ schema, statement: { body } }: StatementContext): boolean {
  return hasSqlMode(schema.server, "STRICT_TRANS_TABLES", "STRICT_ALL_TABLES") && !("ignores" in body && body.ignores);
}

/**
 * An ENUM defaults to its first member. An old server defaults a TIMESTAMP to the current time, which its dumps show.
 */
export function needsValue({ nullable, hasDefault, filledBy, type }: Column, { server }: Schema): boolean {
  return !nullable && !hasDefault && !filledBy && type !== "enum" && (type !== "timestamp" || server !== undefined);
}

export function checkCounts(context: StatementContext): SqlDiagnostic[] {
  const { body } = context.statement;
  return [...(body.kind === "insert" ? checkInsert(context, body) : []), ...checkQueries(context)];
}

/** An unquoted text hole can contain several list items. */
function canContainCommas({ holes, isStreamed }: StatementContext, value: Expression): boolean {
  return (
    !isStreamed &&
    value.kind !== "literal" &&
    findHolesInRange(holes, value).some(
      ({ kind, reachableValues }) => kind === "sql" || (kind === "text" && reachableValues.length === 0),
    )
  );
}

function checkInsert(context: StatementContext, insert: Insert): SqlDiagnostic[] {
  const { resolution, sql } = context;
  const { columns, rows, query, target } = insert;
  const table = resolution.tables.get(target);
  const expected = getInsertedColumns(insert, resolution);
  if (columns?.some((column) => context.isDynamic?.(column))) return [];
  const isFromComment = table?.origin === "comment";
  const describeMismatch = (range: SqlRange, actualCount: number): SqlDiagnostic => {
    const hasDecimalComma = actualCount > (expected?.length ?? 0) && /\d,\d/.test(sql.slice(range.start, range.end));
    const cause = columns
      ? `The INSERT names ${formatCount(columns.length, "column")} but gives ${formatCount(actualCount, "value")}`
      : `${table?.name} has ${formatCount(expected?.length ?? 0, "column")}, and the INSERT gives ${formatCount(actualCount, "value")}`;
    const suggestion = columns
      ? `Give one value for each column.${hasDecimalComma ? " Write decimals with a point, not a comma." : ""}`
      : `List the columns to fill in parentheses after the table name. They are ${formatShortList(expected?.map((column) => column?.name ?? "") ?? [])}.`;
    return {
      ...COUNT_MISMATCH,
      ...toRange(range),
      errno: ERRNO.valueCountMismatch,
      cause,
      suggestion,
      severity: isFromComment && !columns ? "warning" : "error",
    };
  };
  const length = expected?.length ?? rows[0]?.values.length;
  const wrongRow = rows.find(({ values }) => {
    const isAllDefault = values.length === 0 && !columns && rows.every((row) => row.values.length === 0);
    const mayHaveMore = rows.some((row) => row.values.some((value) => canContainCommas(context, value)));
    return (
      length !== undefined &&
      !isAllDefault &&
      values.length !== length &&
      !(mayHaveMore && (values.length < length || !expected))
    );
  });
  const selected = query && resolution.queries.get(query)?.length;
  if (wrongRow && !expected)
    return [
      {
        ...COUNT_MISMATCH,
        ...toRange(wrongRow),
        errno: ERRNO.valueCountMismatch,
        cause: "The rows of this INSERT differ in length",
        suggestion: "Give each row the same number of values.",
      },
    ];
  if (wrongRow) return [describeMismatch(wrongRow, wrongRow.values.length)];
  if (query && selected !== undefined && expected && selected !== expected.length)
    return [describeMismatch(query, selected)];

  const duplicate = columns?.find(({ name }, index) =>
    columns.slice(0, index).some((other) => isSameName(other.name.text, name.text)),
  );
  if (duplicate)
    return [
      {
        topic: "name",
        severity: "error",
        errno: ERRNO.columnSpecifiedTwice,
        ...toRange(duplicate),
        cause: `The INSERT names ${duplicate.name.text} twice`,
        suggestion: "Remove one, or correct its name.",
      },
    ];
  const filled = columns ? expected : rows[0]?.values.length === 0 ? [] : undefined;
  // A misspelled column would look omitted, and a trigger may fill any column.
  if (!table || !filled || filled.includes(undefined) || table.hasTrigger) return [];
  const missing = table.columns
    .filter((column) => needsValue(column, context.schema) && !filled.includes(column))
    .map(({ name }) => name);
  if (missing.length === 0) return [];
  const cause = `Every new row of ${table.name} needs a value for ${formatShortList(missing)}, which ${missing.length > 1 ? "have" : "has"} no default`;
  const isRejected = isStrict(context) && !query;
  return [
    {
      ...{ topic: "value", isStructural: true, ...toRange(target.path.name) },
      severity: isRejected && !isFromComment ? "error" : "warning",
      errno: isStrict(context) ? ERRNO.noDefaultValue : undefined,
      cause: isStrict(context) ? cause : `${cause}, so the server silently stores 0 or an empty text`,
      suggestion: `Add it to the INSERT, or give the column a DEFAULT${table.primaryKey.some((key) => missing.includes(key)) ? " or AUTO_INCREMENT" : ""}.`,
    },
  ];
}

function checkQueries({ statement, resolution }: StatementContext): SqlDiagnostic[] {
  const getQueryWidth = (query: Query): number | undefined => resolution.queries.get(query)?.length;
  const nodes = listNodes(statement.body);
  const getWidth = (value: Expression): number | undefined =>
    value.kind === "subquery"
      ? getQueryWidth(value.query)
      : value.kind === "operation" && value.operator === "ROW"
        ? value.args.length
        : 1;
  const checkWidth = (value: Expression, expected: number): SqlDiagnostic[] => {
    const actualCount = getWidth(value);
    if (actualCount === undefined || actualCount === expected) return [];
    return [
      {
        ...COUNT_MISMATCH,
        ...toRange(value),
        errno: ERRNO.operandColumnCount,
        cause: `This gives ${formatCount(actualCount, "value")} where ${expected} ${expected === 1 ? "is" : "are"} expected`,
        suggestion: "Check its commas and parentheses.",
      },
    ];
  };
  return nodes.flatMap((node): SqlDiagnostic[] => {
    switch (node.kind) {
      case "compound": {
        const widths = node.parts.map(getQueryWidth);
        const mismatched = node.parts.find(
          (_, index) => widths[0] !== undefined && (widths[index] ?? widths[0]) !== widths[0],
        );
        return mismatched
          ? [
              {
                ...COUNT_MISMATCH,
                ...toRange(mismatched),
                errno: ERRNO.unionColumnCountMismatch,
                cause: "The parts of this UNION differ in their number of columns",
                suggestion: "Select the same number of columns in each part.",
              },
            ]
          : [];
      }
      case "derived":
        return node.alias
          ? []
          : [
              {
                ...COUNT_MISMATCH,
                ...toRange(node),
                errno: ERRNO.derivedTableNeedsAlias,
                cause: "A subquery after FROM needs a name",
                suggestion: "Add an alias after its closing parenthesis, as in (…) AS latest.",
                fix: { title: "Give it a name", edits: [createInsertEdit(node.end, " AS latest")] },
              },
            ];
      case "insert":
        return node.rows.flatMap(({ values }) => values.flatMap((value) => checkWidth(value, 1)));
      case "update":
        return node.assignments.flatMap(({ value }) => checkWidth(value, 1));
      case "select": {
        const count = getQueryWidth(node) ?? Infinity;
        const outOfRange = [...node.groupBy, ...node.orderBy].filter(
          (value) =>
            value.kind === "literal" &&
            /^[1-9]\d*$/.test(value.value) &&
            value.type === "number" &&
            Number(value.value) > count,
        );
        return [
          ...node.items.flatMap(({ value }) => checkWidth(value, 1)),
          ...outOfRange.map(
            (value): SqlDiagnostic => ({
              ...COUNT_MISMATCH,
              ...toRange(value),
              topic: "name",
              errno: ERRNO.unknownColumn,
              cause: `The SELECT has only ${formatCount(count, "column")}`,
              suggestion: "Name the column to sort or group by.",
            }),
          ),
        ];
      }
      case "operation": {
        const [left, ...others] = node.args;
        const expected = left && getWidth(left);
        return /^(EXISTS|ROW|CASE.*)$/.test(node.operator) || expected === undefined
          ? []
          : others.flatMap((value) => checkWidth(value, expected));
      }
      default:
        return [];
    }
  });
}
