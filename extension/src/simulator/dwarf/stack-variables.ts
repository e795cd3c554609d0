// Extracts the bounds of local variables from the debugging information of AVR firmware.

import { ByteReader } from "../byte-reader";
import { DW_AT, DW_TAG, type DwarfEntry, type DwarfInfo, parseDwarfInfo, type SectionReader } from "./entries";

/** Flash addresses in bytes; `end` is exclusive. */
export type CodeRange = readonly [start: number, end: number];

export interface StackVariable {
  readonly name: string | undefined;
  /** From the frame pointer, register Y. */
  readonly offset: number;
  readonly size: number;
  /** At least `size`: a larger array of another scope can share the slot, and the compiler merges their code. */
  readonly arraySlotSize: number;
  /** At least `arraySlotSize`: up to the next named variable, since an unnamed temporary can share the slot. */
  readonly slotSize: number;
  readonly scope: readonly CodeRange[];
  /** The parts of `scope` that are inlined calls. */
  readonly inlinedCalls: readonly CodeRange[];
}

type Declaration = Omit<StackVariable, "arraySlotSize" | "slotSize"> & { readonly isArray: boolean };

/** The location expression "register 28 plus an offset". */
const DW_OP_BREG28 = 0x70 + 28;
const [IN_R29_SPH, DEC_R29] = [0xb7de, 0x95da];
const MAX_PROLOGUE_WORDS = 40;

/** Empty for firmware without debugging information. */
export function parseStackVariables(readSection: SectionReader): StackVariable[] {
  const info = parseDwarfInfo(readSection);
  return info.units.flatMap(({ root, addressBytes }) => {
    const readRanges = (entry: DwarfEntry): CodeRange[] =>
      readCodeRanges(entry, getNumber(root, DW_AT.lowPc) ?? 0, addressBytes, readSection(".debug_ranges"));
    return findFunctions(root).flatMap((entry) => {
      const declarations = collectDeclarations(entry, info, readRanges);
      const frameSize = readFrameSize(readSection(".text"), getNumber(entry, DW_AT.lowPc) ?? 0);
      return declarations.map((declaration) => addSlotSizes(declaration, declarations, frameSize));
    });
  });
}

function findFunctions(entry: DwarfEntry): DwarfEntry[] {
  // The linker leaves address 0 to a function that it has discarded.
  const hasCode = entry.tag === DW_TAG.subprogram && getNumber(entry, DW_AT.lowPc);
  return [...(hasCode ? [entry] : []), ...entry.children.flatMap(findFunctions)];
}

function collectDeclarations(
  block: DwarfEntry,
  info: DwarfInfo,
  readRanges: (entry: DwarfEntry) => CodeRange[],
): Declaration[] {
  const findInlinedCalls = ({ children }: DwarfEntry): CodeRange[] =>
    children.flatMap((child) => (child.tag === DW_TAG.inlinedSubroutine ? readRanges(child) : findInlinedCalls(child)));
  return block.children.flatMap((entry) => {
    if (entry.tag === DW_TAG.lexicalBlock || entry.tag === DW_TAG.inlinedSubroutine) {
      return collectDeclarations(entry, info, readRanges);
    }
    if (entry.tag !== DW_TAG.variable && entry.tag !== DW_TAG.formalParameter) return [];
    const offset = readFrameOffset(entry);
    if (offset === undefined) return [];
    const origin = resolveOrigin(entry, info);
    const type = measureType(followReference(origin, DW_AT.type, info), info);
    if (!type) return [];
    const name = origin.attributes.get(DW_AT.name)?.toString();
    return { name, offset, ...type, scope: readRanges(block), inlinedCalls: findInlinedCalls(block) };
  });
}

function addSlotSizes(
  { isArray, ...variable }: Declaration,
  declarations: readonly Declaration[],
  frameSize: number,
): StackVariable {
  const { offset } = variable;
  const sharing = declarations.filter((other) => other.offset === offset);
  const getMaxSize = (candidates: readonly Declaration[]): number => Math.max(...candidates.map(({ size }) => size));
  const laterOffsets = declarations.map((other) => other.offset).filter((other) => other > offset);
  // The frame's bytes are at offsets 1 to `frameSize`.
  const slotEnd = Math.min(frameSize + 1, ...laterOffsets);
  return {
    ...variable,
    arraySlotSize: getMaxSize(sharing.filter((other) => other.isArray || !isArray)),
    slotSize: Math.max(getMaxSize(sharing), slotEnd - offset),
  };
}

