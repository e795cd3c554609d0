/** Splits `line` into words as a POSIX shell does, without expanding anything. Undefined when a quote is left open. */
export function splitShellWords(line: string): string[] | undefined {
  const word = /\s*((?:[^\s'"\\]|\\.|'[^']*'|"(?:[^"\\]|\\.)*")+)/sy;
  const words: string[] = [];
  let end = 0;
  for (let match = word.exec(line); match; match = word.exec(line)) {
    end = word.lastIndex;
    words.push(
      (match[1] ?? "").replace(
        /\\(.)|'([^']*)'|"((?:[^"\\]|\\.)*)"/gs,
        (_, escaped?: string, single?: string, double = "") => escaped ?? single ?? double.replace(/\\(["\\])/g, "$1"),
      ),
    );
  }
  return line.slice(end).trim() === "" ? words : undefined;
}

/** The macros in a board file's `flags` that an `#if` can test: `NAME` or `NAME=number`. */
export function parseMacroFlags(flags: string): string[] {
  return Array.from(flags.matchAll(/(?<!\S)-D ?([A-Za-z_]\w*(?:=\d\w*)?)(?!\S)/g), ([, macro = ""]) => macro);
}
