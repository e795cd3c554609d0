import type { Endpoint } from "../types";
import type { TcpClient, TcpPeer } from "./tcp";
import type { VirtualNetwork } from "./virtual-network";

export const RING_BYTES = 2048;
export const Sn_CR = 0x01;
export const Sn_SR = 0x03;
const [Sn_MR, Sn_IR, Sn_DIPR, Sn_DPORT] = [0x00, 0x02, 0x0c, 0x10];
const [Sn_TX_FSR, Sn_TX_RD, Sn_TX_WR, Sn_RX_RSR, Sn_RX_RD] = [0x20, 0x22, 0x24, 0x26, 0x28];
const Mode = { TCP: 1, UDP: 2 } as const;
const Command = { OPEN: 0x01, LISTEN: 0x02, CONNECT: 0x04, DISCON: 0x08, CLOSE: 0x10, SEND: 0x20, RECV: 0x40 } as const;
const Flag = { CON: 0x01, DISCON: 0x02, RECV: 0x04, TIMEOUT: 0x08, SEND_OK: 0x10 } as const;
const Status = {
  CLOSED: 0x00,
  INIT: 0x13,
  LISTEN: 0x14,
  SYNSENT: 0x15,
  ESTABLISHED: 0x17,
  FIN_WAIT: 0x18,
  CLOSE_WAIT: 0x1c,
  UDP: 0x22,
} as const;

export interface ShieldSettings {
  readonly ownAddress: string;
  readonly arpTimeoutMs: number;
  readonly tcpTimeoutMs: number;
}

/** One of the W5100's four sockets. Its pointers wrap at 16 bits, and are masked to index the ring buffers. */
export class W5100Socket implements TcpClient {
  readonly txRing = Buffer.alloc(RING_BYTES);
  readonly rxRing = Buffer.alloc(RING_BYTES);
  private readonly registers = Buffer.alloc(0x100);
  /** The chip reads back the old write pointer until SEND. DHCP in the official library depends on that. */
  private readonly newTxPointer = Buffer.alloc(2);
  private rxPointer = 0;
  /** Received data that does not fit the ring buffer yet. */
  private backlog: Buffer[] = [];
  private peerHasClosed = false;
  private peer: TcpPeer | undefined;
  /** Incremented on each close, so that a datagram for an earlier use of the socket is dropped. */
  private uses = 0;

  constructor(
    private readonly network: VirtualNetwork,
    readonly shield: ShieldSettings,
  ) {}

  get backlogBytes(): number {
    return this.backlog.reduce((sum, piece) => sum + piece.length, 0);
  }

  /** Drivers also take over a socket that is closing. */
  get isInUse(): boolean {
    return this.status !== Status.CLOSED && this.status !== Status.FIN_WAIT;
  }

  reset(): void {
    this.close();
    this.registers.fill(0);
    this.clearRings();
  }

  readRegister(offset: number): number {
    return this.registers[offset] ?? 0;
  }

  writeRegister(offset: number, value: number): void {
    if (offset === Sn_CR) this.execute(value);
    else if (offset === Sn_IR) this.registers[Sn_IR] = this.readRegister(Sn_IR) & ~value;
    else if (offset === Sn_TX_WR || offset === Sn_TX_WR + 1) this.newTxPointer[offset - Sn_TX_WR] = value;
    else if (offset !== Sn_SR && (offset < Sn_TX_FSR || offset >= Sn_RX_RD)) this.registers[offset] = value;
  }

  onConnected(): void {
    this.enter(Status.ESTABLISHED, Flag.CON);
  }

  onAcknowledged(bytes: number): void {
    this.add(Sn_TX_FSR, bytes);
  }

  onData(bytes: Buffer): void {
    this.backlog.push(bytes);
    this.fillRing();
  }

  onPeerClosed(): void {
    this.peerHasClosed = true;
    this.fillRing();
  }

  onClosed(reason: "closed" | "timeout"): void {
    this.close();
    this.enter(Status.CLOSED, reason === "timeout" ? Flag.TIMEOUT : Flag.DISCON);
  }

  private get status(): number {
    return this.readRegister(Sn_SR);
  }

  private get destination(): Endpoint {
    return {
      host: this.registers.subarray(Sn_DIPR, Sn_DIPR + 4).join("."),
      port: this.registers.readUInt16BE(Sn_DPORT),
    };
  }

