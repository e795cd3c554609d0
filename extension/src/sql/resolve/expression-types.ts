// Infers the type and nullability of an expression.

import type { Call, Expression, Literal, Operation } from "../ast";
import { AGGREGATES } from "../functions";
import { parseSqlType } from "../schema/column-types";
import type { ColumnType } from "../schema/schema";
import { isFunctionCall, type TreeNode } from "../walk";
import type { Resolution, ResultColumn } from "./resolution";

type ExpressionType = Pick<ResultColumn, "type" | "nullable">;
type ResolvedNames = Pick<Resolution, "columns" | "queries">;

const UNKNOWN: ExpressionType = { type: undefined, nullable: undefined };
/** The type that a function's results fit, which may be narrower than the type that the server reports. */
const RESULT_TYPES = new Map(
  Object.entries({
    "INT UNSIGNED": "COUNT UNIX_TIMESTAMP LENGTH CHAR_LENGTH LAST_INSERT_ID",
    INT: "ROW_COUNT DATEDIFF TIME_TO_SEC",
    SMALLINT: "YEAR DAYOFYEAR HOUR",
    TINYINT: "MONTH DAY DAYOFMONTH DAYOFWEEK WEEKDAY WEEK QUARTER MINUTE SECOND",
    DATETIME: "NOW SYSDATE CURRENT_TIMESTAMP UTC_TIMESTAMP LOCALTIME LOCALTIMESTAMP CONVERT_TZ",
    DATE: "DATE CURDATE CURRENT_DATE UTC_DATE LAST_DAY",
    TIME: "TIME CURTIME CURRENT_TIME UTC_TIME TIMEDIFF SEC_TO_TIME",
    DOUBLE: "AVG STD STDDEV VARIANCE SQRT RAND",
    "CHAR(36) CHARSET ascii": "UUID",
    "VARCHAR(9)": "DAYNAME MONTHNAME",
  }).flatMap(([spelling, names]) => names.split(" ").map((name) => [name, spelling] as const)),
);
const BOOLEAN_OPERATOR = /^(=|<=>|<>|<|<=|>|>=|AND|OR|XOR|NOT|IN|IS|LIKE|REGEXP|BETWEEN|EXISTS|ANY)$/;

export function getFunctionName(call: Call): string {
  return call.database ? "" : call.name.text.toUpperCase();
}

export function isAggregate(node: TreeNode): node is Call {
  return isFunctionCall(node) && !node.isWindow && AGGREGATES.has(getFunctionName(node));
}

/** `isGrouped` is true if an aggregate has at least one input row. */
export function inferExpressionType(value: Expression, resolved: ResolvedNames, isGrouped = false): ExpressionType {
  const inferArgument = (argument: Expression): ExpressionType => inferExpressionType(argument, resolved, isGrouped);
  switch (value.kind) {
    case "column":
      return resolved.columns.get(value) ?? UNKNOWN;
    case "literal":
      return inferLiteralType(value);
    case "subquery":
      return { type: resolved.queries.get(value.query)?.[0]?.type, nullable: undefined };
    case "operation":
      return inferOperationType(value, value.args.map(inferArgument));
    case "call":
      return inferCallType(value, value.args.map(inferArgument), isGrouped);
    default:
      return UNKNOWN;
  }
}

function inferLiteralType({ type, value }: Literal): ExpressionType {
  if (type === "string") return { type: getVarcharType([...value].length), nullable: false };
  if (type !== "number") return { type: undefined, nullable: type === "null" };
  const whole = Math.abs(Number(value)) < 2 ** 15 ? "SMALLINT" : Math.abs(Number(value)) < 2 ** 31 ? "INT" : "BIGINT";
  return { type: parseSqlType(/^-?\d+$/.test(value) ? whole : "DOUBLE"), nullable: false };
}

function getVarcharType(characters: number): ColumnType {
  return parseSqlType(`VARCHAR(${characters})`);
}

function isAnyNullable(args: readonly ExpressionType[]): boolean | undefined {
  return (
    args.some(({ nullable }) => nullable) || (args.every(({ nullable }) => nullable === false) ? false : undefined)
  );
}

function hasFraction({ type }: ExpressionType): boolean {
  return type?.family === "float" || (type?.family === "decimal" && type.scale !== 0);
}

function inferOperationType({ operator }: Operation, args: readonly ExpressionType[]): ExpressionType {
  if (operator === "IS" || operator === "EXISTS") return { type: parseSqlType("BOOLEAN"), nullable: false };
  if (BOOLEAN_OPERATOR.test(operator)) return { type: parseSqlType("BOOLEAN"), nullable: isAnyNullable(args) };
  const isFraction = operator === "/" || (/^([-+*]|NEGATE)$/.test(operator) && args.some(hasFraction));
  return {
    type: isFraction ? parseSqlType("DOUBLE") : undefined,
    nullable: /^[-+*/]$/.test(operator) ? isAnyNullable(args) : undefined,
  };
}

function inferCallType(call: Call, args: readonly ExpressionType[], isGrouped: boolean): ExpressionType {
  const name = getFunctionName(call);
  const [first = UNKNOWN] = args;
  const nullable = name === "COUNT" ? false : isAggregate(call) && !isGrouped ? true : isAnyNullable(args);
  const spelling = RESULT_TYPES.get(name) ?? (name === "FROM_UNIXTIME" && args.length === 1 ? "DATETIME" : undefined);
  if (spelling) return { type: parseSqlType(spelling), nullable };
  const getIntegerArgument = (index: number): number | undefined => {
    const argument = call.args[index];
    return argument?.kind === "literal" && /^\d{1,6}$/.test(argument.value) ? Number(argument.value) : undefined;
  };
  const widths = args.map(({ type }) => type?.maxChars);
  const areKnown = widths.every((width) => width !== undefined);
  switch (name) {
    case "MIN":
    case "MAX":
    case "UPPER":
    case "LOWER":
    case "TRIM":
      return { type: first.type, nullable };
    case "SUM":
    case "ABS":
      return { type: hasFraction(first) ? parseSqlType("DOUBLE") : undefined, nullable };
    case "ROUND":
    case "TRUNCATE":
      return {
        type: hasFraction(first) && (getIntegerArgument(1) ?? 0) > 0 ? parseSqlType("DOUBLE") : undefined,
        nullable,
      };
    case "IFNULL":
    case "COALESCE": {
      const widest = args.reduce((a, b) => ((b.type?.maxChars ?? 0) > (a.type?.maxChars ?? 0) ? b : a), first);
      const type = areKnown ? (widest.type?.family === first.type?.family ? widest.type : first.type) : undefined;
      const isSafe = args.some((each) => each.nullable === false);
      return { type, nullable: !isSafe && (args.every((each) => each.nullable) || undefined) };
    }
    case "LEFT":
    case "RIGHT":
    case "SUBSTR":
    case "SUBSTRING":
    case "MID": {
      const length = getIntegerArgument(/^(LEFT|RIGHT)$/.test(name) ? 1 : 2);
      return {
        type: length === undefined ? undefined : getVarcharType(Math.min(length, widths[0] ?? length)),
        nullable,
      };
    }
    case "CONCAT":
      return { type: areKnown ? getVarcharType(widths.reduce((sum, width) => sum + width, 0)) : undefined, nullable };
    default:
      return { type: undefined, nullable: isAggregate(call) ? nullable : undefined };
  }
}
