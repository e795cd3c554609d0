import { watchdogConfig } from "avr8js";
import type { SimulationClock } from "../simulation-clock";
import type { BoardCpu } from "./cpu";

const { WDTCSR } = watchdogConfig;
const [WDIF, WDIE, WDP3, WDCE, WDE, WDP210] = [0x80, 0x40, 0x20, 0x10, 0x08, 0x07];
const PROTECTED_BITS = WDE | WDP3 | WDP210;
const MIN_TIMEOUT_MS = 16;

/** Replaces avr8js's watchdog, which counts CPU cycles and so would miss skipped time. */
export class Watchdog {
  private fedMs = 0;
  private unlockedUntil = -1;
  /** When the valid check is due. Other scheduled checks are left over from earlier settings. */
  private checkMs: number | undefined;
  private readonly interrupt;

  constructor(
    private readonly cpu: BoardCpu,
    private readonly clock: SimulationClock,
    vector: number,
    private readonly onReset: () => void,
  ) {
    this.interrupt = {
      address: vector,
      flagRegister: WDTCSR,
      flagMask: WDIF,
      enableRegister: WDTCSR,
      enableMask: WDIE,
    };
    cpu.onWatchdogReset = (): void => {
      this.fedMs = clock.ms;
      cpu.watchdogFeedCount++;
    };
    cpu.writeHooks[WDTCSR] = (value, oldValue): boolean => this.write(value, oldValue);
  }

  private get enabled(): boolean {
    return (this.cpu.peekByte(WDTCSR) & (WDE | WDIE)) !== 0;
  }

  private get timeoutMs(): number {
    const control = this.cpu.peekByte(WDTCSR);
    return MIN_TIMEOUT_MS << (((control & WDP3) >> 2) | (control & WDP210));
  }

  stop(): void {
    this.checkMs = undefined;
  }

  private write(value: number, oldValue: number): boolean {
    const { cpu } = this;
    const wasEnabled = this.enabled;
    const kept = cpu.cycles <= this.unlockedUntil ? 0 : PROTECTED_BITS;
    this.unlockedUntil = value & WDCE && value & WDE ? cpu.cycles + 4 : -1;
    cpu.data[WDTCSR] = (value & ~kept & ~WDCE & ~WDIF) | (oldValue & (kept | WDIF)) | (value & WDE);
    cpu.clearInterruptByFlag(this.interrupt, value);
    if (!wasEnabled) this.fedMs = this.clock.ms;
    this.scheduleCheck();
    return true;
  }

  private scheduleCheck(): void {
    const dueMs = this.fedMs + this.timeoutMs;
    if (!this.enabled || (this.checkMs !== undefined && this.checkMs <= dueMs)) return;
    this.checkMs = dueMs;
    this.clock.scheduleAt(dueMs, () => {
      if (this.checkMs !== dueMs) return;
      this.checkMs = undefined;
      if (this.enabled && this.fedMs + this.timeoutMs <= dueMs) this.expire();
      else this.scheduleCheck();
    });
  }

  private expire(): void {
    const control = this.cpu.peekByte(WDTCSR);
    if (!(control & WDIE)) {
      this.onReset();
      return;
    }
    this.cpu.setInterruptFlag(this.interrupt);
    // With both modes on, the interrupt is the last warning before a reset.
    if (control & WDE) this.cpu.data[WDTCSR] = this.cpu.peekByte(WDTCSR) & ~WDIE;
    this.fedMs = this.clock.ms;
    this.scheduleCheck();
  }
}
