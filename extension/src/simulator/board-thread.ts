import { Worker } from "node:worker_threads";
import { getPackagePath } from "../project/package-root";
import type { RunRecord } from "./run-log";
import type { ControlChange, RunOutcome } from "./types";
import type { BoardSetup } from "./virtual-board";

/** A thread that has not stopped after this time is terminated. */
const STOP_TIMEOUT_MS = 3000;

export type WorkerRequest = ControlChange | "stop";

export interface BoardStatus {
  readonly record: RunRecord;
  readonly outcome: RunOutcome;
}

/** Runs a simulation in a worker thread. The thread's sockets close when it exits. */
export class BoardThread {
  /** Settles when the thread has exited. The last status before that is the final one. */
  readonly ended: Promise<void>;
  private readonly worker: Worker;

  constructor(setup: BoardSetup, onStatus: (status: BoardStatus) => void) {
    this.worker = new Worker(getPackagePath("dist", "board.worker.js"), { workerData: setup });
    this.worker.on("message", onStatus);
    this.ended = new Promise((resolve, reject) => this.worker.once("error", reject).once("exit", () => resolve()));
  }

  control(change: ControlChange): void {
    this.post(change);
  }

  async stop(): Promise<void> {
    this.post("stop");
    const timer = setTimeout(() => void this.worker.terminate(), STOP_TIMEOUT_MS);
    await this.ended.finally(() => clearTimeout(timer));
  }

  private post(request: WorkerRequest): void {
    this.worker.postMessage(request);
  }
}
