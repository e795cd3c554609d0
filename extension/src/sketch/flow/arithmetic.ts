// Interval arithmetic with C's types and conversions.

import { applyOperator } from "../operators";
import { canBeNan } from "../sensor-read";
import type { NumberLiteral } from "../syntax/literals";
import type { NumberType, TypeTable } from "./types";
import { createNumber, createUnknownNumber, NO_TYPICAL_VALUES, type NumberValue, type Value } from "./values";

export function evaluateNumberLiteral(
  types: TypeTable,
  { value, isFloat, isDecimal, suffix }: NumberLiteral,
): NumberValue {
  if (isFloat) return createNumber(suffix.includes("f") ? types.float : types.double, value);
  if (suffix === "" && value <= types.int.max) return createNumber(types.int, value);
  // C takes the first type that holds the value and that the suffix allows. A decimal is unsigned only by its suffix.
  const isUnsigned = suffix.includes("u");
  const longs = suffix.split("l").length - 1;
  const candidates = [types.int, types.unsigned, types.long, types.unsignedLong]
    .slice(2 * longs)
    .filter(({ min }) => (min === 0 ? isUnsigned || !isDecimal : !isUnsigned));
  return createNumber(candidates.find(({ max }) => value <= max) ?? types.longLong, value);
}

/** Applies C's conversion of `value` to `type`. */
export function convertNumber(value: Value, type: NumberType): NumberValue {
  if (value.kind !== "number") return createUnknownNumber(type);
  if (value.type === type) return wrapToType(value);
  if (type.isFloat)
    return value.isTypeRangeOnly
      ? { ...createUnknownNumber(type), sensorRead: value.sensorRead }
      : createNumber(type, value.min, value.max, value);
  if (type.max === 1) {
    const truth = getTruthValue(value);
    return { ...createNumber(type, Number(truth ?? false), Number(truth ?? true)), cmdQueryCall: value.cmdQueryCall };
  }
  const converted = createNumber(type, Math.trunc(value.min) || 0, Math.trunc(value.max) || 0, value);
  return wrapToType(
    canBeNan(value.sensorRead) ? { ...converted, sensorRead: { ...value.sensorRead, isTruncated: true } } : converted,
  );
}

/** A constant wraps around. A range that exceeds its type becomes the type's full range. */
function wrapToType(value: NumberValue): NumberValue {
  const { type, min, max } = value;
  if (min >= type.min && max <= type.max) return value;
  if (min !== max || !Number.isFinite(min))
    return { ...value, min: type.min, max: type.max, testedBound: undefined, lengthOf: undefined };
  const size = type.max - type.min + 1;
  return createNumber(type, ((((min - type.min) % size) + size) % size) + type.min);
}

export function getTruthValue(value: Value): boolean | undefined {
  if (value.kind === "number")
    return value.min > 0 || value.max < 0 ? true : value.min === value.max ? false : undefined;
  if (value.kind === "pointer") return !value.maybeNull ? true : value.targets.length === 0 ? false : undefined;
  return undefined;
}

export function computeArithmetic(
  types: TypeTable,
  operator: string,
  left: NumberValue,
  right: NumberValue,
): NumberValue {
  const type = types.getCommonType(left.type, operator === "<<" || operator === ">>" ? types.int : right.type);
  const a = convertNumber(left, type);
  const b = convertNumber(right, type);
  const sensorRead = a.sensorRead ?? b.sensorRead;
  const range = computeResultRange(operator, a, b, type.isFloat);
  if (!range || range.some(Number.isNaN)) return { ...createUnknownNumber(type), sensorRead };
  const [min, max] = range;
  const isBounded = (operator === "%" || operator === "&") && !b.isTypeRangeOnly;
  // `now - start` of two unsigned times can wrap by its ranges, but does not in practice.
  const mayWrap = min !== max && (min < type.min || max > type.max);
  const isTypeRangeOnly = mayWrap || (!isBounded && (a.isTypeRangeOnly || b.isTypeRangeOnly));
  const lengthOf = operator === "+" && b.min === b.max ? a.lengthOf : undefined;
  return wrapToType(
    createNumber(type, min, max, {
      isTypeRangeOnly,
      typicalValues: computeTypicalValues(operator, a, b),
      sensorRead,
      lengthOf,
    }),
  );
}

/**
 * Two non-constant operands may be correlated, like a maximum and a minimum reading, so their result has no typical
 * values.
 */
function computeTypicalValues(operator: string, a: NumberValue, b: NumberValue): NumberValue["typicalValues"] {
  if (a.min !== a.max && b.min !== b.max) return NO_TYPICAL_VALUES;
  const toPoint = (value: NumberValue, point: number): NumberValue =>
    value.min === value.max ? value : createNumber(value.type, point);
  return (a.typicalValues ?? b.typicalValues)?.flatMap(
    (point) => computeResultRange(operator, toPoint(a, point), toPoint(b, point), a.type.isFloat)?.[0] ?? [],
  );
}

function computeResultRange(
  operator: string,
  a: NumberValue,
  b: NumberValue,
  isFloat: boolean,
): [number, number] | undefined {
  if ((operator === "/" || operator === "%") && b.min <= 0 && b.max >= 0) return undefined;
  const apply = (x: number, y: number): number => (isFloat && operator === "/" ? x / y : applyOperator(operator, x, y));
  if (a.min === a.max && b.min === b.max) return [apply(a.min, b.min), apply(a.min, b.min)];
  if (operator === "%") {
    const bound = Math.max(-b.min, b.max) - 1;
    return [a.min < 0 ? Math.max(a.min, -bound) : 0, Math.max(Math.min(a.max, bound), 0)];
  }
  if (operator === "&") {
    const bounds = [a, b].filter(({ min }) => min >= 0).map(({ max }) => max);
    return bounds.length > 0 ? [0, Math.min(...bounds)] : undefined;
  }
  if (operator === "|" || operator === "^") {
    return a.min >= 0 && b.min >= 0 ? [0, 2 ** Math.ceil(Math.log2(Math.max(a.max, b.max) + 1)) - 1] : undefined;
  }
  const corners = [apply(a.min, b.min), apply(a.min, b.max), apply(a.max, b.min), apply(a.max, b.max)];
  return [Math.min(...corners), Math.max(...corners)];
}
