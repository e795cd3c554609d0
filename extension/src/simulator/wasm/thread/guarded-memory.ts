import type { FaultCause } from "../../types";
import { NULL_GUARD_BYTES, SHADOW, STACK_TOP } from "../layout";
import { Crash } from "./exceptions";

/** Shadow values from 0x80 up mark guard bytes. The compiler and core/runtime/checks.cpp have more. */
const [HEAP_GUARD, FREED, NULL_GUARD] = [0xfa, 0xfd, 0xfe];
const MAX_STRING_BYTES = 4096;

/** The sketch's memory, and the shadow memory that marks which bytes belong to a variable. */
export class GuardedMemory {
  readonly bytes: Buffer;
  private readonly globalsAtPowerOn: Buffer;
  private heapEnd = SHADOW;

  constructor(
    memory: ArrayBuffer,
    readonly heapStart: number,
  ) {
    this.bytes = Buffer.from(memory);
    this.globalsAtPowerOn = Buffer.from(this.bytes.subarray(STACK_TOP, heapStart));
  }

  reset(): void {
    this.bytes.set(this.globalsAtPowerOn, STACK_TOP);
    this.mark(0, this.heapStart, 0);
    this.mark(0, NULL_GUARD_BYTES, NULL_GUARD);
    this.mark(this.heapStart, this.heapEnd, HEAP_GUARD);
    this.heapEnd = this.heapStart;
  }

  /** Makes `size` bytes of a slot usable. */
  markAllocated(address: number, size: number, slotBytes: number): void {
    this.mark(address, address + slotBytes, HEAP_GUARD);
    this.mark(address, address + size, 0);
    if (size % 8 !== 0) this.bytes[SHADOW + ((address + size) >> 3)] = size % 8;
    this.heapEnd = Math.max(this.heapEnd, address + slotBytes);
  }

  markFreed(address: number, size: number): void {
    this.mark(address, address + size + 7, FREED);
  }

  /** The fault that an access to `address` causes, given that it belongs to no variable. */
  classifyAccess(address: number, isWrite: boolean): FaultCause {
    if (address < NULL_GUARD_BYTES) return isWrite ? "null-write" : "null-read";
    if (address >= SHADOW) return "wild-pointer";
    if (this.bytes[SHADOW + (address >> 3)] === FREED) return "use-after-free";
    return isWrite ? "overrun" : "overread";
  }

  /** The bytes of variables on the stack, without their guards. */
  stackBytes(stackPointer: number): number {
    let sum = 0;
    for (const usable of this.bytes.subarray(SHADOW + (stackPointer >> 3), SHADOW + (STACK_TOP >> 3))) {
      if (usable < 8) sum += usable || 8;
    }
    return sum;
  }

  /** A view of a buffer that the sketch passed to a host call. Throws a `Crash` for a fatal invalid access. */
  getCheckedRange(start: number, size: number, isWrite: boolean): Buffer {
    const [address, end] = [start >>> 0, (start >>> 0) + (size >>> 0)];
    for (let group = address; group < end; group = (group | 7) + 1) {
      const last = Math.min(group | 7, end - 1);
      const usable = last < SHADOW ? this.bytes.readInt8(SHADOW + (last >> 3)) : -1;
      if (usable === 0 || (last & 7) < usable) continue;
      const cause = this.classifyAccess(last, isWrite);
      if (isWrite || cause === "null-read" || cause === "wild-pointer") throw new Crash(cause);
    }
    return this.bytes.subarray(address, end);
  }

  readCString(address: number): string {
    this.getCheckedRange(address, 1, false);
    const bytes = this.bytes.subarray(address, address + MAX_STRING_BYTES);
    return bytes.toString("utf8", 0, bytes.includes(0) ? bytes.indexOf(0) : MAX_STRING_BYTES);
  }

  private mark(from: number, to: number, value: number): void {
    this.bytes.fill(value, SHADOW + (from >> 3), SHADOW + (to >> 3));
  }
}
