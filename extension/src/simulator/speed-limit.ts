import type { SimulationClock } from "./simulation-clock";

/** A board that has fallen behind may catch up at most this much real time. */
const MAX_CREDIT_MS = 100;
/** Time is granted in steps of this length, so that a waiting board does not keep a CPU core busy. */
const STEP_MS = 10;

/** Keeps board time from running more than a factor faster than real time. */
export class SpeedLimit {
  private factor = Number.POSITIVE_INFINITY;
  private allowedMs = 0;
  private grantedAt = 0;

  constructor(private readonly clock: SimulationClock) {}

  set(factor: number): void {
    this.factor = factor;
    this.allowedMs = this.clock.ms;
    this.grantedAt = performance.now();
  }

  get horizonMs(): number {
    const { factor } = this;
    if (factor === Number.POSITIVE_INFINITY) return factor;
    const elapsed = performance.now() - this.grantedAt;
    if (elapsed >= STEP_MS) {
      this.allowedMs = Math.min(this.allowedMs + elapsed * factor, this.clock.ms + MAX_CREDIT_MS * factor);
      this.grantedAt += elapsed;
    }
    return this.allowedMs;
  }
}
