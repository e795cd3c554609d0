// The entry point of a `ScenarioRunnerProcess`.

import { on } from "node:events";
import { getErrorMessage, InputError } from "../../base/input-error";
import { exitWithParent } from "../../project/exit-with-parent";
import { startSandbox } from "../../sandbox/start";
import type { RunConfig } from "../run-types";
import type { RunnerRequest, RunnerResponse, RunnerSetup } from "./runner-process";
import { ScenarioRun } from "./scenario-run";

const closing = new AbortController();
const requests = on(process, "message");

function postResponse(message: RunnerResponse): Promise<unknown> {
  return new Promise((resolve) => process.send?.(message, resolve));
}

async function receiveRequest(): Promise<RunnerRequest> {
  return (await requests.next()).value[0];
}

async function main(): Promise<void> {
  const { simulation, plan, backend } = (await receiveRequest()) as RunnerSetup;
  const sandbox = await startSandbox(plan, backend, closing.signal);
  try {
    await postResponse({ type: "ready", title: sandbox.title, problems: sandbox.problems });
    let isSandboxUsed = false;
    for (let request = await receiveRequest(); request !== "close"; request = await receiveRequest()) {
      if (isSandboxUsed) await sandbox.reset();
      isSandboxUsed = true;
      closing.signal.throwIfAborted();
      const run = new ScenarioRun(simulation, sandbox, request as RunConfig);
      const trace = await run.run(closing.signal, (progress) => void postResponse({ type: "progress", progress }));
      await postResponse({ type: "trace", trace });
    }
  } finally {
    await sandbox.close();
  }
}

process.on("message", (request: RunnerRequest) => {
  if (request === "close") closing.abort();
});
// Ctrl+C reaches the parent too, which then closes this process cleanly.
process.on("SIGINT", () => {});
// The sandbox exits by itself when this process exits.
exitWithParent();

void main()
  .catch((error: unknown) => {
    const isInputError = error instanceof InputError;
    return postResponse({
      type: "error",
      isInputError,
      message: (!isInputError && (error as Error).stack) || getErrorMessage(error),
    });
  })
  .finally(() => process.exit());
