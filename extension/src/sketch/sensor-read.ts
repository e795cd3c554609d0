import type { FallibleSensor } from "../targets/devices/sensors";
import type { Call } from "./syntax/ast";

/** A sensor reading that may have failed. It propagates to each value that is derived from it. */
export interface SensorRead {
  readonly call: Call;
  readonly sensor: FallibleSensor;
  /** Identifies the sensor object: equal for all of its readings. */
  readonly device: object | undefined;
  /** Whether the reading was converted to an integer, which turns NaN into an arbitrary number. */
  readonly isTruncated: boolean;
}

export function canBeNan(read: SensorRead | undefined): read is SensorRead & { readonly isTruncated: false } {
  return read !== undefined && Number.isNaN(read.sensor.failure) && !read.isTruncated;
}
