import { type ChildProcess, execFile } from "node:child_process";
import { once } from "node:events";
import { promisify } from "node:util";

const execFileAsync = promisify(execFile);

/** Kills `child` and its descendants, and resolves when `child` has exited. */
export async function killProcessTree(child: ChildProcess): Promise<void> {
  const { pid } = child;
  if (pid === undefined || child.exitCode !== null || child.signalCode !== null) return;
  const exited = once(child, "exit");
  if (process.platform === "win32") {
    await execFileAsync("taskkill", ["/pid", String(pid), "/t", "/f"], { windowsHide: true }).catch(() => child.kill());
  } else {
    for (const member of await suspendProcessTree(pid)) sendSignal(member, "SIGKILL");
  }
  await exited;
}

/**
 * Sends SIGSTOP to `rootPid` and its descendants, so that none forks or is reparented, and returns their PIDs. A signal
 * to the process group would miss the compilers, since arduino-cli gives each a group of its own.
 */
async function suspendProcessTree(rootPid: number): Promise<Set<number>> {
  const tree = new Set<number>();
  for (let found = [rootPid]; found.length > 0; ) {
    for (const pid of found) {
      tree.add(pid);
      sendSignal(pid, "SIGSTOP");
    }
    const { stdout } = await execFileAsync("ps", ["-A", "-o", "pid=", "-o", "ppid="]).catch(() => ({ stdout: "" }));
    const processes = Array.from(
      stdout.matchAll(/(\d+) +(\d+)/g),
      ([, pid, parent]) => [Number(pid), Number(parent)] as const,
    );
    found = processes.filter(([pid, parent]) => tree.has(parent) && !tree.has(pid)).map(([pid]) => pid);
  }
  return tree;
}

function sendSignal(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch {
    // The process has already exited.
  }
}
