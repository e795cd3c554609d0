import type { StatementHooks } from "../../sandbox/contract";
import { adjustForSandbox } from "../../sandbox/run-diagnostics";
import { formatAddress } from "../../server/address";
import { type BoardStatus, BoardThread } from "../../simulator/board-thread";
import type { BoardBuild, CompiledSketch } from "../../simulator/build-for-board";
import { diagnoseRun } from "../../simulator/diagnostics/diagnose-run";
import type { RunDiagnostic } from "../../simulator/diagnostics/run-diagnostic";
import { createBoardSetup } from "../../simulator/run-simulation";
import type { ControlChange, Endpoint, ServerEndpoint } from "../../simulator/types";
import { getSecrets } from "../../sketch/secrets";
import type { OpenSketch } from "../open-sketch";
import { listUnsavedSchemaWarnings, openSandbox } from "../sandbox/open-sandbox";
import { BoardRun } from "./board-run";
import { type StoredRowsView, WrittenTables } from "./written-tables";

/** Undefined for a sketch that uses no MySQL library. */
export type RunDestination = "sandbox" | Endpoint | undefined;

/** An interactive run, which continues until the user stops it. */
export class LiveRun extends BoardRun {
  private thread: BoardThread | undefined;
  private latestDiagnostics: readonly RunDiagnostic[] = [];
  private writtenTables: WrittenTables | undefined;
  /** Set if the sandbox's server exits during the run. Later login failures are not reported as the sketch's. */
  private sandboxError: Error | undefined;
  /** A message for each statement that the sandbox rejected but the user's server may accept. */
  private readonly limitMessages: string[] = [];

  /** `getControls` is called when the board starts. */
  constructor(
    sketch: OpenSketch,
    readonly destination: RunDestination,
    private readonly getControls: () => ControlChange,
    onChange: () => void,
  ) {
    super(sketch, onChange);
  }

  get stored(): StoredRowsView | undefined {
    return this.writtenTables?.view;
  }

  control(change: ControlChange): void {
    this.thread?.control(change);
  }

  protected get destinationText(): string | undefined {
    const { destination } = this;
    if (destination === "sandbox") return "in the sandbox, so your data is not touched";
    return destination && `writes to ${formatAddress(destination)} are real`;
  }

  protected get runDiagnostics(): readonly RunDiagnostic[] {
    const { latestDiagnostics, status, limitMessages } = this;
    const isInSandbox = status && this.destination === "sandbox";
    return isInSandbox ? adjustForSandbox(latestDiagnostics, limitMessages, status.outcome.traffic) : latestDiagnostics;
  }

  protected async execute(_build: BoardBuild, runnable: CompiledSketch, signal: AbortSignal): Promise<void> {
    if (this.destination !== "sandbox") return this.runBoard(runnable, this.destination, signal);
    this.setPhase("preparing");
    const hooks: StatementHooks = {
      after: async (request, result) => {
        if (result.kind === "error" && result.limit) this.limitMessages.push(result.limit);
        this.writtenTables?.recordStatement(request, result);
      },
      onServerExit: (error) => {
        this.sandboxError = error;
        void this.thread?.stop().catch(() => {});
      },
    };
    // Stopping aborts the sandbox only during its startup. After that it stays open until its last rows have been read.
    const startupController = new AbortController();
    signal.addEventListener("abort", () => this.writtenTables ?? startupController.abort());
    const sandbox = await openSandbox(this.sketch, startupController.signal);
    try {
      const listener = await sandbox.listen({ hooks });
      const problems = [...listUnsavedSchemaWarnings(this.sketch), ...sandbox.problems];
      this.setupDiagnostics.push(...problems.map((message) => ({ severity: "warning" as const, message })));
      this.writtenTables = await WrittenTables.watch(sandbox, getSecrets(this.sketch.analysis), this.onChange);
      await this.runBoard(runnable, listener, signal);
      if (this.sandboxError) throw this.sandboxError;
    } finally {
      await this.writtenTables?.flush();
      await sandbox.close();
    }
  }

  private async runBoard(
    { program, locator }: CompiledSketch,
    server: ServerEndpoint | undefined,
    signal: AbortSignal,
  ): Promise<void> {
    signal.throwIfAborted();
    const { analysis } = this.sketch;
    let pendingUpdate = Promise.resolve();
    const showStatus = async (status: BoardStatus, hasEnded: boolean): Promise<void> => {
      const context = { model: analysis.model, locator, server: this.sandboxError ? undefined : server, hasEnded };
      this.latestDiagnostics = await diagnoseRun(status.outcome, context);
      this.status = status;
      this.onChange();
    };
    const setup = { ...createBoardSetup(analysis, program, server), controls: this.getControls() };
    const thread = new BoardThread(setup, (status) => {
      pendingUpdate = pendingUpdate.then(() => showStatus(status, false));
    });
    this.thread = thread;
    // A failure of the thread is reported once, through `ended`.
    signal.addEventListener("abort", () => void thread.stop().catch(() => {}));
    this.setPhase("running");
    await thread.ended;
    await pendingUpdate;
    if (this.status) await showStatus(this.status, true);
  }
}
