import { Worker } from "node:worker_threads";

const POLL_INTERVAL_MS = 250;

/**
 * Ends this forked process when its parent ends. A busy main thread cannot handle `disconnect`, so a watchdog thread
 * also polls the parent's PID, which changes on reparenting. On Windows, the parent's job object kills the process.
 */
export function exitWithParent(): void {
  process.on("disconnect", () => process.exit());
  const watchdog = `setInterval(() => process.ppid === ${process.ppid} || process.kill(process.pid, "SIGKILL"), ${POLL_INTERVAL_MS})`;
  new Worker(watchdog, { eval: true }).unref();
}
