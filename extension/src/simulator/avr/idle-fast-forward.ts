import { getFastForwardStepMs } from "../fast-forward";
import type { SimulationClock } from "../simulation-clock";
import type { BoardCpu } from "./cpu";
import type { AvrSerialPort } from "./serial";
import type { CoreTicks } from "./ticks";
import { TICK_CYCLES } from "./timers";

/** Code that reads millis() this often within one pass is treated as waiting. */
const POLLS_PER_STEP = 16;
const MAX_POLL_STEP_MS = 100;
/** A loop() that reads the clock and prints on this many consecutive passes without activity is only waiting. */
const MIN_PRINTING_PASSES = 8;

/** Advances the clock while the sketch only waits: between passes of loop(), and in a polling loop within one. */
export class IdleFastForward {
  private activeMs: number;
  private pass = { ms: 0, millisReads: 0, sentByteCount: 0 };
  private printingPassCount = 0;
  private last = { millisReads: 0, feedCount: 0 };

  constructor(
    private readonly cpu: BoardCpu,
    private readonly clock: SimulationClock,
    private readonly ticks: CoreTicks,
    private readonly serial: AvrSerialPort,
    /** The cycles until the next scheduled event. */
    private readonly getCyclesToEvent: () => number,
  ) {
    this.activeMs = clock.ms;
  }

  noteActivity(): void {
    this.activeMs = this.clock.ms;
  }

  runBetweenPasses(): void {
    const { ticks, clock, serial, pass } = this;
    const hasReadClock = ticks.millisReads !== pass.millisReads;
    const isIdlePrinting = hasReadClock && serial.sentByteCount !== pass.sentByteCount && this.activeMs <= pass.ms;
    this.printingPassCount = isIdlePrinting ? this.printingPassCount + 1 : 0;
    serial.isUnthrottled = this.printingPassCount >= MIN_PRINTING_PASSES;
    this.skip(getFastForwardStepMs(clock.ms - this.activeMs, clock.ms - pass.ms, hasReadClock));
    this.pass = { ms: clock.ms, millisReads: ticks.millisReads, sentByteCount: serial.sentByteCount };
  }

  runWithinPass(): void {
    // millis() copies its counter with interrupts off.
    if (this.ticks.millisReads - this.last.millisReads < POLLS_PER_STEP || !this.cpu.interruptsEnabled) return;
    const stepMs = Math.min(MAX_POLL_STEP_MS, getFastForwardStepMs(this.clock.ms - this.activeMs, 0, true));
    if (stepMs === 0 || this.ticks.canAdvance) this.skip(stepMs);
  }

  private skip(ms: number): void {
    const { cpu, ticks } = this;
    const skipped =
      ms > 0 && ticks.canAdvance
        ? Math.min(ticks.countTicksUntil(ms), Math.floor(this.getCyclesToEvent() / TICK_CYCLES))
        : 0;
    if (skipped > 0) {
      ticks.advance(skipped);
      cpu.ioEventCount++;
      // The skipped iterations would have fed the watchdog too.
      if (cpu.watchdogFeedCount !== this.last.feedCount) cpu.onWatchdogReset();
    }
    this.last = { millisReads: ticks.millisReads, feedCount: cpu.watchdogFeedCount };
  }
}
