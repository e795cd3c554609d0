import { type Firmware, findSymbol } from "../../firmware";
import type { MemoryUse } from "../../types";
import type { Chip } from "../chips";
import { type BoardCpu, SPH, SPL } from "../cpu";

/** avr-libc puts a block's size before it. */
const BLOCK_HEADER_BYTES = 2;

export function mergePeaks(first: MemoryUse, second: MemoryUse): MemoryUse {
  return {
    static: Math.max(first.static, second.static),
    heap: Math.max(first.heap, second.heap),
    stack: Math.max(first.stack, second.stack),
    free: Math.min(first.free, second.free),
  };
}

/** Tracks the stack pointer and the top of the heap after each instruction. */
export class MemoryMeter {
  /** When the stack pointer drops below this, the CPU loop must call `measure` to record a new peak. */
  measureBelowSp = 0x10000;
  private readonly heapStart: number;
  private readonly freeList: number | undefined;
  private heapTop: number;
  private peakHeapTop: number;
  private lowestSp: number;
  private minFreeBytes: number;
  /** Between the writes of its two halves, the stack pointer is up to 255 off. */
  private spIsTorn = false;

  constructor(
    private readonly cpu: BoardCpu,
    private readonly chip: Chip,
    private readonly firmware: Firmware,
    private readonly onCollision: () => void,
  ) {
    this.heapStart = chip.ramStart + firmware.staticBytes;
    this.heapTop = this.heapStart;
    this.peakHeapTop = this.heapStart;
    this.lowestSp = chip.ramEnd;
    this.minFreeBytes = chip.ramEnd + 1 - this.heapStart;
    this.freeList = findSymbol(firmware, "__flp")?.address;
    cpu.afterWrite(SPH, () => {
      this.spIsTorn = true;
    });
    cpu.afterWrite(SPL, () => {
      this.spIsTorn = false;
    });
    const brkval = findSymbol(firmware, "__brkval")?.address;
    if (brkval !== undefined) this.followHeapTop(brkval);
  }

  /** From the heap's start to its top, holes included. */
  get heapBytes(): number {
    return this.heapTop - this.heapStart;
  }

  /** The heap size without free blocks. Valid only while malloc() and free() are not running. */
  get heapInUse(): number {
    const { cpu } = this;
    let inUse = this.heapBytes;
    let previous = 0;
    let hole = this.freeList === undefined ? 0 : cpu.peekWord(this.freeList);
    // The list is sorted, which also ends the walk of a corrupt one.
    for (; hole > previous && hole < this.heapTop; hole = cpu.peekWord(hole + BLOCK_HEADER_BYTES)) {
      inUse -= cpu.peekWord(hole) + BLOCK_HEADER_BYTES;
      previous = hole;
    }
    return inUse;
  }

  measure(): void {
    if (this.spIsTorn) return;
    const { SP } = this.cpu;
    // The stack pointer addresses the first free byte.
    const free = SP + 1 - this.heapTop;
    this.peakHeapTop = Math.max(this.peakHeapTop, this.heapTop);
    this.lowestSp = Math.min(this.lowestSp, SP);
    this.minFreeBytes = Math.min(this.minFreeBytes, free);
    this.measureBelowSp = Math.max(this.lowestSp, this.heapTop + this.minFreeBytes - 1);
    if (free < 0) this.onCollision();
  }

  get peaks(): MemoryUse {
    return {
      static: this.firmware.staticBytes,
      heap: this.peakHeapTop - this.heapStart,
      stack: this.chip.ramEnd - this.lowestSp,
      free: this.minFreeBytes,
    };
  }

  /** Resets the peaks to the current values. */
  resetPeaks(): void {
    if (this.spIsTorn) return;
    this.peakHeapTop = this.heapTop;
    this.lowestSp = this.chip.ramEnd;
    this.minFreeBytes = this.chip.ramEnd;
    this.measure();
  }

  private followHeapTop(brkval: number): void {
    const written = new Set<number>();
    for (const half of [brkval, brkval + 1]) {
      this.cpu.afterWrite(half, () => {
        if (written.add(half).size < 2) return;
        written.clear();
        const top = this.cpu.peekWord(brkval);
        // A buffer that overflows among the globals can write anything here.
        if (top !== 0 && (top < this.heapStart || top > this.chip.ramEnd)) return;
        this.heapTop = top || this.heapStart;
        this.measure();
      });
    }
  }
}
