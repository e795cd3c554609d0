import type { SketchSources, TextEdit } from "../sketch/source";

export function detectLineEnding(text: string): string {
  return /\r\n|\r|\n/.exec(text)?.[0] ?? "\n";
}

/** Applies `edits`, which must not overlap. Inserted text gets the line endings of `text`. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  const lineEnding = detectLineEnding(text);
  let result = "";
  let copiedOffset = 0;
  for (const edit of edits.toSorted((a, b) => a.span.start - b.span.start || a.span.end - b.span.end)) {
    result += text.slice(copiedOffset, edit.span.start) + edit.text.replace(/\r\n|\r|\n/g, lineEnding);
    copiedOffset = edit.span.end;
  }
  return result + text.slice(copiedOffset);
}

export function applySourceEdits(sources: SketchSources, edits: readonly TextEdit[]): SketchSources {
  const files = sources.files.map((file) => {
    const fileEdits = edits.filter((edit) => edit.span.file === file.path);
    return fileEdits.length === 0 ? file : { ...file, text: applyEdits(file.text, fileEdits) };
  });
  return { ...sources, files };
}

/** One edit for each file that differs, from its first change to its last. */
export function diffSources(before: SketchSources, after: SketchSources): TextEdit[] {
  return before.files.flatMap(({ path, text: oldText }) => {
    const text = after.files.find((file) => file.path === path)?.text ?? oldText;
    if (text === oldText) return [];
    let [prefixLength, suffixLength] = [0, 0];
    const minLength = Math.min(oldText.length, text.length);
    while (prefixLength < minLength && oldText[prefixLength] === text[prefixLength]) prefixLength++;
    // Never split a CRLF.
    if (oldText[prefixLength - 1] === "\r") prefixLength--;
    while (prefixLength + suffixLength < minLength && oldText.at(-1 - suffixLength) === text.at(-1 - suffixLength))
      suffixLength++;
    if (suffixLength > 0 && oldText.at(-suffixLength) === "\n") suffixLength--;
    return {
      span: { file: path, start: prefixLength, end: oldText.length - suffixLength },
      text: text.slice(prefixLength, text.length - suffixLength).replace(/\r\n?/g, "\n"),
    };
  });
}
