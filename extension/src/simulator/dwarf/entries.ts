// Parses .debug_info of DWARF 2 to 4, in the 32-bit format, into a tree of debugging information entries.

import { ByteReader } from "../byte-reader";

export const DW_TAG = {
  arrayType: 0x01,
  formalParameter: 0x05,
  lexicalBlock: 0x0b,
  inlinedSubroutine: 0x1d,
  subrangeType: 0x21,
  subprogram: 0x2e,
  variable: 0x34,
} as const;

export const DW_AT = {
  location: 0x02,
  name: 0x03,
  byteSize: 0x0b,
  lowPc: 0x11,
  highPc: 0x12,
  upperBound: 0x2f,
  abstractOrigin: 0x31,
  type: 0x49,
  ranges: 0x55,
} as const;

const DW_FORM_ADDR = 0x01;

/** A reference is the offset of its entry in .debug_info. */
type AttributeValue = number | string | Buffer;

export interface DwarfEntry {
  readonly tag: number;
  /** `DW_AT.highPc` is always an address. */
  readonly attributes: ReadonlyMap<number, AttributeValue>;
  readonly children: DwarfEntry[];
}

export interface DwarfInfo {
  readonly units: readonly { readonly root: DwarfEntry; readonly addressBytes: number }[];
  readonly entriesByOffset: ReadonlyMap<number, DwarfEntry>;
}

export type SectionReader = (name: string) => Buffer;

interface Abbreviation {
  readonly tag: number;
  readonly hasChildren: boolean;
  readonly fields: readonly (readonly [attribute: number, form: number])[];
}

interface UnitHeader {
  readonly offset: number;
  readonly version: number;
  readonly addressBytes: number;
  readonly strings: Buffer;
}

/** Units of another DWARF version are skipped. */
export function parseDwarfInfo(readSection: SectionReader): DwarfInfo {
  const units: DwarfInfo["units"][number][] = [];
  const entriesByOffset = new Map<number, DwarfEntry>();
  for (const reader = new ByteReader(readSection(".debug_info")); !reader.isAtEnd; ) {
    const { offset } = reader;
    const end = reader.readUnsigned(4) + reader.offset;
    const version = reader.readUnsigned(2);
    if (version >= 2 && version <= 4) {
      const abbreviations = parseAbbreviations(new ByteReader(readSection(".debug_abbrev"), reader.readUnsigned(4)));
      const header = { offset, version, addressBytes: reader.readByte(), strings: readSection(".debug_str") };
      const parents: DwarfEntry[] = [];
      while (reader.offset < end) {
        const entryOffset = reader.offset;
        const abbreviation = abbreviations.get(reader.readLeb128());
        // Code 0 ends a list of children.
        if (!abbreviation) {
          parents.pop();
          continue;
        }
        const entry = readEntry(reader, abbreviation, header);
        entriesByOffset.set(entryOffset, entry);
        if (parents.length === 0) units.push({ root: entry, addressBytes: header.addressBytes });
        parents.at(-1)?.children.push(entry);
        if (abbreviation.hasChildren) parents.push(entry);
      }
    }
    reader.offset = end;
  }
  return { units, entriesByOffset };
}

function parseAbbreviations(reader: ByteReader): Map<number, Abbreviation> {
  const abbreviations = new Map<number, Abbreviation>();
  for (let code = reader.readLeb128(); code !== 0; code = reader.readLeb128()) {
    const fields: [number, number][] = [];
    abbreviations.set(code, { tag: reader.readLeb128(), hasChildren: reader.readByte() !== 0, fields });
    for (;;) {
      const field: [number, number] = [reader.readLeb128(), reader.readLeb128()];
      if (field[0] === 0) break;
      fields.push(field);
    }
  }
  return abbreviations;
}

function readEntry(reader: ByteReader, { tag, fields }: Abbreviation, header: UnitHeader): DwarfEntry {
  const attributes = new Map<number, AttributeValue>();
  for (const [attribute, form] of fields) {
    const value = readValue(reader, form, header);
    // DWARF 4 may give the length in place of the end address.
    const isLength = attribute === DW_AT.highPc && form !== DW_FORM_ADDR;
    attributes.set(attribute, isLength ? Number(attributes.get(DW_AT.lowPc)) + Number(value) : value);
  }
  return { tag, attributes, children: [] };
}

/** The cases are the DW_FORM codes of DWARF 4, section 7.5.4. */
function readValue(reader: ByteReader, form: number, header: UnitHeader): AttributeValue {
  switch (form) {
    case DW_FORM_ADDR:
      return reader.readUnsigned(header.addressBytes);
    case 0x03: // block2
      return reader.readBytes(reader.readUnsigned(2));
    case 0x04: // block4
      return reader.readBytes(reader.readUnsigned(4));
    case 0x05: // data2
      return reader.readUnsigned(2);
    case 0x06: // data4
    case 0x17: // sec_offset
      return reader.readUnsigned(4);
    case 0x07: // data8
    case 0x14: // ref8
    case 0x20: // ref_sig8
      return reader.readBytes(8);
    case 0x08: // string
      return reader.readCString();
    case 0x09: // block
    case 0x18: // exprloc
      return reader.readBlock();
    case 0x0a: // block1
      return reader.readBytes(reader.readByte());
    case 0x0b: // data1
    case 0x0c: // flag
      return reader.readByte();
    case 0x0d: // sdata
      return reader.readLeb128(true);
    case 0x0e: // strp
      return new ByteReader(header.strings, reader.readUnsigned(4)).readCString();
    case 0x0f: // udata
      return reader.readLeb128();
    case 0x10: // ref_addr
      return reader.readUnsigned(header.version === 2 ? header.addressBytes : 4);
    case 0x11: // ref1
    case 0x12: // ref2
    case 0x13: // ref4
      return header.offset + reader.readUnsigned(2 ** (form - 0x11));
    case 0x15: // ref_udata
      return header.offset + reader.readLeb128();
    case 0x16: // indirect
      return readValue(reader, reader.readLeb128(), header);
    case 0x19: // flag_present
      return 1;
    default:
      throw new Error(`DWARF ${header.version} has no attribute form 0x${form.toString(16)}.`);
  }
}
