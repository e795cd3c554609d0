import type { Span } from "../sketch/source";

export interface AllocationInfo {
  readonly label: string;
  readonly span?: Span;
  readonly byConnector?: boolean;
}

export interface Block {
  readonly allocationInfo: AllocationInfo;
  readonly start: number;
  /** The block's size, including its header. */
  readonly bytes: number;
  /** The block is allocated while `from <= Heap.clock < until`. */
  readonly from: number;
  until: number;
}

interface FreeBlock {
  start: number;
  bytes: number;
}

/** Beyond this count, the oldest free blocks are not reused, which bounds the time per allocation. */
const MAX_FREE_BLOCKS = 32;

/** Allocates blocks as avr-libc's malloc does, so that fragmentation is counted. */
export class Heap {
  /** The end offset of the highest block. */
  top = 0;
  /** The number of allocations and releases so far. */
  clock = 0;
  private readonly history: Block[] = [];
  private readonly freeBlocks: FreeBlock[] = [];

  constructor(private readonly pointerBytes: number) {}

  allocate(size: number, allocationInfo: AllocationInfo): Block {
    const bytes = computeBlockBytes(size, this.pointerBytes);
    let bestFit: FreeBlock | undefined;
    for (const freeBlock of this.freeBlocks)
      if (freeBlock.bytes >= bytes && freeBlock.bytes < (bestFit?.bytes ?? Infinity)) bestFit = freeBlock;
    if (!bestFit) {
      this.top += bytes;
      return this.record(allocationInfo, this.top - bytes, bytes);
    }
    // malloc takes the upper end of a free block.
    const takenBytes = this.takeFrom(bestFit, bytes);
    return this.record(allocationInfo, bestFit.start + bestFit.bytes, takenBytes);
  }

  /** Models `realloc` for a block that never shrinks. `onMove` is called while both copies exist. */
  grow(block: Block, size: number, allocationInfo: AllocationInfo, onMove: () => void): Block {
    const bytes = computeBlockBytes(size, this.pointerBytes);
    const extraBytes = bytes - block.bytes;
    if (extraBytes <= 0) return block;
    const end = block.start + block.bytes;
    const next = this.freeBlocks.find(({ start }) => start === end);
    if (next && next.bytes >= extraBytes) {
      const takenBytes = this.takeFrom(next, extraBytes);
      next.start += takenBytes;
      block.until = ++this.clock;
      return this.record(allocationInfo, block.start, block.bytes + takenBytes);
    }
    if (end === this.top && this.freeBlocks.every((freeBlock) => freeBlock.bytes < bytes)) {
      this.top += extraBytes;
      block.until = ++this.clock;
      return this.record(allocationInfo, block.start, bytes);
    }
    const moved = this.allocate(size, allocationInfo);
    onMove();
    this.release(block);
    return moved;
  }

  release(block: Block): void {
    block.until = ++this.clock;
    const freeBlock = { start: block.start, bytes: block.bytes };
    for (const neighbor of this.freeBlocks.filter(
      ({ start, bytes }) => start + bytes === block.start || start === block.start + block.bytes,
    )) {
      freeBlock.start = Math.min(freeBlock.start, neighbor.start);
      freeBlock.bytes += neighbor.bytes;
      this.freeBlocks.splice(this.freeBlocks.indexOf(neighbor), 1);
    }
    if (freeBlock.start + freeBlock.bytes === this.top) this.top = freeBlock.start;
    else if (this.freeBlocks.push(freeBlock) > MAX_FREE_BLOCKS) this.freeBlocks.shift();
  }

  getBlocksAt(clock: number): Block[] {
    return this.history.filter(({ from, until }) => from <= clock && clock < until);
  }

  /** Takes the whole free block if the remainder would be too small for an allocation. */
  private takeFrom(freeBlock: FreeBlock, bytes: number): number {
    const takenBytes = freeBlock.bytes - bytes < computeBlockBytes(0, this.pointerBytes) ? freeBlock.bytes : bytes;
    freeBlock.bytes -= takenBytes;
    if (freeBlock.bytes === 0) this.freeBlocks.splice(this.freeBlocks.indexOf(freeBlock), 1);
    return takenBytes;
  }

  private record(allocationInfo: AllocationInfo, start: number, bytes: number): Block {
    const block = { allocationInfo, start, bytes, from: ++this.clock, until: Infinity };
    this.history.push(block);
    return block;
  }
}

/**
 * Returns the heap bytes for an allocation of `size`. 32-bit allocators vary; a 4-byte header and 8-byte alignment are
 * typical.
 */
export function computeBlockBytes(size: number, pointerBytes: number): number {
  return pointerBytes === 2 ? Math.max(size, 2) + 2 : Math.ceil((size + 4) / 8) * 8;
}
