// Parses expressions by precedence climbing.

import type { ColumnName, Expression, Literal, Name, Star } from "../ast";
import { getStringValue } from "../tokens";
import { readCall, readUnit, startsCall } from "./calls";
import { readQuery, startsQuery } from "./queries";
import type { TokenCursor } from "./token-cursor";

const NOT_LEVEL = 5;
export const COMPARISON_LEVEL = 6;
const UNARY_LEVEL = 13;
const LEVELS: ReadonlyMap<string, number> = new Map(
  [
    "",
    ":=",
    "OR ||",
    "XOR",
    "AND &&",
    "",
    "= <=> <> != < <= > >=",
    "|",
    "&",
    "<< >>",
    "+ -",
    "* / % DIV MOD",
    "^",
  ].flatMap((operators, level) =>
    operators ? operators.split(" ").map((operator) => [operator, level] as const) : [],
  ),
);
const SYNONYMS: Readonly<Record<string, string>> = { "&&": "AND", "!=": "<>", MOD: "%", RLIKE: "REGEXP" };
const PREDICATES = ["IN", "LIKE", "BETWEEN", "REGEXP", "RLIKE"];
const PREFIXES: Readonly<Record<string, string>> = {
  "-": "NEGATE",
  "+": "PLUS",
  "~": "~",
  "!": "NOT",
  BINARY: "BINARY",
};
/** Each operator of a chain adds a tree level, but costs far less stack than a parenthesis. */
const MAX_CHAIN_LENGTH = 500;

/** Reads operators that bind at least as tightly as `level`. */
export function readExpression(cursor: TokenCursor, level = 1): Expression {
  return cursor.readNested(() => {
    let left = readOperand(cursor, level);
    for (let length = 0; ; length++) {
      if (length > MAX_CHAIN_LENGTH) cursor.failUnsupported();
      const longer = readInfix(cursor, left, level);
      if (!longer) return left;
      left = longer;
    }
  });
}

function createOperation(cursor: TokenCursor, start: number, operator: string, ...args: Expression[]): Expression {
  return { kind: "operation", operator: SYNONYMS[operator] ?? operator, args, ...cursor.rangeFrom(start) };
}

function readInfix(cursor: TokenCursor, left: Expression, minLevel: number): Expression | undefined {
  const { start } = left;
  const operator = cursor.peekOperator();
  if (cursor.accept("COLLATE")) {
    if (!cursor.next()) cursor.fail("a collation");
    return createOperation(cursor, start, "COLLATE", left);
  }
  if (operator.startsWith("->") && left.kind === "column") {
    const from = cursor.start;
    cursor.next(operator.length);
    cursor.recordDialectFeature("mysql", `the operator ${operator}`, from);
    return createOperation(cursor, start, operator, left, readPrimary(cursor));
  }
  const level = LEVELS.get(operator);
  if (level === undefined) return minLevel <= COMPARISON_LEVEL ? readPredicate(cursor, left) : undefined;
  const assigns = operator === ":=";
  if (assigns ? left.kind !== "variable" : level < minLevel) return undefined;
  cursor.next(/\w/.test(operator) ? 1 : operator.length);
  if (
    level === COMPARISON_LEVEL &&
    cursor.peekKey(1) === "(" &&
    startsQuery(cursor, 2) &&
    cursor.acceptOne("ANY", "SOME", "ALL")
  )
    return createOperation(cursor, start, "ANY", left, readPrimary(cursor));
  return createOperation(cursor, start, operator, left, readExpression(cursor, assigns ? 1 : level + 1));
}

