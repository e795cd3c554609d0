import { type ChildProcess, fork } from "node:child_process";
import { InputError } from "../../../base/input-error";
import { getPackagePath } from "../../../project/package-root";

/** A warmed-up compiler process is much faster, but holds 500 MB, so it exits after this idle time. */
const IDLE_MS = 120_000;

/** The tool's whole file system, by absolute path. It has no access to the computer's files. */
export type VirtualFiles = ReadonlyMap<string, string | Uint8Array>;

/** The tool writes `/output`, and may list what it read in `/dependencies`. */
export interface ClangJob {
  readonly args: readonly string[];
  readonly files: VirtualFiles;
}

export interface ClangResult {
  /** Undefined when the job failed. */
  readonly output: Uint8Array | undefined;
  readonly messages: string;
  readonly dependencies: string;
}

let idle: { readonly child: ChildProcess; readonly timer: NodeJS.Timeout } | undefined;

/** Runs clang or its linker from the package in `directory`. Aborting `signal` kills it immediately. */
export async function runClang(
  directory: string,
  job: ClangJob,
  signal: AbortSignal | undefined,
): Promise<ClangResult> {
  signal?.throwIfAborted();
  const child = takeIdleProcess() ?? startCompilerProcess(directory);
  const abort = (): void => void child.kill("SIGKILL");
  signal?.addEventListener("abort", abort);
  try {
    const result = await new Promise<ClangResult>((resolve, reject) => {
      const fail = (): void => {
        const suggestion = `It needs 1 GB of free memory. If you have that, delete ${directory} to fetch it again.`;
        reject(
          signal?.aborted ? signal.reason : new InputError(`The compiler process exited unexpectedly. ${suggestion}`),
        );
      };
      child.on("message", resolve).on("exit", fail).on("error", fail).send(job);
    });
    keepIdleProcess(child);
    return result;
  } finally {
    signal?.removeEventListener("abort", abort);
  }
}

function startCompilerProcess(directory: string): ChildProcess {
  return fork(getPackagePath("dist", "clang.worker.js"), [directory], {
    execArgv: [],
    env: { ...process.env, ELECTRON_RUN_AS_NODE: "1" },
    serialization: "advanced",
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
}

function takeIdleProcess(): ChildProcess | undefined {
  const { child, timer } = idle ?? {};
  idle = undefined;
  clearTimeout(timer);
  if (!child?.connected) return undefined;
  child.ref();
  child.channel?.ref();
  return child;
}

/** The idle process does not keep this process alive, and exits with it. */
function keepIdleProcess(child: ChildProcess): void {
  takeIdleProcess()?.kill();
  for (const event of ["message", "exit"]) child.removeAllListeners(event);
  child.removeAllListeners("error").on("error", () => {});
  child.unref();
  child.channel?.unref();
  idle = { child, timer: setTimeout(() => takeIdleProcess()?.kill(), IDLE_MS).unref() };
}
