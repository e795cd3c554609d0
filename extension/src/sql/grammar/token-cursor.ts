import type { DialectFeature, Name, ParseError, Path, SqlRange } from "../ast";
import { isReservedEverywhere } from "../reserved-words";
import { getIdentifier, getTokenEnd, type SqlToken } from "../tokens";

const MAX_DEPTH = 200;
const OPERATORS = ["<=>", "->>", "<=", ">=", "<>", "!=", "<<", ">>", "||", "&&", ":=", "->"];

/**
 * Iterates over one statement's tokens. After a parse error it acts as if the input had ended, so every rule returns.
 */
export class TokenCursor {
  parseError: ParseError | undefined;
  readonly dialectFeatures: DialectFeature[] = [];
  /** Unquoted, unqualified names, which may collide with one server's reserved words. */
  readonly bareNames: Name[] = [];
  private index = 0;
  private depth = 0;
  /** For each token, its upper-case word or its symbol; empty for other kinds. */
  private readonly keys: readonly string[];

  constructor(
    private readonly tokens: readonly SqlToken[],
    private readonly ansiQuotes: boolean,
  ) {
    this.keys = tokens.map(({ kind, text }) => (kind === "word" ? text.toUpperCase() : kind === "symbol" ? text : ""));
  }

  /** The start offset of the next token. */
  get start(): number {
    return this.tokens[this.index]?.start ?? this.end;
  }

  /** The end offset of the previous token. */
  get end(): number {
    const last = this.tokens[this.index - 1];
    return last ? getTokenEnd(last) : (this.tokens[0]?.start ?? 0);
  }

  rangeFrom(start: number): SqlRange {
    return { start: Math.min(start, this.end), end: this.end };
  }

  peek(ahead = 0): SqlToken | undefined {
    return this.parseError ? undefined : this.tokens[this.index + ahead];
  }

  peekKey(ahead = 0): string {
    return this.parseError ? "" : (this.keys[this.index + ahead] ?? "");
  }

  is(...keys: string[]): boolean {
    return keys.includes(this.peekKey());
  }

  /** Whether the token at `ahead` follows its predecessor without whitespace. */
  isAdjacent(ahead: number): boolean {
    const [before, token] = [this.peek(ahead - 1), this.peek(ahead)];
    return !!before && getTokenEnd(before) === token?.start;
  }

  next(count = 1): SqlToken | undefined {
    const token = this.peek();
    if (token) this.index = Math.min(this.index + count, this.tokens.length);
    return token;
  }

  /** Consumes `keys` if they all come next, in this order. */
  accept(...keys: string[]): boolean {
    return keys.every((key, ahead) => this.peekKey(ahead) === key) && this.next(keys.length) !== undefined;
  }

  /** Consumes the next token if it is one of `keys`. */
  acceptOne(...keys: string[]): string | undefined {
    const key = this.peekKey();
    return keys.includes(key) && this.next() ? key : undefined;
  }

  expect(...keys: string[]): void {
    for (const key of keys) if (!this.accept(key)) this.fail(key);
  }

  /** The next word, or the adjacent symbols that form one operator. */
  peekOperator(): string {
    const key = this.peekKey();
    if (!this.isAdjacent(1) || this.peek(1)?.kind !== "symbol") return key;
    const run = key + this.peekKey(1) + (this.isAdjacent(2) ? this.peekKey(2) : "");
    return OPERATORS.find((peekOperator) => run.startsWith(peekOperator)) ?? key;
  }

  fail(expected?: string, kind: ParseError["kind"] = "syntax"): void {
    const token = this.tokens[this.index] ?? this.tokens.at(-1);
    const start = token?.start ?? 0;
    this.parseError ??= { kind, expected, tokenIndex: this.index, start, end: start + (token?.text.length ?? 0) };
  }

  /** Stops with an `unsupported` parse error, unless the statement has ended. */
  failUnsupported(): void {
    if (this.peek()) this.fail(undefined, "unsupported");
  }

  recordDialectFeature(flavor: DialectFeature["flavor"], description: string, start: number): void {
    this.dialectFeatures.push({ flavor, description, ...this.rangeFrom(start) });
  }

  /** Adds `levels` to the depth during `read`. The depth limit keeps tree traversals from overflowing the stack. */
  readNested<T>(read: () => T, levels = 1): T {
    this.depth += levels;
    if (this.depth > MAX_DEPTH) this.fail(undefined, "unsupported");
    const result = read();
    this.depth -= levels;
    return result;
  }

  readList<T>(read: () => T): T[] {
    const items = [read()];
    while (this.accept(",")) items.push(read());
    return items;
  }

  readParenthesized<T>(read: () => T): T {
    this.expect("(");
    const result = read();
    this.expect(")");
    return result;
  }

  /** Skips to the parenthesis that closes the current one, or to one of `stops` before it. */
  skipInside(...stops: string[]): void {
    for (let open = 0; this.peek() && !(open === 0 && this.is(")", ...stops)); this.next())
      open += Number(this.is("(")) - Number(this.is(")"));
  }

  isString(ahead = 0): boolean {
    return this.peek(ahead)?.kind === "string" && !this.isName(ahead);
  }

  /** Any word is a name on either side of a dot. */
  isName(ahead = 0): boolean {
    const token = this.peek(ahead);
    if (token?.kind !== "word") return token?.kind === "name" || (this.ansiQuotes && token?.text[0] === '"');
    const beforeDot =
      this.peekKey(ahead + 1) === "." &&
      this.isAdjacent(ahead + 1) &&
      this.isAdjacent(ahead + 2) &&
      this.peek(ahead + 2)?.kind === "word";
    const afterDot = this.peekKey(ahead - 1) === "." && this.isAdjacent(ahead);
    return beforeDot || afterDot || !isReservedEverywhere(this.peekKey(ahead));
  }

  readName(expected = "a name"): Name {
    const isDotted = this.peekKey(-1) === "." || this.peekKey(1) === ".";
    const token = this.isName() ? this.next() : undefined;
    if (!token) {
      this.fail(expected);
      return { ...this.rangeFrom(this.end), text: "", isQuoted: false };
    }
    const text = getIdentifier(token) ?? token.text.slice(1, -1).replaceAll('""', '"');
    const name = { ...this.rangeFrom(token.start), text, isQuoted: token.kind !== "word" };
    if (!name.isQuoted && !isDotted) this.bareNames.push(name);
    return name;
  }

  readPath(expected: string): Path {
    const first = this.readName(expected);
    if (this.peekKey(1) === "*" || !this.accept("."))
      return { ...this.rangeFrom(first.start), database: undefined, name: first };
    const name = this.readName(expected);
    return { ...this.rangeFrom(first.start), database: first, name };
  }
}
