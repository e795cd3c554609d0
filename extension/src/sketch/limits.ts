import type { AnalysisProblem } from "./model";
import type { Span } from "./source";

/** The limits of the analysis, so that no source text can make it slow. docs/rules.md lists them. */
export const LIMITS = {
  includeDepth: 32,
  /** Tokens that all macro uses together may produce. */
  expandedTokens: 200_000,
  /** Characters in those tokens. */
  expandedCharacters: 2_000_000,
  /** The nesting depth of brackets, statements, operators or macros. */
  nesting: 250,
  callDepth: 16,
  /** Paths that differ in the state of a connection, a result, a cursor or a state machine. */
  paths: 24,
  /** Iterations of one loop in which its values still change. */
  loopPasses: 16,
  /** Evaluated expressions: this many, plus this many for each 2,000 tokens. */
  steps: 200_000,
} as const;

export class LimitReachedError extends Error {}

/** `detail` has the cause and the remedy, without a final period. */
export function createLimitProblem(detail: string, span: Span): AnalysisProblem {
  return { kind: "limit", span, message: `Part of the sketch was not analyzed: ${detail}.` };
}

/** Whether code was left out at a limit. Any value or path that the analysis found may then be wrong. */
export function hasReachedLimit(problems: readonly AnalysisProblem[]): boolean {
  return problems.some(({ kind }) => kind === "limit");
}
