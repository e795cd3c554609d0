// Parses function calls.

import type { Call, Expression, Path } from "../ast";
import { AGGREGATES, NO_SPACE_AFTER } from "../functions";
import { COMPARISON_LEVEL, readExpression } from "./expressions";
import { readSorted } from "./queries";
import type { TokenCursor } from "./token-cursor";

const WITHOUT_BRACKETS = /^(CURRENT_(DATE|TIME|TIMESTAMP|USER|ROLE)|UTC_(DATE|TIME|TIMESTAMP)|LOCALTIME(STAMP)?)$/;
/** Reserved words that are functions too. */
const RESERVED = /^(CHAR|CHARACTER|CONVERT|DEFAULT|IF|INSERT|LEFT|MOD|REPEAT|REPLACE|RIGHT|VALUES|MATCH|ROW_NUMBER)$/;
const UNIT =
  /^(SQL_TSI_)?(MICROSECOND|SECOND|MINUTE|HOUR|DAY|WEEK|MONTH|QUARTER|YEAR)$|^(SECOND|MINUTE|HOUR|DAY|YEAR)_(MICROSECOND|SECOND|MINUTE|HOUR|MONTH)$/;
/** Functions that may have a special clause after their plain arguments. The clause is skipped. */
const WITH_CLAUSE = /^(GROUP_CONCAT|CHAR|CHARACTER|WEIGHT_STRING|JSON_(VALUE|ARRAYAGG|OBJECTAGG)|COLUMN_\w+|AGAINST)$/;

type Arguments = Pick<Call, "args" | "isSpecial" | "word">;

export function startsCall(cursor: TokenCursor): boolean {
  if (WITHOUT_BRACKETS.test(cursor.peekKey()) && cursor.peekKey(1) !== ".") return true;
  return cursor.peekKey(1) === "("
    ? cursor.isName() || RESERVED.test(cursor.peekKey())
    : cursor.isName() && cursor.peekKey(1) === "." && cursor.peekKey(3) === "(";
}

export function readCall(cursor: TokenCursor): Call {
  const { start } = cursor;
  const key = cursor.peekKey(1) === "." ? "" : cursor.peekKey();
  const isSpaced = NO_SPACE_AFTER.has(key) && !cursor.isAdjacent(1);
  const path = key === "" ? cursor.readPath("a function's name") : readKeyword(cursor);
  if (isSpaced) cursor.fail(`( right after ${key}, with no space`);
  let read: Arguments = cursor.is("(")
    ? cursor.readParenthesized(() => readArguments(cursor, key))
    : { args: [], isSpecial: true };
  if (key === "MATCH") {
    cursor.expect("AGAINST");
    read = {
      args: [...read.args, ...cursor.readParenthesized(() => readArguments(cursor, "AGAINST")).args],
      isSpecial: true,
    };
  }
  if (cursor.accept("WITHIN", "GROUP")) cursor.readParenthesized(() => cursor.skipInside());
  if (["FIRST", "LAST"].includes(cursor.peekKey(1)) && key === "NTH_VALUE" && cursor.is("FROM")) cursor.next(2);
  if (cursor.peekKey(1) === "NULLS" && cursor.is("RESPECT", "IGNORE")) cursor.next(2);
  const isWindow = cursor.accept("OVER");
  const window = isWindow ? readWindow(cursor) : [];
  return { kind: "call", ...path, ...read, isWindow, window, ...cursor.rangeFrom(start) };
}

function readWindow(cursor: TokenCursor): Expression[] {
  if (!cursor.accept("(")) {
    cursor.readName("a window");
    return [];
  }
  const isFrame = (): boolean => cursor.is("ROWS", "RANGE", "GROUPS");
  if (cursor.isName() && !isFrame()) cursor.next();
  const values = [...readSorted(cursor, "PARTITION"), ...readSorted(cursor, "ORDER")];
  if (isFrame()) cursor.skipInside();
  cursor.expect(")");
  return values;
}

function readKeyword(cursor: TokenCursor): Path {
  const { start } = cursor;
  const text = cursor.next()?.text ?? "";
  return {
    ...cursor.rangeFrom(start),
    database: undefined,
    name: { ...cursor.rangeFrom(start), text, isQuoted: false },
  };
}

export function readUnit(cursor: TokenCursor): string {
  const key = cursor.peekKey();
  if (UNIT.test(key)) cursor.next();
  else cursor.fail("a unit such as DAY or HOUR");
  return key;
}

function readArguments(cursor: TokenCursor, name: string): Arguments {
  const special = readSpecial(cursor, name);
  if (special) return { ...special, isSpecial: true };
  const { start } = cursor;
  if (cursor.is(")")) return { args: [], isSpecial: false };
  const isDistinct = AGGREGATES.has(name) && cursor.acceptOne("DISTINCT", "ALL") === "DISTINCT";
  if (name === "COUNT" && !isDistinct && cursor.accept("*"))
    return { args: [{ kind: "star", table: undefined, ...cursor.rangeFrom(start) }], isSpecial: false };
  const args = cursor.readList(() => readExpression(cursor, name === "AGAINST" ? COMPARISON_LEVEL + 1 : 1));
  const hasClause = WITH_CLAUSE.test(name) && !cursor.is(")");
  if (name === "GROUP_CONCAT") {
    args.push(...readSorted(cursor, "ORDER"));
    if (cursor.accept("SEPARATOR")) readExpression(cursor);
    if (cursor.is("LIMIT")) cursor.skipInside();
  } else if (hasClause) cursor.skipInside();
  while (/^(SUBSTR(ING)?|MID)$/.test(name) && cursor.acceptOne("FROM", "FOR")) args.push(readExpression(cursor));
  return { args, isSpecial: isDistinct || hasClause };
}

function readSpecial(cursor: TokenCursor, name: string): Omit<Arguments, "isSpecial"> | undefined {
  const after = (separator: string): Expression => {
    cursor.expect(separator);
    return readExpression(cursor);
  };
  switch (name) {
    case "CAST":
    case "CONVERT": {
      const args = [readExpression(cursor)];
      if (cursor.is("AT")) cursor.skipInside("AS");
      if (name === "CAST") cursor.expect("AS");
      else if (!cursor.acceptOne(",", "USING")) cursor.fail("a type");
      const word = cursor.peekKey();
      if (cursor.peek()?.kind !== "word" && !cursor.isString()) cursor.fail("a type");
      cursor.skipInside();
      return { args, word };
    }
    case "EXTRACT":
      return { word: readUnit(cursor), args: [after("FROM")] };
    case "TIMESTAMPADD":
    case "TIMESTAMPDIFF":
      return { word: readUnit(cursor), args: [after(","), after(",")] };
    case "GET_FORMAT":
      return { word: cursor.next()?.text, args: [after(",")] };
    case "POSITION":
      return { args: [readExpression(cursor, COMPARISON_LEVEL + 1), after("IN")] };
    case "TRIM": {
      const hasSide = cursor.acceptOne("LEADING", "TRAILING", "BOTH") !== undefined;
      const args = cursor.is("FROM") ? [] : [readExpression(cursor)];
      return { args: hasSide || cursor.is("FROM") ? [after("FROM"), ...args] : args };
    }
    case "DATE_ADD":
    case "DATE_SUB": {
      const date = readExpression(cursor);
      cursor.expect(",");
      if (!cursor.is("INTERVAL")) cursor.fail("INTERVAL");
      return { args: [date, readExpression(cursor)] };
    }
    case "NEXTVAL":
    case "LASTVAL":
    case "SETVAL":
      cursor.failUnsupported();
      return { args: [] };
    default:
      return undefined;
  }
}
