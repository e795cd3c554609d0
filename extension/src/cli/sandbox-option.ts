import { type Command, Option } from "commander";
import type { Sandbox } from "../sandbox/contract";
import type { SandboxPlan } from "../sandbox/plan";
import { createFlagConsent } from "./download-consent";
import type { LoadedSketch } from "./load-sketch";
import { addSchemaOption } from "./options";
import { escapeControlCharacters } from "./output";

export interface SandboxOptions {
  readonly sandbox?: boolean;
  readonly schema?: readonly string[];
  readonly download?: boolean;
}

export function addSandboxOptions(command: Command): Command {
  return addSchemaOption(command).addOption(
    new Option("--sandbox", "use a temporary server created from the schema").conflicts(["server", "user"]),
  );
}

/** Starts a sandbox for the sketch, and closes it when `work` settles. */
export async function withSandbox<T>(
  sketch: LoadedSketch,
  options: SandboxOptions,
  signal: AbortSignal,
  work: (sandbox: Sandbox, plan: SandboxPlan) => Promise<T>,
): Promise<T> {
  const [{ planSandbox }, { chooseBackend }, { startSandbox }] = await Promise.all([
    import("../sandbox/plan"),
    import("../sandbox/backend"),
    import("../sandbox/start"),
  ]);
  const plan = planSandbox(sketch);
  const backend = await chooseBackend(createFlagConsent(options.download, signal));
  // Ctrl+C aborts only the startup. Afterwards the sandbox stays open, so that an interrupted run can report its rows.
  const startupController = new AbortController();
  const abort = (): void => startupController.abort(signal.reason);
  signal.throwIfAborted();
  signal.addEventListener("abort", abort);
  const sandbox = await startSandbox(plan, backend, startupController.signal).finally(() =>
    signal.removeEventListener("abort", abort),
  );
  try {
    console.error(`note: The sandbox is ${sandbox.title}. Nothing is kept, and your server is not used.`);
    for (const problem of sandbox.problems) console.error(escapeControlCharacters(`note: ${problem}`));
    return await work(sandbox, plan);
  } finally {
    await sandbox.close();
  }
}
