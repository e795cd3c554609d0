// Parses SQL column types, and computes their ranges and sizes.

import { getStringValue, isKeyword, tokenizeSql } from "../tokens";
import type { ColumnType, TypeFamily } from "./schema";
import { findCharset, TokenReader } from "./token-reader";

/** A spelling comes before any that is a prefix of it. */
const ALIASES: readonly (readonly [spelling: string, type: string])[] = [
  ["DOUBLE PRECISION", "double"],
  ["CHARACTER VARYING", "varchar"],
  ["CHAR VARYING", "varchar"],
  ["NCHAR VARCHAR", "varchar"],
  ["LONG VARBINARY", "mediumblob"],
  ["LONG VARCHAR", "mediumtext"],
  ["LONG", "mediumtext"],
  ["CHARACTER", "char"],
  ["NCHAR", "char"],
  ["NVARCHAR", "varchar"],
  ["INTEGER", "int"],
  ["INT1", "tinyint"],
  ["INT2", "smallint"],
  ["INT3", "mediumint"],
  ["MIDDLEINT", "mediumint"],
  ["INT4", "int"],
  ["INT8", "bigint"],
  ["SERIAL", "bigint"],
  ["BOOL", "tinyint"],
  ["BOOLEAN", "tinyint"],
  ["DEC", "decimal"],
  ["NUMERIC", "decimal"],
  ["FIXED", "decimal"],
  ["REAL", "double"],
  ["FLOAT4", "float"],
  ["FLOAT8", "double"],
];

const INTEGER_BITS = new Map([
  ["tinyint", 8n],
  ["smallint", 16n],
  ["mediumint", 24n],
  ["int", 32n],
  ["bigint", 64n],
]);
const TEMPORAL_CHARS = new Map([
  ["date", 10],
  ["time", 10],
  ["datetime", 19],
  ["timestamp", 19],
]);
/** MariaDB-only types, which are sent as ASCII text. */
const ASCII_CHARS = new Map([
  ["uuid", 36],
  ["inet4", 15],
  ["inet6", 39],
]);
const LARGE_OBJECT_BYTES = new Map([
  ["tiny", 2 ** 8 - 1],
  ["", 2 ** 16 - 1],
  ["medium", 2 ** 24 - 1],
  ["long", 2 ** 32 - 1],
]);
const MAX_DECIMAL_DIGITS = 65;
const MAX_VALUE_BYTES = 2 ** 32 - 1;
/** MariaDB writes small numbers out in full down to 1e-15: a sign, "0.", 14 zeros, then the digits. */
const FLOAT_CHARS = 17 + 6;
const DOUBLE_CHARS = 17 + 17;

type Declared = Omit<ColumnType, "family" | "maxBytes" | "maxChars" | "charset">;
type Size = [family: TypeFamily, maxChars: number, maxBytes?: number];

/** Reads a type with its length and signedness. `charset` is the table's default, which the column may override. */
export function readColumnType(reader: TokenReader, charset: string | undefined): ColumnType | undefined {
  reader.accept("NATIONAL");
  const first = reader.peek();
  if (first?.kind !== "word") return undefined;
  const alias = ALIASES.find(([spelling]) => reader.accept(...spelling.split(" ")));
  const name = alias?.[1] ?? reader.name()?.toLowerCase() ?? "";
  const bracket = (reader.readParenthesizedList() ?? []).flat();
  const [length = isKeyword(first, "BOOL", "BOOLEAN") ? 1 : undefined, scale] = bracket
    .filter((token) => token.kind === "number")
    .map((token) => Number(token.text));
  const attributes = reader.rest();
  const declared: Declared = {
    type: name === "float" && scale === undefined && (length ?? 0) > 24 ? "double" : name,
    unsigned:
      isKeyword(first, "SERIAL") || attributes.slice(0, 2).some((token) => isKeyword(token, "UNSIGNED", "ZEROFILL")),
    length,
    scale: name === "decimal" ? (scale ?? 0) : scale,
    members: bracket.filter((token) => token.kind === "string").map(getStringValue),
  };
  const columnCharset = findCharset(attributes) ?? charset;
  const [family, maxChars, maxBytes = maxChars] = getTypeSize(declared, columnCharset);
  const padded = attributes.slice(0, 2).some((token) => isKeyword(token, "ZEROFILL")) ? (length ?? 0) : 0;
  return {
    ...declared,
    family,
    charset: columnCharset,
    maxChars: Math.max(maxChars, padded),
    maxBytes: Math.max(maxBytes, padded),
  };
}

