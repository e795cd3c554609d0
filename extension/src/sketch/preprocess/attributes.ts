import type { Token } from "./lexer";

/**
 * Removes each `__attribute__((…))`, which the grammar misparses, and returns the functions that are marked `noinline`.
 */
export function stripAttributes(tokens: readonly Token[]): { tokens: Token[]; neverInlined: Set<string> } {
  const kept: Token[] = [];
  const marked: number[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at] as Token;
    if (token.text !== "__attribute__" || tokens[at + 1]?.text !== "(") {
      kept.push(token);
      continue;
    }
    for (let open = 0; ++at < tokens.length; ) {
      const { text } = tokens[at] as Token;
      if (/^_*noinline_*$/.test(text)) marked.push(kept.length);
      open += Number(text === "(") - Number(text === ")");
      if (open === 0) break;
    }
  }
  return { tokens: kept, neverInlined: new Set(marked.flatMap((at) => findDeclaredName(kept, at) ?? [])) };
}

/** The attribute is before the name or, in a prototype, after it. */
function findDeclaredName(tokens: readonly Token[], at: number): string | undefined {
  let position = at;
  while (position > 0 && !/^[;{}]$/.test(tokens[position - 1]?.text ?? "")) position--;
  while (tokens[position + 1] && !/^[(;{]$/.test(tokens[position + 1]?.text ?? "")) position++;
  return tokens[position + 1]?.text === "(" ? tokens[position]?.text : undefined;
}
