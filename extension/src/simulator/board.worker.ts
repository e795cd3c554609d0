// The entry point of a `BoardThread`.

import { setTimeout as sleep } from "node:timers/promises";
import { parentPort, workerData } from "node:worker_threads";
import type { WorkerRequest } from "./board-thread";
import { runSimulation } from "./run-simulation";
import type { BoardSetup } from "./virtual-board";

/** Node can abort the whole process when a thread exits while V8 is still optimizing its code. */
const EXIT_DELAY_MS = 150;

async function main(): Promise<void> {
  await runSimulation(workerData as BoardSetup, {
    onPowerOn: (board) =>
      parentPort?.on("message", (request: WorkerRequest) =>
        request === "stop" ? board.stop() : board.control(request),
      ),
    onStatus: (status) => parentPort?.postMessage(status),
  });
  await sleep(EXIT_DELAY_MS);
  parentPort?.close();
}

void main();
