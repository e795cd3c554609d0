import type { Sensor } from "../../simulator/stubs/sensors";
import type { VirtualBoard } from "../../simulator/virtual-board";
import type { RunConfig, UserInputs } from "../run-types";

/** Longer than a debounce, and not a divisor of common send intervals. */
export const TOGGLE_INTERVAL_MS = 7300;
const DRIFT_INTERVAL_MS = 610_000;
/** A fraction of an analog pin's range. It avoids the midpoint, which is a common threshold. */
const DEFAULT_ANALOG_LEVEL = 0.42;
/** How far a reading moves from its default value, as a fraction of the distance to the end of its range. */
const [DRIFT, SWING] = [0.03, 0.75];
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
const ALL_PINS = -1;

/** Whether the sensor gives a physical quantity, and not an id or the state of a service. */
export function isMeasurement({ name }: Sensor): boolean {
  return !/^(rfid|http|mqtt|lora|wifi)\./.test(name);
}

/** Varies the board's inputs as `config` specifies. Consecutive readings differ, so a duplicated row is detectable. */
export class InputDriver {
  private stepCount = 0;
  private updateCount = 0;
  private areSensorsFailed = false;

  constructor(
    private readonly board: VirtualBoard,
    private readonly config: RunConfig,
    private readonly userInputs: UserInputs,
    private readonly sensors: readonly Sensor[],
  ) {
    this.updateInputs();
    this.runStep();
  }

  setSensorsFailed(areSensorsFailed: boolean): void {
    this.areSensorsFailed = areSensorsFailed;
    this.updateInputs();
  }

  onIteration(): void {
    if (!this.config.stimulus.togglesInputs) this.updateInputs();
  }

  private runStep(): void {
    const { stimulus, lines = stimulus.lines } = this.config;
    const line = lines[this.stepCount % lines.length];
    if (line !== undefined) this.board.control({ serial: `${line}\n` });
    if (this.stepCount++ > 0) this.updateInputs();
    this.board.clock.scheduleAfter(
      stimulus.togglesInputs || line !== undefined ? TOGGLE_INTERVAL_MS : DRIFT_INTERVAL_MS,
      () => this.runStep(),
    );
  }

  private updateInputs(): void {
    const { config, userInputs } = this;
    const { readings, stimulus } = config;
    // From -1 to 1, evenly spread, and 0 at first.
    const offset = 2 * ((0.5 + this.updateCount++ * GOLDEN_RATIO) % 1) - 1;
    const fraction = readings ? (readings === "min" ? -1 : 1) : offset * (stimulus.togglesInputs ? SWING : DRIFT);
    const interpolate = (defaultValue: number, min: number, max: number): number =>
      defaultValue + fraction * (fraction < 0 ? defaultValue - min : max - defaultValue);
    const measured = this.sensors
      .filter(isMeasurement)
      .filter(({ name }) => this.areSensorsFailed || readings || !(name in (userInputs.sensors ?? {})))
      .map(({ name, defaultValue, min, max }) => [
        name,
        this.areSensorsFailed ? null : Math.round(100 * interpolate(defaultValue, min, max)) / 100,
      ]);
    // A pin whose value exceeds 1 is analog.
    const pins = Object.entries(userInputs.pins ?? {}).filter(
      ([name, value]) => !readings || !(name.startsWith("A") || value > 1),
    );
    this.board.control({
      pins: Object.fromEntries(pins),
      sensors: { ...userInputs.sensors, ...Object.fromEntries(measured) },
      defaultPinLevels: {
        analog: interpolate(DEFAULT_ANALOG_LEVEL, 0, 1),
        pressed: stimulus.togglesInputs ? this.pressed : 0,
      },
    });
  }

  /** The mask of pressed pins. Odd steps release all; even steps alternate between all pins and a pseudorandom subset. */
  private get pressed(): number {
    const { stepCount } = this;
    if (stepCount < 2 || stepCount % 2 === 1) return 0;
    return stepCount % 4 === 2
      ? ALL_PINS
      : Math.imul(stepCount * stepCount, 0x9e3779b1) ^ (Math.imul(stepCount, 0x85ebca6b) >>> 7);
  }
}
