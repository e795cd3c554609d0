import { basename } from "node:path";
import * as vscode from "vscode";
import { formatAddress } from "../../server/address";
import { getVirtualModel } from "../../simulator/board-models";
import type { BoardBuild } from "../../simulator/build-for-board";
import { getLineSpan } from "../../simulator/compile/line-span";
import { usesMysqlLibrary } from "../../simulator/sketch-target";
import type { ControlChange, Endpoint } from "../../simulator/types";
import type { SketchTracker } from "../changes/sketch-tracker";
import { type OpenSketch, revealSpan } from "../open-sketch";
import { Panel } from "../panel";
import { chooseDatabase } from "../sandbox/choose-database";
import { chooseServer } from "../server/connection-options";
import { runWithErrorReporting, type Services } from "../services";
import type { Compiler } from "./compiler";
import { InputState } from "./input-state";
import { LiveRun, type RunDestination } from "./live-run";
import { type ReplayRequest, ReplayRun } from "./replay-run";
import { type BoardAction, type BoardView, SWITCHES, type Switches, toControls } from "./view";

type Run = LiveRun | ReplayRun;

interface TrackedRun {
  readonly run: Run;
  readonly tracker: SketchTracker;
}

const DATABASE_PROMPT = {
  title: "Run on Virtual Board",
  effect: "The sketch's writes are real, and nothing is undone.",
};
const ALL_OFF: Switches = { dropped: false, slow: false, split: false, realTime: false };

/** The window's one virtual board and its panel. Switches and inputs persist across restarts until the panel closes. */
export class BoardPanel {
  private readonly panel: Panel<BoardView, BoardAction>;
  private current: TrackedRun | undefined;
  private switches = ALL_OFF;
  private inputs: InputState | undefined;

  constructor(
    private readonly services: Services,
    private readonly compiler: Compiler,
  ) {
    this.panel = new Panel(services, {
      name: "board",
      title: "Virtual Board",
      onAction: (action) => this.handleAction(action),
      onClose: () => {
        void this.current?.run.stop();
        this.switches = ALL_OFF;
        this.inputs = undefined;
      },
      onRefresh: () => this.redraw(),
    });
  }

  /** Resolves once the run has started. `previousDestination` skips the prompts that the user has already answered. */
  async run(sketch: OpenSketch, previousDestination?: RunDestination): Promise<void> {
    // Throws for an unsupported board, so it comes before any prompt.
    const virtualModel = getVirtualModel(sketch.analysis.model.board);
    const destination = usesMysqlLibrary(sketch.analysis.model)
      ? await this.chooseDestination(sketch, previousDestination)
      : undefined;
    const inputs = InputState.getOrCreate(sketch.uri.fsPath, virtualModel, this.inputs);
    if (inputs !== this.inputs) this.switches = { ...ALL_OFF, realTime: this.switches.realTime };
    this.inputs = inputs;
    await this.startRun(
      new LiveRun(
        sketch,
        destination,
        () => this.controls,
        () => this.redraw(),
      ),
    );
  }

  /** Replays a rehearsal scenario. Compiles the sketch unless the rehearsed `build` is given. */
  async replay(sketch: OpenSketch, replay: ReplayRequest, build?: BoardBuild): Promise<void> {
    await this.startRun(new ReplayRun(sketch, replay, () => this.redraw()), build);
    this.panel.focus();
  }

  private async chooseDestination(sketch: OpenSketch, previousDestination: RunDestination): Promise<RunDestination> {
    if ((previousDestination ?? (await chooseDatabase(this.services, { sketch }, DATABASE_PROMPT))) === "sandbox")
      return "sandbox";
    const server = (await chooseServer(this.services, { sketch })).address;
    const isConfirmed =
      typeof previousDestination === "object" && formatAddress(server) === formatAddress(previousDestination);
    if (!isConfirmed) this.switches = { ...this.switches, realTime: await confirmWrites(sketch, server) };
    return server;
  }

  private async startRun(run: Run, build?: BoardBuild): Promise<void> {
    const previous = this.current;
    this.current = { run, tracker: this.panel.trackSketch(run.sketch, "Restart") };
    this.panel.show(this.createView(this.current));
    await previous?.run.stop();
    void runWithErrorReporting(this.services, () =>
      run.start(async (signal) => build ?? this.compiler.compileForBoard(run.sketch, signal)),
    );
  }

  private get controls(): ControlChange {
    return { ...toControls(this.switches), ...this.inputs?.controls };
  }

  private redraw(): void {
    if (this.current) this.panel.update(this.createView(this.current));
  }

  private createView({ run, tracker }: TrackedRun): BoardView {
    const { diagnostics, ...rest } = run.view;
    const view = { ...rest, diagnostics: diagnostics.map((diagnostic) => tracker.relocate(diagnostic)) };
    if (run instanceof ReplayRun) return { ...view, switches: [], inputs: undefined, stored: undefined };
    return {
      ...view,
      switches: SWITCHES.map((each) => ({ ...each, isOn: this.switches[each.id] })),
      inputs: this.inputs?.createView(run.sensors),
      stored: run.stored,
    };
  }

  private async handleAction(action: BoardAction): Promise<void> {
    if (!this.current) return;
    const { run, tracker } = this.current;
    const liveRun = run instanceof LiveRun ? run : undefined;
    switch (action.type) {
      case "stop":
        return run.stop();
      case "restart": {
        const sketch = await this.services.sketches.require(run.sketch.uri);
        if (run instanceof LiveRun) return this.run(sketch, run.destination);
        return this.replay(sketch, {
          ...run.replay,
          changes: [...new Set([...run.replay.changes, ...tracker.changes])],
        });
      }
      case "reveal":
        return revealSpan(tracker.current, getLineSpan(tracker.current.input.sources, action.location));
      case "serial":
        return liveRun?.control({ serial: `${action.line}\n` });
      case "switch":
        this.switches = { ...this.switches, [action.id]: action.isOn };
        break;
      default:
        this.inputs?.set(action);
    }
    liveRun?.control(this.controls);
    this.redraw();
  }
}

/** Asks the user to confirm real writes to `server`. Returns whether they chose to run in real time. */
async function confirmWrites(sketch: OpenSketch, server: Endpoint): Promise<boolean> {
  const detail =
    `Its writes are real: every INSERT, UPDATE and DELETE changes the data on ${formatAddress(server)}, and nothing is undone. ` +
    "The virtual board skips waiting, so it can write an hour's rows in a few seconds, unless you run it in real time.";
  const question = `Run ${basename(sketch.uri.fsPath)} on the virtual board?`;
  const choice = await vscode.window.showWarningMessage(question, { modal: true, detail }, "Run", "Run in Real Time");
  if (!choice) throw new vscode.CancellationError();
  return choice !== "Run";
}
