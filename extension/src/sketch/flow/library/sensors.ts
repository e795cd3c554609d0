// Models sensor readings, and the tests that detect a failed one.

import { FALLIBLE_SENSORS, SENSOR_RANGES } from "../../../targets/devices/sensors";
import { canBeNan, type SensorRead } from "../../sensor-read";
import type { Expression } from "../../syntax/ast";
import { convertNumber } from "../arithmetic";
import type { Interpreter } from "../interpreter";
import type { NumberType } from "../types";
import { createNumber, createUnknownNumber, getConstant, type NumberValue, type Value } from "../values";
import { getReceiverClass, type LibraryCall, lookUpEntry } from "./library-call";

/**
 * A comparison with a value in this range is a threshold, as for a fan or a heater, not a test for a failed reading.
 */
const THRESHOLD_RANGE = { above: 0, below: 50 };

export function evaluateSensorMethod(call: LibraryCall): Value | undefined {
  const { interpreter, name, args, receivers } = call;
  const { float } = interpreter.types;
  const className = getReceiverClass(call);
  const classSensors = FALLIBLE_SENSORS.filter((sensor) => sensor.className === className);
  if (classSensors.some(({ derives }) => derives?.test(name))) return deriveNumber(call, float);
  const sensor = classSensors.find(({ methods }) => methods.test(name));
  const sensorRead = sensor && { call: call.call, sensor, device: receivers[0]?.root, isTruncated: false };
  const range =
    sensor || args.length < 2
      ? (lookUpEntry(SENSOR_RANGES, `${className}.${name}`) ?? lookUpEntry(SENSOR_RANGES, name))
      : undefined;
  if (range) return createNumber(float, range[0], range[1], { typicalValues: range[2], sensorRead });
  return sensorRead && { ...createUnknownNumber(float), sensorRead };
}

/** The result of a calculation that is not modeled. It inherits the possible sensor failure of its arguments. */
export function deriveNumber({ interpreter, args }: LibraryCall, type: NumberType): NumberValue {
  const [sensorRead] = args.flatMap(({ value }) => (value.kind === "number" ? (value.sensorRead ?? []) : []));
  return convertNumber({ ...createUnknownNumber(type.isFloat ? type : interpreter.types.double), sensorRead }, type);
}

export function recordReadingTest({ facts }: Interpreter, at: Expression, read: SensorRead): void {
  const reads = facts.readingTests.get(at) ?? [];
  if (!reads.some(({ call, device }) => call === read.call && device === read.device))
    facts.readingTests.set(at, [...reads, read]);
}

/** Records `value relation other` if it distinguishes a failed reading from a valid one. */
export function recordReadingComparison(
  interpreter: Interpreter,
  at: Expression,
  value: Value,
  relation: string,
  other: Value,
): void {
  const read = value.kind === "number" ? value.sensorRead : undefined;
  if (!read) return;
  const bound = getConstant(other);
  const [isLow, isHigh] =
    bound === undefined ? [false, false] : [bound <= THRESHOLD_RANGE.above, bound >= THRESHOLD_RANGE.below];
  // Every comparison with NaN is false, so only one that valid readings pass can detect it.
  const isTest = canBeNan(read)
    ? value === other || (isLow && relation.startsWith(">")) || (isHigh && relation.startsWith("<"))
    : other.kind === "unknown" || isLow || (isHigh && read.isTruncated) || /^[=!]=$/.test(relation);
  if (isTest) recordReadingTest(interpreter, at, read);
}
