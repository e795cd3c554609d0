// MySQL's framing: each payload follows a header of its length (3 bytes) and a sequence number (1 byte).

const HEADER_BYTES = 4;
/** A payload of this length continues in the next frame. */
export const MAX_FRAME_BYTES = 0xff_ffff;

export interface Packet {
  /** The sequence number of its last frame. */
  readonly sequence: number;
  readonly payload: Buffer;
}

/** Frames `payloads` with consecutive sequence numbers from `firstSequence`. */
export function encodeFrames(
  payloads: readonly Buffer[],
  firstSequence: number,
): { bytes: Buffer; nextSequence: number } {
  const parts: Buffer[] = [];
  let sequence = firstSequence;
  for (const payload of payloads) {
    for (let offset = 0; offset <= payload.length; offset += MAX_FRAME_BYTES) {
      const part = payload.subarray(offset, offset + MAX_FRAME_BYTES);
      parts.push(Buffer.from([part.length, part.length >> 8, part.length >> 16, sequence++]), part);
    }
  }
  return { bytes: Buffer.concat(parts), nextSequence: sequence };
}

/** Buffers a byte stream that arrives in arbitrary chunks, and splits it into packets. */
export class PacketFramer {
  private chunks: Buffer[] = [];
  private byteCount = 0;
  /** The complete frames of a payload that continues. */
  private frames: Buffer[] = [];

  get bufferedBytes(): number {
    return this.byteCount;
  }

  push(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.byteCount += chunk.length;
  }

  /** Removes and returns the next packet, or undefined while it is incomplete. */
  takePacket(): Packet | undefined {
    for (;;) {
      const length = this.peekFrameLength();
      const frame = length === undefined ? undefined : this.takeBytes(HEADER_BYTES + length);
      if (!frame) return undefined;
      const part = frame.subarray(HEADER_BYTES);
      if (part.length === MAX_FRAME_BYTES) {
        this.frames.push(part);
        continue;
      }
      const payload = this.frames.length > 0 ? Buffer.concat([...this.frames.splice(0), part]) : part;
      return { sequence: frame.readUInt8(3), payload };
    }
  }

  /** Appends `chunk`, and removes and returns every packet that is now complete. */
  split(chunk: Buffer): Packet[] {
    this.push(chunk);
    const packets: Packet[] = [];
    for (let packet = this.takePacket(); packet; packet = this.takePacket()) packets.push(packet);
    return packets;
  }

  /** The payload length in the next header, or undefined while that header is incomplete. */
  peekFrameLength(): number | undefined {
    return this.peekBytes(HEADER_BYTES)?.readUIntLE(0, 3);
  }

  /** The next `count` unframed bytes, or undefined while fewer are buffered. */
  peekBytes(count: number): Buffer | undefined {
    if (this.byteCount < count) return undefined;
    let [first] = this.chunks;
    if (!first || first.length < count) {
      first = Buffer.concat(this.chunks);
      this.chunks = [first];
    }
    return first.subarray(0, count);
  }

  /** Like `peekBytes`, and removes them. */
  takeBytes(count: number): Buffer | undefined {
    const bytes = this.peekBytes(count);
    if (!bytes) return undefined;
    const rest = this.chunks.shift()?.subarray(count);
    if (rest?.length) this.chunks.unshift(rest);
    this.byteCount -= count;
    return bytes;
  }
}
