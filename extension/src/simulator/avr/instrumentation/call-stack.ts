import type { BoardCpu } from "../cpu";
import { isLongCall } from "./traps";

const MAX_TRACED_CALLS = 24;
/** Register Y. */
const FRAME_POINTER = 28;

export interface StackFrame {
  /** In bytes: the current instruction, or the call that the frame waits for. */
  readonly codeAddress: number;
  readonly framePointer: number;
}

/**
 * A shadow copy of the return addresses on the board's stack, which the firmware cannot overwrite. Addresses count
 * words.
 */
export class CallStack {
  depth = 0;
  readonly addressBytes: number;
  private callCount = 0;
  private readonly stackPointers: Int32Array;
  private readonly returnAddresses: Int32Array;
  private readonly sites: Int32Array;
  private readonly framePointers: Int32Array;
  /** Each of these three has an entry for every depth, 0 included. */
  private readonly invocationIds: Int32Array;
  private readonly pathHashes: Int32Array;
  private readonly interruptCounts: Int32Array;

  constructor(private readonly cpu: BoardCpu) {
    this.stackPointers = new Int32Array(cpu.data.length);
    this.returnAddresses = new Int32Array(cpu.data.length);
    this.sites = new Int32Array(cpu.data.length);
    this.framePointers = new Int32Array(cpu.data.length);
    this.invocationIds = new Int32Array(cpu.data.length);
    this.pathHashes = new Int32Array(cpu.data.length);
    this.interruptCounts = new Int32Array(cpu.data.length);
    this.addressBytes = cpu.pc22Bits ? 3 : 2;
  }

  /** The return address on top of the board's stack. */
  get returnAddress(): number {
    const { cpu } = this;
    let address = 0;
    for (let offset = 1; offset <= this.addressBytes; offset++)
      address = (address << 8) | cpu.peekByte(cpu.SP + offset);
    return address;
  }

  /** Identifies the current invocation of the running function. */
  get invocationId(): number {
    return this.invocationIds[this.depth] ?? 0;
  }

  /** Equal for invocations that were reached through the same call sites. */
  get callPathHash(): number {
    return this.pathHashes[this.depth] ?? 0;
  }

  /** Whether the invocation that ran at `depth` has not returned yet. */
  isActive(depth: number, invocationId: number): boolean {
    return depth <= this.depth && this.invocationIds[depth] === invocationId;
  }

  /** Whether an interrupt handler that started deeper than `depth` is running. */
  isInterruptedSince(depth: number): boolean {
    return this.interruptCounts[this.depth] !== this.interruptCounts[depth];
  }

  /** The running function's frame, then each caller's. */
  getFrames(): StackFrame[] {
    const frames = [{ codeAddress: this.cpu.pc * 2, framePointer: this.cpu.peekWord(FRAME_POINTER) }];
    for (let index = this.depth - 1; index >= 0; index--) {
      frames.push({ codeAddress: (this.sites[index] ?? 0) * 2, framePointer: this.framePointers[index] ?? 0 });
    }
    return frames;
  }

  beforeCall(): void {
    const { pc, SP, progMem } = this.cpu;
    this.push(SP, pc + (isLongCall(progMem[pc] ?? 0) ? 2 : 1), pc, false);
  }

  afterInterrupt(): void {
    const { returnAddress } = this;
    this.push(this.cpu.SP + this.addressBytes, returnAddress, returnAddress, true);
  }

  /** Returns false when the address that the board is about to return to has been overwritten. */
  beforeReturn(): boolean {
    const callerSp = this.cpu.SP + this.addressBytes;
    this.unwindTo(callerSp - 1);
    if (this.stackPointers[this.depth - 1] !== callerSp) return true;
    if (this.returnAddresses[this.depth - 1] !== this.returnAddress) return false;
    this.depth--;
    return true;
  }

  /** Byte addresses: the current instruction, then each call site that led to it. */
  getAddresses(): number[] {
    const sites = this.sites.slice(Math.max(0, this.depth - MAX_TRACED_CALLS), this.depth).reverse();
    return [this.cpu.pc, ...sites].map((word) => word * 2);
  }

  private push(callerSp: number, returnAddress: number, site: number, isInterrupt: boolean): void {
    this.unwindTo(callerSp);
    this.stackPointers[this.depth] = callerSp;
    this.returnAddresses[this.depth] = returnAddress;
    this.sites[this.depth] = site;
    this.framePointers[this.depth] = this.cpu.peekWord(FRAME_POINTER);
    // A handler is the same code whatever it interrupts.
    this.pathHashes[this.depth + 1] = isInterrupt ? this.cpu.pc : Math.imul(this.callPathHash, 65599) + site;
    this.interruptCounts[this.depth + 1] = (this.interruptCounts[this.depth] ?? 0) + Number(isInterrupt);
    this.invocationIds[++this.depth] = ++this.callCount;
  }

  /** Drops the calls that longjmp() has left. */
  private unwindTo(sp: number): void {
    while (this.depth > 0 && (this.stackPointers[this.depth - 1] ?? 0) <= sp) this.depth--;
  }
}
