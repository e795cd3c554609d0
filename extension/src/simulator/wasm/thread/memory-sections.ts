// Where the sketch has placed its code and data with IRAM_ATTR and PROGMEM. core/arduino/Esp.h defines both.

import type { SystemProfile } from "../../../targets/core-profile";
import { ByteReader } from "../../byte-reader";
import { DebugInfo, readSections, readSymbolNames } from "../debug-info";
import { Crash } from "./exceptions";

const DATA_SECTION = 11;
const DATA_SEGMENT_NAMES = 9;
const FLASH_SEGMENT_PREFIX = ".progmem.";
/** The linker lists the indices of the functions that have `annotate("iram")` here. */
const IRAM_SECTION = "llvm.func_attr.annotate.iram";

interface AddressRange {
  readonly start: number;
  readonly end: number;
}

export class MemorySections {
  /** Empty unless the core reads flash only in words. */
  private readonly flashRanges: readonly AddressRange[];
  private readonly iramHandlers = new Set<number>();

  constructor(
    private readonly module: Uint8Array,
    private readonly functionTable: WebAssembly.Table,
    private readonly profile: SystemProfile,
  ) {
    this.flashRanges = profile.requiresWordFlashReads ? readFlashRanges(module) : [];
  }

  /** Other data may lie between its ends. */
  get flashBounds(): AddressRange {
    return { start: this.flashRanges[0]?.start ?? 0, end: this.flashRanges.at(-1)?.end ?? 0 };
  }

  isInFlash(address: number): boolean {
    return this.flashRanges.some(({ start, end }) => start <= address && address < end);
  }

  checkInterruptHandler(functionPointer: number): void {
    if (!this.profile.requiresIramHandlers || this.iramHandlers.has(functionPointer)) return;
    // The name of a WebAssembly function is its index. NULL has no entry, and passes the core's check too.
    const handler: { name: string } | null = this.functionTable.get(functionPointer);
    if (handler && !isFunctionInIram(this.module, Number(handler.name))) throw new Crash("handler-not-in-iram");
    this.iramHandlers.add(functionPointer);
  }
}

/** In ascending order. */
function readFlashRanges(module: Uint8Array): AddressRange[] {
  const sections = readSections(module);
  const data = sections.find(({ id }) => id === DATA_SECTION)?.reader;
  const nameSection = sections.find(({ name }) => name === "name");
  if (!data || !nameSection) return [];
  const names = readSymbolNames(nameSection.reader, DATA_SEGMENT_NAMES);
  return Array.from({ length: data.readLeb128() }, () => {
    // An active segment: its flags, `i32.const start`, `end`, then its bytes.
    data.readBytes(2);
    const start = data.readLeb128(true);
    data.readByte();
    return { start, end: start + data.readBlock().length };
  }).filter((_, index) => names.get(index)?.startsWith(FLASH_SEGMENT_PREFIX));
}

function isFunctionInIram(module: Uint8Array, functionIndex: number): boolean {
  const list = readSections(module).find(({ name }) => name === IRAM_SECTION)?.reader ?? new ByteReader(Buffer.of());
  const indices: number[] = [];
  while (!list.isAtEnd) indices.push(list.readUnsigned(4));
  if (indices.includes(functionIndex)) return true;
  // A pointer to a lambda leads to `__invoke`, while the attribute is on the `operator()` of the same class.
  const debugInfo = new DebugInfo(module);
  const lambdaClass = debugInfo.getFunctionName(functionIndex)?.match(/^(.*::)__invoke\(/)?.[1];
  return !!lambdaClass && indices.some((index) => debugInfo.getFunctionName(index)?.startsWith(lambdaClass));
}
