import { fork, type Serializable } from "node:child_process";
import { randomBytes } from "node:crypto";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { InputError } from "../base/input-error";
import { createRpc } from "../base/rpc";
import { getPackagePath } from "../project/package-root";
import { type Backend, formatStartFailure } from "./backend";
import type { HostApi, StartedServer } from "./host-messages";

/** A server on loopback that only this sandbox can log in to. */
export interface HostedServer {
  readonly port: number;
  readonly password: string;
  /** The second call during one statement cancels it. It has no effect on an installed server, which accepts KILL. */
  cancelStatement(session: number): void;
  /** Resolves when its processes and files are gone. */
  stop(): Promise<void>;
}

/** Starts the server in a child process. Aborting `signal` stops it, also after it has started. */
export async function startHostedServer(backend: Backend, signal: AbortSignal | undefined): Promise<HostedServer> {
  signal?.throwIfAborted();
  // The child is detached, so that it can still clean up after its parent is killed.
  const options = { detached: true, windowsHide: true, cwd: tmpdir() };
  const child = fork(getPackagePath("dist", "sandbox.worker.js"), [], {
    ...options,
    execArgv: [],
    env: { ...process.env, ELECTRON_RUN_AS_NODE: "1" },
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  let started: StartedServer | undefined;
  const ended = new Promise<void>((resolve) => {
    child.on("error", () => child.pid ?? resolve());
    child.once("exit", (status) => resolve(status === 0 ? undefined : removeOrphanedServer(started)));
  });
  const stop = (): Promise<void> => {
    signal?.removeEventListener("abort", stop);
    if (child.connected) child.disconnect();
    return ended;
  };
  signal?.addEventListener("abort", stop);
  const password = randomBytes(16).toString("hex");
  const host = createRpc<HostApi>({
    postMessage: (message) => child.connected && child.send(message as Serializable),
    on: (event, listener) => child.on(event, listener),
  });
  const response = (await Promise.race([host.startServer(backend, password), ended])) ?? {
    failure: "The host process exited without a response.",
  };
  if ("failure" in response || signal?.aborted) await stop();
  signal?.throwIfAborted();
  if ("failure" in response) throw new InputError(formatStartFailure(backend, response.failure));
  started = response;
  const cancelStatement = (session: number): void => void host.cancelStatement(session);
  return { port: response.port, password, cancelStatement, stop };
}

/** Removes the process and files of a server whose host process was killed. */
async function removeOrphanedServer(server: StartedServer | undefined): Promise<void> {
  try {
    if (server?.pid) process.kill(server.pid, "SIGKILL");
  } catch {
    // The server has already exited.
  }
  if (server?.directory)
    await rm(server.directory, { recursive: true, force: true, maxRetries: 10 }).catch(() => undefined);
}
