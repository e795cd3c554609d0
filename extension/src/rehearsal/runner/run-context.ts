import type { VirtualBoard } from "../../simulator/virtual-board";
import type { FaultInterval } from "../report";
import type { FaultTrial, RunConfig, Shortening } from "../run-types";
import type { InputDriver } from "./input-driver";
import type { NetworkFaultInjector } from "./network-fault-injector";
import type { StatementLog } from "./statement-log";

/** The state that steps read and change during one run. */
export interface RunContext {
  readonly config: RunConfig;
  readonly board: VirtualBoard;
  readonly faultInjector: NetworkFaultInjector;
  readonly inputs: InputDriver;
  readonly statementLog: StatementLog;
  /** Whether the sketch has a query that is sent repeatedly. */
  readonly hasRepeatingQuery: boolean;
  /** The statement keys whose next statement gets an injected error. */
  readonly statementKeysToReject: Set<string>;
  readonly trials: FaultTrial[];
  readonly faultIntervals: FaultInterval[];
  readonly shortenings: Shortening[];
  /** See `EngineMetrics.workMs`. Statements and connection attempts count too. */
  getWorkMs(): number;
}

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
