import { coversAddress, type Firmware, findSymbol } from "../firmware";
import type { SimulationClock } from "../simulation-clock";
import type { Chip } from "./chips";
import type { BoardCpu } from "./cpu";
import { type AvrTimers, TICK_CYCLES } from "./timers";

export const TICK_MICROS = 1024;
/** The core keeps the fraction of a millisecond in units of 8 µs. */
const FRACTIONS_PER_MS = 125;
const FRACTIONS_PER_TICK = TICK_MICROS / 8;

/**
 * The Arduino core's counters behind millis() and micros(). `advance` replaces the timer interrupts that update them.
 */
export class CoreTicks {
  /** How often the sketch has read the time. */
  millisReads = 0;
  microsReads = 0;
  /** Where micros() reads the tick count: no register holds a copy of a counter there. */
  microsPc = -1;
  private readonly overflows: number | undefined;
  private readonly millis: number | undefined;
  private readonly fraction: number | undefined;

  constructor(
    private readonly cpu: BoardCpu,
    chip: Chip,
    firmware: Firmware,
    private readonly clock: SimulationClock,
    private readonly timers: AvrTimers,
  ) {
    this.overflows = findSymbol(firmware, "timer0_overflow_count")?.address;
    this.millis = findSymbol(firmware, "timer0_millis")?.address;
    this.fraction = findSymbol(firmware, "timer0_fract")?.address;
    const [timer0] = chip.timers;
    const handler = findSymbol(firmware, `__vector_${timer0.ovfInterrupt / 2}`);
    const onSketchRead = (address: number | undefined, listener: () => void): void => {
      if (address === undefined || !handler) return;
      cpu.beforeRead(address, () => coversAddress(handler, cpu.pc * 2) || listener());
    };
    onSketchRead(this.millis, () => this.millisReads++);
    onSketchRead(timer0.TCNT, () => this.microsReads++);
    onSketchRead(this.overflows, () => {
      this.microsPc = cpu.pc;
    });
  }

  get canAdvance(): boolean {
    const hasCounters = this.overflows !== undefined && this.millis !== undefined && this.fraction !== undefined;
    return hasCounters && this.timers.hasOnlyCoreTick && this.cpu.busyUntil <= this.cpu.cycles;
  }

  /** What micros() returned at the last tick. */
  get micros(): number {
    return (this.cpu.dataView.getUint32(this.overflows ?? 0, true) * TICK_MICROS) >>> 0;
  }

  isCounter(address: number): boolean {
    const within = (start: number | undefined): boolean =>
      start !== undefined && address >= start && address < start + 4;
    return within(this.overflows) || within(this.millis) || address === this.fraction;
  }

  /** The ticks until millis() reaches a multiple of `stepMs`. */
  countTicksUntil(stepMs: number): number {
    const ms = stepMs - (this.cpu.dataView.getUint32(this.millis ?? 0, true) % stepMs);
    return Math.ceil((ms * FRACTIONS_PER_MS - this.cpu.peekByte(this.fraction ?? 0)) / FRACTIONS_PER_TICK);
  }

  /** Leaves micros() unchanged, since delay() depends on it. */
  setMillis(millis: number): void {
    if (this.millis !== undefined) this.cpu.dataView.setUint32(this.millis, millis, true);
    this.cpu.ioEventCount++;
  }

  advance(ticks: number): void {
    const { overflows, millis, fraction, cpu } = this;
    if (overflows === undefined || millis === undefined || fraction === undefined) return;
    const fractions = cpu.peekByte(fraction) + ticks * FRACTIONS_PER_TICK;
    cpu.data[fraction] = fractions % FRACTIONS_PER_MS;
    this.add(millis, Math.floor(fractions / FRACTIONS_PER_MS));
    this.add(overflows, ticks);
    this.clock.skip(ticks * TICK_CYCLES);
  }

  /** Adds to an `unsigned long`, wrapping as the board does. */
  add(address: number, amount: number): void {
    this.cpu.dataView.setUint32(address, this.cpu.dataView.getUint32(address, true) + amount, true);
  }
}
