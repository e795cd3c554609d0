import type { Token } from "../preprocess/lexer";

const MACRO_NAME = /^[A-Z][A-Z\d_]+$/;
const BEFORE_STATEMENT = new Set([";", "{", "}", ")", "else"]);

/**
 * Splits the tokens into top-level declarations, so that each is parsed and cached separately. It also normalizes
 * common sketch idioms that the C++ grammar misparses.
 */
export function splitDeclarations(tokens: readonly Token[]): Token[][] {
  let chunk: Token[] = [];
  const chunks = [chunk];
  const openParentheses: number[] = [];
  let depth = 0;
  let inFunction = false;
  tokens.forEach((token, index) => {
    const { text } = token;
    if (text === "PROGMEM") return;
    const previous = tokens[index - 1]?.text;
    const next = tokens[index + 1];
    // The grammar reads the brackets of `operator()` and `operator[]` as one token.
    const last = chunk.at(-1);
    if (last && tokens[index - 2]?.text === "operator" && /^(\(\)|\[\])$/.test(last.text + text)) {
      chunk[chunk.length - 1] = { ...last, kind: "word", text: last.text + text };
      if (text === ")") openParentheses.pop();
      return;
    }
    chunk.push(previous === "PROGMEM" ? { ...token, afterProgmem: true } : token);
    if (token.kind !== "symbol") return;
    if (text === "(") {
      openParentheses.push(index);
      // The reset idiom `void (*reset)() = 0` is parsed as a call, unless its parameter list is `(void)`.
      if (previous === ")" && next?.text === ")" && tokens[index + 2]?.text === "=")
        chunk.push({ ...token, kind: "word", text: "void" });
    } else if (text === ")") {
      const open = openParentheses.pop() ?? 0;
      if (depth > 0 && openParentheses.length === 0 && isMacroStatement(tokens, open, next))
        chunk.push({ ...token, text: ";" });
    } else if (text === "{" && depth++ === 0) inFunction = previous === ")";
    else if (text === "}") depth = Math.max(depth - 1, 0);
    if (depth === 0 && (text === ";" || (text === "}" && inFunction && next?.kind === "word"))) {
      chunk = [];
      chunks.push(chunk);
    }
  });
  return chunks.filter(({ length }) => length > 0);
}

/** A library's logging macro may include its own braces, and then needs no semicolon. */
function isMacroStatement(tokens: readonly Token[], open: number, next: Token | undefined): boolean {
  const isLastOnLine = next?.startsLine === true && (next.kind === "word" || next.text === "}");
  return (
    isLastOnLine && MACRO_NAME.test(tokens[open - 1]?.text ?? "") && BEFORE_STATEMENT.has(tokens[open - 2]?.text ?? "")
  );
}
