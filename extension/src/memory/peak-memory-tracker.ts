import type { ProgramPoint } from "./budget";
import type { Frame } from "./frame-layout";
import { type AllocationInfo, type Block, Heap } from "./heap";

/** An activation record: a running function, linked to its callers. */
export interface Activation {
  readonly caller: Activation | undefined;
  readonly frame: Frame;
  /** The stack bytes of this function and its callers. */
  readonly depth: number;
}

export interface Peak {
  readonly programPoint: ProgramPoint;
  readonly heap: number;
  readonly stack: number;
  readonly clock: number;
  readonly activation: Activation;
}

/** The stack bytes of `malloc` or `realloc` when a String calls it, plus one interrupt. */
const ALLOCATOR_STACK = 44;

/** Tracks the heap and the stack during a simulation, and their peaks. */
export class PeakMemoryTracker {
  readonly heap: Heap;
  peak: Peak;
  maxHeap = 0;
  maxStack = 0;
  /** The peak of heap plus stack since this field was last reset. */
  recentPeak = 0;
  private readonly blocks = new Map<object, Block>();

  constructor(
    pointerBytes: number,
    public activation: Activation,
  ) {
    this.heap = new Heap(pointerBytes);
    this.peak = { programPoint: { description: "starts" }, heap: 0, stack: 0, clock: 0, activation };
    this.recordStack(0, this.peak.programPoint);
  }

  /** Returns the state with `bytes` more stack below the running function, without recording it. */
  computePeak(bytes: number, programPoint: ProgramPoint): Peak {
    const { activation, heap } = this;
    return { programPoint, heap: heap.top, stack: activation.depth + bytes, clock: heap.clock, activation };
  }

  get inUse(): number {
    return this.heap.top + this.activation.depth;
  }

  /** Records that the stack extends `bytes` below the running function. */
  recordStack(bytes: number, programPoint: ProgramPoint): void {
    const heap = this.heap.top;
    const stack = this.activation.depth + bytes;
    this.maxHeap = Math.max(this.maxHeap, heap);
    this.maxStack = Math.max(this.maxStack, stack);
    this.recentPeak = Math.max(this.recentPeak, heap + stack);
    if (heap + stack > this.peak.heap + this.peak.stack) this.peak = this.computePeak(bytes, programPoint);
  }

  hold(key: object, size: number, allocationInfo: AllocationInfo, programPoint: ProgramPoint): void {
    const block = this.blocks.get(key);
    const onMove = block && ((): void => this.recordStack(ALLOCATOR_STACK, programPoint));
    this.blocks.set(
      key,
      onMove ? this.heap.grow(block, size, allocationInfo, onMove) : this.heap.allocate(size, allocationInfo),
    );
    this.recordStack(ALLOCATOR_STACK, programPoint);
  }

  release(key: object): void {
    const block = this.blocks.get(key);
    if (block) this.heap.release(block);
    this.blocks.delete(key);
  }

  transfer(key: object, to: object): void {
    const block = this.blocks.get(key);
    if (!block) return;
    if ((this.blocks.get(to)?.bytes ?? 0) > block.bytes) this.release(key);
    else {
      this.release(to);
      this.blocks.delete(key);
      this.blocks.set(to, block);
    }
  }
}
