// Maps a location in one version of a file to the same code in a later version.

import { getPosition, type SourceFile, type Span } from "../../sketch/source";

/** Line indexes from 0; `end` is exclusive. */
interface LineRange {
  start: number;
  end: number;
}

/** Returns the line of `newText` that corresponds to `line` of `oldText`, or the nearest if it was deleted. Both start at 1. */
export function mapLine(oldText: string, newText: string, line: number): number {
  if (oldText === newText) return line;
  const [oldLines, newLines] = [splitTrimmedLines(oldText), splitTrimmedLines(newText)];
  const index = Math.min(line, oldLines.length) - 1;
  const oldRange = { start: 0, end: oldLines.length };
  const newRange = { start: 0, end: newLines.length };
  // As in patience diff, lines that are unique in both ranges are anchors. Each pass narrows to those around `index`.
  for (let isNarrowed = true; isNarrowed; ) {
    const anchors = findAnchors(oldLines, oldRange, newLines, newRange);
    const exact = anchors.find(([oldIndex]) => oldIndex === index);
    if (exact) return exact[1] + 1;
    const previous = anchors.findLast(([oldIndex]) => oldIndex < index);
    const next = anchors.find(([oldIndex, newIndex]) => oldIndex > index && newIndex > (previous?.[1] ?? -1));
    if (previous) [oldRange.start, newRange.start] = [previous[0] + 1, previous[1] + 1];
    if (next) [oldRange.end, newRange.end] = next;
    isNarrowed = previous !== undefined || next !== undefined;
  }
  // The line is repeated or was edited. A repeated line maps to the same occurrence.
  const listOccurrences = (lines: readonly string[], range: LineRange): number[] =>
    listIndexes(range).filter((each) => lines[each] === oldLines[index]);
  const occurrence = listOccurrences(newLines, newRange)[listOccurrences(oldLines, oldRange).indexOf(index)];
  const nearest = Math.min(newRange.start + index - oldRange.start, Math.max(newRange.start, newRange.end - 1));
  return Math.min((occurrence ?? nearest) + 1, newLines.length);
}

/** Returns the span of the same text in `newFile`, or an empty span at the start of its line if the text was edited. */
export function mapSpan(oldFile: SourceFile, newFile: SourceFile, span: Span): Span {
  const { line, column } = getPosition(oldFile, span.start);
  const newLine = Array.from(newFile.text.matchAll(/([^\r\n]*)(?:\r\n|\r|\n|$)/g))[
    mapLine(oldFile.text, newFile.text, line) - 1
  ];
  const [lineStart, lineText] = [newLine?.index ?? 0, newLine?.[1] ?? ""];
  const text = oldFile.text.slice(span.start, span.end);
  const sameColumn = lineStart + column - 1;
  const start = newFile.text.startsWith(text, sameColumn) ? sameColumn : newFile.text.indexOf(text, lineStart);
  if (start >= 0 && start <= lineStart + lineText.length) return { file: span.file, start, end: start + text.length };
  const codeStart = lineStart + lineText.search(/\S|$/);
  return { file: span.file, start: codeStart, end: codeStart };
}

function splitTrimmedLines(text: string): string[] {
  return text.split(/\r\n|\r|\n/).map((line) => line.trim());
}

function listIndexes({ start, end }: LineRange): number[] {
  return Array.from({ length: end - start }, (_, offset) => start + offset);
}

/** Returns the old and new index of each non-blank line that occurs once in both ranges, in the old order. */
function findAnchors(
  oldLines: readonly string[],
  oldRange: LineRange,
  newLines: readonly string[],
  newRange: LineRange,
): [number, number][] {
  const newIndexes = indexUniqueLines(newLines, newRange);
  return [...indexUniqueLines(oldLines, oldRange)].flatMap(([text, oldIndex]): [number, number][] => {
    const newIndex = newIndexes.get(text);
    return text === "" || oldIndex === undefined || newIndex === undefined ? [] : [[oldIndex, newIndex]];
  });
}

/** Maps each line's text to its index, or to undefined if it is repeated. */
function indexUniqueLines(lines: readonly string[], range: LineRange): Map<string, number | undefined> {
  const indexes = new Map<string, number | undefined>();
  for (const index of listIndexes(range)) {
    const text = lines[index] ?? "";
    indexes.set(text, indexes.has(text) ? undefined : index);
  }
  return indexes;
}
