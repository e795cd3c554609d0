// Maps between offsets in a rendered SQL statement and spans in the C++ source.

import type { SqlRange } from "../../sql/ast";
import type { SqlEdit } from "../../sql/check/context";
import { getSpanText, type SketchSources, type Span, type TextEdit } from "../source";
import type { LiteralPart } from "../string-template";
import { computeSourceOffsets } from "../syntax/literals";
import type { RenderedSql } from "./rendered";

/** The source span of one character, with the source text of its C++ literal. */
interface CharacterLocation extends Span {
  readonly written: string;
}

function locateInLiteral(
  sources: SketchSources,
  { trace, text }: LiteralPart,
  index: number,
): CharacterLocation | undefined {
  let offset = (trace?.offset ?? 0) + index;
  // `%%` and `replace()` change a text after it was written.
  if (!trace || trace.literal.value.slice(trace.offset, offset + 1) !== text.slice(0, index + 1)) return undefined;
  for (const piece of trace.literal.pieces) {
    const written = getSpanText(sources, piece);
    const offsets = computeSourceOffsets(written);
    // A piece from `#x` or from a build flag is not written as a string literal.
    if (!offsets) return undefined;
    const [start, end] = [offsets[offset], offsets[offset + 1]];
    if (start !== undefined && end !== undefined)
      return { file: piece.file, start: piece.start + start, end: piece.start + end, written };
    offset -= offsets.length - 1;
  }
  return undefined;
}

function locateCharacter(
  sources: SketchSources,
  { text, offsets, sql }: RenderedSql,
  at: number,
): CharacterLocation | undefined {
  const index = offsets.findLastIndex((offset) => offset <= at);
  const part = text[index];
  return part?.kind === "literal" && at < sql.length
    ? locateInLiteral(sources, part, at - (offsets[index] ?? 0))
    : undefined;
}

/** The span of as much of `range` as is contiguous in the source. For a placeholder, the span of its expression. */
export function mapSqlRangeToSpan(sources: SketchSources, rendered: RenderedSql, range: SqlRange): Span | undefined {
  const inside = rendered.placeholders.filter(({ start, end }) => start < range.end && range.start < end);
  const [only] = inside;
  if (only && inside.length === 1 && /^['"]?.['"]?$/.test(rendered.sql.slice(range.start, range.end)))
    return only.hole.span;
  const first = locateCharacter(sources, rendered, range.start);
  if (!first)
    return only?.hole.span ?? rendered.text[rendered.offsets.findLastIndex((offset) => offset <= range.start)]?.span;
  const last = locateCharacter(sources, rendered, Math.max(range.start, range.end - 1));
  const { file, start } = first;
  const isNear = last?.file === file && last.end > start && last.end - start < 400;
  if (isNear) return { file, start, end: last.end };
  const partEnd = rendered.offsets.find((offset) => offset > range.start) ?? range.end;
  const own = locateCharacter(sources, rendered, Math.min(partEnd, range.end) - 1);
  return {
    file,
    start,
    end: own?.file === file && own.end > start && own.written === first.written ? own.end : first.end,
  };
}

/** The characters of the statement that are written in this span. */
export function mapSpanToSqlRange(sources: SketchSources, rendered: RenderedSql, at: Span): SqlRange | undefined {
  for (const [index, part] of rendered.text.entries()) {
    if (
      part.kind !== "literal" ||
      !part.trace?.literal.pieces.some(
        ({ file, start, end }) => file === at.file && start <= at.start && at.start < end,
      )
    )
      continue;
    for (let offset = 0; offset < part.text.length; offset++) {
      const location = locateInLiteral(sources, part, offset);
      const start = (rendered.offsets[index] ?? 0) + offset;
      if (location?.file === at.file && location.start <= at.start && at.start < location.end)
        return { start, end: start + 1 };
    }
  }
  return undefined;
}

/** Translates SQL edits to C++ edits. Undefined when an affected character is not in a string literal. */
export function mapSqlEditsToSource(
  sources: SketchSources,
  rendered: RenderedSql,
  edits: readonly SqlEdit[],
): TextEdit[] | undefined {
  const mapped = edits.map(({ start, end, text }): TextEdit | undefined => {
    // These characters need escapes that depend on the literal and on the function that reads it.
    if (/["\\%?\n\r]/.test(text)) return undefined;
    if (start === end) {
      const before = start > 0 ? locateCharacter(sources, rendered, start - 1) : undefined;
      const after = locateCharacter(sources, rendered, start);
      // An opening quote is inserted before the next character, and any other text after the previous one.
      const goesAfter = after && (!before || (edits.length === 2 && edits[0]?.start === start));
      const location = goesAfter ? after : before;
      const offset = goesAfter ? after.start : before?.end;
      return location && offset !== undefined
        ? { span: { file: location.file, start: offset, end: offset }, text }
        : undefined;
    }
    const [first, last] = [locateCharacter(sources, rendered, start), locateCharacter(sources, rendered, end - 1)];
    const isContiguous =
      first && last && first.file === last.file && first.written === last.written && last.end > first.start;
    const hasHole = rendered.placeholders.some((hole) => hole.start < end && start < hole.end);
    const span = isContiguous && !hasHole ? { file: first.file, start: first.start, end: last.end } : undefined;
    return span && !/(?<!\\)"/.test(getSpanText(sources, span)) ? { span, text } : undefined;
  });
  return mapped.every((edit) => edit !== undefined) ? mapped : undefined;
}
