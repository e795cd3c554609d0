// Executes a scenario's steps. Each function returns whether the run continues with the next step.

import { hasStopped } from "../send-profile";
import type { Step } from "../steps";
import { runFaultTrials } from "./fault-injection";
import { TOGGLE_INTERVAL_MS } from "./input-driver";
import { HOUR, MINUTE, type RunContext, SECOND } from "./run-context";
import type { Waits } from "./step-scheduler";
import { waitForIterations, waitOrShorten } from "./waits";

const BASELINE_ITERATIONS = 8;
/** Exceeds the 65.5 s after which millis() overflows a 16-bit `unsigned int`. */
const MIN_BASELINE_MS = 70 * SECOND;
const [MAX_BASELINE_STATEMENTS, MAX_LONG_RUN_STATEMENTS] = [300, 1600];
const REPEATED_ITERATIONS = 3;
/** Long enough for a sketch that sends once a week. */
const MAX_SILENCE_MS = 8 * 24 * HOUR;

export function* runSteps(context: RunContext): Waits {
  for (const step of context.config.steps) if (!(yield* runStep(context, step))) return;
}

function runStep(context: RunContext, step: Step): Waits<boolean> {
  switch (step.kind) {
    case "wait-for-queries":
      return waitForQueries(context);
    case "run-long":
      return runLong(context);
    case "repeat-statements":
      return repeatStatements(context);
    case "warm-up":
      return waitForWarmUp(context);
    case "inject-fault":
      return runFaultTrials(context, step.fault, step.repeats);
    case "settle":
      return waitForLastReply(context);
  }
}

function* waitForQueries(context: RunContext): Waits<boolean> {
  const { board, statementLog, config, hasRepeatingQuery } = context;
  const { togglesInputs, lines } = config.stimulus;
  // A sketch may send only once a day, but one that waits for input receives some every few seconds.
  const timeoutMs = !hasRepeatingQuery ? 10 * MINUTE : togglesInputs || lines.length > 0 ? HOUR : MAX_SILENCE_MS;
  const until = (): boolean =>
    statementLog.sent.length >= MAX_BASELINE_STATEMENTS ||
    (hasRepeatingQuery && board.clock.ms >= MIN_BASELINE_MS && statementLog.hasSeenAll(BASELINE_ITERATIONS));
  return (yield* waitOrShorten(context, { until, timeoutMs, workBudgetMs: 2500 })) === "satisfied";
}

function* runLong(context: RunContext): Waits<boolean> {
  const { board, statementLog, config } = context;
  const timeoutMs = Math.max(26 * HOUR, 40 * (config.sendProfile?.maxIntervalMs ?? 0));
  const until = (): boolean => statementLog.sent.length >= MAX_LONG_RUN_STATEMENTS;
  const result = yield* waitOrShorten(context, { until, timeoutMs, workBudgetMs: 5000 });
  if (result === "timeout" && hasStopped(statementLog.sent, board.clock.ms)) {
    // Distinguishes a long pause from a permanent stop.
    const sentCount = statementLog.sent.length;
    yield { until: () => statementLog.sent.length > sentCount, timeoutMs: MAX_SILENCE_MS, workBudgetMs: 2500 };
  }
  return result === "satisfied";
}

function* repeatStatements({ board, statementLog, config }: RunContext): Waits<boolean> {
  const { sendProfile, statementKeys, lastMs, lines = [] } = config;
  const inputMs = (lines.length + 1) * TOGGLE_INTERVAL_MS;
  const getMinAttempts = (key: string): number => {
    if (key === sendProfile?.primaryStatement) return Math.max(REPEATED_ITERATIONS, lines.length);
    return sendProfile?.statementKeys.includes(key) ? 2 : 1;
  };
  yield {
    until: () =>
      statementKeys.every((key) => statementLog.countAttempts(key) >= getMinAttempts(key)) &&
      (lines.length === 0 || board.clock.ms >= inputMs),
    timeoutMs: lastMs + inputMs + MINUTE + lines.length * (sendProfile?.maxIntervalMs ?? 0),
    workBudgetMs: 1200,
  };
  // With other data the sketch may legitimately omit a statement, so a timeout does not end the run.
  return true;
}

function* waitForWarmUp(context: RunContext): Waits<boolean> {
  const { sendProfile } = context.config;
  return !sendProfile || (yield* waitForIterations(context, sendProfile, sendProfile.firstMs + MINUTE)) === "satisfied";
}

function* waitForLastReply({ config }: RunContext): Waits<boolean> {
  const halfIntervalMs = (config.sendProfile?.meanIntervalMs ?? 0) / 2;
  yield { timeoutMs: Math.min(2 * SECOND, Math.max(200, halfIntervalMs)), workBudgetMs: 100 };
  return true;
}
