import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { getPackagePath } from "../../project/package-root";
import type { RunningServer } from "../host-messages";
import { STATEMENT_TIMEOUT_SECONDS } from "../server-options";
import { type CancellerBuffers, StatementCanceller } from "./statement-canceller";

export interface EmbeddedSetup {
  readonly directory: string;
  readonly password: string;
}

/** Runs the server in a worker thread, since a statement blocks it and this thread must watch the parent process. */
export async function startEmbedded(directory: string, password: string, signal: AbortSignal): Promise<RunningServer> {
  const worker = new Worker(getPackagePath("dist", "embedded.worker.js"), {
    workerData: { directory, password } satisfies EmbeddedSetup,
  });
  // An orderly exit would wait for the server's own threads.
  const stop = async (): Promise<void> => void process.kill(process.pid, "SIGKILL");
  signal.addEventListener("abort", stop);
  const [[port, parts]] = (await once(worker, "message")) as [[number, CancellerBuffers]];
  worker.on("error", stop).on("exit", stop);
  const canceller = new StatementCanceller(parts);
  let [observedCount, seconds] = [0, 0];
  setInterval(() => {
    const { session = 0, count = 0 } = canceller.running ?? {};
    seconds = count === observedCount ? seconds + 1 : 0;
    observedCount = count;
    if (seconds >= STATEMENT_TIMEOUT_SECONDS) canceller.cancel(session);
  }, 1000);
  let requestedCount: number | undefined;
  const cancelStatement = (targetSession: number): void => {
    const { session, count } = canceller.running ?? {};
    if (session !== targetSession) return;
    // Statements run one at a time, so this one may have only just started. It is canceled at the second request.
    if (count === requestedCount) canceller.cancel(session);
    requestedCount = count;
  };
  return { port, cancelStatement, stop };
}
