/** Runs one task at a time. Starting a task cancels the previous one. */
export class LatestTaskRunner {
  private current: AbortController | undefined;

  /** `onEnd` is called unless a newer task has started. */
  async run(task: (signal: AbortSignal) => Promise<void>, onEnd: (cancelled: boolean) => void): Promise<void> {
    this.cancel();
    const controller = new AbortController();
    this.current = controller;
    try {
      await task(controller.signal);
    } catch (error) {
      if (!controller.signal.aborted) throw error;
    } finally {
      if (this.current === controller) onEnd(controller.signal.aborted);
    }
  }

  cancel(): void {
    this.current?.abort();
  }
}
