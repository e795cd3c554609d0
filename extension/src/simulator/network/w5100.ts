import type { SpiDevice } from "../avr/machine";
import type { VirtualNetwork } from "./virtual-network";
import { RING_BYTES, Sn_CR, Sn_SR, W5100Socket } from "./w5100-socket";

const [WRITE_OPCODE, READ_OPCODE] = [0xf0, 0x0f];
const [MR, SIPR, RTR, RCR, RMSR, TMSR] = [0x00, 0x0f, 0x17, 0x19, 0x1a, 0x1b];
const MR_RESET = 0x80;
const [SOCKET_REGISTERS, TX_MEMORY, RX_MEMORY, MEMORY_END] = [0x400, 0x4000, 0x6000, 0x8000];
const SOCKET_COUNT = 4;

/** The WIZnet W5100 of the Ethernet shield, as the SPI bus sees it. Names follow its datasheet. */
export class W5100 implements SpiDevice {
  commands = 0;
  private readonly common = Buffer.alloc(SOCKET_REGISTERS);
  private readonly sockets: readonly W5100Socket[];
  /** How many bytes of the frame have been received; -1 while the chip is not selected. */
  private position = -1;
  private opcode = 0;
  private address = 0;
  /** How many consecutive sockets, starting with the first, the driver has just found in use. */
  private busySocketCount = 0;

  constructor(private readonly network: VirtualNetwork) {
    this.sockets = Array.from({ length: SOCKET_COUNT }, () => new W5100Socket(network, this));
    this.reset();
  }

  get ownAddress(): string {
    return this.common.subarray(SIPR, SIPR + 4).join(".");
  }

  /** The ARP timeout, which ends a connection attempt to a host that does not respond. */
  get arpTimeoutMs(): number {
    return (this.common.readUInt16BE(RTR) / 10) * (this.common.readUInt8(RCR) + 1);
  }

  /** The retransmission timeout. Each wait is twice the previous one, as long as that fits the register. */
  get tcpTimeoutMs(): number {
    let total = 0;
    let wait = this.common.readUInt16BE(RTR);
    for (let tries = 0; tries <= this.common.readUInt8(RCR); tries++) {
      total += wait;
      if (wait * 2 <= 0xffff) wait *= 2;
    }
    return total / 10;
  }

  select(isSelected: boolean): void {
    this.position = isSelected ? 0 : -1;
  }

  /** A frame is opcode, address and one byte. Drivers probe for newer chips with other frames, which read as 0. */
  transfer(byte: number): number {
    if (this.position < 0) return 0;
    const position = this.position++;
    if (position === 0) this.opcode = byte;
    else if (position < 3) this.address = ((this.address << 8) | byte) & 0xffff;
    else if (position === 3 && this.opcode === READ_OPCODE) return this.read(this.address);
    else if (position === 3 && this.opcode === WRITE_OPCODE) this.write(this.address, byte);
    return 0;
  }

  reset(): void {
    for (const socket of this.sockets) socket.reset();
    this.common.fill(0);
    this.common.writeUInt16BE(2000, RTR);
    this.common[RCR] = 8;
    this.common[RMSR] = 0x55;
    this.common[TMSR] = 0x55;
  }

  /** A driver reads each socket's status in turn to find a free one, and sends no command when there is none. */
  private detectSocketShortage(address: number): void {
    const index = (address - SOCKET_REGISTERS) >> 8;
    const isTaken = (address & 0xff) === Sn_SR && this.sockets[index]?.isInUse;
    this.busySocketCount = isTaken && (index === 0 || index === this.busySocketCount) ? index + 1 : 0;
    if (this.busySocketCount === SOCKET_COUNT) this.network.onSocketShortage();
  }

  private read(address: number): number {
    this.detectSocketShortage(address);
    if (address < SOCKET_REGISTERS) return this.common[address] ?? 0;
    if (address < TX_MEMORY) return this.sockets[(address - SOCKET_REGISTERS) >> 8]?.readRegister(address & 0xff) ?? 0;
    return this.findRingBuffer(address)?.[address % RING_BYTES] ?? 0;
  }

  private write(address: number, value: number): void {
    if (address === MR && value & MR_RESET) {
      this.commands++;
      this.reset();
    } else if (address < SOCKET_REGISTERS) {
      this.common[address] = value;
    } else if (address < TX_MEMORY) {
      if ((address & 0xff) === Sn_CR) this.commands++;
      this.sockets[(address - SOCKET_REGISTERS) >> 8]?.writeRegister(address & 0xff, value);
    } else {
      const ring = this.findRingBuffer(address);
      if (ring) ring[address % RING_BYTES] = value;
    }
  }

  private findRingBuffer(address: number): Buffer | undefined {
    if (address >= MEMORY_END) return undefined;
    const socket = this.sockets[Math.floor(address / RING_BYTES) % SOCKET_COUNT];
    return address < RX_MEMORY ? socket?.txRing : socket?.rxRing;
  }
}
