import type { StructuredDiagnostic } from "../../simulator/diagnostics/run-diagnostic";
import type { RunConfig, RunTrace } from "../run-types";
import type { SketchUnderTest } from "../sketch-under-test";

/** What a scenario's fault interrupts. */
export type Disruption = "connection" | "statement" | "sensor";

export interface CheckContext {
  readonly sketch: SketchUnderTest;
  readonly config: RunConfig;
  readonly disruption: Disruption | undefined;
  readonly trace: RunTrace;
  /** The baseline run, for comparison. It equals `trace` when the baseline itself is checked. */
  readonly baseline: RunTrace;
  /** Whether the serial lines were generated, and so may differ from those that the sketch expects. */
  readonly hasSyntheticLines: boolean;
}

type CheckResult = readonly StructuredDiagnostic[] | StructuredDiagnostic | undefined;

/** Examines a finished run. A scenario lists the checks that apply to it. */
export type Check = (context: CheckContext) => CheckResult | Promise<CheckResult>;

/** Whether the run has no disruption, and no extreme input or row. */
export function isNominal({ disruption, config }: CheckContext): boolean {
  return !disruption && !config.data && !config.readings && !config.lines;
}

/** The notice that the sketch used a feature which the model of the core lacks, such as TLS. */
export function findModelLimit({ notices }: RunTrace): string | undefined {
  return notices.find(({ kind }) => kind === "model")?.message;
}
