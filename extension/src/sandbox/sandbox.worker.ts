// The process that hosts a sandbox's server. It cleans up when the IPC channel closes, however its parent ends.

import { getErrorMessage } from "../base/input-error";
import { createRpc } from "../base/rpc";
import { startEmbedded } from "./embedded/start-embedded";
import type { HostApi, RunningServer } from "./host-messages";
import { startInstalled } from "./installed/start-installed";

const abortController = new AbortController();
const { signal } = abortController;
for (const event of ["disconnect", "SIGINT", "SIGTERM", "SIGHUP"]) process.on(event, () => abortController.abort());

let starting: Promise<RunningServer> | undefined;

const api: HostApi = {
  async startServer(backend, password) {
    starting =
      backend.kind === "installed"
        ? startInstalled(backend, password, signal)
        : startEmbedded(backend.directory, password, signal);
    try {
      const { port, pid, directory } = await starting;
      return { port, pid, directory };
    } catch (error) {
      return { failure: getErrorMessage(error) };
    }
  },
  cancelStatement: (session) => void starting?.then((server) => server.cancelStatement?.(session)),
};

createRpc(
  {
    // With a callback, sending on a closed channel is not an uncaught error.
    postMessage: (message) => process.send?.(message, undefined, undefined, () => {}),
    on: (event, listener) => process.on(event, listener),
  },
  api,
);

async function stopServer(): Promise<void> {
  await (await starting)?.stop();
}

signal.addEventListener("abort", () => void Promise.allSettled([stopServer()]).then(() => process.exit()));
