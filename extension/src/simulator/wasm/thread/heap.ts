import { LeakDetector } from "../../avr/instrumentation/leak-detector";
import type { Leak, StackTrace } from "../../types";
import type { CoreModel } from "../core-models";
import { SHADOW } from "../layout";
import { Crash, captureStackTrace } from "./exceptions";
import type { GuardedMemory } from "./guarded-memory";

const GUARD_BYTES = 16;
/**
 * A freed slot is reused only after this many bytes of its size class were freed, so that a use after free is detected.
 */
const QUARANTINE_BYTES = 64 * 1024;
/**
 * Stack traces are slow. After each heap increase, this many are captured for blocks of the sizes that were retained.
 */
const TRACES_PER_INCREASE = 500;

interface Block {
  readonly size: number;
  readonly pass: number;
  readonly trace: StackTrace | undefined;
}

/** A heap with the chip's size, from one boot to the next. It counts bytes, and so has no fragmentation. */
export class Heap {
  /** As the chip's allocator would count it. */
  inUse = 0;
  staticBytes = 0;
  minFreeBytes: number;
  private peak = 0;
  private end: number;
  private readonly blocks = new Map<number, Block>();
  private readonly freeSlots = new Map<number, number[]>();
  private readonly detector = new LeakDetector();
  private readonly newBlocks = new Set<Block>();
  private readonly leakCandidateSizes = new Set<number>();
  private tracesLeft = 0;
  private pass = 0;
  private hasChanged = true;
  private inUseAtPass = 0;
  private leakTrace: StackTrace = { addresses: [], inLoop: true };

  constructor(
    private readonly memory: GuardedMemory,
    private readonly coreModel: CoreModel,
  ) {
    this.end = memory.heapStart + GUARD_BYTES;
    this.minFreeBytes = coreModel.heapBytes;
  }

  get free(): number {
    return Math.max(0, this.coreModel.heapBytes - this.staticBytes - this.inUse);
  }

  get largestBlock(): number {
    return Math.max(0, Math.min(this.free - this.coreModel.blockOverhead, this.coreModel.largestBlockBytes));
  }

  /** The maximum of `inUse` since the previous call. */
  takePeak(): number {
    const { peak } = this;
    this.peak = this.inUse;
    return peak;
  }

  /** Behaves as realloc(): returns 0 when memory is exhausted, and then keeps the old block. */
  allocate(oldAddress: number, size: number): number {
    const old = oldAddress === 0 ? undefined : this.getBlock(oldAddress);
    const growth = this.getAllocatedBytes(size) - (old ? this.getAllocatedBytes(old.size) : 0);
    const address = growth <= this.free && size <= this.coreModel.largestBlockBytes ? this.takeSlot(size) : 0;
    if (address === 0) return 0;
    const isLeakCandidate = old ? old.pass < this.pass || old.trace !== undefined : this.leakCandidateSizes.has(size);
    const block = {
      size,
      pass: this.pass,
      trace: isLeakCandidate && this.tracesLeft-- > 0 ? captureStackTrace() : undefined,
    };
    this.memory.markAllocated(address, size, getSlotBytes(size));
    if (old) this.memory.bytes.copyWithin(address, oldAddress, oldAddress + Math.min(size, old.size));
    this.release(oldAddress);
    this.blocks.set(address, block);
    this.newBlocks.add(block);
    this.inUse += this.getAllocatedBytes(size);
    this.peak = Math.max(this.peak, this.inUse);
    this.minFreeBytes = Math.min(this.minFreeBytes, this.free);
    this.hasChanged = true;
    return address;
  }

  release(address: number): void {
    if (address === 0) return;
    const block = this.getBlock(address);
    this.blocks.delete(address);
    this.newBlocks.delete(block);
    this.memory.markFreed(address, block.size);
    this.freeSlots.get(getSlotBytes(block.size))?.push(address);
    this.inUse -= this.getAllocatedBytes(block.size);
    this.hasChanged = true;
  }

  endPass(ms: number): void {
    if (!this.hasChanged) return;
    if (this.pass > 0 && this.inUse > this.inUseAtPass) {
      this.tracesLeft = TRACES_PER_INCREASE;
      for (const { size } of this.newBlocks) this.leakCandidateSizes.add(size);
      // A leaked object's members are allocated after it, so the first block is closest to the leak's cause.
      this.leakTrace = [...this.newBlocks].find(({ trace }) => trace)?.trace ?? this.leakTrace;
    }
    this.detector.add({ ms, pass: this.pass++, inUse: this.inUse });
    this.newBlocks.clear();
    this.inUseAtPass = this.inUse;
    this.hasChanged = false;
  }

  findLeak(ms: number): Leak | undefined {
    const rate = this.detector.computeRate(ms, this.minFreeBytes);
    return rate && { ...rate, trace: this.leakTrace };
  }

  private getBlock(address: number): Block {
    const block = this.blocks.get(address);
    if (!block) throw new Crash("bad-free");
    return block;
  }

  private getAllocatedBytes(size: number): number {
    const { blockOverhead, blockStep } = this.coreModel;
    return Math.ceil((size + blockOverhead) / blockStep) * blockStep;
  }

  private takeSlot(size: number): number {
    const slotBytes = getSlotBytes(size);
    const slots = this.freeSlots.get(slotBytes) ?? [];
    this.freeSlots.set(slotBytes, slots);
    if (slots.length * slotBytes > QUARANTINE_BYTES || this.end + slotBytes > SHADOW) return slots.shift() ?? 0;
    this.end += slotBytes;
    return this.end - slotBytes;
  }
}

function getSlotBytes(size: number): number {
  return 2 ** Math.ceil(Math.log2(size + GUARD_BYTES));
}
