import { LIMITS, LimitReachedError } from "../limits";
import { applyOperator } from "../operators";
import { readNumber } from "../syntax/literals";
import type { Token } from "./lexer";
import type { MacroTable } from "./macros";

const LEVELS = ["||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"];
const PRECEDENCE = new Map(LEVELS.flatMap((level, index) => level.split(" ").map((operator) => [operator, index])));

/** Evaluates what follows `#if`. As in C, a name that is no macro counts as 0. Throws LimitReachedError. */
export function isConditionTrue(
  line: readonly Token[],
  macros: MacroTable,
  hasHeader: (name: string) => boolean,
): boolean {
  const tokens = macros.expand(resolveDefinedOperators(line, macros, hasHeader));
  let position = 0;

  const operand = (depth: number): number => {
    const token = tokens[position++];
    if (depth > LIMITS.nesting) throw new LimitReachedError(`#if conditions nest more than ${LIMITS.nesting} deep`);
    if (!token) return 0;
    if (token.text === "!") return Number(!operand(depth + 1));
    if (token.text === "-") return -operand(depth + 1);
    if (token.text === "~") return ~operand(depth + 1);
    if (token.text !== "(")
      return token.kind === "number" ? readNumber(token.text).value : Number(token.text === "true");
    const value = expression(0, depth + 1);
    position++;
    return value;
  };
  const expression = (minPrecedence: number, depth: number): number => {
    let value = operand(depth);
    for (;;) {
      const operator = tokens[position]?.text ?? "";
      const precedence = PRECEDENCE.get(operator) ?? -1;
      if (precedence < minPrecedence) return value;
      position++;
      value = applyOperator(operator, value, expression(precedence + 1, depth));
    }
  };
  return Boolean(expression(0, 0));
}

function resolveDefinedOperators(
  line: readonly Token[],
  macros: MacroTable,
  hasHeader: (name: string) => boolean,
): Token[] {
  const result: Token[] = [];
  for (let index = 0; index < line.length; index++) {
    const token = line[index] as Token;
    if (token.text !== "defined" && token.text !== "__has_include") {
      result.push(token);
      continue;
    }
    let name = line[++index]?.text ?? "";
    if (name === "(") {
      name = "";
      while (++index < line.length && line[index]?.text !== ")") name += line[index]?.text;
    }
    const isDefined = token.text === "defined" ? macros.has(name) : hasHeader(name.slice(1, -1));
    result.push({ ...token, kind: "number", text: isDefined ? "1" : "0" });
  }
  return result;
}
