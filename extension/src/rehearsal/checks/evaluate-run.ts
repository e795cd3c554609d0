// Turns a run's trace into the scenario's result.

import { formatDuration } from "../../base/format";
import {
  type RunDiagnostic,
  type StructuredDiagnostic,
  toRunDiagnostic,
} from "../../simulator/diagnostics/run-diagnostic";
import type { ScenarioResult, ScenarioStatus } from "../report";
import type { Scenario } from "../scenario";
import { injectsFault } from "../steps";
import { attributeFailures } from "./attribution";
import type { CheckContext } from "./check-context";
import { countLosses, describeLosses, getLossDiagnostics } from "./losses";

export const SEVERITY_ORDER = { error: 0, warning: 1, info: 2 } as const;

/** Equal for diagnostics of the same rule at the same line. */
export function getCauseKey({ rule, location }: Pick<RunDiagnostic, "rule" | "location">): string {
  return `${rule} ${location?.file} ${location?.line}`;
}

/** Diagnostics whose cause key is in `baselineCauses` are omitted, since this scenario did not cause them. */
export async function evaluateRun(
  scenario: Scenario,
  context: CheckContext,
  baselineCauses: ReadonlySet<string>,
): Promise<ScenarioResult> {
  const { id, group, title } = scenario;
  const { plot, maxLoopMs, trials } = context.trace;
  const shortening = describeShortening(scenario, context);
  const result = { id, group, title, plot, maxLoopMs, isShortened: shortening !== "" };
  const inconclusiveReason = await scenario.getInconclusiveReason?.(context);
  if (inconclusiveReason) return { ...result, status: "skipped", message: inconclusiveReason, diagnostics: [] };
  const losses = scenario.countsLosses ? countLosses(context) : undefined;
  const structured = [...(await runChecks(scenario, context)), ...getLossDiagnostics(context, losses)]
    .filter((diagnostic) => !baselineCauses.has(getCauseKey(diagnostic)))
    .toSorted((a, b) => SEVERITY_ORDER[a.severity] - SEVERITY_ORDER[b.severity]);
  const [worst] = structured;
  const status: ScenarioStatus =
    worst?.severity === "error" ? "fails" : worst?.severity === "warning" ? "unsure" : "works";
  const diagnostics = structured.map((diagnostic) => toRunDiagnostic(diagnostic, scenario.condition));
  if (worst && status !== "works") return { ...result, ...losses, status, message: worst.cause, diagnostics };
  if (injectsFault(scenario.steps) && trials.length === 0 && !scenario.isFaultOptional) {
    const message = "The simulation's work budget ran out before the fault could be injected.";
    return { ...result, status: "unsure", message, diagnostics };
  }
  const message = `${scenario.formatPassMessage(context)}${describeLosses(losses)}.${shortening}`;
  return { ...result, ...losses, status, diagnostics, message };
}

async function runChecks(
  { checks, reviseDiagnostics = attributeFailures }: Scenario,
  context: CheckContext,
): Promise<readonly StructuredDiagnostic[]> {
  const diagnostics: StructuredDiagnostic[] = [];
  for (const check of checks) diagnostics.push(...[(await check(context)) ?? []].flat());
  return reviseDiagnostics(context, diagnostics);
}

function describeShortening({ shortenedPart }: Scenario, { trace: { shortening } }: CheckContext): string {
  if (!shortening || !shortenedPart) return "";
  const [planned, actual] = [shortening.plannedMs, shortening.actualMs].map((ms) => formatDuration(ms / 1000));
  return ` The simulation's work budget shortened ${shortenedPart} from ${planned} to ${actual}.`;
}
