// Checks for a flood: a sketch that sends without a pause. A run that crashed is not checked.

import { formatCount, formatDuration } from "../../base/format";
import type { StructuredDiagnostic } from "../../simulator/diagnostics/run-diagnostic";
import { getIterations, type StatementRecord } from "../run-types";
import { TOGGLE_INTERVAL_MS } from "../runner/input-driver";
import { getIntervals } from "../send-profile";
import type { CheckContext } from "./check-context";
import { detectHang } from "./hang";

/** A flood is this many times faster than the earlier send rate. */
const FLOOD_FACTOR = 20;
const [MIN_FLOOD_COUNT, MIN_WRAP_FLOOD_COUNT] = [200, 30];
const MIN_PAUSE_MS = 500;
/** Longer than joining a network takes. */
const MIN_FIRST_PAUSE_MS = 30_000;
const MIN_DUPLICATE_COUNT = 20;

function createFloodDiagnostic(
  { sketch }: CheckContext,
  flooding: readonly StatementRecord[],
  cause: string,
  suggestion: string,
): StructuredDiagnostic {
  return { rule: "flood", severity: "error", cause, suggestion, location: sketch.locateStatement(flooding[0]) };
}

/** Detects a sketch that pauses at first, and then sends without a pause until the end of the run. */
export function checkFlood(context: CheckContext): StructuredDiagnostic | undefined {
  const { config, trace } = context;
  if (trace.outcome.fault || !config.sendProfile || config.stimulus.togglesInputs || config.stimulus.lines.length > 0)
    return undefined;
  const all = getIterations(trace.sent, config.sendProfile.primaryStatement);
  const iterations = all.filter(({ queries }) => queries.join() === all.at(-1)?.queries.join());
  const firstMs = iterations[0]?.ms ?? 0;
  const intervals = [firstMs >= MIN_FIRST_PAUSE_MS ? firstMs : 0, ...getIntervals(iterations)];
  const pauseMs = Math.max(...intervals);
  const start = intervals.findLastIndex((interval) => interval > pauseMs / FLOOD_FACTOR);
  const [flooding, floodIntervals] = [iterations.slice(start), intervals.slice(start + 1)];
  const wasFastBefore = intervals.slice(1, start).some((interval) => interval <= pauseMs / FLOOD_FACTOR);
  // The wait before the first iteration may be a sensor's warm-up, so only a very high rate counts then.
  const mayBeWarmUp = start === 0 && Math.max(...floodIntervals) >= MIN_PAUSE_MS / 5;
  if (pauseMs < MIN_PAUSE_MS || flooding.length < MIN_FLOOD_COUNT || wasFastBefore || mayBeWarmUp) return undefined;
  const cause = `From ${formatDuration((flooding[0]?.ms ?? 0) / 1000)} on, the sketch sends without a pause: ${formatCount(flooding.length, "statement")} in ${formatDuration(floodIntervals.reduce((sum, interval) => sum + interval) / 1000)}.`;
  return createFloodDiagnostic(
    context,
    flooding,
    cause,
    "Keep the time of the last query in an unsigned long, and set it each time that you send.",
  );
}

/** The iterations of the first flood after millis() was moved, if there is one. */
function findFloodAfterSkip({ config: { sendProfile }, trace }: CheckContext): StatementRecord[] | undefined {
  if (!sendProfile || sendProfile.meanIntervalMs < MIN_PAUSE_MS) return undefined;
  const skipMs = trace.plot.faults[0]?.fromMs ?? Number.POSITIVE_INFINITY;
  const iterations = trace.sent.filter(
    ({ statementKey, ms }) => statementKey === sendProfile.primaryStatement && ms >= skipMs,
  );
  const start = iterations.findIndex(
    ({ ms }, index) =>
      (iterations[index + MIN_WRAP_FLOOD_COUNT]?.ms ?? Number.POSITIVE_INFINITY) - ms <
      (MIN_WRAP_FLOOD_COUNT * sendProfile.meanIntervalMs) / FLOOD_FACTOR,
  );
  return start < 0 ? undefined : iterations.slice(start);
}

/** `last += interval` makes up for the days that were skipped, which is unrelated to the wrap. */
function isCatchingUp(context: CheckContext): boolean {
  const [first] = findFloodAfterSkip(context) ?? [];
  return (
    !!first &&
    first.ms - (context.trace.plot.faults[0]?.fromMs ?? 0) < (context.config.sendProfile?.maxIntervalMs ?? 0) / 2
  );
}

/** Why skipping 49 days ahead did not test the wrap of millis(). */
export async function getWrapInconclusiveReason(context: CheckContext): Promise<string | undefined> {
  const { sketch, trace } = context;
  const [skip, wrap] = trace.plot.faults;
  const hang = skip && (await detectHang(sketch, trace, (skip.fromMs + trace.outcome.ms) / 2));
  if (isCatchingUp(context) || hang?.isCatchingUp)
    return "The sketch makes up for each interval that it missed, so the 49 days to the wrap cannot be skipped.";
  const restarts = skip && trace.restartsMs.some((ms) => ms >= skip.fromMs && ms <= (wrap?.fromMs ?? trace.outcome.ms));
  return restarts && !trace.outcome.fault ? "The sketch restarts the board before millis() wraps." : undefined;
}

export function checkFloodAtWrap(context: CheckContext): StructuredDiagnostic | undefined {
  const flooding = findFloodAfterSkip(context);
  if (!flooding || context.trace.outcome.fault) return undefined;
  const suggestion =
    "A sum such as last + interval wraps before millis() does. Compare by subtracting: millis() - last >= interval.";
  return createFloodDiagnostic(context, flooding, "The sketch sends without a pause.", suggestion);
}

/** Detects an event's row that is stored again on every pass while the input is active. */
export function checkFloodOnInput(context: CheckContext): StructuredDiagnostic | undefined {
  const { sketch, config, trace } = context;
  // Rows with a reading in them may be samples, which are equal only in the simulation.
  if (trace.outcome.fault || !config.stimulus.togglesInputs || sketch.hasReadings) return undefined;
  const duplicates = new Map<string, StatementRecord[]>();
  for (const sent of trace.sent.filter(
    ({ insertedRowCount, sql }) => insertedRowCount > 0 && !/^\s*REPLACE|ON DUPLICATE/i.test(sql),
  ))
    duplicates.set(sent.sql, [...(duplicates.get(sent.sql) ?? []), sent]);
  for (const all of duplicates.values()) {
    const [first] = all;
    const burst = all.filter(({ ms }) => ms - (first?.ms ?? 0) < (MIN_DUPLICATE_COUNT * MIN_PAUSE_MS) / 2);
    if (!first || burst.length < MIN_DUPLICATE_COUNT || first.ms < TOGGLE_INTERVAL_MS) continue;
    const cause = `While a button is held, the sketch stores ${sketch.quoteStatement(first)} again on every pass: ${formatCount(burst.length, "time")} in ${formatDuration(((burst.at(-1)?.ms ?? 0) - first.ms) / 1000)}.`;
    return createFloodDiagnostic(
      context,
      burst,
      cause,
      "Keep the pin's last level in a variable, and send only when it changes.",
    );
  }
  return undefined;
}
