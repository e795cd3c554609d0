import type { Span } from "../base/diagnostic";

export type { Span, TextEdit } from "../base/diagnostic";

export interface SourceFile {
  /** Relative to the sketch's directory, with forward slashes on every system. */
  readonly path: string;
  /** Decoded, without a byte-order mark. Line ends stay as they were saved: LF, CRLF or CR. */
  readonly text: string;
}

export interface SketchSources {
  /** The first tab, or `src/main.cpp` in a PlatformIO project. */
  readonly main: string;
  /** Every tab, header and C++ file of the sketch, in any order. */
  readonly files: readonly SourceFile[];
}

export interface Define {
  /** The macro's name, with its parameter list if it has one. */
  readonly name: string;
  readonly value: string;
  /** False when part of the value comes from somewhere that cannot be read. `value` then lacks that part. */
  readonly isKnown: boolean;
}

/** The compiler flags of a project's build. A value may be a password. */
export interface BuildFlags {
  readonly defines: readonly Define[];
  /** These cancel `defines`, and the board's own macros. */
  readonly undefines: readonly string[];
  /** In search order, in the format of `SourceFile.path`. */
  readonly includeDirectories: readonly string[];
  /** Headers that every file starts with. */
  readonly forcedIncludes: readonly string[];
  /** The `-std=` of C++. */
  readonly standard: string | undefined;
  /** The linker flags that select a `printf`. */
  readonly linker: readonly string[];
}

/** `line` and `column` start at 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

const lineStartsByFile = new WeakMap<SourceFile, number[]>();

export function getPosition(file: SourceFile, offset: number): Position {
  let starts = lineStartsByFile.get(file);
  if (!starts) {
    starts = [0, ...Array.from(file.text.matchAll(/\r\n|\r|\n/g), (end) => end.index + end[0].length)];
    lineStartsByFile.set(file, starts);
  }
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((starts[middle] ?? 0) <= offset) low = middle;
    else high = middle - 1;
  }
  return { line: low + 1, column: offset - (starts[low] ?? 0) + 1 };
}

export function getSourceFile(sources: SketchSources, span: Span): SourceFile {
  return sources.files.find((file) => file.path === span.file) ?? { path: span.file, text: "" };
}

export function getStartPosition(sources: SketchSources, span: Span): Position {
  return getPosition(getSourceFile(sources, span), span.start);
}

export function getSpanText(sources: SketchSources, span: Span): string {
  return getSourceFile(sources, span).text.slice(span.start, span.end);
}

export function containsSpan(outer: Span, inner: Span): boolean {
  return outer.file === inner.file && outer.start <= inner.start && inner.end <= outer.end;
}

export function toSpanKey(span: Span): string {
  return `${span.file}:${span.start}:${span.end}`;
}
