import type { Chip } from "./chips";
import { type BoardCpu, REGISTER_COUNT } from "./cpu";
import { type CoreTicks, TICK_MICROS } from "./ticks";
import { TICK_CYCLES } from "./timers";

/** The call-clobbered registers. No loop that makes calls keeps its state in them. */
const SCRATCH_REGISTERS = new Set([0, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 30, 31]);
/** More instructions than one iteration of delay()'s loop takes, including an interrupt. */
const MAX_STEPS = 200;
/** The end of each delay is executed, so that it returns at the exact time. */
const UNSKIPPED_MS = 2;
/** The bytes that interrupt frames leave below the stack pointer. */
const INTERRUPT_FRAME_BYTES = 32;
const BYTES = [0, 1, 2, 3];

/** Four bytes that may be an `unsigned long`, now and in the snapshot. */
interface Uint32Candidate {
  readonly address: number;
  readonly now: number;
  readonly before: number;
}

interface Snapshot {
  readonly cycle: number;
  readonly stateKey: string;
  readonly view: DataView;
}

/**
 * Skips the wait in delay(). The compiler inlines and clones that function, so it is recognized by its behavior: it
 * calls only micros(), adds 1000 to a start time for each decrement of a counter, and changes nothing else.
 */
export class DelaySkipper {
  private microsReads = 0;
  private snapshot: Snapshot | undefined;
  private readonly copy: Uint8Array;

  constructor(
    private readonly cpu: BoardCpu,
    private readonly chip: Chip,
    private readonly ticks: CoreTicks,
  ) {
    this.copy = new Uint8Array(cpu.data.length);
  }

  /** `getCyclesToEvent` bounds the skip. `step` executes one instruction, and returns false when it must not. */
  skip(getCyclesToEvent: () => number, step: () => boolean): void {
    const { cpu, ticks, snapshot } = this;
    const readsMicros = ticks.microsReads > this.microsReads + 1;
    this.microsReads = ticks.microsReads;
    if (!readsMicros || (snapshot && cpu.cycles - snapshot.cycle < TICK_CYCLES)) return;
    for (let steps = 0; cpu.pc !== ticks.microsPc; steps++) {
      if (steps === MAX_STEPS || !step()) return;
    }
    const stateKey = `${cpu.pc} ${cpu.SP} ${cpu.ioEventCount} ${cpu.watchdogFeedCount} ${ticks.millisReads}`;
    if (snapshot?.stateKey === stateKey && ticks.canAdvance) this.fastForward(snapshot.view, getCyclesToEvent());
    this.copy.set(cpu.data);
    this.snapshot = { cycle: cpu.cycles, stateKey, view: new DataView(this.copy.buffer) };
  }

  private fastForward(before: DataView, maxCycles: number): void {
    const { ticks } = this;
    const now = this.cpu.dataView;
    const changed = this.findChangedAddresses();
    const candidates = changed
      .filter(
        (address) => address + 4 <= now.byteLength && !BYTES.some((byte) => SCRATCH_REGISTERS.has(address + byte)),
      )
      .map((address) => ({ address, now: now.getUint32(address, true), before: before.getUint32(address, true) }));
    const starts = candidates.filter(
      (candidate) => getDelta(candidate) % 1000 === 0 && Math.abs((candidate.now - ticks.micros) | 0) < 3 * TICK_MICROS,
    );
    // After a borrow, a counter's upper bytes have counted down by 1 too.
    const counters = candidates
      .filter((candidate) => starts[0] && getDelta(candidate) === -getDelta(starts[0]) / 1000)
      .filter(
        (candidate, index, all) => !all.slice(0, index).some((lower) => containsAddress(candidate.address, lower)),
      );
    // Newer compilers leave dead copies of the counters in registers, from this iteration or the previous one.
    const isCopy = (address: number, candidate: Uint32Candidate, step: number): boolean =>
      address < REGISTER_COUNT &&
      BYTES.some(
        (byte) =>
          now.getUint8(address) === getByte(candidate.now - step, byte) &&
          before.getUint8(address) === getByte(candidate.before - step, byte),
      );
    const belongsTo = (address: number, counters: readonly Uint32Candidate[], step: number): boolean =>
      counters.some(
        (candidate) =>
          containsAddress(address, candidate) || isCopy(address, candidate, 0) || isCopy(address, candidate, step),
      );
    const isDelay = changed.every((address) => belongsTo(address, starts, 1000) || belongsTo(address, counters, -1));
    if (counters.length === 0 || !isDelay) return;

    const spareMicros = (Math.min(...counters.map((candidate) => candidate.now)) - UNSKIPPED_MS) * 1000;
    const skipped = Math.floor(Math.min(spareMicros / TICK_MICROS, maxCycles / TICK_CYCLES));
    if (skipped <= 0) return;
    const ms = Math.floor((skipped * TICK_MICROS) / 1000);
    ticks.advance(skipped);
    for (const { address } of starts) ticks.add(address, ms * 1000);
    for (const { address } of counters) ticks.add(address, -ms);
  }

  /** Searches the call-saved registers, the globals, the heap and the stack. */
  private findChangedAddresses(): number[] {
    const { cpu, copy } = this;
    const { data, SP } = cpu;
    const changed: number[] = [];
    for (let address = 0; address < data.length; address++) {
      if (data[address] === copy[address] || SCRATCH_REGISTERS.has(address) || this.ticks.isCounter(address)) continue;
      const isIo = address >= REGISTER_COUNT && address < this.chip.ramStart;
      const isLeftOver = address <= SP && address > SP - INTERRUPT_FRAME_BYTES;
      if (!isIo && !isLeftOver) changed.push(address);
    }
    return changed;
  }
}

function getDelta(candidate: Uint32Candidate): number {
  return (candidate.now - candidate.before) | 0;
}

function getByte(value: number, index: number): number {
  return (value >>> (8 * index)) & 0xff;
}

function containsAddress(address: number, candidate: Uint32Candidate): boolean {
  return BYTES.includes(address - candidate.address);
}
