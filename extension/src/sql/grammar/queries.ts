// Parses SELECT, UNION and WITH.

import type { CommonTable, Expression, Filter, Name, Query, Select, SelectItem } from "../ast";
import { getStringValue } from "../tokens";
import { readExpression, readVariable } from "./expressions";
import { readSources } from "./sources";
import type { TokenCursor } from "./token-cursor";

const OPTION =
  /^(ALL|DISTINCT(ROW)?|HIGH_PRIORITY|STRAIGHT_JOIN|SQL_(SMALL|BIG|BUFFER)_RESULT|SQL_CALC_FOUND_ROWS|SQL_(NO_)?CACHE)$/;
const NO_FILTER: Filter = { where: undefined, orderBy: [], limit: [] };

export function startsQuery(cursor: TokenCursor, ahead = 0): boolean {
  let index = ahead;
  while (cursor.peekKey(index) === "(") index++;
  return (
    ["SELECT", "WITH", "TABLE"].includes(cursor.peekKey(index)) ||
    (cursor.peekKey(index) === "VALUES" && cursor.peekKey(index + 1) === "ROW")
  );
}

export function readQuery(cursor: TokenCursor, common?: readonly CommonTable[]): Query {
  return cursor.readNested(() => {
    const { start } = cursor;
    const tables = common ?? readWith(cursor);
    const parts = [readTerm(cursor)];
    while (cursor.acceptOne("UNION", "EXCEPT", "INTERSECT")) {
      cursor.acceptOne("ALL", "DISTINCT");
      parts.push(readTerm(cursor));
    }
    const [first] = parts;
    const last = parts.at(-1);
    if (first?.kind === "select" && parts.length === 1 && tables.length === 0) return first;
    if (last?.kind !== "select") {
      const filter = { ...NO_FILTER, ...readOrderAndLimit(cursor) };
      return { kind: "compound", with: tables, parts, ...filter, ...cursor.rangeFrom(start) };
    }
    if (parts.length === 1) return { kind: "compound", with: tables, parts, ...NO_FILTER, ...cursor.rangeFrom(start) };
    // The ORDER BY and LIMIT of the last part apply to the whole union.
    const { orderBy, limit } = last;
    const unorderedParts = parts.with(-1, { ...last, orderBy: [], limit: [] });
    return {
      kind: "compound",
      with: tables,
      parts: unorderedParts,
      ...NO_FILTER,
      orderBy,
      limit,
      ...cursor.rangeFrom(start),
    };
  }, 2);
}

export function readWith(cursor: TokenCursor): CommonTable[] {
  if (!cursor.accept("WITH")) return [];
  cursor.accept("RECURSIVE");
  return cursor.readList(() => {
    const name = cursor.readName();
    const columns = readNames(cursor);
    cursor.expect("AS");
    const query = cursor.readParenthesized(() => readQuery(cursor));
    if (cursor.is("CYCLE")) cursor.failUnsupported();
    return { name, columns, query };
  });
}

export function readNames(cursor: TokenCursor): Name[] | undefined {
  return cursor.is("(")
    ? cursor.readParenthesized(() => cursor.readList(() => cursor.readName("a column's name")))
    : undefined;
}

function readTerm(cursor: TokenCursor): Query {
  const { start } = cursor;
  if (cursor.is("TABLE", "VALUES")) cursor.failUnsupported();
  if (!cursor.is("(")) return readSelect(cursor);
  const parts = [cursor.readParenthesized(() => readQuery(cursor))];
  return { kind: "compound", with: [], parts, ...NO_FILTER, ...cursor.rangeFrom(start) };
}

function readSelect(cursor: TokenCursor): Select {
  const { start } = cursor;
  cursor.expect("SELECT");
  while (OPTION.test(cursor.peekKey())) cursor.next();
  const items = readItems(cursor);
  let hasInto = readInto(cursor);
  const from = cursor.accept("FROM") && !cursor.accept("DUAL") ? readSources(cursor) : [];
  const where = readWhere(cursor);
  const groupBy = readSorted(cursor, "GROUP");
  if (groupBy.length > 0) cursor.accept("WITH", "ROLLUP");
  const having = cursor.accept("HAVING") ? readExpression(cursor) : undefined;
  while (cursor.peekKey(2) === "AS" && cursor.peekKey(3) === "(" && cursor.acceptOne("WINDOW", ",")) {
    cursor.next(2);
    cursor.readParenthesized(() => cursor.skipInside());
  }
  const ordered = readOrderAndLimit(cursor);
  hasInto ||= readInto(cursor);
  const lock = readLock(cursor);
  hasInto ||= readInto(cursor);
  return { kind: "select", items, from, where, groupBy, having, ...ordered, hasInto, lock, ...cursor.rangeFrom(start) };
}

