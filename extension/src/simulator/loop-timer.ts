/** Measures the longest pass of loop() in board time, without the sketch's own delay() and sleep. */
export class LoopTimer {
  private maxMs: number | undefined;
  /** The start of the running pass, moved later by each pause. Undefined between passes. */
  private passStartMs: number | undefined;
  private pauseStartMs: number | undefined;
  private pauseDepth = 0;

  constructor(private readonly getTimeMs: () => number) {}

  /** Includes the running pass, which may never end. Undefined before the first pass. */
  get maxLoopMs(): number | undefined {
    if (this.passStartMs === undefined) return this.maxMs;
    return Math.max(this.maxMs ?? 0, (this.pauseStartMs ?? this.getTimeMs()) - this.passStartMs);
  }

  startPass(): void {
    this.passStartMs = this.getTimeMs();
  }

  /** Also for a restart, which ends the pass and any pause in it. */
  endPass(): void {
    this.maxMs = this.maxLoopMs;
    this.passStartMs = undefined;
    this.pauseStartMs = undefined;
    this.pauseDepth = 0;
  }

  /** Pauses nest, since a timer callback may call delay() during a delay(). */
  pause(): void {
    if (this.pauseDepth++ === 0) this.pauseStartMs = this.getTimeMs();
  }

  resume(): void {
    if (this.pauseStartMs === undefined || --this.pauseDepth > 0) return;
    if (this.passStartMs !== undefined) this.passStartMs += this.getTimeMs() - this.pauseStartMs;
    this.pauseStartMs = undefined;
  }
}
