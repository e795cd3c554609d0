import { AVRUSART, usart0Config } from "avr8js";
import { CLOCK_HZ } from "../simulation-clock";
import type { Chip } from "./chips";
import type { BoardCpu } from "./cpu";

const [UCSRA_UDRE, UCSRA_RXC, UCSRB_RXEN] = [0x20, 0x80, 0x10];

/** The port behind `Serial`. What the Mega's other ports send is discarded. */
export class AvrSerialPort {
  sentByteCount = 0;
  /** Transmits at the highest baud rate, so that the CPU does not wait for the output buffer. */
  isUnthrottled = false;
  private readonly usart: AVRUSART;

  /** The caller appends to `input`, so bytes that have not been received yet survive a reset. */
  constructor(
    private readonly cpu: BoardCpu,
    chip: Chip,
    private readonly input: number[],
    onByte: (byte: number) => void,
  ) {
    this.usart = addUsart(cpu, usart0Config.UCSRA, chip.vectors.usart0);
    for (const [base, vector] of chip.otherUsarts) addUsart(cpu, base, vector);
    this.usart.onByteTransmit = (byte): void => {
      this.sentByteCount++;
      onByte(byte);
    };
    this.hookUnthrottledWrites();
    this.usart.onRxComplete = (): void => this.feed();
    cpu.afterWrite(usart0Config.UCSRB, () => this.feed());
  }

  /** Transmits the next input byte, once the sketch has called Serial.begin(). */
  feed(): void {
    const [next] = this.input;
    if (next === undefined || !(this.cpu.peekByte(usart0Config.UCSRB) & UCSRB_RXEN)) return;
    if (this.usart.writeByte(next)) this.input.shift();
  }

  /** avr8js reads the baud rate registers while the data register is written. */
  private hookUnthrottledWrites(): void {
    const { cpu } = this;
    const { UDR, UBRRL } = usart0Config;
    const hook = cpu.writeHooks[UDR];
    cpu.writeHooks[UDR] = (...write) => {
      if (!this.isUnthrottled) return hook?.(...write);
      const [divisor, busyUntil] = [cpu.peekWord(UBRRL), cpu.busyUntil];
      cpu.dataView.setUint16(UBRRL, 0, true);
      hook?.(...write);
      cpu.dataView.setUint16(UBRRL, divisor, true);
      cpu.busyUntil = busyUntil;
      return true;
    };
  }
}

function addUsart(cpu: BoardCpu, base: number, vector: number): AVRUSART {
  const config = {
    rxCompleteInterrupt: vector,
    dataRegisterEmptyInterrupt: vector + 2,
    txCompleteInterrupt: vector + 4,
    UCSRA: base,
    UCSRB: base + 1,
    UCSRC: base + 2,
    UBRRL: base + 4,
    UBRRH: base + 5,
    UDR: base + 6,
  };
  const usart = new AVRUSART(cpu, config, CLOCK_HZ);
  cpu.afterWrite(config.UDR, () => cpu.ioEventCount++);
  // avr8js clears these read-only flags when the register is written, which would lose a byte or block the port.
  const hook = cpu.writeHooks[base];
  cpu.writeHooks[base] = (value, oldValue, address, mask): boolean => {
    hook?.(value, oldValue, address, mask);
    cpu.data[base] = cpu.peekByte(base) | (oldValue & (UCSRA_UDRE | UCSRA_RXC));
    return true;
  };
  return usart;
}
