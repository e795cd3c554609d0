import type { StructuredDiagnostic } from "../simulator/diagnostics/run-diagnostic";
import type { Check, CheckContext, Disruption } from "./checks/check-context";
import type { ScenarioName } from "./report";
import type { RunTrace, ScenarioOverrides, SendProfile, Stimulus } from "./run-types";
import type { SketchUnderTest } from "./sketch-under-test";
import type { Step } from "./steps";

/** What is known after the baseline run. */
export interface SkipContext {
  readonly sketch: SketchUnderTest;
  readonly baseline: RunTrace;
  readonly sendProfile: SendProfile | undefined;
}

/** The runner executes `steps` under `overrides`, and `checks` then examine the trace. See scenarios.ts. */
export interface Scenario extends ScenarioName {
  /** The clause that starts each diagnostic's message: "When the server restarts". */
  readonly condition: string;
  readonly steps: readonly Step[];
  readonly overrides?: ScenarioOverrides;
  /** Of two diagnostics with equal severity, that of the earlier check is reported first. */
  readonly checks: readonly Check[];
  readonly disruption?: Disruption;
  /** Whether lost and duplicated rows are counted. */
  readonly countsLosses?: boolean;
  /** Whether the scenario passes when the sketch gives no opportunity to inject the fault. */
  readonly isFaultOptional?: boolean;
  /** Names what the work budget may shorten, such as "an outage". Without it, a shortening is not reported. */
  readonly shortenedPart?: string;
  /** Replaces the baseline's serial lines. */
  createSerialLines?(sketch: SketchUnderTest, stimulus: Stimulus): string[] | undefined;
  /** Before the run: why the scenario does not apply to this sketch. */
  getSkipReason?(context: SkipContext): string | undefined;
  /** After the run: why its trace cannot be checked. The scenario then counts as skipped. */
  getInconclusiveReason?(context: CheckContext): Promise<string | undefined>;
  /** Post-processes the result of `checks`. The default is `attributeFailures`. */
  reviseDiagnostics?(
    context: CheckContext,
    diagnostics: readonly StructuredDiagnostic[],
  ): readonly StructuredDiagnostic[];
  /** One sentence, without its period. */
  formatPassMessage(context: CheckContext): string;
}
