// The input and the output of one scenario run. They are plain data, sent between processes. Times are board time.

import type { ErrorResult, StatementResult } from "../sandbox/contract";
import type { Controls, Leak, Notice, RunOutcome } from "../simulator/types";
import type { FaultInterval, Plot } from "./report";
import type { Step } from "./steps";

/** The inputs that the user has set. Only the scenarios that vary inputs override them. */
export interface UserInputs {
  readonly pins?: Controls["pins"];
  readonly sensors?: Controls["sensors"];
  /** Sent to the serial port cyclically. */
  readonly lines?: readonly string[];
}

/** The generated inputs that make the sketch send its queries. */
export interface Stimulus {
  /** Whether buttons are pressed and readings vary widely. Otherwise readings only drift. */
  readonly togglesInputs: boolean;
  readonly lines: readonly string[];
}

/** How a sketch that sends periodically does so in the baseline run. */
export interface SendProfile {
  /** The statement key that shows that the sketch is working. Each accepted statement with it is one iteration. */
  readonly primaryStatement: string;
  /** The keys that recur, starting with `primaryStatement`. */
  readonly statementKeys: readonly string[];
  readonly firstMs: number;
  readonly maxIntervalMs: number;
  readonly meanIntervalMs: number;
  readonly firstRowCount: number;
  readonly rowsPerMs: number;
}

/** The rows that the sandbox holds for the sketch's SELECTs. */
export type DataVariant = "typical" | "none" | "many" | "nulls" | "widest" | "large-ids" | "special-characters";

/** How a scenario's environment differs from the baseline's. */
export interface ScenarioOverrides {
  readonly data?: DataVariant;
  /** Holds analog pins and sensors at one end of their range. */
  readonly readings?: "min" | "max";
  readonly login?: "mysql-9";
  /** Delivers replies in chunks of this size. */
  readonly splitBytes?: number;
}

export interface RunConfig extends ScenarioOverrides {
  readonly steps: readonly Step[];
  readonly stimulus: Stimulus;
  /** Replaces `stimulus.lines`. */
  readonly lines?: readonly string[];
  /** Undefined in the baseline run, and for a sketch that does not send periodically. */
  readonly sendProfile: SendProfile | undefined;
  /** The keys of the statements that were accepted in the baseline run. */
  readonly statementKeys: readonly string[];
  /** When the baseline run sent its last statement. */
  readonly lastMs: number;
  /** Whether the board's events are reported during the run. */
  readonly isReplay: boolean;
}

/** `budget-exhausted`: the work budget ran out before the timeout. */
export type WaitResult = "satisfied" | "timeout" | "budget-exhausted";

/** A statement that reached the sandbox. `sql` may contain a password. */
export interface StatementRecord {
  readonly ms: number;
  readonly sql: string;
  readonly database: string | undefined;
  /** See `getStatementKey`. */
  readonly statementKey: string | undefined;
  /** Indexes of the sketch's queries that can produce `sql`. */
  readonly queries: readonly number[];
  readonly result: Extract<StatementResult, { kind: "ok" }> | { readonly kind: "rows" } | ErrorResult;
  /** Whether `result` is an error that the scenario injected. */
  readonly isInjected: boolean;
  readonly insertedRowCount: number;
}

/** One injected fault, and the wait for the sketch's recovery. */
export interface FaultTrial {
  readonly fault: FaultInterval;
  readonly recovery: WaitResult;
  readonly waitedMs: number;
  /** The connections that the sketch tried to open during `waitedMs`. */
  readonly connectAttempts: number;
  readonly heapInUse: number;
  /** The work budget ran out while the sketch was still storing its backlog. */
  readonly isDraining: boolean;
}

/** A wait that the simulation's work budget ended early. */
export interface Shortening {
  readonly plannedMs: number;
  readonly actualMs: number;
}

/** What was observed in one scenario run. */
export interface RunTrace {
  readonly outcome: RunOutcome;
  readonly sent: readonly StatementRecord[];
  readonly trials: readonly FaultTrial[];
  readonly plot: Plot;
  readonly lastPassMs: number;
  readonly maxLoopMs: number | undefined;
  /** The first shortened wait: an outage, or the whole run in a scenario without a fault. */
  readonly shortening: Shortening | undefined;
  /** In a scenario with a fault: the latest suspected leak, even if the heap then leveled off. */
  readonly leak: Leak | undefined;
  /** The tail of the serial output. */
  readonly serial: string;
  readonly notices: readonly Notice[];
  /** When the sketch restarted the board or sent it to sleep. */
  readonly restartsMs: readonly number[];
  /** With the data variant `special-characters`: the values of the last rows of each written table. */
  readonly storedValues: readonly string[];
  /** How many rows the written tables gained. */
  readonly storedRows: number;
}

export function isAccepted({ result }: StatementRecord): boolean {
  return result.kind !== "error";
}

export function getIterations(sent: readonly StatementRecord[], statementKey: string): StatementRecord[] {
  return sent.filter((each) => each.statementKey === statementKey && isAccepted(each));
}

/** The number of accepted statements, without those that only set up the session. */
export function countAccepted({ sent }: RunTrace): number {
  return sent.filter((record) => record.statementKey && isAccepted(record)).length;
}
