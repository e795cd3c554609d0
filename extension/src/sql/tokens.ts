import type { SqlRange } from "./ast";

export interface SqlToken {
  /** `name` is in backticks. A `word` is a keyword or a bare name. */
  readonly kind: "word" | "name" | "string" | "number" | "variable" | "symbol" | "comment";
  /** As written, quotes included. */
  readonly text: string;
  readonly start: number;
  /** Whether the input ends inside this string, name or comment. */
  readonly unclosed: boolean;
}

const ESCAPES: Readonly<Record<string, string>> = {
  "0": "\0",
  b: "\b",
  n: "\n",
  r: "\r",
  t: "\t",
  Z: "\x1a",
  "%": "\\%",
  _: "\\_",
};
const WORD_CHARACTER = /[\w$\u0080-\uffff]/;
const NUMBER = /0x[\da-f]+|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy;

/** Splits SQL as the server does. Never throws. `backslashEscapes` is false under NO_BACKSLASH_ESCAPES. */
export function tokenizeSql(sql: string, backslashEscapes = true): SqlToken[] {
  const tokens: SqlToken[] = [];
  let start = 0;
  while (start < sql.length) {
    if (isSpace(sql.charAt(start))) {
      start++;
      continue;
    }
    const [kind, end] = scanToken(sql, start, backslashEscapes, tokens.at(-1));
    const text = sql.slice(start, end ?? sql.length);
    tokens.push({ kind, text, start, unclosed: end === undefined });
    start += text.length;
  }
  return tokens;
}

type Scanned = [kind: SqlToken["kind"], end: number | undefined];

function scanToken(sql: string, start: number, backslashEscapes: boolean, previous: SqlToken | undefined): Scanned {
  const first = sql.charAt(start);
  if (first === "`") return ["name", findQuoteEnd(sql, start, false)];
  if (first === "'" || first === '"') return ["string", findQuoteEnd(sql, start, backslashEscapes)];
  if (sql.startsWith("/*", start)) {
    const close = sql.indexOf("*/", start + 2);
    return ["comment", close < 0 ? undefined : close + 2];
  }
  if (first === "#" || (sql.startsWith("--", start) && sql.charAt(start + 2) <= " ")) {
    const lineEnd = sql.indexOf("\n", start);
    return ["comment", lineEnd < 0 ? sql.length : lineEnd];
  }
  if (first === "@") return ["variable", findWordEnd(sql, start + (sql.charAt(start + 1) === "@" ? 2 : 1))];
  const qualifies =
    first === "." && (previous?.kind === "word" || previous?.kind === "name") && !isSpace(sql.charAt(start - 1));
  NUMBER.lastIndex = start;
  // A name may begin with digits: `2024_log`.
  if (!qualifies && NUMBER.test(sql) && NUMBER.lastIndex >= findWordEnd(sql, start))
    return ["number", NUMBER.lastIndex];
  return WORD_CHARACTER.test(first) ? ["word", findWordEnd(sql, start)] : ["symbol", start + 1];
}

function isSpace(character: string): boolean {
  return " \t\r\n\f\v".includes(character);
}

function findWordEnd(sql: string, start: number): number {
  let end = start;
  while (WORD_CHARACTER.test(sql.charAt(end))) end++;
  return end;
}

function findQuoteEnd(sql: string, start: number, backslashEscapes: boolean): number | undefined {
  const quote = sql.charAt(start);
  for (let index = start + 1; index < sql.length; index++) {
    if (backslashEscapes && sql[index] === "\\") index++;
    else if (sql[index] === quote && sql[++index] !== quote) return index;
  }
  return undefined;
}

export function isKeyword(token: SqlToken | undefined, ...keywords: string[]): boolean {
  return token?.kind === "word" && keywords.includes(token.text.toUpperCase());
}

/** The unquoted name of a bare or backticked identifier. */
export function getIdentifier(token: SqlToken | undefined): string | undefined {
  if (token?.kind === "name") return token.text.slice(1, token.unclosed ? undefined : -1).replaceAll("``", "`");
  return token?.kind === "word" ? token.text : undefined;
}

export function quoteIdentifier(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}

export function isSymbol(token: SqlToken | undefined, symbol: string): boolean {
  return token?.kind === "symbol" && token.text === symbol;
}

/** The exclusive end offset. */
export function getTokenEnd({ start, text }: SqlToken): number {
  return start + text.length;
}

export function getTokenRange(tokens: readonly SqlToken[]): SqlRange {
  const last = tokens.at(-1);
  return { start: tokens[0]?.start ?? 0, end: last ? getTokenEnd(last) : 0 };
}

/** The unescaped content of a string token. */
export function getStringValue({ text, unclosed }: SqlToken): string {
  return unescapeString(text.slice(1, unclosed ? undefined : -1), text.charAt(0));
}

/** Unescapes `piece`, which is part of the content of a string delimited by `quote`. */
export function unescapeString(piece: string, quote: string): string {
  return piece.replace(quote === '"' ? /\\(.)|""/gs : /\\(.)|''/gs, (_, escaped?: string) =>
    escaped === undefined ? quote : (ESCAPES[escaped] ?? escaped),
  );
}
