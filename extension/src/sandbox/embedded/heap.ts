/** Reads a WebAssembly memory that may grow at any call. */
export class Heap {
  private view = Buffer.alloc(0) as Buffer;

  constructor(private readonly memory: { readonly buffer: ArrayBufferLike }) {}

  get bytes(): Buffer {
    const { buffer } = this.memory;
    if (this.view.length !== buffer.byteLength) this.view = Buffer.from(buffer);
    return this.view;
  }

  readUint32(address: number): number {
    return this.bytes.readUInt32LE(address);
  }

  readUint64(address: number): bigint {
    return this.bytes.readBigUInt64LE(address);
  }

  /** Reads the NUL-terminated string at `address`. */
  readCString(address: number): Buffer {
    const { bytes } = this;
    let end = address;
    while (address !== 0 && bytes[end]) end++;
    return bytes.subarray(address, end);
  }
}
