import type { Literal } from "../ast";
import { unescapeString } from "../tokens";
import { findHolesInRange, type SqlHole, type StatementContext } from "./context";
import type { SqlValue } from "./type-violations";

/** The values that a literal takes when its holes are filled. */
export interface SampleValues {
  readonly values: readonly SqlValue[];
  readonly holes: readonly SqlHole[];
  /**
   * `reached` values are sent by the sketch, and `nominal` ones are typical. The others contain a sample for an unknown
   * hole.
   */
  readonly certainty: "reached" | "nominal" | "any-number" | "any-text";
}

export function getSampleValues({ sql, holes: all }: StatementContext, literal: Literal): SampleValues {
  const isNumber = literal.type === "number";
  const holes = findHolesInRange(all, literal);
  if (holes.length === 0) return { values: [{ text: literal.value, isNumber }], holes, certainty: "reached" };
  const unknownHoles = holes.filter(({ reachableValues }) => reachableValues.length === 0);
  const sampleCount = Math.max(1, ...holes.map(({ reachableValues }) => reachableValues.length));
  const values = Array.from({ length: sampleCount }, (_, sampleIndex) => {
    const text = fillHoles(
      sql,
      literal,
      holes,
      (hole) => hole.reachableValues[Math.min(sampleIndex, hole.reachableValues.length - 1)] ?? getShortestSample(hole),
    );
    return { text: isNumber ? text.replace(/\s/g, "") : text, isNumber };
  });
  const hasText = unknownHoles.some(({ kind }) => kind === "text" || kind === "sql");
  const certainty = hasText
    ? "any-text"
    : unknownHoles.length > 0
      ? "any-number"
      : holes.some(({ isNominal }) => isNominal)
        ? "nominal"
        : "reached";
  return { values, holes, certainty };
}

/** The shortest value that the hole can have. */
function getShortestSample({ kind, minBytes }: SqlHole): string {
  return kind === "float" && minBytes > 2
    ? `1.${"0".repeat(minBytes - 2)}`
    : "1".repeat(kind === "integer" || kind === "float" ? Math.max(1, minBytes) : minBytes);
}

export function fillHoles(
  sql: string,
  literal: Literal,
  holes: readonly SqlHole[],
  fill: (hole: SqlHole, index: number) => string,
): string {
  const quote = literal.type === "string" ? sql.charAt(literal.start) : "";
  const getSlice = (start: number, end: number): string =>
    quote ? unescapeString(sql.slice(start, end), quote) : sql.slice(start, end);
  let text = "";
  let from = literal.start + quote.length;
  for (const [index, hole] of holes.entries()) {
    text += getSlice(from, hole.start) + fill(hole, index);
    from = hole.end;
  }
  return text + getSlice(from, literal.end - quote.length);
}
