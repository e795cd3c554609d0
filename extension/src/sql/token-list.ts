// Splits token lists, for definitions and grants, which are lists of clauses. `grammar/` parses statements.

import { isSymbol, type SqlToken } from "./tokens";

export type Tokens = readonly SqlToken[];

/** The first index from `from` on that matches outside parentheses, or `tokens.length`. Ignores a name after a dot. */
export function findAtTopLevel(tokens: Tokens, from: number, matches: (token: SqlToken) => boolean): number {
  let depth = 0;
  for (let index = from; index < tokens.length; index++) {
    const token = tokens[index] as SqlToken;
    if (depth === 0 && !isSymbol(tokens[index - 1], ".") && matches(token)) return index;
    if (isSymbol(token, "(")) depth++;
    else if (isSymbol(token, ")") && depth > 0) depth--;
  }
  return tokens.length;
}

/** The index of the parenthesis that closes the one at `open`, or `tokens.length`. */
export function findClosingParenthesis(tokens: Tokens, open: number): number {
  return findAtTopLevel(tokens, open + 1, (token) => isSymbol(token, ")"));
}

/** Splits at the commas outside parentheses. */
export function splitList(tokens: Tokens): Tokens[] {
  const items: Tokens[] = [];
  for (let from = 0; tokens.length > 0 && from <= tokens.length; ) {
    const comma = findAtTopLevel(tokens, from, (token) => isSymbol(token, ","));
    items.push(tokens.slice(from, comma));
    from = comma + 1;
  }
  return items;
}
