// Detects writes past the end of an object in unmodified AVR firmware.

import type { OverflowedObject } from "../../types";
import type { BoardCpu } from "../cpu";
import type { CallStack } from "./call-stack";
import type { ObjectBounds, ObjectFinder } from "./object-bounds";

/** A smaller object is more likely a number than an array. */
const MIN_ARRAY_BYTES = 5;
const MAX_ELEMENT_BYTES = 48;

/** How an avr-libc function receives its destination: in a register pair, or on the stack if it is variadic. */
export interface BufferWriter {
  readonly destination: number | "stack";
  readonly writesString: boolean;
}

const WRITER_GROUPS: readonly (readonly [BufferWriter, string])[] = [
  [{ destination: "stack", writesString: true }, "sprintf sprintf_P snprintf snprintf_P"],
  [
    { destination: 24, writesString: true },
    "vsprintf vsprintf_P vsnprintf vsnprintf_P strftime strcpy strcpy_P strncpy strncpy_P strlcpy strlcpy_P " +
      "strcat strcat_P strncat strncat_P strlcat strlcat_P",
  ],
  [{ destination: 22, writesString: true }, "__itoa __utoa __itoa_ncheck __utoa_ncheck"],
  [{ destination: 20, writesString: true }, "__ltoa __ultoa __ltoa_ncheck __ultoa_ncheck dtostre"],
  [{ destination: 16, writesString: true }, "dtostrf"],
  [{ destination: 24, writesString: false }, "memcpy memcpy_P memmove memset eeprom_read_block"],
];

/** By symbol name. */
export const BUFFER_WRITERS: ReadonlyMap<string, BufferWriter> = new Map(
  WRITER_GROUPS.flatMap(([writer, names]) => names.split(" ").map((name) => [name, writer] as const)),
);

/** The latest writes of one store instruction. */
interface StoreHistory {
  address: number;
  stride: number;
  /** The CPU cycles of the latest write and of the one before it. */
  cycle: number;
  previousCycle: number;
  callPathHash: number;
  invocationId: number;
  /** Whether the last two writes came from one invocation of the function. */
  isInOneInvocation: boolean;
  /** The object of the current run of evenly spaced writes; null until it has been looked up. */
  bounds: ObjectBounds | undefined | null;
}

/**
 * A call of a `BUFFER_WRITERS` function is checked against the object that holds its destination. Other code has no
 * known destination, so it is checked by pattern: one instruction, reached by the same calls, writes twice into an
 * object and then takes the same stride out of it.
 */
export class OverflowDetector {
  private readonly histories: (StoreHistory | undefined)[];
  private readonly reportedSites = new Set<string>();
  private writerCall: { bounds: ObjectBounds | undefined; invocationId: number; depth: number } | undefined;

  constructor(
    private readonly cpu: BoardCpu,
    private readonly calls: CallStack,
    private readonly objects: ObjectFinder,
    private readonly onOverflow: (object: OverflowedObject) => void,
  ) {
    this.histories = new Array(cpu.progMem.length).fill(undefined);
  }

  /** Called before the first instruction of a function in `BUFFER_WRITERS`. */
  enterWriter({ destination, writesString }: BufferWriter): void {
    const { cpu, calls } = this;
    // These functions call each other, and the outermost call has the sketch's destination.
    if (this.getWriterCall()) return;
    const address = cpu.peekWord(destination === "stack" ? cpu.SP + calls.addressBytes + 1 : destination);
    const bounds = this.objects.findBounds(address, writesString);
    this.writerCall = { bounds, invocationId: calls.invocationId, depth: calls.depth };
  }

  /** Called before each store to SRAM. */
  checkStore(address: number): void {
    const call = this.writerCall && this.getWriterCall();
    if (!call) this.checkStride(address);
    else if (address === call.bounds?.end && !this.calls.isInterruptedSince(call.depth)) this.report(call.bounds);
  }

  private getWriterCall(): OverflowDetector["writerCall"] {
    const call = this.writerCall;
    if (call && !this.calls.isActive(call.depth, call.invocationId)) this.writerCall = undefined;
    return this.writerCall;
  }

  private checkStride(address: number): void {
    const { pc, cycles } = this.cpu;
    const { callPathHash, invocationId, depth } = this.calls;
    const history = this.histories[pc];
    if (!history) {
      this.histories[pc] = {
        address,
        stride: 0,
        cycle: cycles,
        previousCycle: 0,
        callPathHash,
        invocationId,
        isInOneInvocation: false,
        bounds: null,
      };
      return;
    }
    const stride = callPathHash === history.callPathHash ? address - history.address : 0;
    const isInOneInvocation = invocationId === history.invocationId;
    // A function that fills one object and is then called for the adjacent one changes `isInOneInvocation`.
    const continuesRun = stride === history.stride && isInOneInvocation === history.isInOneInvocation;
    // At depth 0 the start-up code fills all globals in one loop.
    if (continuesRun && stride > 0 && stride <= MAX_ELEMENT_BYTES && depth > 0) {
      if (history.bounds === null) history.bounds = this.objects.findBounds(address - 2 * stride, false);
      if (history.bounds && address >= history.bounds.end) {
        // The run's object may have been freed or resized since it was looked up.
        const bounds = this.objects.findBounds(address - 2 * stride, false);
        const isFirstOutside = bounds && address >= bounds.end && history.address < bounds.end;
        // Writes from before a block was allocated, such as the allocator's own, went to something else.
        const isSameObject = (bounds?.allocationCycle ?? 0) <= history.previousCycle;
        if (isFirstOutside && isSameObject && bounds.size >= MIN_ARRAY_BYTES) this.report(bounds);
        history.bounds = null;
      }
    } else history.bounds = null;
    history.address = address;
    history.stride = stride;
    history.previousCycle = history.cycle;
    history.cycle = cycles;
    history.callPathHash = callPathHash;
    history.invocationId = invocationId;
    history.isInOneInvocation = isInOneInvocation;
  }

  private report({ name, size }: ObjectBounds): void {
    const site = this.calls.getAddresses().join();
    if (this.reportedSites.has(site)) return;
    this.reportedSites.add(site);
    this.onOverflow({ name, size });
  }
}
