import { InputError } from "../base/input-error";
import { parseStackVariables, type StackVariable } from "./dwarf/stack-variables";

export interface FirmwareSymbol {
  /** The linker's name: C++ names are mangled. */
  readonly name: string;
  /** A byte address: in flash for code, in the data space for variables. */
  readonly address: number;
  readonly size: number;
  readonly isFunction: boolean;
  readonly isData: boolean;
}

/** What an AVR ELF file holds. Plain data, so that it can be sent to a worker. */
export interface Firmware {
  readonly flash: Uint8Array;
  /** `.data`, `.bss` and `.noinit`: the compiler's "global variables". */
  readonly staticBytes: number;
  readonly symbols: readonly FirmwareSymbol[];
  readonly stackVariables: readonly StackVariable[];
  /** The addresses, in bytes, at which the sketch's own code calls delay(). */
  readonly sketchDelayCalls?: readonly number[];
}

interface Section {
  readonly name: string;
  readonly size: number;
  readonly bytes: Buffer;
}

const ELF_MAGIC = 0x7f454c46;
const MACHINE_AVR = 83;
const SYMBOL_BYTES = 16;
const [SYMBOL_FUNCTION, SYMBOL_FILE] = [2, 4];
/** The linker puts SRAM at this offset, to keep it apart from flash. */
const DATA_SPACE = 0x800000;

export function parseFirmware(elf: Buffer): Firmware {
  if (elf.length < 52 || elf.readUInt32BE(0) !== ELF_MAGIC || elf.readUInt16LE(18) !== MACHINE_AVR) {
    throw new InputError("The compiler's output is not firmware for an AVR board. Check which board is selected.");
  }
  const sections = readSections(elf);
  const findSection = (name: string): Section | undefined => sections.find((section) => section.name === name);
  const getSectionBytes = (name: string): Buffer => findSection(name)?.bytes ?? Buffer.alloc(0);
  return {
    flash: new Uint8Array(Buffer.concat([getSectionBytes(".text"), getSectionBytes(".data")])),
    staticBytes: [".data", ".bss", ".noinit"].reduce((sum, name) => sum + (findSection(name)?.size ?? 0), 0),
    symbols: readSymbols(getSectionBytes(".symtab"), getSectionBytes(".strtab")),
    stackVariables: parseStackVariables(getSectionBytes),
  };
}

function readSections(elf: Buffer): Section[] {
  const headers = Array.from({ length: elf.readUInt16LE(48) }, (_, index) => {
    const header = elf.subarray(elf.readUInt32LE(32) + index * elf.readUInt16LE(46));
    const [offset, size] = [header.readUInt32LE(16), header.readUInt32LE(20)];
    return { nameOffset: header.readUInt32LE(0), size, bytes: elf.subarray(offset, offset + size) };
  });
  const names = headers[elf.readUInt16LE(50)]?.bytes ?? Buffer.alloc(0);
  return headers.map(({ nameOffset, size, bytes }) => ({ name: readCString(names, nameOffset), size, bytes }));
}

function readSymbols(table: Buffer, names: Buffer): FirmwareSymbol[] {
  const symbols: FirmwareSymbol[] = [];
  for (let offset = 0; offset + SYMBOL_BYTES <= table.length; offset += SYMBOL_BYTES) {
    const isDefined = table.readUInt16LE(offset + 14) !== 0;
    const type = table.readUInt8(offset + 12) & 0xf;
    if (!isDefined || type === SYMBOL_FILE) continue;
    symbols.push({
      // Link-time optimization adds suffixes such as `.lto_priv.3` and `.constprop.7`.
      name: readCString(names, table.readUInt32LE(offset)).replace(/\.(lto_priv|constprop|part|isra|\d+)\b.*/, ""),
      address: table.readUInt32LE(offset + 4) % DATA_SPACE,
      size: table.readUInt32LE(offset + 8),
      isFunction: type === SYMBOL_FUNCTION,
      isData: table.readUInt32LE(offset + 4) >= DATA_SPACE,
    });
  }
  return symbols;
}

function readCString(table: Buffer, offset: number): string {
  return table.toString("utf8", offset, table.indexOf(0, offset));
}

export function findSymbol(firmware: Firmware, name: string): FirmwareSymbol | undefined {
  return firmware.symbols.find((symbol) => symbol.name === name);
}

export function findFunctionAt(firmware: Firmware, address: number): FirmwareSymbol | undefined {
  return firmware.symbols.find((symbol) => symbol.isFunction && coversAddress(symbol, address));
}

export function coversAddress(symbol: FirmwareSymbol, address: number): boolean {
  return symbol.address <= address && address < symbol.address + symbol.size;
}
