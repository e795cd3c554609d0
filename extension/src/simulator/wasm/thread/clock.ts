import { getFastForwardStepMs } from "../../fast-forward";
import type { CoreModel } from "../core-models";
import type { HostChannel } from "../messages";
import { Crash, Restart } from "./exceptions";

/** About four instructions at 160 MHz. */
const MICROS_PER_BLOCK = 0.025;
const POLLS_PER_STEP = 16;
/** Limits a time slice to about 10 ms of real time. */
const TICKS_PER_SLICE = 500;
/** Code that has run this many ticks without a host call is most likely a halt, and then runs 100 times faster. */
const HALTED_TICKS = 5000;
const LONG_IDLE_MICROS = 2e6;
const MIN_PERIOD_MICROS = 100;
const [TICK_WORK_MS, STEP_WORK_MS] = [0.02, 0.0001];

interface Timer {
  dueMicros: number;
  readonly periodMicros: number;
  readonly action: () => void;
}

/** Board time in whole microseconds, with the watchdog and the timers that run on it. */
export class SketchClock {
  micros = 0;
  limitMicros = 0;
  bootMicros = 0;
  watchdogMicros = 0;
  lastPassMs = -1;
  /** The offset of the sketch's clock from the uptime, set by `setMillis`. */
  private aheadMicros = 0;
  /** When the system task last ran. */
  private yieldedMicros = 0;
  private hasBeenRead = false;
  private hasPrinted = false;
  /** The previous pass of loop() read the clock and printed. */
  private isPrintingEveryPass = false;
  private steps = 0;
  private fedMicros = 0;
  private activeMicros = 0;
  private polls = 0;
  private ticks = 0;
  private ticksSinceHostCall = 0;
  private readonly timers = new Map<number, Timer>();
  private nextTimerMicros = Number.POSITIVE_INFINITY;
  private timerCount = 0;
  private isInTimer = false;
  private callbackDeadlineMicros = Number.POSITIVE_INFINITY;
  private callbackStartMicros: number | undefined;

  constructor(
    private readonly coreModel: CoreModel,
    private readonly channel: HostChannel,
    private readonly fastForwardsIdleTime: boolean,
  ) {}

  get workMs(): number {
    return this.ticks * TICK_WORK_MS + this.steps * STEP_WORK_MS;
  }

  /** The time up to which the system task has run. If it runs only on a yield, Wi-Fi cannot connect between yields. */
  get systemMicros(): number {
    return this.coreModel.yieldWithinMs ? this.yieldedMicros : this.micros;
  }

  /** The value of micros(), before truncation to 32 bits. */
  read(): number {
    this.poll();
    this.hasBeenRead = true;
    return this.uptimeMicros;
  }

  setMillis(millis: number): void {
    this.aheadMicros += 1000 * millis - this.uptimeMicros;
  }

  boot(sleepMicros: number): void {
    this.timers.clear();
    this.isInTimer = false;
    this.watchdogMicros = 0;
    this.spend(sleepMicros);
    this.bootMicros = this.micros;
    this.aheadMicros = 0;
    this.setWatchdog(1000 * (this.coreModel.yieldWithinMs ?? 0));
    this.noteActivity();
  }

  setWatchdog(micros: number): void {
    this.watchdogMicros = micros;
    this.feedWatchdog();
  }

  feedWatchdog(): void {
    this.fedMicros = this.micros;
  }

  /** At the start of a callback that must return within `timeoutMs`, and with `undefined` at its end. */
  setCallbackTimeout(timeoutMs: number | undefined): void {
    this.callbackStartMicros = timeoutMs === undefined ? undefined : this.micros;
    this.callbackDeadlineMicros = this.micros + 1000 * (timeoutMs ?? Number.POSITIVE_INFINITY);
  }

  /** Records an event that the sketch may react to immediately, so time advances in small steps again. */
  noteActivity(): void {
    this.activeMicros = this.micros;
  }

  /** Serial output is activity, unless the sketch prints on every pass while it waits for a time. */
  noteSerialOutput(): void {
    this.hasPrinted = true;
    if (!this.fastForwardsIdleTime || !this.isPrintingEveryPass) this.noteActivity();
  }

