/** Reads the primitive encodings that DWARF and WebAssembly share. */
export class ByteReader {
  constructor(
    readonly bytes: Buffer,
    public offset = 0,
  ) {}

  get isAtEnd(): boolean {
    return this.offset >= this.bytes.length;
  }

  readByte(): number {
    return this.bytes.readUInt8(this.offset++);
  }

  readBytes(count: number): Buffer {
    this.offset += count;
    return this.bytes.subarray(this.offset - count, this.offset);
  }

  /** Little-endian, of 1 to 6 bytes. */
  readUnsigned(byteCount: number): number {
    this.offset += byteCount;
    return this.bytes.readUIntLE(this.offset - byteCount, byteCount);
  }

  readLeb128(isSigned = false): number {
    for (let value = 0, scale = 1; ; ) {
      const byte = this.readByte();
      value += (byte & 0x7f) * scale;
      scale *= 0x80;
      if (byte < 0x80) return isSigned && byte & 0x40 ? value - scale : value;
    }
  }

  /** Bytes that follow their LEB128 length. */
  readBlock(): Buffer {
    return this.readBytes(this.readLeb128());
  }

  readCString(): string {
    return this.readBytes(this.bytes.indexOf(0, this.offset) + 1 - this.offset)
      .toString()
      .slice(0, -1);
  }
}
