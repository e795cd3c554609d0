import { type RehearsalOptions, rehearse } from "../../rehearsal/rehearse";
import type { ScenarioName, ScenarioResult } from "../../rehearsal/report";
import type { BoardBuild, CompiledSketch } from "../../simulator/build-for-board";
import { type ChangeKind, describeChanges } from "../changes/fingerprint";
import { createDialogConsent } from "../download-consent";
import type { OpenSketch } from "../open-sketch";
import { BoardRun } from "./board-run";
import { INPUT_CONTROLS_HINT } from "./input-state";
import type { PanelDiagnostic } from "./view";

const SEVERITIES = { works: "pass", fails: "error", unsure: "warning", skipped: "info" } as const;

export interface ReplayRequest {
  readonly scenario: ScenarioName;
  readonly userInputs: RehearsalOptions["userInputs"];
  /** How the replayed sketch differs from the rehearsed one. */
  readonly changes: readonly ChangeKind[];
}

/** A replay of one rehearsal scenario. It accepts no input, so that it is deterministic. */
export class ReplayRun extends BoardRun {
  protected runDiagnostics: readonly PanelDiagnostic[] = [];

  constructor(
    sketch: OpenSketch,
    readonly replay: ReplayRequest,
    onChange: () => void,
  ) {
    super(sketch, onChange);
    if (replay.changes.length > 0) {
      const message = `${describeChanges(replay.changes)} since the rehearsal. This replay runs the current version.`;
      this.setupDiagnostics.push({ severity: "info", message });
    }
  }

  protected get destinationText(): string {
    const { group, title } = this.replay.scenario;
    return `replay of “${group}: ${title}” in the sandbox`;
  }

  protected async execute(build: BoardBuild, _runnable: CompiledSketch, signal: AbortSignal): Promise<void> {
    const { scenario } = this.replay;
    // The pins were set for the rehearsed board, which may differ from the current one.
    const pins = Object.entries(this.replay.userInputs?.pins ?? {}).filter(([name, value]) =>
      this.virtualModel.pins.some((pin) => pin.name === name && value <= pin.max),
    );
    const userInputs = { ...this.replay.userInputs, pins: Object.fromEntries(pins) };
    this.setPhase("preparing");
    const report = await rehearse(this.sketch, build, {
      userInputs,
      signal,
      only: scenario.id,
      consent: createDialogConsent(signal),
      inputControls: INPUT_CONTROLS_HINT,
      onProgress: ({ status }) => {
        this.status = status;
        this.setPhase("running");
      },
    });
    const result = report.scenarios.find(({ id }) => id === scenario.id);
    this.runDiagnostics = result ? listScenarioDiagnostics(result) : report.diagnostics;
  }
}

/** Omits the scenario's message when it has an error or warning, since that diagnostic starts with the same text. */
function listScenarioDiagnostics({ status, message, diagnostics }: ScenarioResult): PanelDiagnostic[] {
  const hasFailureDiagnostic = diagnostics.some(({ severity }) => severity !== "info");
  return [...(hasFailureDiagnostic ? [] : [{ severity: SEVERITIES[status], message }]), ...diagnostics];
}
