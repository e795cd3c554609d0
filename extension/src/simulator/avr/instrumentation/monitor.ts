import type { Firmware } from "../../firmware";
import type { SimulationClock } from "../../simulation-clock";
import type { Fault, FaultCause, Leak, StackTrace } from "../../types";
import type { Chip } from "../chips";
import { type BoardCpu, REGISTER_COUNT } from "../cpu";
import { CallStack } from "./call-stack";
import { LeakDetector } from "./leak-detector";
import { MemoryMeter } from "./memory-meter";
import { ObjectFinder } from "./object-bounds";
import { BUFFER_WRITERS, type BufferWriter, OverflowDetector } from "./overflow-detector";
import { findTraps, Trap } from "./traps";

/** Registers of the first and second argument; the first also holds the result. */
const [FIRST_ARGUMENT, SECOND_ARGUMENT] = [24, 22];
/** A fault within this time after a failed allocation is attributed to that failure. */
const ALLOCATION_FAULT_WINDOW_MS = 100;
const { call: CALL, return: RETURN } = Trap;
const FATAL_TRAPS: readonly (readonly [number, FaultCause])[] = [
  [Trap.notCode, "wild-jump"],
  [Trap.badInterrupt, "bad-interrupt"],
  [Trap.abort, "abort"],
];

export interface MonitorListener {
  onFault(fault: Fault): void;
  onNonFatalFault(fault: Fault): void;
  onFailedAllocation(requestedBytes: number, heapBytes: number, trace: StackTrace): void;
}

interface Allocation {
  readonly bytes: number;
  readonly returnAddress: number;
  /** The address of the block that was passed to realloc(), or 0. */
  readonly replaces: number;
}

/** Instruments the running firmware without modifying it: tracks calls and allocations, and detects crashes. */
export class FirmwareMonitor {
  readonly traps: Uint16Array;
  readonly meter: MemoryMeter;
  onSleep: () => void = () => {};
  onPass: () => void = () => {};
  onSketchDelay: () => void = () => {};
  onDelayReturn: () => void = () => {};
  lastPassMs = -1;
  private readonly leaks = new LeakDetector();
  private readonly calls: CallStack;
  private readonly overflows: OverflowDetector;
  private readonly writersByPc = new Map<number, BufferWriter>();
  /** The allocated blocks, by address. */
  private readonly blocks = new Map<
    number,
    { readonly bytes: number; readonly allocationCycle: number; readonly trace: StackTrace }
  >();
  private allocation: Allocation | undefined;
  private failure: { readonly bytes: number; readonly ms: number } | undefined;
  private inLoop = false;
  private passUsedHeap = true;
  private heapPasses = 0;

  constructor(
    private readonly cpu: BoardCpu,
    chip: Chip,
    firmware: Firmware,
    private readonly clock: SimulationClock,
    private readonly listener: MonitorListener,
  ) {
    this.traps = findTraps(cpu.progMem, chip, firmware);
    this.calls = new CallStack(cpu);
    this.meter = new MemoryMeter(cpu, chip, firmware, () => this.fail("collision"));
    const objects = new ObjectFinder(firmware, chip.ramStart + firmware.staticBytes, this.blocks, this.calls);
    this.overflows = new OverflowDetector(cpu, this.calls, objects, (object) =>
      listener.onNonFatalFault({ cause: "overrun", trace: this.trace, object }),
    );
    for (const { name, address, isFunction } of firmware.symbols) {
      const writer = isFunction ? BUFFER_WRITERS.get(name) : undefined;
      if (!writer) continue;
      this.writersByPc.set(address / 2, writer);
      this.traps[address / 2] = (this.traps[address / 2] ?? 0) | Trap.bufferWriter;
    }
    cpu.onStore = (address): void => this.overflows.checkStore(address);
    cpu.onInvalidWrite = (address): void => {
      this.fail(address >= 0 && address < REGISTER_COUNT ? "null-write" : "wild-write");
    };
  }

  get trace(): StackTrace {
    return { addresses: this.calls.getAddresses(), inLoop: this.inLoop };
  }

