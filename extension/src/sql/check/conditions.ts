// Checks for conditions that are always false or always true, and for writes that change more rows than intended.

import { ERRNO } from "../../protocol/errno";
import type { Delete, Expression, Operation, Update } from "../ast";
import type { Destination } from "../resolve/destinations";
import { isNumericType } from "../schema/column-types";
import { isSameName, isUniqueColumn } from "../schema/schema";
import { listNodes, listNodesOutsideSubqueries, listTableSources } from "../walk";
import { findHolesInRange, type SqlDiagnostic, type StatementContext, toRange } from "./context";
import { isStrict } from "./counts";
import { createReplaceFix, createWrapEdits } from "./fixes";
import { abbreviate } from "./messages";
import { getSampleValues } from "./sample-values";
import { findTypeViolation } from "./type-violations";

export function checkConditions(context: StatementContext): SqlDiagnostic[] {
  const { body } = context.statement;
  const compared = context.destinations
    .filter(({ use }) => use === "compared")
    .flatMap((each) => checkImpossibleComparison(context, each));
  return [
    ...compared,
    ...listNodes(body).flatMap((node) => (node.kind === "operation" ? checkOrPrecedence(context, node) : [])),
    ...(body.kind === "update" || body.kind === "delete" ? checkUnfilteredWrite(context, body) : []),
    ...(body.kind === "update" ? checkAndInAssignments(context, body) : []),
  ];
}

function checkImpossibleComparison(
  context: StatementContext,
  { value, name, type, operator }: Destination,
): SqlDiagnostic[] {
  if (value.kind !== "literal") return [];
  const base = { topic: "value", severity: "warning", ...toRange(value) } as const;
  if (value.type === "null") {
    if (operator !== "=" && operator !== "<>") return [];
    const written = /(=|<>|!=)\s*$/.exec(context.sql.slice(0, value.start));
    const replacement = operator === "=" ? "IS NULL" : "IS NOT NULL";
    return [
      {
        ...base,
        cause: "A comparison with NULL is never true, so no row matches",
        suggestion: `Write ${replacement}.`,
        fix: written
          ? createReplaceFix({ start: written.index, end: value.end }, ` ${replacement}`, `Change it to ${replacement}`)
          : undefined,
      },
    ];
  }
  if (!type || value.type !== "string") return [];
  const { values, certainty, holes } = getSampleValues(context, value);
  const isEquality = ["=", "<>", "IN"].includes(operator ?? "");
  if (certainty !== "reached" || holes.some(({ kind }) => kind !== "text")) return [];
  for (const each of values) {
    const violation = findTypeViolation(each, type, context.schema.server, context.speaksUtf8);
    const isNotANumber = violation?.kind === "form" && isNumericType(type) && each.text !== "";
    const isNoDate = violation?.kind === "date" && each.text !== "" && isEquality;
    if (
      !violation ||
      !(
        isNotANumber ||
        isNoDate ||
        (isEquality &&
          each.text !== "" &&
          (violation.kind === "member" || violation.errno === ERRNO.tooLong) &&
          type.family === "text")
      )
    )
      continue;
    const isVariable = context.getVariableKind?.(each.text);
    const isRejected = context.statement.kind !== "select" && isStrict(context) && (isNotANumber || isNoDate);
    const effect = isNotANumber ? "the server converts it to 0 or to its leading digits" : "no row has that value";
    return [
      {
        ...base,
        errno: isRejected ? ERRNO.incorrectValue : undefined,
        cause: `${name} ${violation.limit}, and this is '${abbreviate(each.text)}'${isRejected ? "" : `, so ${effect}`}`,
        suggestion: isVariable
          ? "A variable's name inside a string is sent as plain text. Put its value into the query."
          : "Compare it with a value that the column can have.",
        fix:
          holes.length > 0 || violation.correction === undefined || violation.correction === "NULL"
            ? undefined
            : createReplaceFix(value, `'${violation.correction}'`),
      },
    ];
  }
  return [];
}

/** Reports `kind = 1 OR kind = 2 AND open`, where the OR was probably meant to bind first. */
function checkOrPrecedence({ sql }: StatementContext, or: Operation): SqlDiagnostic[] {
  const [left, right] = or.args;
  if (or.operator !== "OR" || !left || !right) return [];
  const [before, after] = [flattenOperands(left, "AND"), flattenOperands(right, "AND")];
  const [a, b] = [matchColumnEquality(before.at(-1)), matchColumnEquality(after[0])];
  const others = [...before.slice(0, -1), ...after.slice(1)];
  // With an AND on both sides, each value has a condition of its own.
  if (!a || !b || before.length > 1 === after.length > 1 || !isSameName(a.column, b.column)) return [];
  const isAboutSame = others
    .flatMap(listNodesOutsideSubqueries)
    .some((node) => node.kind === "column" && isSameName(node.name.text, a.column));
  if (isAboutSame || !/^\s*OR\s*$/i.test(sql.slice(a.end, b.start))) return [];
  const range = { start: a.start, end: b.end };
  return [
    {
      topic: "value",
      severity: "warning",
      ...range,
      cause: `AND is evaluated before OR, so the rest of the condition applies to only one of these two values of ${a.column}`,
      suggestion: "Put parentheses around the OR, or around the AND if that is intended.",
      fix: { title: "Put brackets around the OR", edits: createWrapEdits(range, "(", ")") },
    },
  ];
}

