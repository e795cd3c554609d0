// Parses INSERT, REPLACE, UPDATE and DELETE.

import type { Assignment, ColumnName, CommonTable, Delete, Insert, Path, Row, SelectItem, Update } from "../ast";
import { readColumn, readValue } from "./expressions";
import { readItems, readNames, readOrderAndLimit, readQuery, readWhere, startsQuery } from "./queries";
import { readSources, readTable } from "./sources";
import type { TokenCursor } from "./token-cursor";

export function readInsert(cursor: TokenCursor): Insert {
  const { start } = cursor;
  const replaces = cursor.acceptOne("INSERT", "REPLACE") === "REPLACE";
  cursor.acceptOne("LOW_PRIORITY", "DELAYED", "HIGH_PRIORITY");
  const ignores = !replaces && cursor.accept("IGNORE");
  cursor.accept("INTO");
  const target = readTable(cursor);
  let columns: ColumnName[] | undefined;
  if (cursor.is("(") && !startsQuery(cursor))
    columns = cursor.readParenthesized(() => (cursor.is(")") ? undefined : cursor.readList(() => readColumn(cursor))));
  let rows: Row[] = [];
  const query = startsQuery(cursor) && !cursor.is("VALUES") ? readQuery(cursor) : undefined;
  if (!query && !columns && cursor.accept("SET")) {
    const from = cursor.start;
    const assignments = readAssignments(cursor);
    columns = assignments.map(({ column }) => column);
    rows = [{ values: assignments.map(({ value }) => value), ...cursor.rangeFrom(from) }];
  } else if (!query) {
    if (!cursor.acceptOne("VALUES", "VALUE")) cursor.fail("VALUES");
    rows = cursor.parseError ? [] : cursor.readList(() => readRow(cursor));
  }
  const aliasStart = cursor.start;
  const rowAlias =
    !query && !replaces && cursor.accept("AS") ? { name: cursor.readName(), columns: readNames(cursor) } : undefined;
  if (rowAlias) cursor.recordDialectFeature("mysql", "a name for the new row", aliasStart);
  const updates = !replaces && cursor.accept("ON");
  if (updates) cursor.expect("DUPLICATE", "KEY", "UPDATE");
  const onDuplicate = updates ? readAssignments(cursor) : [];
  const returning = readReturning(cursor);
  return {
    kind: "insert",
    target,
    columns,
    rows,
    query,
    rowAlias,
    onDuplicate,
    ignores,
    returning,
    ...cursor.rangeFrom(start),
  };
}

function readRow(cursor: TokenCursor): Row {
  const { start } = cursor;
  if (cursor.accept("ROW")) cursor.recordDialectFeature("mysql", "ROW before the values", start);
  const values = cursor.readParenthesized(() => (cursor.is(")") ? [] : cursor.readList(() => readValue(cursor))));
  return { values, ...cursor.rangeFrom(start) };
}

function readAssignments(cursor: TokenCursor): Assignment[] {
  return cursor.readList(() => {
    const column = readColumn(cursor);
    if (!cursor.accept(":", "=")) cursor.expect("=");
    return { column, value: readValue(cursor) };
  });
}

function readReturning(cursor: TokenCursor): SelectItem[] {
  const { start } = cursor;
  if (!cursor.accept("RETURNING")) return [];
  cursor.recordDialectFeature("mariadb", "RETURNING", start);
  return readItems(cursor);
}

export function readUpdate(cursor: TokenCursor, common: readonly CommonTable[]): Update {
  const start = cursor.next()?.start ?? 0;
  cursor.accept("LOW_PRIORITY");
  const ignores = cursor.accept("IGNORE");
  const from = readSources(cursor);
  cursor.expect("SET");
  const assignments = cursor.parseError ? [] : readAssignments(cursor);
  const where = readWhere(cursor);
  const ordered = readOrderAndLimit(cursor, false);
  // MariaDB supports UPDATE … RETURNING from version 13.
  if (cursor.is("RETURNING")) cursor.failUnsupported();
  return { kind: "update", with: common, from, assignments, ignores, where, ...ordered, ...cursor.rangeFrom(start) };
}

export function readDelete(cursor: TokenCursor, common: readonly CommonTable[]): Delete {
  const start = cursor.next()?.start ?? 0;
  while (cursor.acceptOne("LOW_PRIORITY", "QUICK", "IGNORE"));
  if (cursor.is("HISTORY") && cursor.peekKey(1) === "FROM") cursor.failUnsupported();
  const readTargets = (): Path[] =>
    cursor.readList(() => {
      const path = cursor.readPath("FROM");
      cursor.accept(".", "*");
      return path;
    });
  let targets = cursor.is("FROM") ? [] : readTargets();
  cursor.expect("FROM");
  if (targets.length === 0 && hasUsingList(cursor)) {
    targets = readTargets();
    cursor.expect("USING");
  }
  const from = cursor.parseError ? [] : readSources(cursor);
  if (targets.length === 0 && (from.length > 1 || from[0]?.kind === "join")) cursor.fail("one table");
  const where = readWhere(cursor);
  const ordered = readOrderAndLimit(cursor, false);
  const returning = readReturning(cursor);
  return { kind: "delete", with: common, from, targets, where, ...ordered, returning, ...cursor.rangeFrom(start) };
}

/** `DELETE FROM a, b USING a JOIN b`. */
function hasUsingList(cursor: TokenCursor): boolean {
  let ahead = 0;
  while (cursor.isName(ahead) || [".", ",", "*"].includes(cursor.peekKey(ahead))) ahead++;
  return cursor.peekKey(ahead) === "USING";
}
