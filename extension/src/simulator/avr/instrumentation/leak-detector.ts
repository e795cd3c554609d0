import type { Leak } from "../../types";

const MIN_INCREASES = 3;
/** The rate is computed from this many latest increases, since a sketch may start to leak late. */
const RATE_WINDOW_SIZE = 60;
/** avr-libc's malloc() keeps this far from the stack. */
const MALLOC_MARGIN = 32;

export interface HeapSample {
  readonly ms: number;
  /** How many passes of loop() have allocated or freed so far. */
  readonly pass: number;
  readonly inUse: number;
}

/** Detects a heap that only grows, from one sample after each pass that used the heap. */
export class LeakDetector {
  /** The samples that the heap has never dropped below again, in strictly increasing order. */
  private readonly increases: HeapSample[] = [];
  /** The longest series of increases that was released again. A series of similar length is no evidence of a leak. */
  private longestReleased = 0;
  private latestPass = 0;

  add(sample: HeapSample): void {
    const { increases } = this;
    const before = increases.length;
    while ((increases.at(-1)?.inUse ?? -1) > sample.inUse) increases.pop();
    this.longestReleased = Math.max(this.longestReleased, before - increases.length);
    if (increases.at(-1)?.inUse !== sample.inUse) increases.push(sample);
    this.latestPass = sample.pass;
  }

  /** Undefined when there is no leak. `minFreeBytes` is the minimum free SRAM so far. */
  computeRate(nowMs: number, minFreeBytes: number): Omit<Leak, "trace"> | undefined {
    // The first sample has the allocations of setup(), and the second those that only the first pass makes.
    const steady = this.increases.slice(1).slice(-RATE_WINDOW_SIZE - 1);
    const [first, last] = [steady[0], steady.at(-1)];
    const count = steady.length - 1;
    if (!first || !last || count < Math.max(MIN_INCREASES, 2 * this.longestReleased)) return undefined;
    const getMaxGap = (getValue: (sample: HeapSample) => number): number =>
      Math.max(...steady.map((sample, index) => getValue(sample) - getValue(steady[index - 1] ?? sample)));
    const hasLevelledOff =
      nowMs - last.ms > 3 * getMaxGap((sample) => sample.ms) ||
      this.latestPass - last.pass > 3 * getMaxGap((sample) => sample.pass);
    if (hasLevelledOff) return undefined;
    const bytes = last.inUse - first.inUse;
    const bytesPerSecond = (1000 * bytes) / (last.ms - first.ms);
    return {
      bytesPerPass: bytes / (last.pass - first.pass),
      bytesPerSecond,
      secondsLeft: Math.max(0, minFreeBytes - MALLOC_MARGIN) / bytesPerSecond,
    };
  }
}
