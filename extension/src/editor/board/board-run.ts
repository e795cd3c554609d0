import { basename } from "node:path";
import * as vscode from "vscode";
import { formatClockTime } from "../../base/format";
import { getErrorMessage, InputError } from "../../base/input-error";
import { getVirtualModel, type VirtualModel } from "../../simulator/board-models";
import type { BoardStatus } from "../../simulator/board-thread";
import type { BoardBuild, CompiledSketch } from "../../simulator/build-for-board";
import { describeTraffic } from "../../simulator/diagnostics/traffic-diagnostics";
import { describeStubs, MODEL_NOTE } from "../../simulator/diagnostics/wording";
import { usesMysqlLibrary } from "../../simulator/sketch-target";
import type { Sensor } from "../../simulator/stubs/sensors";
import type { OpenSketch } from "../open-sketch";
import { BUNDLED_CONNECTOR_NOTE, findFirstError } from "./compiler";
import { type BoardView, type PanelDiagnostic, toNoticeDiagnostic, toStatementRow } from "./view";

const STOP_LABELS = { time: "Stopped", "out-of-memory": "Out of memory", crash: "Crashed" };

/** One run of a sketch in the Virtual Board panel, from compilation to the end of the simulation. */
export abstract class BoardRun {
  readonly virtualModel: VirtualModel;
  protected readonly setupDiagnostics: PanelDiagnostic[] = [];
  protected phase: "compiling" | "preparing" | "running" | "over" = "compiling";
  protected status: BoardStatus | undefined;
  private readonly abortController = new AbortController();
  private runnable: CompiledSketch | undefined;
  private finished: Promise<void> = Promise.resolve();

  constructor(
    readonly sketch: OpenSketch,
    protected readonly onChange: () => void,
  ) {
    this.virtualModel = getVirtualModel(sketch.analysis.model.board);
  }

  /** The part of the subtitle that says which database receives the sketch's statements. */
  protected abstract get destinationText(): string | undefined;
  /** The diagnostics of the simulation so far. */
  protected abstract get runDiagnostics(): readonly PanelDiagnostic[];
  /** Runs the simulation. Settles once every thread and process that it started has exited. */
  protected abstract execute(build: BoardBuild, runnable: CompiledSketch, signal: AbortSignal): Promise<void>;

  get sensors(): readonly Sensor[] {
    return this.runnable?.stubs.sensors ?? [];
  }

  get view(): Omit<BoardView, "switches" | "inputs" | "stored"> {
    const { record, outcome } = this.status ?? {};
    const { model } = this.sketch.analysis;
    const flash = this.runnable?.flashBytes && `${this.runnable.flashBytes} bytes of flash`;
    return {
      title: basename(this.sketch.uri.fsPath),
      status: this.statusText,
      subtitle: [`Virtual ${model.board.name}`, flash, this.destinationText].filter(Boolean).join(" · "),
      traffic: outcome && usesMysqlLibrary(model) ? describeTraffic(outcome.traffic) : undefined,
      canStop: this.phase !== "over",
      isRunning: this.phase === "running",
      diagnostics: [
        ...this.runDiagnostics,
        ...this.setupDiagnostics,
        ...(record?.notices.map(toNoticeDiagnostic) ?? []),
      ],
      serial: record?.serial ?? "",
      statements: record?.exchanges.map(toStatementRow) ?? [],
      modelNote: this.virtualModel.engine === "wasm" ? MODEL_NOTE : undefined,
      sram: this.virtualModel.sramBytes,
      memory: outcome?.memory,
      samples: record?.samples ?? [],
    };
  }

  /** Compiles and runs the sketch. Resolves when the run has ended. */
  start(compile: (signal: AbortSignal) => Promise<BoardBuild>): Promise<void> {
    const task = this.compileAndExecute(compile).catch((error: unknown) => {
      if (this.abortController.signal.aborted || error instanceof vscode.CancellationError) return;
      this.setupDiagnostics.push({ severity: "error", message: getErrorMessage(error) });
      if (!(error instanceof InputError)) throw error;
    });
    this.finished = task.catch(() => {}).then(() => this.setPhase("over"));
    return task;
  }

  /** Resolves when the compiler, the board's thread, its sockets and the sandbox are closed. */
  stop(): Promise<void> {
    this.abortController.abort();
    return this.finished;
  }

  protected setPhase(phase: BoardRun["phase"]): void {
    this.phase = phase;
    this.onChange();
  }

  private get statusText(): string {
    const outcome = this.status?.outcome;
    if (this.phase === "compiling") return "Compiling…";
    if (this.phase === "preparing") return "Starting the sandbox…";
    if (this.phase === "running") return `Running, ${formatClockTime(outcome?.ms ?? 0)}`;
    return outcome ? `${STOP_LABELS[outcome.stop]} at ${formatClockTime(outcome.ms)}` : "Not started";
  }

  private async compileAndExecute(compile: (signal: AbortSignal) => Promise<BoardBuild>): Promise<void> {
    const { signal } = this.abortController;
    signal.throwIfAborted();
    const build = await compile(signal);
    signal.throwIfAborted();
    if (!build.runnable) {
      const { message, file, line = 1 } = findFirstError(build) ?? {};
      const location = file === undefined ? undefined : { file, line };
      this.setupDiagnostics.push({ severity: "error", message: `The sketch does not compile: ${message}`, location });
      return;
    }
    if (build.usedBundledConnector) this.setupDiagnostics.push({ severity: "info", message: BUNDLED_CONNECTOR_NOTE });
    const { program, stubs } = build.runnable;
    if (stubs.names.length > 0) {
      this.setupDiagnostics.push({
        severity: "info",
        message: describeStubs(stubs.names, program.engine === "wasm"),
      });
    }
    this.runnable = build.runnable;
    await this.execute(build, build.runnable, signal);
  }
}
