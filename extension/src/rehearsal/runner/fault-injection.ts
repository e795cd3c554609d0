// Executes the `inject-fault` step.

import type { FaultInterval } from "../report";
import { getIterations, type SendProfile, type StatementRecord } from "../run-types";
import { countMissingRows } from "../send-profile";
import { hasKind } from "../statement-key";
import type { CutPoint, InjectedFault, Outage } from "../steps";
import { HOUR, MINUTE, type RunContext, SECOND } from "./run-context";
import type { Waits } from "./step-scheduler";
import { waitForIterations, waitOrShorten } from "./waits";

const WRAP_MS = 2 ** 32;
/** A fault is repeated while that takes little work, since a leak or a lost socket shows only after several trials. */
const [DEFAULT_TRIALS, TRIALS_PER_STATEMENT_KEY, REPEAT_BUDGET_MS] = [6, 4, 700];
/** The first is shorter than a library's reply timeout, and the second is longer. */
const REPLY_DELAYS_MS = [2 * SECOND, 40 * SECOND];
const ITERATIONS_AROUND_WRAP = 60;
/** A smaller change in the count of missing rows is jitter. */
const MIN_CATCH_UP_ROWS = 0.1;
const DRAIN_BUDGET_MS = 2000;

const SET_OUTAGE: Readonly<Record<Outage["effect"], (context: RunContext, isActive: boolean) => void>> = {
  "server-down": ({ faultInjector }, isActive) => (isActive ? faultInjector.stopServer() : faultInjector.clearFaults()),
  "packet-loss": ({ faultInjector }, isActive) =>
    isActive ? faultInjector.dropAllPackets() : faultInjector.clearFaults(),
  "link-down": ({ board }, isActive) => board.control({ link: { connected: !isActive } }),
  "sensor-failure": ({ inputs }, isActive) => inputs.setSensorsFailed(isActive),
};

/** Appends a `FaultTrial` for each injection. Returns false when the sketch does not recover or drain its backlog. */
export function* runFaultTrials(context: RunContext, injected: InjectedFault, repeats: boolean): Waits<boolean> {
  const { board, faultInjector, config, trials } = context;
  const { sendProfile } = config;
  const keyCount = sendProfile?.statementKeys.length ?? 0;
  const maxTrials = sendProfile && repeats ? Math.max(DEFAULT_TRIALS, TRIALS_PER_STATEMENT_KEY * keyCount) : 1;
  const minTrials = Math.max(REPLY_DELAYS_MS.length, keyCount);
  for (let index = 0; index < maxTrials && (index < minTrials || context.getWorkMs() < REPEAT_BUDGET_MS); index++) {
    const fault = yield* injectFault(context, injected, index);
    if (!fault) break;
    const [startMs, earlierAttempts] = [board.clock.ms, faultInjector.connectAttempts];
    // A sketch may back off for a long time before it retries.
    const recovery = sendProfile
      ? yield* waitForIterations(context, sendProfile, HOUR)
      : yield { timeoutMs: config.lastMs + MINUTE, workBudgetMs: 300 };
    const trial = {
      fault,
      recovery,
      waitedMs: board.clock.ms - startMs,
      connectAttempts: faultInjector.connectAttempts - earlierAttempts,
      heapInUse: board.metrics.heapInUse,
      isDraining: true,
    };
    // The trial is recorded first, since the sketch may crash while its backlog drains.
    trials.push(trial);
    if (recovery !== "satisfied" || (sendProfile && !(yield* drainBacklog(context, sendProfile)))) return false;
    trial.isDraining = false;
  }
  return true;
}

/** Returns when the fault is over, with undefined if the sketch gave no opportunity to inject it. */
function* injectFault(context: RunContext, fault: InjectedFault, trialIndex: number): Waits<FaultInterval | undefined> {
  const { faultInjector } = context;
  switch (fault.kind) {
    case "outage": {
      if (!fault.startsImmediately) yield* waitHalfInterval(context);
      return yield* runOutage(
        context,
        fault.label,
        (isActive) => SET_OUTAGE[fault.effect](context, isActive),
        fault.isLong,
      );
    }
    case "slow-replies": {
      const delayMs = REPLY_DELAYS_MS[trialIndex % REPLY_DELAYS_MS.length] ?? 0;
      yield* waitHalfInterval(context);
      return yield* runOutage(context, `Each reply takes ${delayMs / SECOND} seconds`, (isActive) => {
        if (isActive) faultInjector.replyDelayMs = delayMs;
        else faultInjector.clearFaults();
      });
    }
    case "close-idle-connection":
      yield* waitHalfInterval(context);
      return faultInjector.closeFromServer()
        ? recordFault(context, "The server closes the idle connection")
        : undefined;
    case "refuse-statement":
      return yield* refuseStatements(context);
    case "cut":
      return yield* cutConnection(context, fault.point, trialIndex);
    case "wrap-millis":
      return yield* wrapMillis(context);
  }
}

