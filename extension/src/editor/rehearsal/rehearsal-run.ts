import * as vscode from "vscode";
import { getErrorMessage, InputError } from "../../base/input-error";
import { type RehearsalOptions, rehearse } from "../../rehearsal/rehearse";
import type { RehearsalReport, ScenarioName, ScenarioResult } from "../../rehearsal/report";
import { SCENARIOS } from "../../rehearsal/scenarios";
import type { BoardBuild } from "../../simulator/build-for-board";
import type { Compiler } from "../board/compiler";
import { INPUT_CONTROLS_HINT } from "../board/input-state";
import { createDialogConsent } from "../download-consent";
import type { OpenSketch } from "../open-sketch";
import { createStatusView, type StatusView } from "./view";

const COMPILING: StatusView = {
  tone: "skip",
  label: "Compiling…",
  message: "The first compilation can take a minute.",
};
const RUNNING: StatusView = {
  tone: "skip",
  label: "Rehearsing…",
  message: "The sketch runs against simulated faults in a sandbox. Your server is not used.",
};
const CANCELLED: StatusView = { tone: "skip", label: "Cancelled", message: "The rehearsal has no result." };

/** One rehearsal, from the compilation to the report. */
export class RehearsalRun {
  status = COMPILING;
  isRunning = true;
  build: BoardBuild | undefined;
  report: RehearsalReport | undefined;
  private readonly finishedScenarios: ScenarioResult[] = [];
  private readonly abortController = new AbortController();
  private finished: Promise<void> = Promise.resolve();

  constructor(
    readonly sketch: OpenSketch,
    readonly userInputs: RehearsalOptions["userInputs"],
    private readonly onChange: () => void,
  ) {}

  get results(): readonly ScenarioResult[] {
    return this.report?.scenarios ?? this.finishedScenarios;
  }

  /** The results, and while the rehearsal runs also the pending scenarios. */
  get scenarios(): readonly (ScenarioName | ScenarioResult)[] {
    if (this.status !== RUNNING) return this.results;
    return SCENARIOS.map((name) => this.results.find(({ id }) => id === name.id) ?? name);
  }

  get progress(): { done: number; total: number } | undefined {
    return this.status === RUNNING ? { done: this.results.length, total: SCENARIOS.length } : undefined;
  }

  /** Compiles and rehearses the sketch. Resolves when the rehearsal has ended. */
  start(compiler: Compiler): Promise<void> {
    const task = this.compileAndRehearse(compiler).catch((error: unknown) => {
      const isCancelled = this.abortController.signal.aborted || error instanceof vscode.CancellationError;
      this.status = isCancelled ? CANCELLED : { tone: "warn", label: "Not rehearsed", message: getErrorMessage(error) };
      if (!isCancelled && !(error instanceof InputError)) throw error;
    });
    this.finished = task
      .catch(() => {})
      .then(() => {
        this.isRunning = false;
        this.onChange();
      });
    return task;
  }

  /** Resolves when the compiler, the board and the sandbox have exited. */
  stop(): Promise<void> {
    this.abortController.abort();
    return this.finished;
  }

  private async compileAndRehearse(compiler: Compiler): Promise<void> {
    const { signal } = this.abortController;
    signal.throwIfAborted();
    this.build = await compiler.compileForBoard(this.sketch, signal);
    signal.throwIfAborted();
    this.status = RUNNING;
    this.onChange();
    this.report = await rehearse(this.sketch, this.build, {
      signal,
      userInputs: this.userInputs,
      consent: createDialogConsent(signal),
      inputControls: INPUT_CONTROLS_HINT,
      onScenario: (result) => {
        this.finishedScenarios.push(result);
        this.onChange();
      },
    });
    this.status = createStatusView(this.report);
  }
}
