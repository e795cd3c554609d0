// Reads and writes the protocol's field types: little-endian integers, and length-encoded integers and strings.

import { isUtf8 } from "node:buffer";

const NULL_VALUE = 0xfb;
/** The prefixes of a length-encoded integer of 2, 3 and 8 bytes. */
const [INT2_PREFIX, INT3_PREFIX, INT8_PREFIX] = [0xfc, 0xfd, 0xfe];

/** Reads a payload's fields in order. It never throws: bytes past the end read as 0, or as an empty buffer. */
export class FieldReader {
  constructor(
    private readonly payload: Buffer,
    private offset = 0,
  ) {}

  get isAtEnd(): boolean {
    return this.offset >= this.payload.length;
  }

  readBytes(byteCount: number): Buffer {
    this.offset += byteCount;
    return this.payload.subarray(this.offset - byteCount, this.offset);
  }

  readInt(byteCount: 1 | 2 | 3 | 4): number {
    let value = 0;
    for (let index = 0; index < byteCount; index++) value += (this.payload[this.offset++] ?? 0) * 256 ** index;
    return value;
  }

  readLengthInt(): bigint {
    const prefix = this.readInt(1);
    if (prefix === INT8_PREFIX) return BigInt(this.readInt(4)) | (BigInt(this.readInt(4)) << 32n);
    return BigInt(prefix === INT2_PREFIX ? this.readInt(2) : prefix === INT3_PREFIX ? this.readInt(3) : prefix);
  }

  /** Returns null for SQL NULL. */
  readLengthString(): Buffer | null {
    if (this.payload[this.offset] !== NULL_VALUE) return this.readBytes(Number(this.readLengthInt()));
    this.offset++;
    return null;
  }

  /** Reads up to the next NUL, or to the end of the payload. */
  readNulString(): Buffer {
    const nulIndex = this.payload.indexOf(0, this.offset);
    const bytes = this.readBytes(Math.max(0, (nulIndex < 0 ? this.payload.length : nulIndex) - this.offset));
    this.offset++;
    return bytes;
  }
}

/** Decodes valid UTF-8 as such, and anything else as Latin-1: the stock libraries send UTF-8 on a latin1 connection. */
export function decodeProtocolText(bytes: Buffer): string {
  return bytes.toString(isUtf8(bytes) ? "utf8" : "latin1");
}

export function encodeInt(value: number, byteCount: number): Buffer {
  const encoded = Buffer.alloc(byteCount);
  encoded.writeUIntLE(value, 0, byteCount);
  return encoded;
}

export function encodeLengthInt(value: number | bigint): Buffer {
  if (value < NULL_VALUE) return encodeInt(Number(value), 1);
  if (value < 2 ** 16) return Buffer.concat([Buffer.of(INT2_PREFIX), encodeInt(Number(value), 2)]);
  if (value < 2 ** 24) return Buffer.concat([Buffer.of(INT3_PREFIX), encodeInt(Number(value), 3)]);
  const encoded = Buffer.alloc(9, INT8_PREFIX);
  encoded.writeBigUInt64LE(BigInt(value), 1);
  return encoded;
}

export function encodeLengthString(bytes: Buffer | null): Buffer {
  return bytes ? Buffer.concat([encodeLengthInt(bytes.length), bytes]) : Buffer.of(NULL_VALUE);
}
