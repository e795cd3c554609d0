import { CPU } from "avr8js";
import type { Chip } from "./chips";

export const SPL = 0x5d;
export const SPH = 0x5e;
export const REGISTER_COUNT = 32;
const AVR8JS_REGISTER_SPACE = 0x100;

type ClockEvent = () => void;

/** Extends avr8js's CPU with hooks that observe the firmware's I/O and memory accesses. */
export class BoardCpu extends CPU {
  /** Counts I/O in either direction between the firmware and its environment. It does not change in idle time. */
  ioEventCount = 0;
  watchdogFeedCount = 0;
  /** The cycle at which the last peripheral, other than a timer, finishes its work. */
  busyUntil = 0;
  /** For each timer's clock event: maps the cycles that avr8js requests for one count to those that it may wait. */
  readonly timerIntervals = new Map<ClockEvent, (cycles: number) => number>();
  onInvalidWrite: (address: number) => void = () => {};
  /** Called before a store instruction writes to SRAM. Pushes and calls do not count. */
  onStore: (address: number) => void = () => {};
  private readonly ramStart: number;

  constructor(chip: Chip, flash: Uint8Array) {
    const program = new Uint16Array(chip.flashBytes / 2).fill(0xffff);
    new Uint8Array(program.buffer).set(flash);
    super(program, chip.ramEnd + 1 - AVR8JS_REGISTER_SPACE);
    this.ramStart = chip.ramStart;
    // Arrays with wide gaps would become slow dictionaries.
    for (const hooks of [this.readHooks, this.writeHooks]) {
      Object.assign(hooks, new Array(this.data.length).fill(undefined));
    }
  }

  override addClockEvent(callback: ClockEvent, cycles: number): ClockEvent {
    const getInterval = this.timerIntervals.get(callback);
    if (!getInterval) this.busyUntil = Math.max(this.busyUntil, this.cycles + cycles);
    return super.addClockEvent(callback, getInterval && cycles > 0 ? getInterval(cycles) : cycles);
  }

  override writeData(address: number, value: number, mask?: number): void {
    if (address < REGISTER_COUNT || address >= this.data.length) this.onInvalidWrite(address);
    else {
      if (address >= this.ramStart) this.onStore(address);
      super.writeData(address, value, mask);
    }
  }

  /** Calls `listener` after each write to `address`, keeping any existing hook. */
  afterWrite(address: number, listener: () => void): void {
    const hook = this.writeHooks[address];
    this.writeHooks[address] = (value, oldValue, _address, mask): boolean => {
      if (!hook?.(value, oldValue, address, mask)) this.data[address] = value;
      listener();
      return true;
    };
  }

  /** Calls `listener` before each read of `address`, keeping any existing hook. */
  beforeRead(address: number, listener: () => void): void {
    const hook = this.readHooks[address];
    this.readHooks[address] = (): number => {
      listener();
      return hook ? hook(address) : this.peekByte(address);
    };
  }

  peekByte(address: number): number {
    return this.data[address] ?? 0;
  }

  peekWord(address: number): number {
    return this.peekByte(address) | (this.peekByte(address + 1) << 8);
  }
}
