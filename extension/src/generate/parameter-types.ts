// Chooses the type of a parameter so that its value reaches the server unchanged.

import type { Literal } from "../sql/ast";
import { getIntegerRange, isNumericType, parseSqlType } from "../sql/schema/column-types";
import type { ColumnType } from "../sql/schema/schema";
import { isBooleanColumn, isSentExactly, needsDouble } from "./cpp-types";
import type { ValueFormat } from "./source-values";

export const UNKNOWN_TYPE = parseSqlType("VARCHAR(32)");
const INTEGER_TYPES = ["INT", "INT UNSIGNED", "BIGINT", "BIGINT UNSIGNED"].map(parseSqlType);

/** The type of a value that is compared with `column`: it holds all the column's values, without its scale or range. */
export function getComparedType(column: ColumnType): ColumnType {
  const { family, type, length = 10, scale } = column;
  if (isBooleanColumn(column)) return column;
  if (family === "integer" || family === "bit") return findIntegerType(getIntegerRange(column)) ?? column;
  if (family === "decimal" && scale === 0) {
    const max = 10n ** BigInt(Math.trunc(length));
    return findIntegerType({ min: -max, max }) ?? parseSqlType("DOUBLE");
  }
  if (family === "decimal") return parseSqlType(needsDouble(column) ? "DOUBLE" : "FLOAT");
  if (family === "float") return parseSqlType(type);
  if (family === "temporal") return parseSqlType(type === "time" ? "TIME(6)" : "DATETIME(6)");
  return column;
}

/**
 * The column's type if it holds the literal exactly, else the literal's own. Undefined if the literal must stay in the
 * SQL.
 */
export function getLiteralType({ type: kind, value }: Literal, column: ColumnType | undefined): ColumnType | undefined {
  const family = column?.family;
  if (kind === "string") {
    if (value.includes("\0")) return undefined;
    const isText = column && (family === "text" || family === "temporal") && [...value].length <= column.maxChars;
    return isText ? column : getTextType(value.length);
  }
  if (kind !== "number") return undefined;
  const isWhole = /^-?\d+$/.test(value);
  const isReal = column && (family === "float" || (family === "decimal" && column.scale !== 0));
  if (isReal && fitsColumn(value, column)) return column;
  if (!isWhole) {
    // A text column stores a number's digits as they are written.
    if (family === "text" || family === "temporal" || !isSentExactly(value, "double")) return undefined;
    return parseSqlType(isSentExactly(value, "float") ? "FLOAT" : "DOUBLE");
  }
  const range = { min: BigInt(value), max: BigInt(value) };
  const isInteger =
    column && (family === "integer" || family === "bit") && (!isBooleanColumn(column) || /^[01]$/.test(value));
  return findIntegerType(range, isInteger ? [column] : []);
}

/**
 * The type of a value that the sketch computes. Undefined if neither `format` nor `column` determines a numeric type.
 */
export function getValueType(format: ValueFormat, column: ColumnType | undefined): ColumnType | undefined {
  const compared = column && getComparedType(column);
  switch (format.kind) {
    case "integer": {
      // The model's bounds are doubles, in which the greatest 64-bit values round up by one.
      const max = BigInt(Math.ceil(format.max)) - (format.max > Number.MAX_SAFE_INTEGER ? 1n : 0n);
      const range = { min: BigInt(Math.floor(format.min)), max };
      return findIntegerType(range, compared && INTEGER_TYPES.includes(compared) ? [compared] : []);
    }
    case "float":
      return parseSqlType(format.isDouble ? "DOUBLE" : "FLOAT");
    case "text":
      return column?.family === "text" && column.members.length === 0 ? column : getTextType(format.maxBytes);
    case "unknown":
      return column && (isNumericType(column) || column.family === "bit") ? compared : undefined;
  }
}

function getTextType(length: number): ColumnType {
  if (length <= UNKNOWN_TYPE.maxChars) return UNKNOWN_TYPE;
  return parseSqlType(Number.isFinite(length) ? `VARCHAR(${length})` : "TEXT");
}

function findIntegerType(
  range: { min: bigint; max: bigint },
  preferred: readonly ColumnType[] = [],
): ColumnType | undefined {
  return [...preferred, ...INTEGER_TYPES].find((type) => {
    const { min, max } = getIntegerRange(type);
    return min <= range.min && range.max <= max;
  });
}

/** Whether code that writes values for `column` sends the number `value` unchanged. */
function fitsColumn(value: string, column: ColumnType): boolean {
  const { length = 10, scale } = column;
  const number = Number(value);
  if (!isSentExactly(value, needsDouble(column) ? "double" : "float")) return false;
  return scale === undefined || (Math.abs(number) < 10 ** (length - scale) && Number(number.toFixed(scale)) === number);
}