function readPredicate(cursor: TokenCursor, left: Expression): Expression | undefined {
  const { start } = left;
  const value = (): Expression => readExpression(cursor, COMPARISON_LEVEL + 1);
  if (cursor.accept("IS")) {
    cursor.accept("NOT");
    if (!cursor.acceptOne("NULL", "TRUE", "FALSE", "UNKNOWN")) cursor.fail("NULL");
    return createOperation(cursor, start, "IS", left);
  }
  if (cursor.accept("SOUNDS", "LIKE") || cursor.accept("MEMBER", "OF"))
    return createOperation(cursor, start, "RESEMBLES", left, value());
  if (PREDICATES.includes(cursor.peekKey(1))) cursor.accept("NOT");
  const operator = cursor.acceptOne(...PREDICATES);
  if (operator === undefined) return undefined;
  if (operator === "IN") {
    const items = startsQuery(cursor, 1)
      ? [readPrimary(cursor)]
      : cursor.readParenthesized(() => cursor.readList(() => readExpression(cursor)));
    return { kind: "operation", operator, args: [left, ...items], ...cursor.rangeFrom(start) };
  }
  const args = [left, value()];
  if (operator === "BETWEEN") cursor.expect("AND");
  if (operator === "BETWEEN" || (operator === "LIKE" && cursor.accept("ESCAPE"))) args.push(value());
  return createOperation(cursor, start, operator, ...args);
}

function readOperand(cursor: TokenCursor, level: number): Expression {
  const { start } = cursor;
  if (level <= NOT_LEVEL && cursor.accept("NOT"))
    return createOperation(cursor, start, "NOT", readExpression(cursor, NOT_LEVEL));
  const prefix = Object.hasOwn(PREFIXES, cursor.peekOperator()) ? PREFIXES[cursor.peekOperator()] : undefined;
  if (prefix === undefined) return readPrimary(cursor);
  cursor.next();
  const operand = readExpression(cursor, UNARY_LEVEL);
  const isSigned = operand.kind === "literal" && operand.type === "number" && /^[\d.]/.test(operand.value);
  if (isSigned && (prefix === "NEGATE" || prefix === "PLUS"))
    return { ...operand, start, value: (prefix === "NEGATE" ? "-" : "") + operand.value };
  return createOperation(cursor, start, prefix, operand);
}

function readPrimary(cursor: TokenCursor): Expression {
  const { start } = cursor;
  const literal = readLiteral(cursor);
  if (literal) return literal;
  if (cursor.accept("?")) return { kind: "placeholder", ...cursor.rangeFrom(start) };
  if (cursor.peek()?.kind === "variable") return readVariable(cursor);
  if (cursor.is("(") && startsQuery(cursor, 1) && (cursor.peekKey(1) !== "(" || isWholeQuery(cursor))) {
    const query = cursor.readParenthesized(() => readQuery(cursor));
    return { kind: "subquery", query, ...cursor.rangeFrom(start) };
  }
  if (cursor.is("(") || (cursor.peekKey(1) === "(" && cursor.accept("ROW"))) {
    const args = cursor.readParenthesized(() => cursor.readList(() => readExpression(cursor)));
    return args.length === 1 && args[0]
      ? args[0]
      : { kind: "operation", operator: "ROW", args, ...cursor.rangeFrom(start) };
  }
  if (cursor.peekKey(1) === "(" && cursor.accept("EXISTS"))
    return createOperation(cursor, start, "EXISTS", readPrimary(cursor));
  if (cursor.accept("CASE")) return readCase(cursor, start);
  if (cursor.accept("INTERVAL")) {
    const amount = readExpression(cursor);
    // INTERVAL(a, b, …) is a function.
    if (amount.kind !== "operation" || amount.operator !== "ROW") readUnit(cursor);
    return createOperation(cursor, start, "INTERVAL", amount);
  }
  if (cursor.is("NEXT", "PREVIOUS") && cursor.peekKey(1) === "VALUE" && cursor.peekKey(2) === "FOR")
    cursor.failUnsupported();
  if (startsCall(cursor)) return readCall(cursor);
  if (cursor.isName()) return readColumn(cursor, true);
  cursor.fail("a value");
  return { kind: "missing", ...cursor.rangeFrom(start) };
}

/** Distinguishes `((SELECT 1) UNION (SELECT 2))` from `((SELECT 1) + 2)`. */
function isWholeQuery(cursor: TokenCursor): boolean {
  let ahead = 2;
  for (let open = 1; open > 0 && cursor.peek(ahead); ahead++)
    open += Number(cursor.peekKey(ahead) === "(") - Number(cursor.peekKey(ahead) === ")");
  return ["UNION", "EXCEPT", "INTERSECT", "ORDER", "LIMIT"].includes(cursor.peekKey(ahead));
}

