// Replaces printf specifiers in a literal that no call uses. Only its SQL tokens show whether it is a format.

import { findClosingParenthesis, splitList } from "../sql/token-list";
import { isKeyword, isSymbol, tokenizeSql } from "../sql/tokens";

const CONVERSION = /l*[diusf]\b/.source;
const SPECIFIER = `%[\\d.]*${CONVERSION}`;
/** Plain text, a specifier, or a `%` that starts neither. */
const FORMAT_PIECE = new RegExp(`(?:%%|[^%])+|${SPECIFIER}|%`, "g");
const QUOTED_SPECIFIER = new RegExp(`^(['"])${SPECIFIER}\\1$`);
const LEADING_SPECIFIER = new RegExp(SPECIFIER, "y");
const BEFORE_VALUE = ["LIMIT", "OFFSET", "BETWEEN", "AND", "INTERVAL", "THEN", "ELSE"];
/** Functions whose second argument is a date pattern, in which `%d` and `%s` are not printf specifiers. */
const DATE_FUNCTIONS = ["DATE_FORMAT", "TIME_FORMAT", "STR_TO_DATE", "FROM_UNIXTIME"];

/**
 * Converts `'node-%d'` to `CONCAT('node-', ?)`. A string that pads a value becomes one `?`. Undefined if it is not a
 * format.
 */
function toConcatCall(quoted: string, isLikePattern: boolean): string | undefined {
  // A plain LIKE pattern can look like a format. In a real one, the wildcard is doubled.
  if (isLikePattern && !quoted.includes("%%")) return undefined;
  const pieces: readonly string[] = quoted.slice(1, -1).match(FORMAT_PIECE) ?? [];
  const isValue = (piece: string): boolean => /^%[^%]/.test(piece);
  if (pieces.includes("%") || !pieces.some(isValue)) return undefined;
  if (pieces.some((piece) => /^%[\d.]/.test(piece))) return "?";
  return `CONCAT(${pieces.map((piece) => (isValue(piece) ? "?" : quoted[0] + piece + quoted[0])).join(", ")})`;
}

/** Replaces each printf specifier that is a value, or part of one, with `?`. Text without any is returned unchanged. */
export function replaceSpecifiers(format: string): string {
  const tokens = tokenizeSql(format);
  const patterns = tokens.flatMap((token, index) =>
    isKeyword(token, ...DATE_FUNCTIONS) && isSymbol(tokens[index + 1], "(")
      ? (splitList(tokens.slice(index + 2, findClosingParenthesis(tokens, index + 1)))[1] ?? [])
      : [],
  );
  let sql = "";
  let copied = 0;
  for (const [index, token] of tokens.entries()) {
    const previous = tokens[index - 1];
    const expectsValue =
      previous?.kind === "symbol" ? "(,=<>+-*/".includes(previous.text) : isKeyword(previous, ...BEFORE_VALUE);
    LEADING_SPECIFIER.lastIndex = token.start;
    const bare = expectsValue ? LEADING_SPECIFIER.exec(format)?.[0] : undefined;
    const text = token.kind === "string" && !patterns.includes(token) ? token.text : "";
    const value = bare || QUOTED_SPECIFIER.test(text) ? "?" : toConcatCall(text, isKeyword(previous, "LIKE"));
    if (value === undefined) continue;
    sql += format.slice(copied, token.start) + value;
    copied = token.start + (bare ?? text).length;
  }
  return copied === 0 ? format : (sql + format.slice(copied)).replaceAll("%%", "%");
}
