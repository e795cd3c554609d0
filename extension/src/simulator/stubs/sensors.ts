import { InputError } from "../../base/input-error";
import type { Controls } from "../types";

/** A value that a stub reads. Every sensor can also fail. */
export interface Sensor {
  readonly name: string;
  readonly unit: string;
  readonly defaultValue: number;
  readonly min: number;
  readonly max: number;
}

export const FAILED_READING = "fail";

// biome-ignore format: a table
const ROWS: readonly (readonly [name: string, unit: string, usual: number, least: number, most: number])[] = [
  ["dht.temperature", "°C", 21.5, -40, 80],
  ["dht.humidity", "%", 48, 0, 100],
  ["ds18b20.temperature", "°C", 19.25, -55, 125],
  ["bme280.temperature", "°C", 21.5, -40, 85],
  ["bme280.humidity", "%", 48, 0, 100],
  ["bme280.pressure", "hPa", 1008.5, 300, 1100],
  ["sht.temperature", "°C", 21.5, -40, 125],
  ["sht.humidity", "%", 48, 0, 100],
  ["bh1750.lux", "lx", 320, 0, 65535],
  ["rfid.card", "UID", 0x1a2b3c4d, 0, 0xffffffff],
  ["pulse", "µs", 1166, 0, 1_000_000],
  ["http.status", "status", 200, 100, 599],
  ["mqtt.broker", "1 is up", 1, 1, 1],
  ["lora.packet", "as text", 42, -1e9, 1e9],
  ["wifi.rssi", "dBm", -60, -100, 0],
];

export const SENSORS: readonly Sensor[] = ROWS.map(([name, unit, defaultValue, min, max]) => ({
  name,
  unit,
  defaultValue,
  min,
  max,
}));

const BY_NAME = new Map(SENSORS.map((sensor) => [sensor.name, sensor]));

/** NaN for a failed reading, and undefined for no sensor. `NAME:high` and `NAME:low` give 16 bits of the value. */
export function readSensor(values: Controls["sensors"], request: string): number | undefined {
  const [name = "", half] = request.split(":");
  const sensor = BY_NAME.get(name);
  if (!sensor) return undefined;
  const value = values[name] === null ? Number.NaN : (values[name] ?? sensor.defaultValue);
  return half === undefined ? value : half === "high" ? Math.floor(value / 0x10000) : value % 0x10000;
}

/** Parses user input into a value of `Controls.sensors`. */
export function parseSensorValue(name: string, text: string): number | null {
  const sensor = BY_NAME.get(name);
  if (!sensor) throw new InputError(`There is no sensor ${name}. The sensors are ${[...BY_NAME.keys()].join(", ")}.`);
  if (text.trim().toLowerCase() === FAILED_READING) return null;
  const value = text.trim() === "" ? Number.NaN : Number(text.replace(/^(\s*-?\d+),(\d\d?\s*)$/, "$1.$2"));
  if (value >= sensor.min && value <= sensor.max) return value;
  const range = `${formatSensorValue(sensor, sensor.min)} to ${formatSensorValue(sensor, sensor.max)}`;
  throw new InputError(`Give ${name} a number from ${range}, or "${FAILED_READING}" for a failed reading.`);
}

export function formatSensorValue({ unit }: Sensor, value: number | null): string {
  if (value === null) return FAILED_READING;
  return unit === "UID" ? `0x${value.toString(16).toUpperCase().padStart(8, "0")}` : String(value);
}