export function readItems(cursor: TokenCursor): SelectItem[] {
  let count = 0;
  return cursor.readList((): SelectItem => {
    const { start } = cursor;
    if (count++ === 0 && cursor.accept("*"))
      return { value: { kind: "star", table: undefined, ...cursor.rangeFrom(start) }, alias: undefined };
    const value = readExpression(cursor);
    if (value.kind === "star") return { value, alias: undefined };
    const hasAs = cursor.accept("AS");
    const quoted = cursor.isString() ? cursor.next() : undefined;
    const alias = quoted
      ? { ...cursor.rangeFrom(quoted.start), text: getStringValue(quoted), isQuoted: true }
      : hasAs
        ? cursor.readName()
        : readAlias(cursor);
    return { value, alias };
  });
}

/** WINDOW, OFFSET and RETURNING are reserved on only one server, and may start a clause instead of an alias. */
export function readAlias(cursor: TokenCursor): Name | undefined {
  const startsClause =
    (cursor.is("WINDOW") && cursor.peekKey(2) === "AS") ||
    (cursor.is("OFFSET") && cursor.peek(1)?.kind === "number") ||
    (cursor.is("RETURNING") && cursor.peek(1) !== undefined && cursor.peekKey(1) !== ",");
  return cursor.accept("AS") || (cursor.isName() && !startsClause) ? cursor.readName() : undefined;
}

export function readWhere(cursor: TokenCursor): Expression | undefined {
  return cursor.accept("WHERE") ? readExpression(cursor) : undefined;
}

export function readSorted(cursor: TokenCursor, keyword: string): Expression[] {
  if (!cursor.accept(keyword)) return [];
  cursor.expect("BY");
  return cursor.readList(() => {
    const value = readExpression(cursor);
    const { start } = cursor;
    if (cursor.acceptOne("ASC", "DESC") && keyword === "GROUP")
      cursor.recordDialectFeature("mariadb", "a direction after GROUP BY", start);
    return value;
  });
}

export function readOrderAndLimit(cursor: TokenCursor, takesOffset = true): Pick<Filter, "orderBy" | "limit"> {
  const orderBy = readSorted(cursor, "ORDER");
  if (
    cursor.is("OFFSET", "FETCH") &&
    !(cursor.is("OFFSET") && cursor.peekKey(2) !== "ROWS" && cursor.peekKey(2) !== "ROW")
  )
    cursor.failUnsupported();
  if (!cursor.accept("LIMIT")) return { orderBy, limit: [] };
  const first = readCount(cursor);
  if (takesOffset && cursor.accept(",")) return { orderBy, limit: [readCount(cursor), first] };
  return { orderBy, limit: takesOffset && cursor.accept("OFFSET") ? [first, readCount(cursor)] : [first] };
}

function readCount(cursor: TokenCursor): Expression {
  const { start } = cursor;
  const value = cursor.peek()?.text ?? "";
  if (cursor.accept("?")) return { kind: "placeholder", ...cursor.rangeFrom(start) };
  if (/^\d+$/.test(value) && cursor.next())
    return { kind: "literal", type: "number", value, ...cursor.rangeFrom(start) };
  cursor.fail("a whole number");
  return { kind: "missing", ...cursor.rangeFrom(start) };
}

function readInto(cursor: TokenCursor): boolean {
  if (!cursor.accept("INTO")) return false;
  if (cursor.is("OUTFILE", "DUMPFILE")) cursor.failUnsupported();
  cursor.readList(() =>
    cursor.peek()?.kind === "variable" ? readVariable(cursor) : cursor.fail("a variable such as @a"),
  );
  return true;
}

function readLock(cursor: TokenCursor): Select["lock"] {
  const { start } = cursor;
  const lock = cursor.peekKey(1) === "UPDATE" ? "update" : "share";
  if (cursor.accept("FOR", "SHARE")) cursor.recordDialectFeature("mysql", "FOR SHARE", start);
  else if (!cursor.accept("FOR", "UPDATE") && !cursor.accept("LOCK", "IN", "SHARE", "MODE")) return undefined;
  if (cursor.is("OF", "WAIT", "FOR")) cursor.failUnsupported();
  if (!cursor.accept("NOWAIT")) cursor.accept("SKIP", "LOCKED");
  return lock;
}
