import { spawn } from "node:child_process";
import { once } from "node:events";
import { isAbsolute } from "node:path";
import { getErrorMessage } from "../src/base/input-error";
import { getPackagePath } from "../src/project/package-root";
import { findProgramIn, listPathDirectories } from "../src/sandbox/installed/system";

/** Returns the path of the first of `names` that is on PATH. */
export function findProgram(...names: string[]): string | undefined {
  return findProgramIn(listPathDirectories(), ...names);
}

export interface CommandOptions {
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
}

/** Runs `program` with inherited stdio, in the project root by default. Rejects unless it exits with status 0. */
export async function runCommand(
  program: string,
  args: readonly string[],
  options: CommandOptions = {},
): Promise<void> {
  const path = isAbsolute(program) ? program : (findProgram(program) ?? program);
  // Windows starts a batch file only through its shell.
  const shell = path.endsWith(".cmd");
  const quote = (word: string): string => (shell ? `"${word}"` : word);
  const child = spawn(quote(path), args.map(quote), {
    cwd: options.cwd ?? getPackagePath(),
    env: { ...process.env, ...options.env },
    stdio: "inherit",
    shell,
  });
  const [status, signal] = await once(child, "exit");
  if (status !== 0) throw new Error(`${[program, ...args].join(" ")} ended with ${signal ?? `status ${status}`}.`);
}

/** Runs a script's main function, and turns its failure into a message and status 1. */
export function runScript(main: () => Promise<unknown>): void {
  main().catch((error: unknown) => {
    console.error(getErrorMessage(error));
    process.exitCode = 1;
  });
}
