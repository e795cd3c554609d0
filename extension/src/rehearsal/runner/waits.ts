// The waits that several steps share.

import type { SendProfile, WaitResult } from "../run-types";
import type { RunContext } from "./run-context";
import type { WaitCondition, Waits } from "./step-scheduler";

const AWAITED_ITERATIONS = 2;

/** Waits for `condition`, and records a `Shortening` when the work budget ends the wait early. */
export function* waitOrShorten({ board, shortenings }: RunContext, condition: WaitCondition): Waits<WaitResult> {
  const startMs = board.clock.ms;
  const result = yield condition;
  if (result === "budget-exhausted")
    shortenings.push({ plannedMs: condition.timeoutMs, actualMs: board.clock.ms - startMs });
  return result;
}

/** Waits for `AWAITED_ITERATIONS` more iterations, for at most `graceMs` plus 4 intervals. */
export function* waitForIterations(
  { statementLog }: RunContext,
  { primaryStatement, maxIntervalMs }: SendProfile,
  graceMs: number,
): Waits<WaitResult> {
  const expectedCount = statementLog.countAccepted(primaryStatement) + AWAITED_ITERATIONS;
  return yield {
    until: () => statementLog.countAccepted(primaryStatement) >= expectedCount,
    timeoutMs: graceMs + 4 * maxIntervalMs,
    workBudgetMs: 2000,
  };
}
