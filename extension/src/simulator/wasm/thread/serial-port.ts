import type { HostChannel } from "../messages";
import { ByteQueue } from "./byte-queue";
import type { SketchClock } from "./clock";

const NEWLINE = 0x0a;
const BITS_PER_BYTE = 10;
const BOOT_BAUD = 115_200;

/** The port behind `Serial`. Input is buffered until the sketch has opened the port. */
export class SerialPort {
  readonly input = new ByteQueue();
  /** 0 until Serial.begin(). */
  baud = 0;

  constructor(
    private readonly clock: SketchClock,
    private readonly channel: HostChannel,
  ) {}

  get available(): number {
    return this.baud > 0 ? this.input.length : 0;
  }

  read(keep: boolean): number {
    const first = this.available > 0 ? this.input.first : undefined;
    if (first !== undefined && !keep) this.input.takeInto(new Uint8Array(1));
    return first ?? -1;
  }

  write(bytes: Uint8Array): void {
    for (let start = 0; start < bytes.length; ) {
      const end = bytes.indexOf(NEWLINE, start) + 1 || bytes.length;
      this.channel.postMessage({ type: "serial", bytes: Uint8Array.from(bytes.subarray(start, end)) });
      if (bytes[end - 1] === NEWLINE) this.channel.yieldToHost();
      this.clock.wait(((end - start) * BITS_PER_BYTE * 1e6) / (this.baud || BOOT_BAUD));
      start = end;
    }
    this.clock.noteSerialOutput();
  }
}
