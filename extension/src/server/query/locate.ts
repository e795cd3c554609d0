import { getSpanText, type SketchSources, type Span } from "../../sketch/source";
import type { SqlRange } from "../../sql/ast";
import { isSameName } from "../../sql/schema/schema";
import { getIdentifier, tokenizeSql } from "../../sql/tokens";
import type { FilledQuery } from "./fill-query";

/** Finds the range of `sql` that a server's error message refers to. */
export function findErrorRange(sql: string, message: string): SqlRange | undefined {
  const tokens = tokenizeSql(sql);
  // A syntax error quotes the rest of the statement, cut at 80 characters.
  const near = /near '(.*)' at line \d+$/s.exec(message)?.[1]?.replace(/\.\.\.$/, "");
  const names = Array.from(
    message.matchAll(/['`]([^'`]+)['`]|(?:PROCEDURE|FUNCTION) (\S+)/g),
    (match) => match[1] ?? match[2] ?? "",
  );
  const bareNames = names.map((name) => name.split(".").at(-1));
  const rest = (start: number): string => sql.slice(start).replace(/[\s;]+$/, "");
  const found =
    near !== undefined
      ? (tokens.find(({ start }) => rest(start) === near) ??
        (near === "" ? tokens.at(-1) : tokens.find(({ start }) => sql.startsWith(near, start))))
      : // The last name is the most exact one, except in "Unknown column 'a' in 'WHERE'" and "column 'a' in table 't'".
        (/column '[^']*' in /.test(message) ? bareNames.slice(0, -1) : bareNames)
          .map((name) => tokens.find((token) => isSameName(getIdentifier(token), name)))
          .findLast((token) => token !== undefined);
  return found && { start: found.start, end: found.start + found.text.length };
}

/** Maps a range of the SQL to its source location in the sketch. */
export function toSourceSpan(sources: SketchSources, { sql, pieces }: FilledQuery, range: SqlRange): Span | undefined {
  const piece = pieces.find(({ start, end }) => start <= range.start && range.start < end);
  if (piece?.part.kind !== "literal") return piece?.part.span;
  const { span } = piece.part;
  const source = getSpanText(sources, span);
  // Escapes make the literal's source differ from its text, so look for the longest run that is the same in both.
  for (let start = piece.start; start <= range.start; start++) {
    const end = Math.min(range.end, piece.end);
    const index = source.indexOf(sql.slice(start, end));
    if (index >= 0)
      return {
        file: span.file,
        start: span.start + index + range.start - start,
        end: span.start + index + end - start,
      };
  }
  return span;
}