/** Undefined for a variable that is not wholly in the frame, such as one in registers. */
function readFrameOffset(variable: DwarfEntry): number | undefined {
  const expression = variable.attributes.get(DW_AT.location);
  if (!Buffer.isBuffer(expression) || expression[0] !== DW_OP_BREG28) return undefined;
  const reader = new ByteReader(expression, 1);
  const offset = reader.readLeb128(true);
  return reader.isAtEnd ? offset : undefined;
}

/** Decodes what the prologue subtracts from Y after it has copied the stack pointer. 0 for a frame made by pushes. */
function readFrameSize(code: Buffer, functionAddress: number): number {
  const prologue = code.subarray(functionAddress, functionAddress + 2 * MAX_PROLOGUE_WORDS);
  const words = Array.from({ length: prologue.length >> 1 }, (_, index) => prologue.readUInt16LE(2 * index));
  const index = words.indexOf(IN_R29_SPH);
  if (index < 0) return 0;
  const [first = 0, second = 0] = words.slice(index + 1);
  const decodeImmediate = (opcode: number): number => ((opcode >> 4) & 0xf0) | (opcode & 0x0f);
  // sbiw r28, K
  if ((first & 0xff30) === 0x9720) return ((first >> 2) & 0x30) | (first & 0x0f);
  // subi r28, K
  const low = (first & 0xf0f0) === 0x50c0 ? decodeImmediate(first) : 0;
  // A multiple of 256 needs no instruction for the low byte.
  const highOpcode = low > 0 ? second : first;
  if (highOpcode === DEC_R29) return low + 256;
  // subi or sbci r29, K
  return (highOpcode & 0xe0f0) === 0x40d0 ? low + 256 * decodeImmediate(highOpcode) : low;
}

function readCodeRanges(entry: DwarfEntry, unitAddress: number, addressBytes: number, lists: Buffer): CodeRange[] {
  const listOffset = getNumber(entry, DW_AT.ranges);
  if (listOffset === undefined) return [[getNumber(entry, DW_AT.lowPc) ?? 0, getNumber(entry, DW_AT.highPc) ?? 0]];
  const ranges: CodeRange[] = [];
  for (const reader = new ByteReader(lists, listOffset); !reader.isAtEnd; ) {
    const [start, end] = [reader.readUnsigned(addressBytes), reader.readUnsigned(addressBytes)];
    if (start === 0 && end === 0) break;
    ranges.push([unitAddress + start, unitAddress + end]);
  }
  return ranges;
}

/** Follows typedefs and qualifiers. Undefined for a type whose size is not a constant. */
function measureType(type: DwarfEntry | undefined, info: DwarfInfo): { size: number; isArray: boolean } | undefined {
  if (!type) return undefined;
  const isArray = type.tag === DW_TAG.arrayType;
  const size = getNumber(type, DW_AT.byteSize);
  if (size !== undefined) return { size, isArray };
  const inner = measureType(followReference(type, DW_AT.type, info), info);
  if (!inner || !isArray) return inner;
  const lengths = type.children
    .filter(({ tag }) => tag === DW_TAG.subrangeType)
    .map((subrange) => (getNumber(subrange, DW_AT.upperBound) ?? -1) + 1);
  const elementCount = lengths.reduce((product, length) => product * length, 1);
  return elementCount > 0 ? { size: inner.size * elementCount, isArray } : undefined;
}

/** An inlined or cloned variable has its name and type at its abstract origin. */
function resolveOrigin(entry: DwarfEntry, info: DwarfInfo): DwarfEntry {
  const origin = followReference(entry, DW_AT.abstractOrigin, info);
  return origin ? resolveOrigin(origin, info) : entry;
}

function followReference(entry: DwarfEntry, attribute: number, info: DwarfInfo): DwarfEntry | undefined {
  return info.entriesByOffset.get(getNumber(entry, attribute) ?? -1);
}

function getNumber(entry: DwarfEntry, attribute: number): number | undefined {
  const value = entry.attributes.get(attribute);
  return typeof value === "number" ? value : undefined;
}