  findLeak(minFreeBytes: number): Leak | undefined {
    const rate = this.leaks.computeRate(this.clock.ms, minFreeBytes);
    if (!rate) return undefined;
    // A call site with many live blocks is more likely the leak than one with a single large buffer.
    const sites = new Map<string, { blocks: number; bytes: number; trace: StackTrace }>();
    for (const { bytes, trace } of this.blocks.values()) {
      const site = sites.get(trace.addresses.join()) ?? { blocks: 0, bytes: 0 };
      sites.set(trace.addresses.join(), { blocks: site.blocks + 1, bytes: site.bytes + bytes, trace });
    }
    const [suspect] = [...sites.values()].sort((a, b) => b.blocks - a.blocks || b.bytes - a.bytes);
    return { ...rate, trace: suspect?.trace ?? this.trace };
  }

  /** Called before an instruction that has a trap. Returns false when it must not run. */
  onTrap(trap: number): boolean {
    if (trap > (CALL | RETURN) && !this.onRareTrap(trap)) return false;
    if (trap & CALL) this.calls.beforeCall();
    return !(trap & RETURN) || this.calls.beforeReturn() || this.fail("return-address");
  }

  private onRareTrap(trap: number): boolean {
    const { cpu } = this;
    if (trap & Trap.vector) this.calls.afterInterrupt();
    if (trap & Trap.allocated) this.afterAllocation();
    if (trap & Trap.pass) this.betweenPasses();
    if (trap & Trap.allocate) this.beforeAllocation(cpu.peekWord(FIRST_ARGUMENT), 0);
    if (trap & Trap.reallocate) this.beforeAllocation(cpu.peekWord(SECOND_ARGUMENT), cpu.peekWord(FIRST_ARGUMENT));
    if (trap & Trap.free && this.blocks.delete(cpu.peekWord(FIRST_ARGUMENT))) this.passUsedHeap = true;
    const writer = trap & Trap.bufferWriter && this.writersByPc.get(cpu.pc);
    if (writer) this.overflows.enterWriter(writer);
    if (trap & Trap.sleep) this.onSleep();
    if (trap < Trap.start) return true;
    if (trap & Trap.sketchDelay) this.onSketchDelay();
    if (trap & Trap.delayReturn) this.onDelayReturn();
    if (trap & Trap.start && cpu.cycles > 0) return this.fail("restart");
    const fatal = FATAL_TRAPS.find(([bit]) => trap & bit);
    return !fatal || this.fail(fatal[1]);
  }

  private beforeAllocation(bytes: number, replaces: number): void {
    // realloc() calls malloc().
    if (this.allocation) return;
    const { returnAddress } = this.calls;
    this.allocation = { bytes, returnAddress, replaces };
    this.traps[returnAddress] = (this.traps[returnAddress] ?? 0) | Trap.allocated;
  }

  private afterAllocation(): void {
    if (this.allocation?.returnAddress !== this.cpu.pc) return;
    const { bytes, replaces } = this.allocation;
    const block = this.cpu.peekWord(FIRST_ARGUMENT);
    // The call is the instruction before this one, and may be on another line.
    const [returnAddress = 0, ...callers] = this.calls.getAddresses();
    const trace = { addresses: [returnAddress - 2, ...callers], inLoop: this.inLoop };
    this.allocation = undefined;
    this.passUsedHeap = true;
    if (block !== 0) {
      this.blocks.delete(replaces);
      this.blocks.set(block, { bytes, trace, allocationCycle: this.cpu.cycles });
    } else if (bytes > 0) {
      this.failure = { bytes, ms: this.clock.ms };
      this.listener.onFailedAllocation(bytes, this.meter.heapBytes, trace);
    }
  }

  private betweenPasses(): void {
    this.inLoop = true;
    this.onPass();
    this.lastPassMs = this.clock.ms;
    if (!this.passUsedHeap) return;
    this.passUsedHeap = false;
    this.leaks.add({ ms: this.clock.ms, pass: this.heapPasses++, inUse: this.meter.heapInUse });
  }

  private fail(cause: FaultCause): false {
    const { failure } = this;
    const isConsequence = failure && this.clock.ms - failure.ms < ALLOCATION_FAULT_WINDOW_MS;
    this.listener.onFault({ cause, trace: this.trace, requestedBytes: isConsequence ? failure.bytes : undefined });
    return false;
  }
}
