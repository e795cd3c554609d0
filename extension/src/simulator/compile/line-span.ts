import { getSourceFile, type SketchSources, type Span } from "../../sketch/source";
import type { CompilerMessage } from "./messages";

/** The span of the word at `byteColumn`, else of the whole line, else of the sketch's first line. */
export function getLineSpan(
  sources: SketchSources,
  location: Pick<CompilerMessage, "file" | "line">,
  byteColumn?: number,
): Span {
  const file = location.file ?? sources.main;
  const { text } = getSourceFile(sources, { file, start: 0, end: 0 });
  const lines = Array.from(text.matchAll(/([^\r\n]*)(?:\r\n|\r|\n|$)/g));
  const match = lines[location.line - 1] ?? lines.at(-1);
  const [index, line] = [match?.index ?? 0, match?.[1] ?? ""];
  const column = byteColumn ? Buffer.from(line).toString("utf8", 0, byteColumn - 1).length : line.search(/\S|$/);
  const rest = line.slice(column).trimEnd();
  const length = byteColumn ? (/^\w+/.exec(rest)?.[0] ?? rest.charAt(0)).length : rest.length;
  return { file, start: index + column, end: index + column + length };
}
