import type { CodeRange, StackVariable } from "../../dwarf/stack-variables";
import { coversAddress, type Firmware, type FirmwareSymbol } from "../../firmware";
import type { OverflowedObject } from "../../types";
import type { CallStack } from "./call-stack";

export interface ObjectBounds extends OverflowedObject {
  /** The first address that is certainly outside the object. */
  readonly end: number;
  /** The CPU cycle at which a heap block got its size. */
  readonly allocationCycle?: number;
}

export type HeapBlocks = ReadonlyMap<number, { readonly bytes: number; readonly allocationCycle: number }>;

/** Finds the global, heap block or local variable that holds an address of the running firmware. */
export class ObjectFinder {
  private readonly globals: readonly FirmwareSymbol[];
  private readonly variablesByCodeAddress = new Map<number, readonly StackVariable[]>();

  constructor(
    private readonly firmware: Firmware,
    private readonly staticEnd: number,
    private readonly heapBlocks: HeapBlocks,
    private readonly calls: CallStack,
  ) {
    this.globals = firmware.symbols.filter(({ isData, size }) => isData && size > 0);
  }

  /** `isStringArgument`: `address` is the destination of the string function whose first instruction is next. */
  findBounds(address: number, isStringArgument: boolean): ObjectBounds | undefined {
    if (address < this.staticEnd) {
      const symbol = this.globals.find((global) => coversAddress(global, address));
      return symbol && { name: demangleVariable(symbol.name), size: symbol.size, end: symbol.address + symbol.size };
    }
    for (const [start, { bytes, allocationCycle }] of this.heapBlocks) {
      if (start <= address && address < start + bytes)
        return { name: undefined, size: bytes, end: start + bytes, allocationCycle };
    }
    for (const [frameIndex, { codeAddress, framePointer }] of this.calls.getFrames().entries()) {
      const offset = address - framePointer;
      const [variable] = this.getVariablesInScope(codeAddress).filter(
        (candidate) => candidate.offset <= offset && offset < candidate.offset + candidate.size,
      );
      if (!variable) continue;
      // Only code of the declaring function is sure to mean the variable, and not a temporary in the same slot.
      const isNamed = isStringArgument && frameIndex === 1 && !containsAddress(variable.inlinedCalls, codeAddress);
      const end = framePointer + variable.offset + (isNamed ? variable.arraySlotSize : variable.slotSize);
      return { name: variable.name, size: variable.size, end };
    }
    return undefined;
  }

  /** The largest come first, since variables whose lifetimes differ can share a slot within one scope. */
  private getVariablesInScope(codeAddress: number): readonly StackVariable[] {
    let variables = this.variablesByCodeAddress.get(codeAddress);
    if (!variables) {
      variables = this.firmware.stackVariables
        .filter(({ scope }) => containsAddress(scope, codeAddress))
        .sort((first, second) => second.size - first.size);
      this.variablesByCodeAddress.set(codeAddress, variables);
    }
    return variables;
  }
}

function containsAddress(ranges: readonly CodeRange[], address: number): boolean {
  return ranges.some(([start, end]) => start <= address && address < end);
}

/** A plain or file-static name. Undefined for one in a function, class or namespace. */
function demangleVariable(symbolName: string): string | undefined {
  return symbolName.startsWith("_Z") ? /^_ZL\d+(\w+)$/.exec(symbolName)?.[1] : symbolName;
}
