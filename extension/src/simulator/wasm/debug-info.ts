// Reads the function names and the DWARF 4 line table of a WebAssembly module.

import { ByteReader } from "../byte-reader";

export interface CodeLocation {
  /** The path as it was passed to the compiler. */
  readonly path: string;
  readonly line: number;
}

interface LineRange extends CodeLocation {
  readonly start: number;
  readonly end: number;
}

const [CUSTOM_SECTION, CODE_SECTION] = [0, 10];
const FUNCTION_NAMES = 1;

export interface Section {
  readonly id: number;
  /** Only a custom section has one. */
  readonly name: string | undefined;
  /** The offset of the section's content in the module. */
  readonly offset: number;
  readonly reader: ByteReader;
}

export function readSections(module: Uint8Array): Section[] {
  const sections: Section[] = [];
  for (const file = new ByteReader(Buffer.from(module), 8); !file.isAtEnd; ) {
    const id = file.readByte();
    const reader = new ByteReader(file.readBlock());
    const name = id === CUSTOM_SECTION ? reader.readBlock().toString() : undefined;
    sections.push({ id, name, offset: file.offset - reader.bytes.length, reader });
  }
  return sections;
}

/** Reads one subsection of the `name` section, as a map from index to name. */
export function readSymbolNames(section: ByteReader, subsectionId: number): Map<number, string> {
  const names = new Map<number, string>();
  while (!section.isAtEnd) {
    const [id, part] = [section.readByte(), new ByteReader(section.readBlock())];
    for (let count = id === subsectionId ? part.readLeb128() : 0; count > 0; count--) {
      names.set(part.readLeb128(), part.readBlock().toString());
    }
  }
  return names;
}

/** Addresses are offsets in the module, as in a stack trace. */
export class DebugInfo {
  private readonly functionEnds: number[] = [];
  private names = new Map<number, string>();
  private readonly lines: LineRange[] = [];
  private readonly importCount: number;
  private codeStart = 0;

  constructor(module: Uint8Array) {
    const imports = WebAssembly.Module.imports(new WebAssembly.Module(module as Uint8Array<ArrayBuffer>));
    this.importCount = imports.filter(({ kind }) => kind === "function").length;
    for (const { id, name, offset, reader: section } of readSections(module)) {
      if (id === CODE_SECTION) this.readCode(section, offset);
      if (name === "name") this.names = readSymbolNames(section, FUNCTION_NAMES);
      while (name === ".debug_line" && !section.isAtEnd) {
        this.readLines(new ByteReader(section.readBytes(section.readUnsigned(4))));
      }
    }
  }

  /** Demangled, with its parameters. */
  findFunctionAt(address: number): string | undefined {
    return this.getFunctionName(this.importCount + this.functionEnds.findIndex((end) => address < end));
  }

  getFunctionName(functionIndex: number): string | undefined {
    return this.names.get(functionIndex);
  }

  findLocation(address: number): CodeLocation | undefined {
    const offset = address - this.codeStart;
    return this.lines.find(({ start, end }) => start <= offset && offset < end);
  }

  private readCode(section: ByteReader, start: number): void {
    this.codeStart = start;
    for (let count = section.readLeb128(); count > 0; count--) {
      section.readBlock();
      this.functionEnds.push(start + section.offset);
    }
  }

  private readLines(unit: ByteReader): void {
    // The C library's units may be of another version, and hold no line of the sketch.
    if (unit.readUnsigned(2) !== 4) return;
    const header = new ByteReader(unit.readBytes(unit.readUnsigned(4)), 3);
    const [lineBase, lineRange, opcodeBase] = [header.readBytes(1).readInt8(), header.readByte(), header.readByte()];
    const operandCounts = header.readBytes(opcodeBase - 1);
    const paths = readPaths(header);
    let [address, file, line] = [0, 1, 1];
    let open: (CodeLocation & { start: number }) | undefined;
    const addRow = (): void => {
      if (open) this.lines.push({ ...open, end: address });
      // Line 0 marks compiler-generated code, which is attributed to the previous line.
      open = line === 0 && open ? { ...open, start: address } : { start: address, path: paths[file - 1] ?? "", line };
    };
    while (!unit.isAtEnd) {
      const opcode = unit.readByte();
      if (opcode >= opcodeBase) {
        address += Math.floor((opcode - opcodeBase) / lineRange);
        line += lineBase + ((opcode - opcodeBase) % lineRange);
        addRow();
      } else if (opcode === 0) {
        const extended = unit.readBlock();
        if (extended[0] === 2) address = extended.readUInt32LE(1);
        if (extended[0] !== 1) continue;
        addRow();
        [address, file, line, open] = [0, 1, 1, undefined];
      } else if (opcode === 1) addRow();
      else if (opcode === 2) address += unit.readLeb128();
      else if (opcode === 3) line += unit.readLeb128(true);
      else if (opcode === 4) file = unit.readLeb128();
      else if (opcode === 8) address += Math.floor((255 - opcodeBase) / lineRange);
      else if (opcode === 9) address += unit.readUnsigned(2);
      else for (let count = operandCounts[opcode - 1] ?? 0; count > 0; count--) unit.readLeb128();
    }
  }
}

function readPaths(header: ByteReader): string[] {
  const directories = [""];
  for (let directory = header.readCString(); directory !== ""; directory = header.readCString())
    directories.push(directory);
  const paths: string[] = [];
  for (let name = header.readCString(); name !== ""; name = header.readCString()) {
    const [directory] = [header.readLeb128(), header.readLeb128(), header.readLeb128()];
    paths.push(`/${name.startsWith("/") ? "" : directories[directory]}/${name}`.replace(/\/+(\.\/)*/g, "/"));
  }
  return paths;
}
