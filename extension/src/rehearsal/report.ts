// The result of a rehearsal. It is plain data, sent to the panel. Times are board time.

import type { RunDiagnostic } from "../simulator/diagnostics/run-diagnostic";
import type { LibraryUse } from "../simulator/library-use";

export type RehearsalVerdict = "works" | "fails" | "unsure";
/** A scenario is `skipped` when it does not apply to the sketch. That does not affect the verdict. */
export type ScenarioStatus = RehearsalVerdict | "skipped";

/** An `error` makes its scenario fail, a `warning` makes it unsure, and `info` has no effect on it. */
export type RehearsalDiagnostic = RunDiagnostic & {
  /** Whether it comes from the static analysis and not from a run. */
  readonly isStatic?: boolean;
};

export interface PlotPoint {
  readonly ms: number;
  readonly value: number;
}

/** An injected fault. `fromMs` equals `toMs` for an instantaneous one. */
export interface FaultInterval {
  readonly fromMs: number;
  readonly toMs: number;
  readonly label: string;
}

export interface Plot {
  readonly endMs: number;
  /** The minimum free bytes since the previous point. */
  readonly freeMemory: readonly PlotPoint[];
  /** The rows that the written tables have gained. Each value holds until the next point. */
  readonly storedRows: readonly PlotPoint[];
  readonly faults: readonly FaultInterval[];
}

export interface ScenarioName {
  readonly id: string;
  /** "The server" */
  readonly group: string;
  /** "Restarted" */
  readonly title: string;
}

export interface ScenarioResult extends ScenarioName {
  readonly status: ScenarioStatus;
  /** One sentence. */
  readonly message: string;
  readonly diagnostics: readonly RehearsalDiagnostic[];
  /** Row counts. They are set when the scenario has an outage and the sketch stores rows periodically. */
  readonly lost?: number;
  readonly doubled?: number;
  /** The longest pass of loop(), without the sketch's own delay() and sleep. Undefined when there was no pass. */
  readonly maxLoopMs?: number;
  /** The simulation's work budget ended an outage or the long run early. */
  readonly isShortened?: boolean;
  /** Undefined when the scenario was not run. */
  readonly plot?: Plot;
}

export interface RehearsalReport {
  readonly verdict: RehearsalVerdict;
  /** A summary of one or two sentences. */
  readonly message: string;
  readonly scenarios: readonly ScenarioResult[];
  /** Each cause once, the most severe first, with the scenarios that showed it. */
  readonly diagnostics: readonly (RehearsalDiagnostic & { readonly scenarios: readonly string[] })[];
  /** What was simulated or generated, and what a rehearsal cannot show. */
  readonly notes: readonly string[];
  readonly library: LibraryUse | undefined;
}
