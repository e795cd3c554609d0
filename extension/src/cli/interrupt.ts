import { EXIT_INTERRUPTED } from "./output";

/** The first Ctrl+C aborts `signal`, so that `work` can cancel its statement on the server. A second ends the process. */
export async function runInterruptible(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  process.once("SIGINT", abort);
  try {
    await work(controller.signal);
  } catch (error) {
    if (!controller.signal.aborted) throw error;
    console.error("Cancelled.");
    process.exitCode = EXIT_INTERRUPTED;
  } finally {
    process.off("SIGINT", abort);
  }
}