  private execute(command: number): void {
    const { status } = this;
    const isOpen = status === Status.ESTABLISHED || status === Status.CLOSE_WAIT;
    if (command === Command.OPEN) this.open();
    else if (command === Command.LISTEN && status === Status.INIT) this.enter(Status.LISTEN);
    else if (command === Command.CONNECT && status === Status.INIT) this.connect();
    else if (command === Command.DISCON && isOpen) this.disconnect();
    else if (command === Command.DISCON || command === Command.CLOSE) this.close();
    else if (command === Command.SEND && (isOpen || status === Status.UDP)) this.send();
    else if (command === Command.RECV) this.release();
  }

  private open(): void {
    this.close();
    this.clearRings();
    const mode = this.readRegister(Sn_MR) & 0x0f;
    if (mode === Mode.TCP) this.enter(Status.INIT);
    if (mode === Mode.UDP) this.enter(Status.UDP);
  }

  private connect(): void {
    this.enter(Status.SYNSENT);
    this.peer = this.network.connect(this.destination, this);
  }

  private disconnect(): void {
    this.enter(Status.FIN_WAIT);
    this.peer?.finish();
  }

  private close(): void {
    this.uses++;
    this.peer?.abort();
    this.peer = undefined;
    this.backlog = [];
    this.peerHasClosed = false;
    this.enter(Status.CLOSED);
  }

  private clearRings(): void {
    this.registers.fill(0, Sn_TX_FSR);
    this.registers.writeUInt16BE(RING_BYTES, Sn_TX_FSR);
    this.newTxPointer.fill(0);
    this.rxPointer = 0;
  }

  private send(): void {
    const start = this.registers.readUInt16BE(Sn_TX_WR);
    const length = Math.min((this.newTxPointer.readUInt16BE() - start) & 0xffff, RING_BYTES);
    const bytes = Buffer.from(Array.from({ length }, (_, index) => this.txRing[(start + index) % RING_BYTES] ?? 0));
    for (const pointer of [Sn_TX_WR, Sn_TX_RD]) this.newTxPointer.copy(this.registers, pointer);
    this.enter(this.status, Flag.SEND_OK);
    if (this.peer) {
      this.add(Sn_TX_FSR, -length);
      this.peer.send(bytes);
      return;
    }
    const { uses } = this;
    this.network.sendDatagram(this.destination, bytes, (from, reply) => {
      if (uses !== this.uses) return;
      const header = Buffer.from([...from.host.split(".").map(Number), 0, 0, 0, 0]);
      header.writeUInt16BE(from.port, 4);
      header.writeUInt16BE(reply.length, 6);
      const datagram = Buffer.concat([header, reply]);
      if (datagram.length <= RING_BYTES - this.registers.readUInt16BE(Sn_RX_RSR)) this.onData(datagram);
    });
  }

  /** RECV: sets the received size to the bytes beyond the driver's read pointer. */
  private release(): void {
    const unread = (this.rxPointer - this.registers.readUInt16BE(Sn_RX_RD)) & 0xffff;
    this.registers.writeUInt16BE(Math.min(unread, RING_BYTES), Sn_RX_RSR);
    this.fillRing();
    this.peer?.onRead();
  }

  private fillRing(): void {
    for (let piece = this.backlog[0]; piece; piece = this.backlog[0]) {
      const fitting = piece.subarray(0, RING_BYTES - this.registers.readUInt16BE(Sn_RX_RSR));
      for (const byte of fitting) this.rxRing[this.rxPointer++ % RING_BYTES] = byte;
      this.rxPointer &= 0xffff;
      this.add(Sn_RX_RSR, fitting.length);
      this.enter(this.status, Flag.RECV);
      if (fitting.length < piece.length) {
        this.backlog[0] = piece.subarray(fitting.length);
        return;
      }
      this.backlog.shift();
    }
    if (this.peerHasClosed && this.status === Status.ESTABLISHED) this.enter(Status.CLOSE_WAIT, Flag.DISCON);
  }

  private enter(status: number, flag = 0): void {
    this.registers[Sn_SR] = status;
    this.registers[Sn_IR] = this.readRegister(Sn_IR) | flag;
  }

  private add(register: number, amount: number): void {
    const sum = this.registers.readUInt16BE(register) + amount;
    this.registers.writeUInt16BE(Math.min(Math.max(sum, 0), RING_BYTES), register);
  }
}
