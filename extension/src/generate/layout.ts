// Wraps and indents generated C++.

import { toCommentText, toCppString } from "./cpp-literal";

const LINE_WIDTH = 100;

export function indentLines(lines: readonly string[], indent = "  "): string[] {
  return lines.flatMap((line) => line.split("\n")).map((line) => (line === "" ? "" : indent + line));
}

/** Whether `code` fits on one line of a function body. */
export function fitsLine(code: string): boolean {
  return code.length <= LINE_WIDTH - 2 && !code.includes("\n");
}

/** Packs pieces into lines, and breaks only between them. */
function packLines(pieces: readonly string[], width: number): string[] {
  const lines: string[] = [];
  for (const piece of pieces) {
    const last = lines.at(-1);
    if (last === undefined || last.length + piece.trimEnd().length > width) lines.push(piece);
    else lines[lines.length - 1] = last + piece;
  }
  return lines;
}

export function formatComment(text: string): string[] {
  return packLines(toCommentText(text).split(/(?<= )/), LINE_WIDTH - 5).map((line) => `// ${toCommentText(line)}`);
}

/**
 * Splits `sql` into adjacent C++ literals. A long statement breaks before each clause, where SQL highlighting resumes.
 */
export function toSqlLiterals(sql: string): string[] {
  const width = LINE_WIDTH - 8;
  const clauses = sql.length > width ? sql.split(/(?<= )(?=(?:VALUES|SET|FROM|WHERE|(?:GROUP|ORDER) BY) )/) : [sql];
  return clauses
    .flatMap((clause) => packLines(clause.split(/(?<=, | AND | OR )(?!'NULL'\)|\d+\))/), width))
    .map(toCppString);
}

/** `start` and the literals on one line if that fits, else each literal on a line of its own. */
export function wrapLiterals(start: string, sql: string, end: string): string[] {
  const literals = toSqlLiterals(sql);
  const single = `${start}${literals.join(" ")}${end}`;
  if (fitsLine(single)) return [single];
  return [start.trimEnd(), ...indentLines([`${literals.join("\n")}${end}`], "    ")];
}

/** A call or a signature, wrapped between its items. */
export function wrapList(start: string, items: readonly string[], end: string): string[] {
  const pieces = items.map((item, index) => (index < items.length - 1 ? `${item}, ` : item));
  const [first = "", ...rest] = packLines([start + (pieces[0] ?? ""), ...pieces.slice(1)], LINE_WIDTH - 6);
  return `${[first, ...indentLines(rest, "    ")].map((line) => line.trimEnd()).join("\n")}${end}`.split("\n");
}
