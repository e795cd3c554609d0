import type { SqlHole } from "../../sql/check/context";
import { countUtf8Bytes, type Placeholder } from "../string-template";
import { isNumericPlaceholder, type RenderedSql } from "./rendered";

/** A range with one of these maxima is most likely a type's range, whose bounds never occur. */
const TYPE_LIMITS = new Set([2 ** 15, 2 ** 16, 2 ** 31, 2 ** 32].map((size) => size - 1));

/** Describes each placeholder for the SQL checks. */
export function toSqlPlaceholders({ placeholders }: RenderedSql): SqlHole[] {
  return placeholders.map(({ start, end, hole }) => {
    const { label, type, range, isParameter } = hole;
    const reachableValues = isNumericPlaceholder(hole) ? getReachableNumbers(hole) : getReachableTexts(hole);
    const isCounted =
      type !== "float" && range !== undefined && !hole.trace?.isTypeRangeOnly && !hole.trace?.typicalValues;
    return {
      ...{ start, end, label, reachableValues },
      kind: type === "unknown" ? "sql" : type,
      isFragment: hole.trace?.isFragment,
      isNominal: hole.trace?.typicalValues !== undefined && reachableValues.length > 0,
      canBeNegative: (range?.min ?? 0) < 0,
      count: isCounted ? range.max - range.min + 1 : Infinity,
      minBytes: isParameter && !isNumericPlaceholder(hole) ? Math.max(0, hole.minBytes - 2) : hole.minBytes,
    };
  });
}

function getReachableNumbers({ range, decimals, trace }: Placeholder): string[] {
  if (!range || trace?.isTypeRangeOnly) return [];
  const { min, max } = range;
  const fillsType = TYPE_LIMITS.has(max) && (min < 0 || max < 2 ** 31);
  if (fillsType || Math.abs(max) >= 2 ** 53) return [];
  const ends = trace?.typicalValues?.filter((value) => min <= value && value <= max) ?? [min, max];
  return ends.map((value) => value.toFixed(Math.min(decimals ?? 0, 20)));
}

function getReachableTexts({ choices, example, range, maxBytes, type, isParameter }: Placeholder): readonly string[] {
  if (choices) return choices;
  // The example of an address or a hexadecimal number is not necessarily a value that the sketch sends.
  const isOnly =
    example !== undefined &&
    !range &&
    (type === "unknown" || (isParameter && maxBytes === 2 + 2 * countUtf8Bytes(example)));
  return isOnly ? [example] : [];
}
