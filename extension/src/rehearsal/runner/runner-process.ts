import { type ChildProcess, fork } from "node:child_process";
import { InputError } from "../../base/input-error";
import { getPackagePath } from "../../project/package-root";
import type { Backend } from "../../sandbox/backend";
import type { Sandbox } from "../../sandbox/contract";
import type { SandboxPlan } from "../../sandbox/plan";
import type { RunConfig, RunTrace } from "../run-types";
import type { RunProgress, SimulationConfig } from "./scenario-run";

/** After this time the process is killed, and its sandbox exits by itself. */
const CLOSE_TIMEOUT_MS = 5000;

export interface RunnerSetup {
  readonly simulation: SimulationConfig;
  readonly plan: SandboxPlan;
  readonly backend: Backend;
}

export type SandboxFacts = Pick<Sandbox, "title" | "problems">;

/** The first request is the `RunnerSetup`. */
export type RunnerRequest = RunnerSetup | RunConfig | "close";

export type RunnerResponse =
  | ({ readonly type: "ready" } & SandboxFacts)
  | { readonly type: "trace"; readonly trace: RunTrace }
  | { readonly type: "progress"; readonly progress: RunProgress }
  | { readonly type: "error"; readonly message: string; readonly isInputError: boolean };

/** A child process that holds the sandbox and the board, and executes one `RunConfig` at a time. */
export class ScenarioRunnerProcess {
  private readonly child: ChildProcess;
  private readonly exited: Promise<void>;
  private readonly failed: Promise<never>;
  private onResponse: (response: RunnerResponse) => void = () => {};

  constructor(setup: RunnerSetup, signal: AbortSignal, onProgress?: (progress: RunProgress) => void) {
    signal.throwIfAborted();
    const child = fork(getPackagePath("dist", "runner.worker.js"), [], {
      execArgv: [],
      env: { ...process.env, ELECTRON_RUN_AS_NODE: "1" },
      serialization: "advanced",
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    this.child = child;
    this.exited = new Promise((resolve) =>
      child.once("exit", () => resolve()).on("error", () => child.pid ?? resolve()),
    );
    this.failed = new Promise((_, reject) => {
      const onAbort = (): void => reject(signal.reason);
      signal.addEventListener("abort", onAbort);
      void this.exited.then(() => {
        signal.removeEventListener("abort", onAbort);
        reject(
          new InputError(
            "The rehearsal process exited unexpectedly. It needs 1 GB of free memory. Close other programs, and try again.",
          ),
        );
      });
      child.on("message", (message: RunnerResponse) => {
        if (message.type === "error")
          reject(message.isInputError ? new InputError(message.message) : new Error(message.message));
        else if (message.type === "progress") onProgress?.(message.progress);
        else this.onResponse(message);
      });
    });
    this.post(setup);
    this.failed.catch(() => {});
  }

  /** Await it once, before the first `run`. */
  waitUntilReady(): Promise<SandboxFacts> {
    return this.waitForResponse("ready");
  }

  async run(config: RunConfig): Promise<RunTrace> {
    this.post(config);
    return (await this.waitForResponse("trace")).trace;
  }

  /** Resolves when the process and the sandbox have exited. */
  async close(): Promise<void> {
    this.post("close");
    const timer = setTimeout(() => this.child.kill("SIGKILL"), CLOSE_TIMEOUT_MS);
    await this.exited;
    clearTimeout(timer);
  }

  private post(message: RunnerRequest): void {
    // The `exit` event reports a failed send.
    this.child.send(message, () => {});
  }

  private waitForResponse<Type extends RunnerResponse["type"]>(
    type: Type,
  ): Promise<Extract<RunnerResponse, { type: Type }>> {
    const response = new Promise<Extract<RunnerResponse, { type: Type }>>((resolve) => {
      this.onResponse = (message): void => {
        if (message.type === type) resolve(message as Extract<RunnerResponse, { type: Type }>);
      };
    });
    return Promise.race([this.failed, response]);
  }
}
