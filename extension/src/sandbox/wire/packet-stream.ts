import type { Socket } from "node:net";
import { encodeFrames, PacketFramer } from "../../protocol/framing";

/** Reads and writes MySQL packets on a socket, as a client or as a server. */
export class PacketStream {
  private readonly framer = new PacketFramer();
  private sequence = 0;
  private hasEnded = false;
  private wake = (): void => {};

  constructor(readonly socket: Socket) {
    const end = (): void => {
      this.hasEnded = true;
      this.wake();
    };
    socket.setNoDelay(true).on("end", end).on("error", end).on("close", end);
    socket.on("data", (chunk: Buffer) => {
      this.framer.push(chunk);
      this.wake();
    });
  }

  /** Returns the next payload, or undefined once the peer has disconnected and no complete packet is left. */
  async read(): Promise<Buffer | undefined> {
    const packet = this.framer.takePacket() ?? (await this.waitFor(() => this.framer.takePacket()));
    if (packet) this.sequence = packet.sequence + 1;
    return packet?.payload;
  }

  /** Reads unframed bytes. Returns undefined if the peer disconnects before `count` have arrived. */
  readBytes(count: number): Promise<Buffer | undefined> {
    return this.waitFor(() => this.framer.takeBytes(count));
  }

  /** Sends `payloads` in one write, as a server sends a reply. */
  write(payloads: readonly Buffer[]): void {
    const { bytes, nextSequence } = encodeFrames(payloads, this.sequence);
    this.sequence = nextSequence;
    if (bytes.length > 0 && this.socket.writable) this.socket.write(bytes);
  }

  writeCommand(payload: Buffer): void {
    this.sequence = 0;
    this.write([payload]);
  }

  private async waitFor<T>(poll: () => T | undefined): Promise<T | undefined> {
    for (;;) {
      const value = poll();
      if (value !== undefined || this.hasEnded) return value;
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
  }
}
