import type { Column } from "../../sql/schema/schema";
import type { DataVariant } from "../run-types";

export const SPECIAL_CHARACTER_TEXT = "O'Neil Zoë";
/** Exceeds an AVR's 16-bit `int`. */
export const LARGE_ID = 1_234_567;
const MAX_TEXT_LENGTH = 1000;
const INTEGER_BITS: Readonly<Record<string, number>> = { tinyint: 8, smallint: 16, mediumint: 24, int: 32, bigint: 64 };

/** A string literal that is valid in every sql_mode. */
export function toSqlString(text: string): string {
  return text === "" ? "''" : `_utf8mb4 X'${Buffer.from(text).toString("hex")}'`;
}

export function canHoldLargeIds({ filledBy, type }: Column): boolean {
  return filledBy === "auto-increment" && (INTEGER_BITS[type] ?? 0) >= 24;
}

/** An SQL literal. A small number is the least likely to break a sketch that uses it as a pin, a count or a name. */
export function getTypicalValue(column: Column, number: number, nowSeconds: number): string {
  if (column.type === "json") return "'{}'";
  if (column.members.length > 0) return "1";
  if (column.family === "temporal") return `FROM_UNIXTIME(${Math.floor(nowSeconds) - number + 1})`;
  return column.family === "text" || column.family === "binary" ? `'${number}'` : String(number);
}

/** An SQL literal, or undefined when `data` does not change `column`. */
export function getEdgeValue(column: Column, data: DataVariant): string | undefined {
  if (data === "nulls") return column.nullable ? "NULL" : undefined;
  if (data === "widest") return getWidestValue(column);
  return data === "special-characters" && isFreeText(column)
    ? toSqlString(SPECIAL_CHARACTER_TEXT.slice(0, column.maxChars))
    : undefined;
}

function isFreeText({ family, members, type }: Column): boolean {
  return family === "text" && members.length === 0 && type !== "json";
}

function getWidestValue(column: Column): string | undefined {
  const { type, family, members, unsigned, length = 10, scale = 0 } = column;
  const sign = unsigned ? "" : "-";
  if (isFreeText(column)) return `REPEAT('W', ${Math.min(column.maxChars, MAX_TEXT_LENGTH)})`;
  if (type === "enum") return toSqlString(members.toSorted((a, b) => b.length - a.length)[0] ?? "");
  if (type === "set") return toSqlString(members.join(","));
  if (family === "decimal") return `${sign}0${"9".repeat(length - scale)}.${"9".repeat(scale)}0`;
  const bits = INTEGER_BITS[type];
  // TINYINT(1) is a boolean.
  if (bits === undefined || (type === "tinyint" && length === 1)) return undefined;
  return String(2n ** BigInt(unsigned ? bits : bits - 1) - 1n);
}