  /** Advances the clock by `micros` of busy time, in which no timer runs. */
  spend(micros: number): void {
    this.steps++;
    const deadline = this.watchdogMicros > 0 ? this.fedMicros + this.watchdogMicros : Number.POSITIVE_INFINITY;
    const end = Math.min(this.micros + Math.round(micros), Math.ceil(deadline), this.callbackDeadlineMicros);
    while (end >= this.limitMicros) {
      this.micros = Math.max(this.micros, this.limitMicros);
      this.channel.yieldToHost();
    }
    this.micros = end;
    if (end >= this.callbackDeadlineMicros) throw new Crash("callback-timeout");
    if (end >= deadline) throw new Restart("watchdog");
  }

  /**
   * Advances the clock while the system task and the timers run. Ends early when `isOver()`, checked after each time
   * slice.
   */
  wait(micros: number, isOver?: () => boolean): void {
    const end = this.micros + Math.round(micros);
    do {
      const stop = Math.min(end, this.limitMicros, this.isInTimer ? end : this.nextTimerMicros);
      const step = Math.max(0, stop - this.micros);
      if (this.coreModel.yieldWithinMs) this.fedMicros = this.micros + step;
      this.spend(step);
      this.yieldedMicros = this.micros;
      this.runTimers();
    } while (this.micros < end && !isOver?.());
    this.ticksSinceHostCall = 0;
  }

  /** Records a read of the clock, a pin or a port. Time advances in growing steps while the sketch only polls. */
  poll(): void {
    this.ticksSinceHostCall = 0;
    this.spend(++this.polls % POLLS_PER_STEP === 0 ? this.idleStep : 0);
    this.runTimers();
  }

  endPass(): void {
    this.polls = 0;
    const ms = this.micros / 1000;
    const skipMicros = this.fastForwardsIdleTime
      ? 1000 * getFastForwardStepMs(ms - this.activeMicros / 1000, ms - this.lastPassMs, this.hasBeenRead)
      : 0;
    if (skipMicros > 0) this.fastForward(skipMicros);
    else this.wait(this.idleStep);
    this.lastPassMs = this.micros / 1000;
    this.isPrintingEveryPass = this.hasPrinted && this.hasBeenRead;
    this.hasPrinted = false;
    this.hasBeenRead = false;
  }

  tick(blocks: number): void {
    this.spend(blocks * MICROS_PER_BLOCK * (++this.ticksSinceHostCall > HALTED_TICKS ? 100 : 1));
    if (++this.ticks % TICKS_PER_SLICE === 0) this.channel.yieldToHost();
  }

  startTimer(micros: number, periodMicros: number, action: () => void): number {
    const dueMicros = this.micros + Math.max(0, Math.round(micros) || 0);
    const period = periodMicros > 0 ? Math.max(MIN_PERIOD_MICROS, Math.round(periodMicros)) : 0;
    this.timers.set(++this.timerCount, { dueMicros, periodMicros: period, action });
    this.nextTimerMicros = Math.min(this.nextTimerMicros, dueMicros);
    return this.timerCount;
  }

  stopTimer(id: number): void {
    this.timers.delete(id);
  }

  private get uptimeMicros(): number {
    return this.micros - this.bootMicros + this.aheadMicros;
  }

  private fastForward(micros: number): void {
    const { activeMicros, watchdogMicros } = this;
    const wasFed = this.fedMicros >= 1000 * this.lastPassMs;
    // The skipped passes would have fed the watchdog too.
    if (wasFed) this.watchdogMicros = 0;
    this.wait(micros - (this.uptimeMicros % micros), () => this.activeMicros !== activeMicros);
    if (wasFed) this.setWatchdog(watchdogMicros);
  }

  /** Long steps end on a round `millis()`, so that `% 1000 == 0` still becomes true. */
  private get idleStep(): number {
    const idle = this.micros - Math.max(this.activeMicros, this.callbackStartMicros ?? 0);
    if (idle < 8000) return 1 + (idle >> 3);
    const step = idle < LONG_IDLE_MICROS ? 1000 : 10_000;
    return step - (this.uptimeMicros % step);
  }

  private runTimers(): void {
    if (this.isInTimer || this.micros < this.nextTimerMicros) return;
    this.isInTimer = true;
    for (const [id, timer] of [...this.timers]) {
      if (timer.dueMicros > this.micros || !this.timers.has(id)) continue;
      if (timer.periodMicros === 0) this.timers.delete(id);
      timer.dueMicros += timer.periodMicros;
      timer.action();
    }
    this.isInTimer = false;
    this.nextTimerMicros = Math.min(...Array.from(this.timers.values(), ({ dueMicros }) => dueMicros));
  }
}
