/** A linear congruential generator for reproducible tests. */
export class SeededRandom {
  constructor(private state: number) {}

  /** From 0 up to, not including, `limit`. */
  below(limit: number) {
    this.state = (Math.imul(this.state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  chance(probability: number) {
    return this.below(1000) < probability * 1000;
  }

  pick<T>(items: readonly T[]) {
    return items[this.below(items.length)];
  }

  some<T>(items: readonly T[], count: number) {
    const left = [...items];
    return Array.from({ length: Math.min(count, items.length) }, () => left.splice(this.below(left.length), 1)[0]);
  }
}