function readLiteral(cursor: TokenCursor): Literal | undefined {
  const { start } = cursor;
  const token = cursor.peek();
  const key = cursor.peekKey();
  const literal = (type: Literal["type"], value: string): Literal => {
    cursor.next();
    return { kind: "literal", type, value, ...cursor.rangeFrom(start) };
  };
  if (token?.kind === "number") return literal(/^0x/i.test(token.text) ? "other" : "number", token.text);
  if (key === "NULL") return literal("null", key);
  if (key === "TRUE" || key === "FALSE") return literal("number", key === "TRUE" ? "1" : "0");
  if (/^0B[01]+$/.test(key)) return literal("other", key);
  const isCharset = /^_(UTF\d+(MB\d)?|LATIN\d|BINARY|ASCII|UCS2|CP\d+)$/.test(key);
  if (
    isCharset ||
    (cursor.isString(1) && (/^(DATE|TIME|TIMESTAMP)$/.test(key) || (/^[XBN]$/.test(key) && cursor.isAdjacent(1))))
  ) {
    cursor.next();
    const inner = cursor.readNested(() => readLiteral(cursor));
    if (!inner) cursor.fail("a quoted string");
    return { kind: "literal", type: "other", value: inner?.value ?? "", ...cursor.rangeFrom(start) };
  }
  if (!cursor.isString()) return undefined;
  let value = "";
  for (let piece = token; piece && cursor.isString(); cursor.next(), piece = cursor.peek())
    value += getStringValue(piece);
  return { kind: "literal", type: "string", value, ...cursor.rangeFrom(start) };
}

export function readVariable(cursor: TokenCursor): Expression {
  const { start } = cursor;
  if (/^@@?$/.test(cursor.next()?.text ?? "") && cursor.isAdjacent(0) && cursor.peek()?.kind !== "symbol")
    cursor.next();
  while (cursor.is(".") && cursor.isAdjacent(0)) cursor.next(2);
  return { kind: "variable", ...cursor.rangeFrom(start) };
}

/** The node's arguments are the conditions, then one `CASE RESULTS` operation that holds the results. */
function readCase(cursor: TokenCursor, start: number): Expression {
  const conditions = cursor.is("WHEN") ? [] : [readExpression(cursor)];
  const results: Expression[] = [];
  do {
    cursor.expect("WHEN");
    conditions.push(readExpression(cursor));
    cursor.expect("THEN");
    results.push(readExpression(cursor));
  } while (cursor.is("WHEN"));
  if (cursor.accept("ELSE")) results.push(readExpression(cursor));
  cursor.expect("END");
  const range = cursor.rangeFrom(start);
  return {
    kind: "operation",
    operator: "CASE",
    args: [...conditions, { kind: "operation", operator: "CASE RESULTS", args: results, ...range }],
    ...range,
  };
}

export function readColumn(cursor: TokenCursor): ColumnName;
export function readColumn(cursor: TokenCursor, mayBeStar: true): ColumnName | Star;
export function readColumn(cursor: TokenCursor, mayBeStar = false): ColumnName | Star {
  const { start } = cursor;
  let name = cursor.readName("a column's name");
  const owners: Name[] = [];
  while (owners.length < 2 && cursor.accept(".")) {
    owners.unshift(name);
    if (mayBeStar && cursor.accept("*")) return { kind: "star", table: name, ...cursor.rangeFrom(start) };
    name = cursor.readName("a column's name");
  }
  return { kind: "column", name, table: owners[0], database: owners[1], ...cursor.rangeFrom(start) };
}

/** Reads the value that is assigned to a column, which may be DEFAULT. */
export function readValue(cursor: TokenCursor): Expression {
  const { start } = cursor;
  return cursor.peekKey(1) !== "(" && cursor.acceptOne("DEFAULT", "IGNORE")
    ? { kind: "default", ...cursor.rangeFrom(start) }
    : readExpression(cursor);
}
