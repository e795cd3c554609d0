/**
 * Matches `text` as the server matches hosts and databases in grants: `%` is any text, `_` one character, `\` escapes.
 */
export function matchesPattern(pattern: string, text: string): boolean {
  // The lengths of the prefixes of `text` that the pattern so far can match. No backtracking, so no pattern is slow.
  let ends = [0];
  for (const [piece] of pattern.matchAll(/\\.|./gs)) {
    const [first] = ends;
    if (first === undefined) return false;
    ends =
      piece === "%"
        ? Array.from({ length: text.length - first + 1 }, (_, index) => first + index)
        : ends
            .filter((end) => end < text.length && (piece === "_" || text[end] === piece.at(-1)))
            .map((end) => end + 1);
  }
  return ends.includes(text.length);
}
