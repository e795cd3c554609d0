/** Bytes that have arrived and are yet to be read. */
export class ByteQueue {
  length = 0;
  private readonly chunks: Uint8Array[] = [];

  add(bytes: Uint8Array): void {
    this.chunks.push(bytes);
    this.length += bytes.length;
  }

  get first(): number | undefined {
    return this.chunks.find((chunk) => chunk.length > 0)?.[0];
  }

  /** Fills `target`, which must be no longer than the queue. */
  takeInto(target: Uint8Array): void {
    this.length -= target.length;
    for (let at = 0; at < target.length; ) {
      const chunk = this.chunks.shift() as Uint8Array;
      const part = chunk.subarray(0, target.length - at);
      target.set(part, at);
      at += part.length;
      if (part.length < chunk.length) this.chunks.unshift(chunk.subarray(part.length));
    }
  }
}
