// Maps SQL column types to C++ types and literals.

import { getIntegerRange } from "../sql/schema/column-types";
import type { ColumnType } from "../sql/schema/schema";
import type { Board } from "../targets/boards";
import { toCppString } from "./cpp-literal";
import type { Field } from "./plan";

/** The C++ type that holds a column's values on a board. */
export type CppType =
  | { readonly kind: "bool"; readonly type: "bool" }
  | {
      readonly kind: "integer";
      readonly type: string;
      readonly format: string;
      readonly chars: number;
      readonly signed: boolean;
    }
  | { readonly kind: "int64"; readonly type: string; readonly signed: boolean }
  | { readonly kind: "float"; readonly type: "float" | "double" }
  | { readonly kind: "text"; readonly type: "const char *" };

const FLOAT_DIGITS = 7;
const DOUBLE_DIGITS = 15;
/** Below this, the float helper for AVR writes a fixed number of digits. */
const MIN_EXACT_MAGNITUDE = 1e-9;
/** Any whole number of this many digits fits a `long long`. */
const INT64_DIGITS = 18;

/** BOOLEAN is an alias of TINYINT(1). */
export function isBooleanColumn({ type, length }: ColumnType): boolean {
  return (type === "tinyint" && length === 1) || (type === "bit" && (length ?? 1) === 1);
}

/** Whether the column has more significant digits than a 32-bit float holds exactly. */
export function needsDouble({ type, length = 10 }: ColumnType): boolean {
  return type === "double" || (type === "decimal" && length >= FLOAT_DIGITS);
}

export function getCppType(column: ColumnType, board: Board): CppType {
  const { family, length = 10, scale, unsigned } = column;
  if (isBooleanColumn(column)) return { kind: "bool", type: "bool" };
  if (family === "integer" || family === "bit") return getCppIntegerType(getIntegerRange(column), board);
  if (family === "decimal" && scale === 0 && length <= INT64_DIGITS) {
    const max = 10n ** BigInt(Math.trunc(length)) - 1n;
    return getCppIntegerType({ min: unsigned ? 0n : -max, max }, board);
  }
  if (family !== "decimal" && family !== "float") return { kind: "text", type: "const char *" };

  return { kind: "float", type: needsDouble(column) && board.doubleBytes === 8 ? "double" : "float" };
}

/**
 * Never narrower than `int`, so that a value that is too large reaches the server's range check instead of wrapping.
 */
function getCppIntegerType({ min, max }: { min: bigint; max: bigint }, board: Board): CppType {
  const sizes = [
    { name: "int", bits: BigInt(board.intBytes * 8), length: "" },
    { name: "long", bits: 32n, length: "l" },
  ];
  for (const { name, bits, length } of sizes) {
    const half = 1n << (bits - 1n);
    if (min >= -half && max < half) {
      return { kind: "integer", type: name, format: `%${length}d`, chars: String(-half).length, signed: true };
    }
    if (min >= 0n && max < 2n * half) {
      const chars = String(2n * half - 1n).length;
      return { kind: "integer", type: `unsigned ${name}`, format: `%${length}u`, chars, signed: false };
    }
  }
  return { kind: "int64", type: min < 0n ? "long long" : "unsigned long long", signed: min < 0n };
}

/** Whether the shortest text that reads back as the same `type` is numerically equal to the SQL number `value`. */
export function isSentExactly(value: string, type: "float" | "double"): boolean {
  const number = Number(value);
  const digitCount = value.replace(/e.*|\D/gi, "").replace(/^0+|0+$/g, "").length;
  // Larger whole numbers are written with all the digits of their binary value.
  const [maxDigits, max] = type === "float" ? [FLOAT_DIGITS, 2 ** 24] : [DOUBLE_DIGITS, 2 ** 53];
  if (digitCount === 0) return true;
  if (digitCount > maxDigits || Math.abs(number) > max || Math.abs(number) < MIN_EXACT_MAGNITUDE) return false;
  if (type === "double") return true;
  const float = Math.fround(number);
  const texts = Array.from({ length: FLOAT_DIGITS }, (_, index) => Number(float.toPrecision(index + 1)));
  return texts.find((text) => Math.fround(text) === float) === number;
}

export function formatDeclaration(value: CppType, name: string): string {
  return value.kind === "text" ? `${value.type}${name}` : `${value.type} ${name}`;
}

/** Returns a note if the column has more digits than the board's C++ type. */
export function describePrecisionLoss({ name, type }: Field, board: Board): string | undefined {
  const value = getCppType(type, board);
  if (value.kind !== "float") return undefined;
  const typeDigits = value.type === "float" ? FLOAT_DIGITS : DOUBLE_DIGITS;
  const digits = type.type === "decimal" ? (type.length ?? 10) : type.type === "double" ? DOUBLE_DIGITS : 0;
  if (digits <= typeDigits) return undefined;
  return `${name} has ${digits} digits, but a ${value.type} on the ${board.name} keeps about ${typeDigits}.`;
}

const SAMPLE_TEXTS: Readonly<Record<string, string>> = {
  date: "2000-01-01",
  time: "12:00:00",
  datetime: "2000-01-01 12:00:00",
  timestamp: "2000-01-01 12:00:00",
  json: "{}",
  uuid: "00000000-0000-0000-0000-000000000000",
  inet4: "192.0.2.1",
  inet6: "2001:db8::1",
};

/** A C++ literal: `example` if there is one, else a value that the column accepts. */
export function formatSampleLiteral(column: ColumnType, value: CppType, example?: string): string {
  switch (value.kind) {
    case "text":
      return toCppString(example ?? column.members[0] ?? SAMPLE_TEXTS[column.type] ?? "test".slice(0, column.maxChars));
    case "bool":
      return String(Number(example ?? 1) !== 0);
    case "float":
      // Normalized through Number, because C++ reads 010 as octal.
      return example === undefined
        ? "0.0"
        : Number(example)
            .toString()
            .replace(/^-?\d+$/, "$&.0");
    default: {
      const whole = BigInt(example ?? (column.type === "year" ? 2000 : 1));
      if (value.kind === "integer") return String(whole);
      // The minimum has no literal: without the sign, its digits exceed the type.
      return whole === -(1n << 63n) ? `${whole + 1n}LL - 1` : `${whole}${value.signed ? "LL" : "ULL"}`;
    }
  }
}
