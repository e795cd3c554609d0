// Generates sample values for the placeholders of a query.

import { countUtf8Bytes, type Placeholder } from "../../sketch/string-template";
import type { Column } from "../../sql/schema/schema";
import type { Slot } from "./slots";

/** The sample length for unbounded text: one more than VARCHAR(255) holds. */
const UNLIMITED_BYTES = 256;
const MAX_SAMPLE_BYTES = 65_536;

const SAMPLE_BY_TYPE: Readonly<Record<string, string>> = {
  date: "2024-01-15",
  time: "12:30:00",
  datetime: "2024-01-15 12:30:00",
  timestamp: "2024-01-15 12:30:00",
  year: "2024",
  json: "{}",
};

/**
 * `value` is undefined if only the user can supply it. `column` values suit the column's type; `synthetic` ones are
 * arbitrary.
 */
export interface SampleValue {
  readonly value: string | undefined;
  readonly origin: "sketch" | "column" | "synthetic";
}

/** A typical value that the sketch can produce. `column` is used only if the sketch shows no value. */
export function createTypicalSample({ placeholder, context }: Slot, column: Column | undefined): SampleValue {
  // The number 1 is the likeliest to be an existing key.
  if (isNumber(placeholder))
    return {
      value: formatNumber(placeholder, clamp(placeholder, placeholder.type === "integer" ? 1 : 1.5)),
      origin: "sketch",
    };
  if (placeholder.example !== undefined || context === "structure")
    return { value: placeholder.example, origin: "sketch" };
  const fits = (text: string): boolean =>
    countUtf8Bytes(text) >= placeholder.minBytes && countUtf8Bytes(text) <= placeholder.maxBytes;
  const formed = listAcceptedValues(column).find(fits);
  if (formed !== undefined) return { value: formed, origin: "column" };
  if (requiresDigits(context, column)) return { value: "1".padEnd(placeholder.minBytes, "0"), origin: "column" };
  const value = "sample".slice(0, Math.min(placeholder.maxBytes, column?.maxChars ?? Number.POSITIVE_INFINITY));
  return { value: value.padEnd(placeholder.minBytes, "x"), origin: "synthetic" };
}

/** The longest value that the sketch can put in the placeholder, whether or not the column can hold it. */
export function createWidestSample(slot: Slot, column: Column | undefined): SampleValue {
  const { placeholder, context } = slot;
  const bytes = Number.isFinite(placeholder.maxBytes)
    ? Math.min(placeholder.maxBytes, MAX_SAMPLE_BYTES)
    : UNLIMITED_BYTES;
  if (isNumber(placeholder)) {
    const ends = placeholder.range
      ? [placeholder.range.max, placeholder.range.min].map((end) => formatNumber(placeholder, end))
      : [];
    const [widest] = ends.filter((end) => end.length <= bytes).sort((a, b) => b.length - a.length);
    const fraction =
      placeholder.type === "float" && placeholder.decimals !== 0 ? `.${"9".repeat(placeholder.decimals ?? 2)}` : "";
    return { value: widest ?? fraction.padStart(bytes, "9"), origin: "sketch" };
  }
  const longest = (placeholder.choices ?? [placeholder.example]).find(
    (text) => text !== undefined && countUtf8Bytes(text) === bytes,
  );
  if (longest !== undefined && !placeholder.range) return { value: longest, origin: "sketch" };
  if (
    context === "structure" ||
    (placeholder.type === "unknown" && placeholder.example !== undefined) ||
    listAcceptedValues(column).length > 0
  )
    return createTypicalSample(slot, column);
  // A number that is printed in another base: 1 is a digit in all of them.
  if (placeholder.range) return { value: "1".repeat(bytes), origin: "sketch" };
  return requiresDigits(context, column)
    ? { value: "9".repeat(bytes), origin: "column" }
    : { value: "W".repeat(bytes), origin: "synthetic" };
}

/** Valid values for a column with a fixed format or a list of members. */
function listAcceptedValues(column: Column | undefined): readonly string[] {
  const formed = column && SAMPLE_BY_TYPE[column.type];
  return formed === undefined ? (column?.members ?? []) : [formed];
}

/** Returns an error message if the sketch could never produce `value` for the placeholder. */
export function validateSample({ placeholder, name }: Slot, value: string): string | undefined {
  if (placeholder.type === "integer" && !/^ *[-+]?\d+ *$/.test(value)) return `${name} must be a whole number.`;
  if (placeholder.type === "float" && !/^ *[-+]?(\d+\.?\d*(e[-+]?\d+)?|\.\d+|nan|inf) *$/i.test(value)) {
    return `${name} must be a number with a point, such as 21.5, or nan.`;
  }
  return undefined;
}

export function isNumber({ type }: Placeholder): boolean {
  return type === "integer" || type === "float";
}

function requiresDigits(context: Slot["context"], column: Column | undefined): boolean {
  return context === "value" || ["integer", "decimal", "float", "bit"].includes(column?.family ?? "");
}

function clamp({ range }: Placeholder, value: number): number {
  return range ? Math.min(Math.max(value, range.min), range.max) : value;
}

/** Padded as `%02d` and `dtostrf` pad. */
function formatNumber(placeholder: Placeholder, value: number): string {
  if (placeholder.type === "float")
    return value.toFixed(Math.min(placeholder.decimals ?? 2, 20)).padStart(placeholder.minBytes);
  // The greatest 64-bit values are not doubles, and have been rounded up to a power of two.
  const whole = BigInt(Math.trunc(value)) - (value === 2 ** 63 || value === 2 ** 64 ? 1n : 0n);
  return String(whole).padStart(placeholder.minBytes, value < 0 || placeholder.example?.startsWith(" ") ? " " : "0");
}
