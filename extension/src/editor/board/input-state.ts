import { InputError } from "../../base/input-error";
import { type InputPin, type PinLayout, validatePinValue } from "../../simulator/board-models";
import { formatSensorValue, parseSensorValue, type Sensor } from "../../simulator/stubs/sensors";
import type { Controls } from "../../simulator/types";

/** For `RehearsalOptions.inputControls`. */
export const INPUT_CONTROLS_HINT = "under Inputs in the Rehearsal panel";

export interface PinField extends InputPin {
  readonly value: number | undefined;
}

export interface SensorField {
  readonly name: string;
  readonly unit: string;
  readonly defaultText: string;
  /** The value as text. Empty while the sensor has its default value. */
  readonly text: string;
  readonly fails: boolean;
}

/** The last edit, if it was invalid. Its field reverts to the value that is in effect. */
export interface InputRejection {
  /** Unique for each rejection, so that the field also reverts when the same invalid value is entered again. */
  readonly id: number;
  /** The name of the pin or sensor. */
  readonly name: string;
  readonly message: string;
}

export interface InputsView {
  /** Identifies the sketch and its pin layout. The webview clears its fields when the key changes. */
  readonly ownerKey: string;
  readonly pins: readonly PinField[];
  readonly sensors: readonly SensorField[];
  readonly rejection: InputRejection | undefined;
}

export type InputAction =
  | { readonly type: "pin" | "sensor"; readonly name: string; readonly text: string }
  | { readonly type: "sensor-failure"; readonly name: string; readonly fails: boolean };

/** The pins and sensors that the user has set in a panel, for one sketch on one kind of board. */
export class InputState {
  private readonly pins = new Map<string, number>();
  private readonly sensors = new Map<string, number>();
  /** A failing sensor keeps its value in `sensors`, which applies again when it stops failing. */
  private readonly failingSensors = new Set<string>();
  private rejection: InputRejection | undefined;
  private rejectionCount = 0;
  private readonly ownerKey: string;

  private constructor(
    sketchPath: string,
    private readonly layout: PinLayout,
  ) {
    this.ownerKey = `${sketchPath} ${layout.pinsText}`;
  }

  /** Returns `previous` if it belongs to the same sketch and pin layout, and otherwise an empty state. */
  static getOrCreate(sketchPath: string, layout: PinLayout, previous: InputState | undefined): InputState {
    const emptyState = new InputState(sketchPath, layout);
    return previous?.ownerKey === emptyState.ownerKey ? previous : emptyState;
  }

  get controls(): Pick<Controls, "pins" | "sensors"> {
    const failures = [...this.failingSensors].map((name) => [name, null] as const);
    return { pins: Object.fromEntries(this.pins), sensors: Object.fromEntries([...this.sensors, ...failures]) };
  }

  createView(sensors: readonly Sensor[]): InputsView {
    return {
      ownerKey: this.ownerKey,
      pins: this.layout.pins.map((pin) => ({ ...pin, value: this.pins.get(pin.name) })),
      sensors: sensors.map((sensor) =>
        createSensorField(sensor, this.sensors.get(sensor.name), this.failingSensors.has(sensor.name)),
      ),
      rejection: this.rejection,
    };
  }

  /** An invalid value changes nothing, and is reported in the view's `rejection`. */
  set(action: InputAction): void {
    const { name } = action;
    this.rejection = undefined;
    try {
      if (action.type === "sensor-failure") this.failingSensors[action.fails ? "add" : "delete"](name);
      else if (action.text.trim() === "") (action.type === "pin" ? this.pins : this.sensors).delete(name);
      else if (action.type === "pin") this.setPin(name, Number(action.text));
      else this.setSensor(name, parseSensorValue(name, action.text));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.rejection = { id: ++this.rejectionCount, name, message: `The value was not set. ${error.message}` };
    }
  }

  private setPin(name: string, value: number): void {
    this.pins.set(validatePinValue(this.layout, name, value), value);
  }

  private setSensor(name: string, value: number | null): void {
    if (value === null) this.failingSensors.add(name);
    else this.sensors.set(name, value);
  }
}

function createSensorField(sensor: Sensor, value: number | undefined, fails: boolean): SensorField {
  const { name, unit } = sensor;
  const text = value === undefined ? "" : formatSensorValue(sensor, value);
  return { name, unit, defaultText: formatSensorValue(sensor, sensor.defaultValue), text, fails };
}
