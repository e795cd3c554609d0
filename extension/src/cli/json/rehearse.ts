import type { RehearsalReport, ScenarioResult } from "../../rehearsal/report";
import type { Transcript } from "../../simulator/transcript";
import type { LoadedSketch } from "../load-sketch";
import { locateRunDiagnostic } from "../output";
import { toDiagnosticJson, toLibraryJson, toTranscriptJson } from "./common";

/** `replay` is the transcript of the one scenario that `--scenario` selected. */
export function toRehearseJson(sketch: LoadedSketch, report: RehearsalReport, replay?: Transcript["contents"]): object {
  return {
    verdict: report.verdict,
    message: report.message,
    library: toLibraryJson(report.library),
    scenarios: report.scenarios.map(toScenarioJson),
    diagnostics: report.diagnostics.map((diagnostic) => ({
      ...toDiagnosticJson(locateRunDiagnostic(sketch, diagnostic)),
      scenarios: diagnostic.scenarios,
    })),
    notes: report.notes,
    ...(replay && toTranscriptJson(replay)),
  };
}

function toScenarioJson(scenario: ScenarioResult): object {
  return {
    id: scenario.id,
    status: scenario.status,
    message: scenario.message,
    group: scenario.group,
    title: scenario.title,
    lost: scenario.lost ?? null,
    doubled: scenario.doubled ?? null,
    maxLoopMs: scenario.maxLoopMs === undefined ? null : Math.round(scenario.maxLoopMs),
    shortened: scenario.isShortened ?? false,
    seconds: scenario.plot ? scenario.plot.endMs / 1000 : null,
  };
}
