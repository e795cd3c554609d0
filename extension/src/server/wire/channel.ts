import type { Socket } from "node:net";
import { connect as connectTls } from "node:tls";
import { encodeFrames, PacketFramer } from "../../protocol/framing";
import type { Endpoint } from "../network";

/** Far above the size of any login packet. */
const MAX_PACKET_BYTES = 16_384;

/** Why a read failed. `foreign` means that the received bytes are not a MySQL packet. */
export class ChannelError extends Error {
  constructor(
    readonly reason: "unreachable" | "silent" | "closed" | "foreign",
    /** The system's error code. */
    readonly code = "",
  ) {
    super(`${reason} ${code}`);
  }
}

/** The packets of one login, over TCP and later perhaps TLS. */
export class Channel {
  private socket: Socket;
  private readonly framer = new PacketFramer();
  private sequence = 0;
  private connected = false;
  private ended: string | undefined;
  private wake = (): void => {};

  constructor(
    private readonly endpoint: Endpoint,
    private readonly signal: AbortSignal,
  ) {
    this.socket = this.listen(endpoint.network.connect(endpoint.ip, endpoint.port), "connect");
  }

  /** The received bytes that have not been read as a packet. */
  get unread(): Buffer {
    return this.framer.peekBytes(this.framer.bufferedBytes) ?? Buffer.alloc(0);
  }

  async open(): Promise<void> {
    try {
      await this.waitFor(() => this.connected);
    } catch (error) {
      throw error instanceof ChannelError ? new ChannelError("unreachable", error.code || "ETIMEDOUT") : error;
    }
  }

  async read(timeoutMs?: number): Promise<Buffer> {
    const { sequence, payload } = await this.waitFor(() => {
      const length = this.framer.peekFrameLength();
      if (length !== undefined && (length === 0 || length > MAX_PACKET_BYTES)) throw new ChannelError("foreign");
      return this.framer.takePacket();
    }, timeoutMs);
    this.sequence = sequence + 1;
    return payload;
  }

  write(payload: Buffer): void {
    const { bytes, nextSequence } = encodeFrames([payload], this.sequence);
    this.sequence = nextSequence;
    this.writeRaw(bytes);
  }

  writeCommand(payload: Buffer): void {
    this.sequence = 0;
    this.write(payload);
  }

  writeRaw(bytes: Buffer): void {
    this.socket.write(bytes);
  }

  /** Returns the certificate's SHA-256 fingerprint. Its chain is not checked, since servers sign their own. */
  async startTls(): Promise<string> {
    this.connected = false;
    const secureSocket = connectTls({ socket: this.socket, rejectUnauthorized: false });
    this.socket = this.listen(secureSocket, "secureConnect");
    await this.waitFor(() => this.connected);
    return secureSocket.getPeerCertificate().fingerprint256;
  }

  /** Waits until the server closes the connection, which then stops counting against connection limits. */
  async waitForClose(): Promise<void> {
    await this.waitFor(() => this.ended !== undefined).catch(() => this.signal.throwIfAborted());
  }

  close(): void {
    this.socket.destroy();
  }

  private listen(socket: Socket, ready: "connect" | "secureConnect"): Socket {
    const end = (code: string): void => {
      this.ended ??= code;
      this.wake();
    };
    return socket
      .on(ready, () => {
        this.connected = true;
        this.wake();
      })
      .on("data", (bytes: Buffer) => {
        this.framer.push(bytes);
        if (this.framer.bufferedBytes > 4 * MAX_PACKET_BYTES) socket.destroy();
        this.wake();
      })
      .on("error", (error: NodeJS.ErrnoException) => end(error.code ?? error.message))
      .on("close", () => end(""));
  }

  /** Resolves with the first truthy result of `poll`. Throws a ChannelError on a timeout or a closed socket. */
  private async waitFor<T>(poll: () => T | undefined | false, timeoutMs = this.endpoint.network.timeoutMs): Promise<T> {
    let timedOut = false;
    const wake = (): void => this.wake();
    const timer = setTimeout(() => {
      timedOut = true;
      wake();
    }, timeoutMs);
    this.signal.addEventListener("abort", wake);
    try {
      for (;;) {
        const value = poll();
        if (value) return value;
        this.signal.throwIfAborted();
        if (this.ended !== undefined) throw new ChannelError("closed", this.ended);
        if (timedOut) throw new ChannelError("silent");
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
      }
    } finally {
      clearTimeout(timer);
      this.signal.removeEventListener("abort", wake);
    }
  }
}
