export const CLOCK_HZ = 16_000_000;
export const CYCLES_PER_MS = CLOCK_HZ / 1000;

interface ScheduledEvent {
  readonly cycle: number;
  readonly action: () => void;
}

/** Board time and its scheduled events. Unlike the CPU's cycle count, it includes skipped time and survives a reset. */
export class SimulationClock {
  /** The cycle of the next event. It is a field, since the CPU loop reads it often. */
  nextCycle = Number.POSITIVE_INFINITY;
  private counter = { cycles: 0 };
  private offset = 0;
  private readonly events: ScheduledEvent[] = [];

  get cycle(): number {
    return this.offset + this.counter.cycles;
  }

  get ms(): number {
    return this.cycle / CYCLES_PER_MS;
  }

  attachCpu(cpu: { cycles: number }): void {
    this.offset = this.cycle - cpu.cycles;
    this.counter = cpu;
  }

  /** Advances the clock without advancing the CPU and its timers. */
  skip(cycles: number): void {
    this.offset += cycles;
  }

  /** Actions that are due at the same time run in the order in which they were scheduled. */
  scheduleAt(ms: number, action: () => void): void {
    const cycle = Math.round(ms * CYCLES_PER_MS);
    const before = this.events.findLastIndex((event) => event.cycle <= cycle);
    this.events.splice(before + 1, 0, { cycle, action });
    this.nextCycle = Math.min(this.nextCycle, cycle);
  }

  scheduleAfter(ms: number, action: () => void): void {
    this.scheduleAt(this.ms + ms, action);
  }

  runDueEvents(): void {
    while (this.nextCycle <= this.cycle) {
      const due = this.events.shift();
      this.nextCycle = this.events[0]?.cycle ?? Number.POSITIVE_INFINITY;
      due?.action();
    }
  }
}
