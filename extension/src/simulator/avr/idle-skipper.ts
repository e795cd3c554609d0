import type { SimulationClock } from "../simulation-clock";
import type { BoardCpu } from "./cpu";
import type { CoreTicks } from "./ticks";
import { type AvrTimers, TICK_CYCLES } from "./timers";

const SMCR = 0x53;
const SLEEP_ENABLE = 0x01;
/** Set in the sleep modes that stop the timers: power-down, power-save and standby. */
const DEEP_SLEEP = 0x04;
/** The most instructions per iteration of a loop that is still recognized as idle. */
const MAX_STEPS = 600;
/** The longest interval between two attempts to find an idle loop in busy code. */
const MAX_BACKOFF_CYCLES = 16 * TICK_CYCLES;
const SLEEP_STEP_CYCLES = 32;

interface IdleLoop {
  readonly takesInterrupts: boolean;
  readonly readsMillis: boolean;
  readonly feedsWatchdog: boolean;
}

/**
 * Skips time in which the firmware sleeps, or runs a loop that leaves all memory unchanged, such as one that polls
 * millis() or the network. Only an interrupt or a scheduled event can end such a loop.
 */
export class IdleSkipper {
  private sleepingPc = -1;
  private nextAttemptCycle = 0;
  private backOff = 0;
  private readonly copy: Buffer;

  constructor(
    private readonly cpu: BoardCpu,
    private readonly clock: SimulationClock,
    private readonly timers: AvrTimers,
    private readonly ticks: CoreTicks,
  ) {
    this.copy = Buffer.alloc(cpu.data.length);
  }

  get isAsleep(): boolean {
    return this.sleepingPc >= 0;
  }

  /** Called just before a SLEEP instruction. Returns whether the firmware has enabled it. */
  enterSleep(): boolean {
    this.sleepingPc = this.cpu.peekByte(SMCR) & SLEEP_ENABLE ? this.cpu.pc + 1 : -1;
    return this.isAsleep;
  }

  /** Advances by up to `maxCycles` while asleep. Returns false when the CPU is awake. */
  sleep(maxCycles: number): boolean {
    const { cpu } = this;
    if (cpu.pc !== this.sleepingPc) {
      this.sleepingPc = -1;
      return false;
    }
    if (cpu.nextInterrupt < 0 && cpu.peekByte(SMCR) & DEEP_SLEEP) {
      this.clock.skip(maxCycles);
    } else {
      cpu.cycles += Math.min(maxCycles, SLEEP_STEP_CYCLES);
      cpu.tick();
    }
    return true;
  }

  /** `getCyclesToEvent` bounds the skip. `step` executes one instruction, and returns false when it must not. */
  skip(getCyclesToEvent: () => number, step: () => boolean): void {
    const { cpu } = this;
    if (cpu.cycles < this.nextAttemptCycle) return;
    const loop = this.findIdleLoop(step);
    if (loop) this.skipLoop(loop, Math.max(0, getCyclesToEvent()));
    this.backOff = loop ? 0 : Math.min(this.backOff * 2 + MAX_STEPS, MAX_BACKOFF_CYCLES);
    this.nextAttemptCycle = cpu.cycles + this.backOff;
  }

  private skipLoop(loop: IdleLoop, maxCycles: number): void {
    const { cpu } = this;
    if (loop.takesInterrupts) {
      // The next tick is always executed, since its interrupt frame counts toward the stack's peak.
      const toTick = Math.min(maxCycles, this.timers.cyclesToTick);
      cpu.cycles += toTick;
      if (!loop.readsMillis) this.ticks.advance(Math.floor((maxCycles - toTick) / TICK_CYCLES));
    } else {
      this.clock.skip(maxCycles);
    }
    if (loop.feedsWatchdog) cpu.onWatchdogReset();
  }

  private findIdleLoop(step: () => boolean): IdleLoop | undefined {
    const { cpu, ticks, copy } = this;
    const { pc, ioEventCount: activity, watchdogFeedCount: watchdogFeedings } = cpu;
    const { microsReads, millisReads } = ticks;
    let takesInterrupts = false;
    let visits = 0;
    copy.set(cpu.data);
    for (let steps = 0; steps < MAX_STEPS; steps++) {
      if (!step() || cpu.ioEventCount !== activity || ticks.microsReads !== microsReads) return undefined;
      takesInterrupts ||= cpu.interruptsEnabled;
      if (cpu.pc !== pc) continue;
      if (ticks.canAdvance && copy.equals(cpu.data)) {
        const readsMillis = ticks.millisReads !== millisReads;
        return { takesInterrupts, readsMillis, feedsWatchdog: cpu.watchdogFeedCount !== watchdogFeedings };
      }
      // Brent's cycle detection: an iteration may pass `pc` several times, and the first may differ from the rest.
      visits++;
      if ((visits & (visits - 1)) === 0) copy.set(cpu.data);
    }
    return undefined;
  }
}
