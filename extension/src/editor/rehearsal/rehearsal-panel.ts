import { basename } from "node:path";
import * as vscode from "vscode";
import { getVirtualModel } from "../../simulator/board-models";
import { getLineSpan } from "../../simulator/compile/line-span";
import type { Sensor } from "../../simulator/stubs/sensors";
import type { BoardPanel } from "../board/board-panel";
import type { Compiler } from "../board/compiler";
import { InputState } from "../board/input-state";
import type { SketchTracker } from "../changes/sketch-tracker";
import { TrackedDiagnostics } from "../changes/tracked-diagnostics";
import { openManual } from "../manual";
import { type OpenSketch, revealSpan } from "../open-sketch";
import { Panel } from "../panel";
import { listUnsavedSchemaWarnings } from "../sandbox/open-sandbox";
import { runWithErrorReporting, type Services } from "../services";
import { RehearsalRun } from "./rehearsal-run";
import {
  createDiagnosticViews,
  createScenarioGroups,
  findDefaultScenarioId,
  listFailures,
  markOutdated,
  type RehearsalAction,
  type RehearsalView,
  summarizeInputs,
} from "./view";

/** The inputs that the user has set. They persist across rehearsals of the same sketch. */
interface RehearsalInputs {
  readonly inputs: InputState;
  /** The lines for the serial port, as typed. */
  serialText: string;
  /** The sensors of the last build. */
  sensors: readonly Sensor[];
}

interface DisplayedRehearsal {
  readonly run: RehearsalRun;
  readonly tracker: SketchTracker;
  readonly inputSettings: RehearsalInputs;
  readonly unsavedWarnings: readonly string[];
  /** Set once the user has expanded or collapsed a scenario. */
  selection?: { readonly id: string | undefined };
}

/** The Rehearse command and its panel. A new rehearsal cancels the previous one. */
export class RehearsalPanel {
  private readonly panel: Panel<RehearsalView, RehearsalAction>;
  private readonly failures: TrackedDiagnostics;
  private displayed: DisplayedRehearsal | undefined;

  constructor(
    private readonly services: Services,
    private readonly compiler: Compiler,
    private readonly board: BoardPanel,
  ) {
    this.failures = new TrackedDiagnostics(services, "Rehearsal");
    this.panel = new Panel(services, {
      name: "rehearsal",
      title: "Rehearsal",
      onAction: (action) => this.displayed && this.handleAction(this.displayed, action),
      onClose: () => void this.displayed?.run.stop(),
      onRefresh: () => this.redraw(),
    });
  }

  /** Resolves once the rehearsal has started. */
  async rehearse(sketch: OpenSketch): Promise<void> {
    const previous = this.displayed;
    const virtualModel = getVirtualModel(sketch.analysis.model.board);
    const inputs = InputState.getOrCreate(sketch.uri.fsPath, virtualModel, previous?.inputSettings.inputs);
    const inputSettings =
      previous?.inputSettings.inputs === inputs ? previous.inputSettings : { inputs, serialText: "", sensors: [] };
    const run = new RehearsalRun(
      sketch,
      { ...inputs.controls, lines: splitSerialLines(inputSettings.serialText) },
      () => {
        inputSettings.sensors = run.build?.runnable?.stubs.sensors ?? inputSettings.sensors;
        this.redraw();
      },
    );
    this.displayed = {
      run,
      inputSettings,
      tracker: this.panel.trackSketch(sketch, "Rehearse Again"),
      unsavedWarnings: listUnsavedSchemaWarnings(sketch),
    };
    this.failures.set(sketch, []);
    this.panel.show(this.createView(this.displayed));
    await previous?.run.stop();
    void runWithErrorReporting(this.services, async () => {
      await run.start(this.compiler);
      if (!run.report) return;
      this.services.log.info(`Rehearsed ${sketch.uri.fsPath}: ${run.report.verdict}`);
      // The compiler shows its own errors.
      if (run.build?.runnable) this.failures.set(sketch, listFailures(sketch.input.sources, run.report));
    });
  }

  private redraw(): void {
    if (this.displayed) this.panel.update(this.createView(this.displayed));
  }

  private createView({ run, tracker, inputSettings, unsavedWarnings, selection }: DisplayedRehearsal): RehearsalView {
    const { sketch, report, isRunning, progress } = run;
    const { board, library } = sketch.analysis.model;
    const inputs = inputSettings.inputs.createView(inputSettings.sensors);
    return {
      isRunning,
      progress,
      inputs,
      verdict: report && tracker.changes.length > 0 ? markOutdated(run.status) : run.status,
      title: `Rehearsal of ${basename(sketch.uri.fsPath)}`,
      subtitle: `Virtual ${board.name} · ${library.name}`,
      diagnostics: [
        ...unsavedWarnings.map((message) => ({ severity: "warning" as const, message, seenIn: "", replay: undefined })),
        ...(report ? createDiagnosticViews(report).map((diagnostic) => tracker.relocate(diagnostic)) : []),
      ],
      groups: createScenarioGroups(run.scenarios, selection ? selection.id : findDefaultScenarioId(run.results)),
      notes: report?.notes ?? [],
      lines: inputSettings.serialText,
      inputsSummary: summarizeInputs(inputs, splitSerialLines(inputSettings.serialText)),
    };
  }

  private async handleAction(displayed: DisplayedRehearsal, action: RehearsalAction): Promise<void> {
    const { run, tracker, inputSettings } = displayed;
    switch (action.type) {
      case "cancel":
        return run.stop();
      case "again":
        return this.rehearse(await this.services.sketches.require(run.sketch.uri));
      case "help":
        return openManual(this.services, "rehearsal.md");
      case "test-connection":
        return vscode.commands.executeCommand("arduinoMysql.testConnection", run.sketch.uri);
      case "reveal":
        return revealSpan(tracker.current, getLineSpan(tracker.current.input.sources, action.location));
      case "replay":
        return this.replay(displayed, action.id);
      case "select":
        displayed.selection = { id: action.id };
        break;
      case "lines":
        inputSettings.serialText = action.text;
        break;
      default:
        inputSettings.inputs.set(action);
    }
    this.redraw();
  }

  /** Replays the rehearsed build, or the current sketch if anything has changed. */
  private async replay({ run, tracker }: DisplayedRehearsal, scenarioId: string): Promise<void> {
    const scenario = run.results.find(({ id }) => id === scenarioId);
    if (!scenario) return;
    await tracker.refresh();
    const { changes } = tracker;
    const replay = { scenario, userInputs: run.userInputs, changes };
    if (changes.length === 0) return this.board.replay(run.sketch, replay, run.build);
    return this.board.replay(await this.services.sketches.require(run.sketch.uri), replay);
  }
}

function splitSerialLines(serialText: string): string[] {
  return serialText === "" ? [] : serialText.replace(/\r?\n$/, "").split(/\r?\n/);
}
