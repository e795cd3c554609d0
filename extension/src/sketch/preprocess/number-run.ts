import type { Token } from "./lexer";

const NUMBER = /0[xX][\da-fA-F]+|0[bB][01]+|[1-9]\d*|0/.source;
/** A list of at least 64 numbers is data such as a bitmap, a font or a sound. */
const RUN = new RegExp(`(?:(?:${NUMBER})\\s*,\\s*(?://[^\\r\\n]*\\s*)?){64,4096}`, "y");

/**
 * Reduces a long list of numbers to its minimum and maximum, which is all that the analysis uses. The maximum's `count`
 * covers the omitted numbers. Parsing a bitmap number by number takes seconds.
 */
export function readNumberRun(file: string, text: string, start: number): Token[] | undefined {
  RUN.lastIndex = start;
  const run = RUN.exec(text)?.[0];
  if (run === undefined) return undefined;
  const numbers = run
    .replace(/\/\/[^\r\n]*/g, "")
    .split(",")
    .slice(0, -1)
    .map(Number);
  const at = {
    file,
    start,
    end: start + run.lastIndexOf(",", run.replace(/\/\/[^\r\n]*\s*$/, "").length) + 1,
    startsLine: false,
  };
  const comma: Token = { ...at, kind: "symbol", text: "," };
  return [
    { ...at, kind: "number", text: String(Math.min(...numbers)) },
    comma,
    { ...at, kind: "number", text: String(Math.max(...numbers)), count: numbers.length - 1 },
    comma,
  ];
}
