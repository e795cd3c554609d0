// Diagnoses and repairs syntax errors. Library macros also cause parse errors, so an error is certain only if no macro
// can explain it.

import type { AnalysisProblem } from "../model";
import { parseTokens, type SyntaxTree } from "../parser";
import { mergeSpans, type Token } from "../preprocess/lexer";

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };
const TYPOGRAPHIC_QUOTE = /^[‘’“”]$/;
/** Each attempt parses the declaration again. */
const MAX_REPAIR_ATTEMPTS = 8;
const MAX_REPAIRS = 3;
/** If the parser skipped one of these words, the analysis cannot conclude that the sketch never does something. */
const SIGNIFICANT_WORD =
  /connect|close|stop|delete|free|get_|next_|execute|query|cursor|isnan|begin|replace|restart|reset|sleep/i;

export interface ParsedDeclaration {
  readonly tokens: readonly Token[];
  readonly tree: SyntaxTree;
  readonly problems: readonly AnalysisProblem[];
}

/** Parses one declaration. A missing semicolon is inserted, so that the rest is analyzed as intended. */
export function parseDeclaration(tokens: readonly Token[], repairs = 0): ParsedDeclaration {
  const tree = parseTokens(tokens);
  const invalidToken = findInvalidToken(tokens);
  if (!invalidToken && tree.errorAt === undefined) return { tokens, tree, problems: [] };
  const unpaired = invalidToken ?? findUnpairedBracket(tokens);
  const repaired = !unpaired && repairs < MAX_REPAIRS ? insertSemicolon(tokens, tree) : undefined;
  if (repaired) {
    const rest = parseDeclaration(repaired.tokens, repairs + 1);
    // The repair counts only if the declaration then parses completely.
    if (rest.problems.every(({ repair }) => repair)) return { ...rest, problems: [repaired.problem, ...rest.problems] };
  }
  const at = tokens[tree.errorAt ?? 0] ?? (tokens.at(-1) as Token);
  const skipped = tree.errors.flatMap(({ first, last }) => tokens.slice(first, last + 1));
  const isLocal = !unpaired && !skipped.some(({ kind, text }) => kind === "word" && SIGNIFICANT_WORD.test(text));
  const problem: AnalysisProblem = unpaired ?? {
    kind: "syntax",
    span: mergeSpans(at, at),
    message:
      "This C++ code cannot be parsed, so some checks are skipped. Look for a missing bracket, quote or semicolon.",
    within: isLocal ? mergeSpans(tokens[0] as Token, tokens.at(-1) as Token) : undefined,
  };
  return { tokens, tree, problems: [problem] };
}

function createCertainProblem(at: Token, message: string): AnalysisProblem {
  return { kind: "syntax", isCertain: true, span: mergeSpans(at, at), message };
}

function findInvalidToken(tokens: readonly Token[]): AnalysisProblem | undefined {
  for (const token of tokens) {
    const { kind, text } = token;
    if (kind === "symbol" && text > "~" && TYPOGRAPHIC_QUOTE.test(text))
      return createCertainProblem(
        token,
        `${text} is a typographic quote, as inserted by word processors and web pages, so the sketch does not compile. Replace it with a straight quote.`,
      );
    if (kind === "string" && (text.length < 2 || !text.endsWith('"')))
      return createCertainProblem(
        token,
        'This string has no closing " on its line, so the sketch does not compile. Add it. To continue on the next line, close the string and open another there.',
      );
  }
  return undefined;
}

function findUnpairedBracket(tokens: readonly Token[]): AnalysisProblem | undefined {
  const open: Token[] = [];
  const unclosed = (token: Token): AnalysisProblem =>
    createCertainProblem(
      token,
      `This ${token.text} is never closed, so the sketch does not compile. A ${CLOSERS[token.text]} is missing somewhere after it.`,
    );
  for (const token of tokens) {
    if (token.kind !== "symbol") continue;
    if (Object.hasOwn(CLOSERS, token.text)) open.push(token);
    else if (")]}".includes(token.text)) {
      const last = open.pop();
      if (last && CLOSERS[last.text] === token.text) continue;
      if (last && last.text !== "{") return unclosed(last);
      return createCertainProblem(
        token,
        `This ${token.text} closes nothing, so the sketch does not compile. Remove it, or add the bracket that it should close.`,
      );
    }
  }
  return open[0] && unclosed(open[0]);
}

function insertSemicolon(
  tokens: readonly Token[],
  { errorAt = 0 }: SyntaxTree,
): { tokens: Token[]; problem: AnalysisProblem } | undefined {
  const gaps = tokens.flatMap((token, at) => {
    const next = tokens[at + 1];
    const endsValue = token.kind !== "symbol" || /^([)\]}]|\+\+|--)$/.test(token.text);
    return endsValue && (!next || next.text === "}" || (next.startsLine && next.kind === "word")) ? at : [];
  });
  const nearest = gaps
    .filter((at) => tokens[at]?.text !== "}" || endsList(tokens, at))
    .sort((a, b) => Math.abs(a - errorAt) - Math.abs(b - errorAt));
  let best: { tokens: Token[]; at: number; reach: number } | undefined;
  for (const at of nearest.slice(0, MAX_REPAIR_ATTEMPTS)) {
    const repaired = tokens.toSpliced(at + 1, 0, {
      ...(tokens[at] as Token),
      kind: "symbol",
      text: ";",
      startsLine: false,
    });
    const reach = parseTokens(repaired).errorAt ?? Infinity;
    if (reach > (best?.reach ?? at + 2)) best = { tokens: repaired, at, reach };
    if (reach === Infinity) break;
  }
  if (!best) return undefined;
  const last = tokens[best.at] as Token;
  const end = { file: last.file, start: last.end, end: last.end };
  const isCertain = !canBeMacro(tokens, best.at);
  const message = isCertain
    ? "A semicolon is missing after this, so the sketch does not compile. Add it."
    : "Unless this is a library's macro, a semicolon is missing after it. It was analyzed as if it had one.";
  return {
    tokens: best.tokens,
    problem: { ...createCertainProblem(last, message), isCertain, repair: { span: end, text: ";" }, within: end },
  };
}

/** Whether the brace closes an initializer or a type, and not a block. */
function endsList(tokens: readonly Token[], close: number): boolean {
  let at = close;
  for (let open = 0; at >= 0; at--) {
    open += Number(tokens[at]?.text === "}") - Number(tokens[at]?.text === "{");
    if (open === 0) break;
  }
  return !/^([);{}]|else|do|const|override)$/.test(tokens[at - 1]?.text ?? ";");
}

/** Whether the statement that ends at `end` is a bare name or call that may need no semicolon, or a macro follows it. */
function canBeMacro(tokens: readonly Token[], end: number): boolean {
  if (/^[A-Z][A-Z\d_]+$/.test(tokens[end + 1]?.text ?? "")) return true;
  let at = end;
  for (let open = Number(tokens[end]?.text === ")"); open > 0 && at > 0; )
    open += Number(tokens[--at]?.text === ")") - Number(tokens[at]?.text === "(");
  const nameAt = at === end ? end : at - 1;
  const name = tokens[nameAt];
  const startsStatement = /^([;{}):]|else|do)$/.test(tokens[nameAt - 1]?.text ?? ";");
  const isKnown = /^(break|continue|return|delay\w*|pinMode|(digital|analog)Write|sn?printf|str[a-z]+|dtostrf)$/.test(
    name?.text ?? "",
  );
  return (
    name?.kind === "word" &&
    startsStatement &&
    !isKnown &&
    !tokens.some(({ text }, index) => text === name.text && tokens[index - 1]?.text === "void")
  );
}
