import { type BoardInputs, NO_INPUTS } from "../../engine";
import type { CoreModel } from "../core-models";
import type { SketchClock } from "./clock";

interface PinState {
  isOutput?: boolean;
  pullsUp?: boolean;
  written?: boolean;
  edge?: { readonly rising: boolean; readonly falling: boolean; readonly handler: () => void };
}

const ANALOG_HIGH = 512;

/** The board's pins. An input that was given no value follows its pull-up. */
export class PinBank {
  private inputs = NO_INPUTS;
  private readonly states = new Map<number, PinState>();

  constructor(
    private readonly coreModel: CoreModel,
    private readonly clock: SketchClock,
  ) {}

  reset(): void {
    this.states.clear();
  }

  change(pin: number, change: PinState): void {
    this.states.set(pin, Object.assign(this.states.get(pin) ?? {}, change));
  }

  set(inputs: BoardInputs): void {
    const before = new Map(Array.from(this.states.keys(), (pin) => [pin, this.readLevel(pin)]));
    this.inputs = inputs;
    for (const [pin, { edge }] of this.states) {
      const level = this.readLevel(pin);
      if (edge && level !== before.get(pin) && (level ? edge.rising : edge.falling)) {
        this.clock.startTimer(0, 0, edge.handler);
      }
    }
  }

  readLevel(pin: number): boolean {
    const { isOutput, written = false, pullsUp = false } = this.states.get(pin) ?? {};
    const name = this.coreModel.pinNames[pin];
    const value = this.inputs.pins[name ?? pin];
    const isPressed = ((this.inputs.defaultPinLevels.pressed >>> pin) & 1) === 1;
    return isOutput ? written : value === undefined ? pullsUp !== isPressed : value >= (name ? ANALOG_HIGH : 1);
  }

  /** Where the analog pins have names, `analogRead(0)` reads A0. */
  readAnalog(pin: number): number {
    const { pinNames, analogMax } = this.coreModel;
    const name = pinNames[pin] ?? Object.values(pinNames)[pin] ?? pin;
    return this.inputs.pins[name] ?? Math.round(this.inputs.defaultPinLevels.analog * analogMax);
  }
}