const typesBySpelling = new Map<string, ColumnType>();

/** Parses a type that is written in our own source, such as `VARCHAR(32)`. */
export function parseSqlType(spelling: string): ColumnType {
  const type = typesBySpelling.get(spelling) ?? readColumnType(new TokenReader(tokenizeSql(spelling)), undefined);
  if (!type) throw new Error(`Not a column type: ${spelling}`);
  typesBySpelling.set(spelling, type);
  return type;
}

/** Formats a type for a message. An integer's display width is omitted, since it limits nothing. */
export function formatSqlType({ type, family, length, scale, unsigned }: ColumnType): string {
  const size = length === undefined || family === "integer" ? "" : `(${length}${scale ? `,${scale}` : ""})`;
  return `${type.toUpperCase()}${size}${unsigned ? " UNSIGNED" : ""}`;
}

/** The minimum and maximum of an integer, YEAR or BIT column. */
export function getIntegerRange(column: Pick<ColumnType, "type" | "unsigned" | "length">): {
  min: bigint;
  max: bigint;
} {
  if (column.type === "year") return { min: 0n, max: 2155n };
  const bits = INTEGER_BITS.get(column.type) ?? BigInt(Math.min(Math.trunc(column.length ?? 1), 64));
  if (column.unsigned || column.type === "bit") return { min: 0n, max: (1n << bits) - 1n };
  return { min: -(1n << (bits - 1n)), max: (1n << (bits - 1n)) - 1n };
}

export function isNumericType({ family }: ColumnType): boolean {
  return family === "integer" || family === "decimal" || family === "float";
}

/** The maximum of a fixed-point type with `length` digits, of which `scale` are decimals: "999.99". */
export function formatMaxFixedPoint(length: number, scale: number): string {
  const repeatNine = (count: number): string => "9".repeat(Math.max(0, Math.min(count, MAX_DECIMAL_DIGITS)));
  return `${repeatNine(length - scale) || "0"}${scale > 0 ? `.${repeatNine(scale)}` : ""}`;
}

function getTypeSize(declared: Declared, charset: string | undefined): Size {
  const { type, length, scale, members } = declared;
  if (INTEGER_BITS.has(type) || type === "year") {
    const { min, max } = getIntegerRange(declared);
    return ["integer", Math.max(String(min).length, String(max).length)];
  }
  if (type === "decimal") return ["decimal", getFixedPointWidth(declared)];
  if (type === "float" || type === "double") {
    return [
      "float",
      scale !== undefined ? getFixedPointWidth(declared) : type === "float" ? FLOAT_CHARS : DOUBLE_CHARS,
    ];
  }
  if (type === "bit") return ["bit", Math.ceil((length ?? 1) / 8)];
  const temporal = TEMPORAL_CHARS.get(type);
  if (temporal) return ["temporal", temporal + (length ? length + 1 : 0)];
  if (type === "binary" || type === "varbinary") return ["binary", length ?? 1];
  if (type === "char" || type === "varchar") {
    return [charset === "binary" ? "binary" : "text", length ?? 1, (length ?? 1) * getUtf8BytesPerCharacter(charset)];
  }
  if (type === "enum" || type === "set") {
    const values = type === "set" ? [members.join(",")] : members;
    const widest = (measure: (value: string) => number): number =>
      values.reduce((max, value) => Math.max(max, measure(value)), 0);
    return ["text", widest((value) => [...value].length), widest((value) => Buffer.byteLength(value))];
  }
  const [, size = "?", kind] = /^(\w*)(text|blob)$/.exec(type) ?? [];
  const largeObject = LARGE_OBJECT_BYTES.get(size);
  if (largeObject) return [kind === "text" ? "text" : "binary", largeObject];
  const ascii = ASCII_CHARS.get(type);
  if (ascii) return ["text", ascii];
  return [type === "json" ? "text" : "other", MAX_VALUE_BYTES];
}

function getFixedPointWidth({ length = 10, scale = 0, unsigned }: Declared): number {
  return (unsigned ? 0 : 1) + Math.max(length - scale, 1) + (scale > 0 ? scale + 1 : 0);
}

/** Even latin1 has characters that take three bytes in UTF-8, such as the euro sign. */
function getUtf8BytesPerCharacter(charset: string | undefined): number {
  if (charset === "ascii" || charset === "binary") return 1;
  return charset === undefined || /^(utf8mb4|utf16|utf32|gb18030)/.test(charset) ? 4 : 3;
}
