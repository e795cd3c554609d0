import { AVRADC, AVRIOPort } from "avr8js";
import type { BoardInputs } from "../engine";
import type { Chip } from "./chips";
import type { BoardCpu } from "./cpu";

const VOLTS_PER_STEP = 5 / 1024;
const ANALOG_HIGH = 512;
const ANALOG_MAX = 1023;

/** The board's input pins. A pin without a value follows its pull-up. */
export class AvrPins {
  private readonly ports = new Map<string, AVRIOPort>();
  private readonly adc: AVRADC;
  /** By port and bit, as in `Chip.pins`. */
  private readonly levels = new Map<string, boolean>();
  private pressed = 0;

  constructor(
    private readonly cpu: BoardCpu,
    private readonly chip: Chip,
  ) {
    this.adc = new AVRADC(cpu, chip.adc);
    for (const [letter, config] of Object.entries(chip.ports)) {
      this.ports.set(letter, new AVRIOPort(cpu, config));
      let pullUps = 0;
      for (const register of [config.PORT, config.DDR]) {
        cpu.afterWrite(register, () => {
          const now = cpu.peekByte(config.PORT) & ~cpu.peekByte(config.DDR);
          if (now !== pullUps) this.drive(letter);
          pullUps = now;
        });
      }
    }
  }

  set({ pins: values, defaultPinLevels }: BoardInputs): void {
    this.levels.clear();
    this.pressed = defaultPinLevels.pressed;
    this.adc.channelValues.fill((Math.round(defaultPinLevels.analog * ANALOG_MAX) + 0.5) * VOLTS_PER_STEP);
    for (const [name, value] of Object.entries(values)) {
      const isAnalog = name.startsWith("A");
      const index = Number(isAnalog ? name.slice(1) : name);
      if (isAnalog) this.adc.channelValues[index] = (value + 0.5) * VOLTS_PER_STEP;
      const pin = this.chip.pins[isAnalog ? this.chip.pins.length - this.chip.analogPins + index : index];
      if (pin) this.levels.set(pin, value >= (isAnalog ? ANALOG_HIGH : 1));
    }
    for (const letter of this.ports.keys()) this.drive(letter);
    this.cpu.ioEventCount++;
  }

  /** Calls `listener` whenever the firmware starts or stops driving the Arduino pin low. */
  watchLow(pinNumber: number, listener: (isLow: boolean) => void): void {
    const pin = this.chip.pins[pinNumber] ?? "";
    const config = this.chip.ports[pin.charAt(0)];
    if (!config) throw new Error(`The board has no pin ${pinNumber}.`);
    const mask = 1 << Number(pin.charAt(1));
    let wasLow = false;
    for (const register of [config.PORT, config.DDR]) {
      this.cpu.afterWrite(register, () => {
        const isLow = (this.cpu.peekByte(config.DDR) & ~this.cpu.peekByte(config.PORT) & mask) !== 0;
        if (isLow !== wasLow) listener(isLow);
        wasLow = isLow;
      });
    }
  }

  private drive(letter: string): void {
    const port = this.ports.get(letter);
    if (!port) return;
    const pullUps = this.cpu.peekByte(port.portConfig.PORT);
    for (let bit = 0; bit < 8; bit++) {
      const isPressed = this.pressed !== 0 && (this.pressed >>> this.chip.pins.indexOf(letter + bit)) & 1;
      port.setPin(bit, this.levels.get(letter + bit) ?? ((pullUps >> bit) & 1) !== Number(isPressed));
    }
  }
}
