import { Worker } from "node:worker_threads";
import { getPackagePath } from "../../project/package-root";
import type { SliceReport, ThreadRequest, ThreadSetup, TimeSlice } from "./messages";

/**
 * A thread that runs one sketch at a time. It is reused, since Node can abort the whole process when a thread exits
 * while V8 is still optimizing its code.
 */
export class SketchThread {
  private static idle: SketchThread | undefined;
  private readonly wakeFlag = new Int32Array(new SharedArrayBuffer(4));
  private readonly worker = new Worker(getPackagePath("dist", "sketch.worker.js"), { workerData: this.wakeFlag });
  private slice: { resolve(report: SliceReport): void; reject(error: unknown): void } | undefined;
  private failure: unknown;

  private constructor() {
    this.worker.on("message", (report: SliceReport) => this.slice?.resolve(report));
    this.worker.on("error", (error) => {
      this.failure = error;
      this.slice?.reject(error);
    });
  }

  static powerOn(setup: ThreadSetup): SketchThread {
    const { idle } = SketchThread;
    const thread = idle && !idle.failure ? idle : new SketchThread();
    SketchThread.idle = undefined;
    thread.worker.ref();
    thread.post(setup);
    return thread;
  }

  runSlice(slice: TimeSlice): Promise<SliceReport> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      this.slice = { resolve, reject };
      this.post(slice);
    });
  }

  /** Call it only between two time slices. */
  async powerOff(): Promise<void> {
    this.post("power-off");
    this.worker.unref();
    const older = SketchThread.idle;
    SketchThread.idle = this;
    await older?.worker.terminate();
  }

  private post(message: ThreadRequest): void {
    this.worker.postMessage(message);
    Atomics.store(this.wakeFlag, 0, 1);
    Atomics.notify(this.wakeFlag, 0);
  }
}
