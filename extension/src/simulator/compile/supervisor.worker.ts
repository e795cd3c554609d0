// Runs one program for `runProgram`. The IPC channel closes however the parent ends, and the program is then killed.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { getErrorMessage } from "../../base/input-error";
import { killProcessTree } from "./kill-process-tree";
import type { ProgramRequest, SupervisorResponse } from "./run-program";

const shutdown = new AbortController();
const { signal } = shutdown;
for (const event of ["disconnect", "SIGINT", "SIGTERM", "SIGHUP"]) process.on(event, () => shutdown.abort());

async function superviseProgram(): Promise<void> {
  const [{ program, args, env }] = (await once(process, "message", { signal })) as [ProgramRequest];
  signal.throwIfAborted();
  const child = spawn(program, args, { env, stdio: ["ignore", "pipe", "pipe"], windowsHide: true });
  void Promise.all([once(child, "close"), text(child.stdout), text(child.stderr)]).then(
    ([[status], stdout, stderr]) => sendResponse({ succeeded: status === 0, stdout, stderr }),
    sendSpawnError,
  );
  await once(signal, "abort");
  await killProcessTree(child);
}

function sendResponse(response: SupervisorResponse): void {
  if (!signal.aborted) process.send?.(response, undefined, undefined, () => {});
}

function sendSpawnError(error: unknown): void {
  sendResponse({ spawnError: getErrorMessage(error) });
}

// After a response, the parent disconnects, which ends the event loop.
void superviseProgram().then(
  () => process.exit(),
  (error: unknown) => (signal.aborted ? process.exit() : sendSpawnError(error)),
);
