import { getIterations, type RunTrace, type SendProfile, type StatementRecord } from "./run-types";
import { isWriteKey } from "./statement-key";

const MIN_ITERATIONS = 3;
/** A write is the primary statement unless a read is sent this many times as often. */
const MAX_READS_PER_WRITE = 10;
/** A statement has stopped when it is absent for this many of its longest intervals, plus `MIN_SILENCE_MS`. */
const MAX_MISSED_INTERVALS = 4;
const MIN_SILENCE_MS = 60_000;

export function listStatementKeys(sent: readonly StatementRecord[]): string[] {
  return [...new Set(sent.flatMap(({ statementKey }) => statementKey ?? []))];
}

export function getIntervals(iterations: readonly StatementRecord[]): number[] {
  return iterations.slice(1).map(({ ms }, index) => ms - (iterations[index]?.ms ?? 0));
}

export function hasStopped(iterations: readonly StatementRecord[], endMs: number): boolean {
  return (
    endMs - (iterations.at(-1)?.ms ?? 0) >
    MAX_MISSED_INTERVALS * Math.max(0, ...getIntervals(iterations)) + MIN_SILENCE_MS
  );
}

/** The rows that `sendProfile` predicts by the time of the last of `iterations`, minus those that they inserted. */
export function countMissingRows(sendProfile: SendProfile, iterations: readonly StatementRecord[]): number {
  const expectedRowCount =
    sendProfile.firstRowCount + ((iterations.at(-1)?.ms ?? 0) - sendProfile.firstMs) * sendProfile.rowsPerMs;
  return expectedRowCount - iterations.reduce((sum, { insertedRowCount }) => sum + insertedRowCount, 0);
}

/** Undefined when no statement was still recurring at the end of the run. */
export function measureSendProfile({ sent, outcome }: RunTrace): SendProfile | undefined {
  const recurring = listStatementKeys(sent)
    .map((statementKey) => ({ statementKey, iterations: getIterations(sent, statementKey) }))
    .filter(({ iterations }) => iterations.length >= MIN_ITERATIONS && !hasStopped(iterations, outcome.ms));
  const getWeight = ({ statementKey, iterations }: (typeof recurring)[number]): number =>
    iterations.length * (isWriteKey(statementKey) ? MAX_READS_PER_WRITE : 1);
  const [primaryStatement, ...others] = recurring.toSorted((a, b) => getWeight(b) - getWeight(a));
  const [first, ...later] = primaryStatement?.iterations ?? [];
  if (!primaryStatement || !first) return undefined;
  const spanMs = (later.at(-1)?.ms ?? 0) - first.ms;
  return {
    primaryStatement: primaryStatement.statementKey,
    statementKeys: [primaryStatement, ...others].map(({ statementKey }) => statementKey),
    firstMs: first.ms,
    maxIntervalMs: Math.max(...getIntervals(primaryStatement.iterations)),
    meanIntervalMs: spanMs / later.length,
    firstRowCount: first.insertedRowCount,
    rowsPerMs: later.reduce((sum, { insertedRowCount }) => sum + insertedRowCount, 0) / spanMs,
  };
}
