import { LIMITS, LimitReachedError } from "../limits";
import type { Span } from "../source";
import { mergeSpans, type Token } from "./lexer";

interface Macro {
  /** Undefined for a macro without parentheses. A variadic one ends in `__VA_ARGS__`. */
  readonly parameters: readonly string[] | undefined;
  readonly body: readonly Token[];
}

const VARIADIC = "__VA_ARGS__";

export class MacroTable {
  private readonly byName = new Map<string, Macro>();
  private produced = 0;
  private producedCharacters = 0;

  has(name: string): boolean {
    return this.byName.has(name);
  }

  names(): Iterable<string> {
    return this.byName.keys();
  }

  /** Defines a macro from the tokens after `#define`. */
  define([name, ...rest]: readonly Token[]): void {
    if (!name) return;
    const close = rest[0]?.text === "(" && rest[0].start === name.end ? rest.findIndex(({ text }) => text === ")") : -1;
    const parameters = rest
      .slice(1, Math.max(close, 0))
      .filter(({ text }) => text !== ",")
      .map(({ text }) => (text === "..." ? VARIADIC : text));
    this.byName.set(name.text, { parameters: close < 0 ? undefined : parameters, body: rest.slice(close + 1) });
  }

  undefine(name: string): void {
    this.byName.delete(name);
  }

  /** Appends the tokens to `output`, expanded. Throws LimitReachedError. */
  expand(tokens: readonly Token[], output: Token[] = [], active: readonly string[] = [], depth = 0): Token[] {
    if (depth > LIMITS.nesting) throw new LimitReachedError(`macros nest more than ${LIMITS.nesting} deep`);
    for (let index = 0; index < tokens.length; index++) {
      const token = tokens[index] as Token;
      const macro = token.kind === "word" && !active.includes(token.text) ? this.byName.get(token.text) : undefined;
      const call = macro?.parameters && readArguments(tokens, index + 1, macro.parameters);
      if (!macro || (macro.parameters && !call)) {
        output.push(token);
        continue;
      }
      index = call?.close ?? index;
      const use = mergeSpans(token, tokens[index] as Token);
      const body = substituteArguments(macro.body, call?.values, use, (value) =>
        this.expand(value, [], active, depth + 1),
      );
      this.produced += body.length + 1;
      if (this.produced > LIMITS.expandedTokens) {
        throw new LimitReachedError(`macros expand to more than ${LIMITS.expandedTokens} tokens`);
      }
      for (const { text } of body) this.producedCharacters += text.length;
      if (this.producedCharacters > LIMITS.expandedCharacters) {
        throw new LimitReachedError(`macros expand to more than ${LIMITS.expandedCharacters} characters`);
      }
      this.expand(body, output, [...active, token.text], depth + 1);
    }
    return output;
  }
}

type Arguments = ReadonlyMap<string, readonly Token[]>;

function readArguments(
  tokens: readonly Token[],
  open: number,
  parameters: readonly string[],
): { values: Arguments; close: number } | undefined {
  if (tokens[open]?.text !== "(") return undefined;
  const values = new Map(parameters.map((name): [string, Token[]] => [name, []]));
  let position = 0;
  let depth = 0;
  for (let index = open + 1; index < tokens.length; index++) {
    const token = tokens[index] as Token;
    if (token.text === "(") depth++;
    if (token.text === ")" && depth-- === 0) return { values, close: index };
    if (token.text === "," && depth === 0 && parameters[position] !== VARIADIC) position++;
    else values.get(parameters[position] ?? "")?.push(token);
  }
  return undefined;
}

function substituteArguments(
  body: readonly Token[],
  values: Arguments | undefined,
  use: Span,
  expand: (value: readonly Token[]) => Token[],
): Token[] {
  const result: Token[] = [];
  body.forEach((token, index) => {
    if (token.text === "##" || (values && token.text === "#")) return;
    const before = body[index - 1]?.text;
    const value = values?.get(token.text);
    // A macro from the board or from a build flag is in no file, so its use is its only location.
    const own: Token = { ...token, file: use.file, start: use.start, end: use.end, spelled: token.file ? token : use };
    if (value && before === "#") {
      result.push({ ...own, kind: "string", text: JSON.stringify(stringifyTokens(value)), spelled: use });
      return;
    }
    const isPasted = before === "##" || body[index + 1]?.text === "##";
    const [first, ...rest] = !value ? [own] : isPasted ? value : expand(value);
    const left = before === "##" ? result.pop() : undefined;
    if (left?.text === ",") {
      // GNU's `, ##__VA_ARGS__` drops the comma when there are no arguments.
      if (first) result.push(left, first);
    } else if (left) result.push({ ...left, text: left.text + (first?.text ?? "") });
    else if (first) result.push(first);
    for (const next of rest) result.push(next);
  });
  return result;
}

function stringifyTokens(tokens: readonly Token[]): string {
  return tokens
    .map(({ text, start }, index) => (index > 0 && tokens[index - 1]?.end !== start ? ` ${text}` : text))
    .join("");
}