/** Waits while the sketch stores rows faster than in the baseline. Returns false when the work budget runs out. */
function* drainBacklog(context: RunContext, sendProfile: SendProfile): Waits<boolean> {
  const listIterations = (): StatementRecord[] =>
    getIterations(context.statementLog.sent, sendProfile.primaryStatement);
  const maxWorkMs = context.getWorkMs() + DRAIN_BUDGET_MS;
  let previousCount = countMissingRows(sendProfile, listIterations().slice(0, -1));
  for (;;) {
    const missingCount = countMissingRows(sendProfile, listIterations());
    if (missingCount < 0.5 || previousCount - missingCount < MIN_CATCH_UP_ROWS) return true;
    previousCount = missingCount;
    const result = yield { timeoutMs: 2 * sendProfile.maxIntervalMs, workBudgetMs: maxWorkMs - context.getWorkMs() };
    if (result === "budget-exhausted") return false;
  }
}

function* waitHalfInterval({ config: { sendProfile } }: RunContext): Waits {
  if (sendProfile) yield { timeoutMs: sendProfile.meanIntervalMs / 2, workBudgetMs: 500 };
}

/** Records a fault at its start, since the sketch may crash before its end. Without `toMs` it is instantaneous. */
function recordFault({ board, faultIntervals }: RunContext, label: string, toMs = board.clock.ms): FaultInterval {
  const interval = { label, fromMs: board.clock.ms, toMs };
  board.notify("scenario", `${label}.`);
  faultIntervals.push(interval);
  return interval;
}

function* runOutage(
  context: RunContext,
  label: string,
  setActive: (isActive: boolean) => void,
  isLong = false,
): Waits<FaultInterval> {
  const { board, config, faultIntervals } = context;
  const { sendProfile, lastMs } = config;
  const started = recordFault(context, label, Number.POSITIVE_INFINITY);
  const untilFirstMs = Math.max(0, (sendProfile?.firstMs ?? lastMs) - started.fromMs);
  const timeoutMs = untilFirstMs + Math.max(2.2 * (sendProfile?.maxIntervalMs ?? 0), isLong ? 12 * HOUR : 20 * SECOND);
  setActive(true);
  yield* waitOrShorten(context, { timeoutMs, workBudgetMs: isLong ? 1500 : 400 });
  setActive(false);
  board.notify("scenario", "The fault is over.");
  const ended = { ...started, toMs: board.clock.ms };
  faultIntervals.splice(faultIntervals.indexOf(started), 1, ended);
  return ended;
}

function* refuseStatements({
  statementKeysToReject,
  config,
  faultIntervals,
}: RunContext): Waits<FaultInterval | undefined> {
  for (const key of config.statementKeys)
    if (hasKind(key, "select", "insert", "replace", "update", "delete", "call")) statementKeysToReject.add(key);
  yield { until: () => statementKeysToReject.size === 0, timeoutMs: config.lastMs + MINUTE, workBudgetMs: 1000 };
  statementKeysToReject.clear();
  return faultIntervals.at(-1);
}

function* cutConnection(context: RunContext, point: CutPoint, trialIndex: number): Waits<FaultInterval | undefined> {
  const { faultInjector, config } = context;
  const keys = config.sendProfile?.statementKeys ?? [
    config.statementKeys.find((key) => hasKind(key, "select")) ?? config.statementKeys.at(-1),
  ];
  faultInjector.plannedCut = { point, statementKey: keys[trialIndex % keys.length] ?? "" };
  const result = yield {
    until: () => faultInjector.dropsPackets,
    timeoutMs: config.lastMs + MINUTE,
    workBudgetMs: 1000,
  };
  // The cut itself has started the packet loss.
  const setActive = (isActive: boolean): void => void (isActive || faultInjector.clearFaults());
  if (result === "satisfied")
    return yield* runOutage(context, `The link is cut ${point.replace("-", " a ")}`, setActive);
  faultInjector.clearFaults();
  return undefined;
}

function* wrapMillis(context: RunContext): Waits<FaultInterval | undefined> {
  const { board, statementLog, config } = context;
  if (!config.sendProfile) return undefined;
  yield* waitHalfInterval(context);
  const { primaryStatement, maxIntervalMs, meanIntervalMs } = config.sendProfile;
  const timeoutMs = Math.ceil(Math.max(3.5 * maxIntervalMs, SECOND));
  const maxAttempts =
    statementLog.countAttempts(primaryStatement) + (2 * timeoutMs) / meanIntervalMs + ITERATIONS_AROUND_WRAP;
  const isFlooding = (): boolean => statementLog.countAttempts(primaryStatement) > maxAttempts;
  board.setMillis(WRAP_MS - timeoutMs);
  recordFault(context, "millis() skips ahead by 49 days");
  if ((yield { until: isFlooding, timeoutMs, workBudgetMs: 2500 }) !== "timeout") return undefined;
  const wrap = recordFault(context, "millis() wraps to 0");
  yield { until: isFlooding, timeoutMs, workBudgetMs: 1000 };
  return wrap;
}