function flattenOperands(node: Expression, operator: string): Expression[] {
  return node.kind === "operation" && node.operator === operator
    ? node.args.flatMap((each) => flattenOperands(each, operator))
    : [node];
}

/** Matches `column = literal`. */
function matchColumnEquality(node: Expression | undefined): { column: string; start: number; end: number } | undefined {
  const [column, value] = node?.kind === "operation" && node.operator === "=" ? node.args : [];
  return column?.kind === "column" && value?.kind === "literal"
    ? { column: column.name.text, start: column.start, end: value.end }
    : undefined;
}

/** The part of `condition` that makes it true for every row. A lone `1` is intentional. */
function findTautology(context: StatementContext, condition: Expression, isWhole: boolean): Expression | undefined {
  if (condition.kind === "literal") {
    const hasHole = findHolesInRange(context.holes, condition).length > 0;
    return condition.type === "number" && (hasHole || (!isWhole && Number(condition.value) !== 0))
      ? condition
      : undefined;
  }
  if (condition.kind !== "operation") return undefined;
  const [left, right] = condition.args;
  if (!left || !right) return undefined;
  if (condition.operator === "OR") return findTautology(context, left, false) ?? findTautology(context, right, false);
  const isSame =
    left.kind === "column" &&
    right.kind === "column" &&
    isSameName(left.name.text, right.name.text) &&
    isSameName(left.table?.text, right.table?.text);
  return condition.operator === "=" && isSame && !context.isDynamic?.(condition) ? condition : undefined;
}

function checkUnfilteredWrite(context: StatementContext, write: Update | Delete): SqlDiagnostic[] {
  const { resolution, holes, destinations } = context;
  const [source, second] = listTableSources(write.from);
  if (
    !source ||
    second ||
    write.limit.length > 0 ||
    holes.some(({ kind, end }) => (kind === "sql" || kind === "text") && end === write.end)
  )
    return [];
  const name = source.path.name.text;
  const action = write.kind === "update" ? "changes" : "deletes";
  const base = { topic: "every-row", severity: "warning", isStructural: true } as const;
  if (write.where) {
    const part = findTautology(context, write.where, true);
    const suggestion =
      part?.kind === "literal"
        ? "Compare a column with the number, as in id = 2, or write id IN (1, 2)."
        : "Inside a string, the name refers to the column, not to the variable. Put the variable's value into the query.";
    return part
      ? [
          {
            ...base,
            ...toRange(part),
            cause: `This is true for every row, so the statement ${action} all of ${name}`,
            suggestion,
          },
        ]
      : [];
  }
  if (write.kind !== "update") return [];
  const table = resolution.tables.get(source);
  const stored = destinations.filter(({ use }) => use === "stored");
  const readsRow = ({ value }: Destination): boolean =>
    listNodesOutsideSubqueries(value).some(({ kind }) => kind === "column");
  const setsKey = stored.some((each) => !readsRow(each) && table !== undefined && isUniqueColumn(table, each.name));
  // Fixed values reset a table, and a table of one row needs no WHERE.
  const sendsReading = stored.some(({ value }) => findHolesInRange(holes, value).length > 0);
  const hasMultipleRows = table?.hasMultipleRows === true || context.filtersRows?.(name) === true;
  if (!sendsReading && !(setsKey && hasMultipleRows)) return [];
  const suggestion = `Add a WHERE that picks the row, such as WHERE ${table?.primaryKey[0] ?? "id"} = 1.`;
  return [
    {
      ...base,
      start: write.start,
      end: write.start + "UPDATE".length,
      severity: hasMultipleRows || setsKey ? "warning" : "info",
      cause: `Without a WHERE, this changes every row of ${name}`,
      suggestion,
    },
  ];
}

/** `SET a = 1 AND b = 2` is valid, and sets a to 0 or 1. */
function checkAndInAssignments({ sql }: StatementContext, { assignments }: Update): SqlDiagnostic[] {
  return assignments.flatMap(({ column, value }): SqlDiagnostic[] => {
    const [left, right] = value.kind === "operation" && value.operator === "AND" ? value.args : [];
    const other = right?.kind === "operation" && right.operator === "=" ? right.args[0] : undefined;
    const isCondition =
      left?.kind === "column" || (left?.kind === "operation" && /^[=<>]|^(IS|NOT|IN|LIKE)$/.test(left.operator));
    const offset = left && right ? sql.slice(left.end, right.start).search(/\bAND\b/i) : -1;
    if (!left || other?.kind !== "column" || isCondition || offset < 0) return [];
    const word = { start: left.end + offset, end: left.end + offset + "AND".length };
    const cause = `With AND, all this is one condition: ${column.name.text} becomes 0 or 1, and ${other.name.text} stays as it is`;
    return [
      {
        topic: "syntax",
        severity: "warning",
        ...word,
        cause,
        suggestion: "Put a comma between the assignments.",
        fix: createReplaceFix(word, ",", "Change it to a comma"),
      },
    ];
  });
}
