// Counts the rows that a fault causes to be lost or duplicated.

import { formatCount, formatDuration } from "../../base/format";
import type { StructuredDiagnostic } from "../../simulator/diagnostics/run-diagnostic";
import { getIterations, type StatementRecord } from "../run-types";
import { countMissingRows } from "../send-profile";
import { isWriteKey } from "../statement-key";
import type { CheckContext } from "./check-context";

const USE_QUEUE =
  "A MySQL_Queue of MySQL Direct keeps readings on the board until the server has them, and stores each once.";
const QUEUE_IS_INSUFFICIENT =
  "The readings were not taken while the sketch waited for the network, or the queue was full. Shorten those waits, or enlarge the queue.";
const QUEUE_IS_ERASED =
  "Its queue is in RAM, which deep sleep and a restart erase. Stay awake until the queue is empty, or keep unsent readings in RTC memory or in flash.";

export interface Losses {
  readonly lost: number;
  readonly doubled: number;
}

/** Compares with the baseline's row rate. Undefined unless the sketch inserts periodically and its backlog drained. */
export function countLosses({ config, trace, baseline }: CheckContext): Losses | undefined {
  const { sendProfile, stimulus } = config;
  const isPeriodic =
    sendProfile &&
    sendProfile.rowsPerMs > 0 &&
    isWriteKey(sendProfile.primaryStatement) &&
    !stimulus.togglesInputs &&
    stimulus.lines.length === 0;
  if (!isPeriodic || trace.trials.length === 0 || trace.trials.some(({ recovery }) => recovery !== "satisfied"))
    return undefined;
  if (trace.trials.at(-1)?.isDraining) return undefined;
  const iterations = getIterations(trace.sent, sendProfile.primaryStatement);
  const findDuplicates = (all: readonly StatementRecord[]): (readonly [StatementRecord, StatementRecord])[] =>
    all.flatMap((sent, index) => {
      const before = all[index - 1];
      return before?.sql === sent.sql && before.insertedRowCount > 0 && sent.insertedRowCount > 0
        ? [[before, sent] as const]
        : [];
    });
  // When readings repeat in the baseline too, only a quick retry is distinguishable from the next reading.
  const readingsRepeat = findDuplicates(getIterations(baseline.sent, sendProfile.primaryStatement)).length > 0;
  const doubled = findDuplicates(iterations)
    .filter(([first]) => trace.trials.some(({ fault }) => fault.fromMs - 10 <= first.ms && first.ms <= fault.toMs))
    .filter(([first, second]) => !readingsRepeat || second.ms - first.ms < sendProfile.meanIntervalMs / 2)
    .reduce((sum, [, second]) => sum + second.insertedRowCount, 0);
  return { lost: Math.max(0, Math.round(countMissingRows(sendProfile, iterations) + doubled)), doubled };
}

/** A trailing clause, starting with its comma. */
export function describeLosses(losses: Losses | undefined): string {
  if (!losses) return "";
  const { lost, doubled } = losses;
  const parts = [
    lost > 0 && `about ${formatCount(lost, "reading")} lost`,
    doubled > 0 && `${formatCount(doubled, "reading")} stored twice`,
  ];
  return `, with ${parts.filter(Boolean).join(" and ") || "no reading lost"}`;
}

/** A loss is only a hint, unless the sketch has a queue to prevent it and erases that queue. */
export function getLossDiagnostics(
  { sketch, trace, config }: CheckContext,
  losses: Losses | undefined,
): StructuredDiagnostic[] {
  if (!losses || losses.lost + losses.doubled === 0) return [];
  const outageMs = trace.trials.reduce((sum, { fault }) => sum + fault.toMs - fault.fromMs, 0);
  const hasQueue = sketch.model.facts.queueSends.size > 0;
  const isQueueErased = hasQueue && losses.lost > 0 && trace.restartsMs.length > 0;
  return [
    {
      rule: "readings-lost",
      severity: isQueueErased ? "warning" : "info",
      cause: `The sketch recovers from ${outageMs > 0 ? `${formatDuration(outageMs / 1000)} of outage` : "the fault"}${describeLosses(losses)}.`,
      suggestion: isQueueErased ? QUEUE_IS_ERASED : hasQueue ? QUEUE_IS_INSUFFICIENT : USE_QUEUE,
      location: sketch.locateStatement(
        trace.sent.find(({ statementKey }) => statementKey === config.sendProfile?.primaryStatement),
      ),
    },
  ];
}
