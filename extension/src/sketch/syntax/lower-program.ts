import { LIMITS, LimitReachedError } from "../limits";
import type { AnalysisProblem } from "../model";
import { mergeSpans, type Token } from "../preprocess/lexer";
import type { Program } from "./ast";
import { lowerDeclaration } from "./lower-declarations";
import { Scope, type TranslationUnit } from "./scope";
import { splitDeclarations } from "./split-declarations";
import { parseDeclaration } from "./syntax-errors";

const MAX_PROBLEMS = 20;

/** Builds the program from preprocessed tokens. What does not parse is left out, and listed. */
export function lowerProgram(tokens: readonly Token[]): { program: Program; problems: AnalysisProblem[] } {
  const program: Program = { globals: [], functions: [], classes: new Map(), typeAliases: new Map() };
  const unit: TranslationUnit = { program, globalsByName: new Map(), deferred: [] };
  const problems: AnalysisProblem[] = [];
  for (const chunk of splitDeclarations(tokens)) {
    try {
      const read = parseDeclaration(chunk);
      // After an unpaired bracket or quote, the remaining declarations are split wrongly, so their problems are
      // dropped.
      if (!problems.some(({ isCertain, repair }) => isCertain && !repair)) problems.push(...read.problems);
      lowerDeclaration(new Scope(unit, read.tokens), read.tree.root);
    } catch (error) {
      if (!(error instanceof LimitReachedError)) throw error;
      const message = `This code nests more than ${LIMITS.nesting} levels deep and was not analyzed. Split it into smaller parts.`;
      problems.push({ kind: "limit", message, span: mergeSpans(chunk[0] as Token, chunk[0] as Token) });
    }
  }
  for (const lowerBody of unit.deferred) lowerBody();
  // Always keep the first limit and the first non-local problem, since they disable checks.
  const decisive = [problems.find(({ kind }) => kind === "limit"), problems.find(({ within }) => !within)];
  return {
    program,
    problems: problems.filter((problem, index) => index < MAX_PROBLEMS || decisive.includes(problem)),
  };
}
