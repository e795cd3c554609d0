import { fork } from "node:child_process";
import { InputError } from "../../base/input-error";
import { getPackagePath } from "../../project/package-root";

export interface ProgramRequest {
  readonly program: string;
  readonly args: readonly string[];
  readonly env: NodeJS.ProcessEnv;
}

export interface ProgramResult {
  readonly succeeded: boolean;
  readonly stdout: string;
  readonly stderr: string;
}

export type SupervisorResponse = ProgramResult | { readonly spawnError: string };

/**
 * Runs `program` without a shell, as the child of a supervisor process. The supervisor kills the program's process tree
 * when `signal` aborts or this process ends in any way. After an abort, the promise rejects once the tree has exited.
 */
export function runProgram(
  program: string,
  args: readonly string[],
  signal?: AbortSignal,
  env: NodeJS.ProcessEnv = {},
): Promise<ProgramResult> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    // Detached, the supervisor survives a kill of this process's group, or of its job object on Windows.
    const options = { detached: true, windowsHide: true };
    const supervisor = fork(getPackagePath("dist", "supervisor.worker.js"), [], {
      ...options,
      execArgv: [],
      env: { ...process.env, ELECTRON_RUN_AS_NODE: "1" },
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    const rejectSpawn = (cause: string): void => reject(new InputError(`${program} could not be started: ${cause}`));
    const disconnect = (): void => void (supervisor.connected && supervisor.disconnect());
    let response: SupervisorResponse | undefined;
    signal?.addEventListener("abort", disconnect);
    supervisor.on("error", (error) => rejectSpawn(error.message));
    supervisor.on("message", (message: SupervisorResponse) => {
      response = message;
      disconnect();
    });
    supervisor.on("exit", () => {
      signal?.removeEventListener("abort", disconnect);
      if (signal?.aborted) reject(signal.reason);
      else if (!response) reject(new InputError(`${program} was terminated before it finished. Try again.`));
      else if ("spawnError" in response) rejectSpawn(response.spawnError);
      else resolve(response);
    });
    // The compiler's messages are parsed, so they must be in English.
    const request: ProgramRequest = {
      program,
      args,
      env: { ...process.env, ...env, LANGUAGE: "en", LC_MESSAGES: "C" },
    };
    // The `error` and `exit` events report a failed send.
    supervisor.send?.(request, () => {});
  });
}
