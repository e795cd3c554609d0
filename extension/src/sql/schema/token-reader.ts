import { findClosingParenthesis, splitList, type Tokens } from "../token-list";
import { getIdentifier, getStringValue, getTokenEnd, isKeyword, isSymbol, type SqlToken } from "../tokens";
import type { QualifiedName } from "./schema";

const OBJECT_KEYWORDS = "TABLE DATABASE SCHEMA PROCEDURE FUNCTION TRIGGER VIEW EVENT INDEX USER".split(" ");

/** Iterates over the tokens of one definition. */
export class TokenReader {
  private index = 0;

  constructor(private readonly tokens: Tokens) {}

  peek(ahead = 0): SqlToken | undefined {
    return this.tokens[this.index + ahead];
  }

  next(): SqlToken | undefined {
    return this.tokens[this.index++];
  }

  /** Consumes `words`, which are keywords or symbols, if they all come next in this order. */
  accept(...words: string[]): boolean {
    const found = words.every((word, ahead) => isKeyword(this.peek(ahead), word) || this.peek(ahead)?.text === word);
    if (found) this.index += words.length;
    return found;
  }

  /** Reads an identifier. Accepts double quotes, which dumps made with ANSI_QUOTES use. */
  name(): string | undefined {
    const token = this.next();
    return token?.kind === "string" ? getStringValue(token) : getIdentifier(token);
  }

  readQualifiedName(database: string | undefined): QualifiedName | undefined {
    const first = this.name();
    if (first === undefined) return undefined;
    if (!this.accept(".")) return { database, name: first };
    const name = this.name();
    return name === undefined ? undefined : { database: first, name };
  }

  /** Reads the comma-separated items in the next parentheses. Undefined if none follow or they are never closed. */
  readParenthesizedList(): Tokens[] | undefined {
    const open = this.index;
    const close = isSymbol(this.peek(), "(") ? findClosingParenthesis(this.tokens, open) : this.tokens.length;
    if (close === this.tokens.length) return undefined;
    this.index = close + 1;
    return splitList(this.tokens.slice(open + 1, close)).filter((item) => item.length > 0);
  }

  /** Skips one token, or a whole parenthesized group. */
  skip(): void {
    this.index = (isSymbol(this.peek(), "(") ? findClosingParenthesis(this.tokens, this.index) : this.index) + 1;
  }

  rest(): Tokens {
    return this.tokens.slice(this.index);
  }
}

/** Skips the modifiers after CREATE, ALTER or DROP, and returns the keyword that names the kind of object. */
export function readObjectKeyword(reader: TokenReader): SqlToken | undefined {
  while (reader.peek() && !isKeyword(reader.peek(), ...OBJECT_KEYWORDS)) reader.next();
  return reader.next();
}

/** Joins `tokens` on one line, with a space wherever the source had anything between them. */
export function joinTokens(tokens: Tokens): string {
  return tokens
    .map((token, index) => {
      const previous = tokens[index - 1];
      return previous && getTokenEnd(previous) < token.start ? ` ${token.text}` : token.text;
    })
    .join("");
}

/** The character set that table or column options name, directly or through a collation. */
export function findCharset(options: Tokens): string | undefined {
  const reader = new TokenReader(options);
  while (reader.peek()) {
    if (reader.accept("CHARACTER", "SET") || reader.accept("CHARSET") || reader.accept("COLLATE")) {
      reader.accept("=");
      return reader.name()?.toLowerCase().split("_")[0];
    }
    reader.skip();
  }
  return undefined;
}
