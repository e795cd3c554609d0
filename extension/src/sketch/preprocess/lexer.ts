import type { SourceFile, Span } from "../source";
import { readNumberRun } from "./number-run";

/** A token's span is its location in the user's code. For a token from a macro, that is the macro's use. */
export interface Token extends Span {
  readonly kind: "word" | "number" | "string" | "char" | "symbol";
  readonly text: string;
  readonly startsLine: boolean;
  /** For a token from a macro: its location in the macro's definition. */
  readonly spelled?: Span;
  /** How many numbers of a long list this token represents. */
  readonly count?: number;
  /** Whether PROGMEM directly precedes the token. */
  readonly afterProgmem?: boolean;
}

export interface Comment extends Span {
  /** The text without the comment delimiters. */
  readonly text: string;
}

export interface TokenizedFile {
  readonly tokens: readonly Token[];
  readonly comments: readonly Comment[];
}

type Kind = Token["kind"] | "comment" | "space" | "line-end";

/** Tried in order, among those whose `first` matches the next character. */
const PATTERNS: readonly { readonly kind: Kind; readonly first: RegExp; readonly whole: RegExp }[] = [
  { kind: "line-end", first: /[\r\n]/, whole: /[\r\n]+[ \t]*/y },
  { kind: "space", first: /[\s\\]/, whole: /(?:[^\S\r\n]|\\(?:\r\n?|\n))+/y },
  { kind: "comment", first: /\//, whole: /\/\/[^\r\n]*|\/\*[\s\S]*?(?:\*\/|$)/y },
  { kind: "string", first: /[uULR]/, whole: /(?:u8|[uUL])?R"([^\s()\\]{0,16})\([\s\S]*?(?:\)\1"|$)/y },
  { kind: "string", first: /[uUL"]/, whole: /(?:u8|[uUL])?"[^"\\\r\n]*(?:\\(?:\r\n|[\s\S])[^"\\\r\n]*)*"?/y },
  { kind: "char", first: /'/, whole: /'(?:[^'\\\r\n]|\\.){1,8}'/y },
  { kind: "word", first: /[A-Za-z_$]/, whole: /[\w$]+/y },
  { kind: "number", first: /[\d.]/, whole: /\.?\d(?:[eEpP][+-]|'\w|[\w.])*/y },
  { kind: "symbol", first: /[\s\S]/, whole: /\.\.\.|<<=|>>=|->|\+\+|--|<<|>>|&&|\|\||::|##|[-+*/%&|^<>=!]=|[\s\S]/y },
];
const PATTERNS_BY_FIRST = Array.from({ length: 128 }, (_, code) =>
  PATTERNS.filter(({ first }) => first.test(String.fromCharCode(code))),
);
const BEYOND_ASCII = PATTERNS.filter(({ kind }) => kind === "space" || kind === "symbol");

const lexedFiles = new WeakMap<SourceFile, TokenizedFile>();

export function tokenizeFile(file: SourceFile): TokenizedFile {
  const known = lexedFiles.get(file);
  if (known) return known;
  const tokens: Token[] = [];
  const comments: Comment[] = [];
  let startsLine = true;
  for (let start = 0; start < file.text.length; ) {
    for (const { kind, whole } of PATTERNS_BY_FIRST[file.text.charCodeAt(start)] ?? BEYOND_ASCII) {
      whole.lastIndex = start;
      if (!whole.test(file.text)) continue;
      const end = whole.lastIndex;
      const opensList = kind === "number" && (tokens.at(-1)?.text === "{" || tokens.at(-2)?.count !== undefined);
      const run = opensList ? readNumberRun(file.path, file.text, start) : undefined;
      if (run) {
        tokens.push(...run);
        start = run[0]?.end ?? end;
        startsLine = false;
        break;
      }
      if (kind === "line-end") startsLine = true;
      else if (kind === "comment") {
        comments.push({ file: file.path, start, end, text: file.text.slice(start + 2, end).replace(/\*\/$/, "") });
      } else if (kind !== "space") {
        tokens.push({ file: file.path, start, end, kind, text: file.text.slice(start, end), startsLine });
        startsLine = false;
      }
      start = end;
      break;
    }
  }
  const lexed = { tokens, comments };
  lexedFiles.set(file, lexed);
  return lexed;
}

export function mergeSpans(first: Span, last: Span): Span {
  return first.file === last.file
    ? { file: first.file, start: Math.min(first.start, last.start), end: Math.max(first.end, last.end) }
    : { file: first.file, start: first.start, end: first.end };
}
