// The abstract values: number ranges, string templates, pointers, objects and addresses.

import type { StaticValue, UnknownStaticValue } from "../model";
import type { SensorRead } from "../sensor-read";
import type { StringTemplate } from "../string-template";
import type { Call } from "../syntax/ast";
import type { Cell } from "./cell";
import type { NumberType } from "./types";

/** Any number from `min` to `max`. */
export interface NumberValue {
  readonly kind: "number";
  readonly type: NumberType;
  readonly min: number;
  readonly max: number;
  /** Whether the range is only that of the type, because the origin of the value is unknown. */
  readonly isTypeRangeOnly?: boolean;
  /** With `isTypeRangeOnly`: the one bound that the sketch has tested. */
  readonly testedBound?: "min" | "max";
  /**
   * Values that do occur, for a range whose bounds may never occur, such as a datasheet's. Empty when none is known.
   */
  readonly typicalValues?: readonly number[];
  /** Whether the value is computed from its own previous value, like a counter. */
  readonly accumulates?: boolean;
  readonly sensorRead?: SensorRead;
  /** The external input that the character comes from. */
  readonly taintSource?: string;
  /** The string whose length this value is. */
  readonly lengthOf?: Cell;
  /** The 1.0 `cmd_query` call that returned this value, for a statement without rows. */
  readonly cmdQueryCall?: Call;
}

/** A `String`, or the content of a char array. */
export interface TextValue {
  readonly kind: "text";
  readonly variants: readonly StringTemplate[];
}

export interface PointerValue {
  readonly kind: "pointer";
  /** Empty for a null pointer. */
  readonly targets: readonly Cell[];
  /** The offset into an array. `end` is the terminating NUL of its text. */
  readonly offset: number | "end" | "unknown";
  readonly maybeNull: boolean;
  /** The `get_columns` or `get_next_row` that returned the null. */
  readonly nullFrom?: Call;
  /** Whether the pointer's type is `__FlashStringHelper*`. */
  readonly asFlash?: boolean;
}

/** The content of a set-valued ghost field. ghost-fields.ts has the type of its items. */
export interface SetValue {
  readonly kind: "set";
  readonly items: readonly object[];
}

export type Value =
  | NumberValue
  | TextValue
  | PointerValue
  | SetValue
  | { readonly kind: "object"; readonly cell: Cell }
  | { readonly kind: "address"; readonly setting: StaticValue<string> }
  /** `missing` is an undeclared identifier. */
  | { readonly kind: "unknown"; readonly missing?: string };

export const UNKNOWN: Value = { kind: "unknown" };
export const NULL: PointerValue = { kind: "pointer", targets: [], offset: 0, maybeNull: true };
export const EMPTY_TEXT: TextValue = { kind: "text", variants: [[]] };

/** Sets every field, since objects of one hidden class are several times faster to read and to copy. */
export function createNumber(type: NumberType, min: number, max = min, traits: Partial<NumberValue> = {}): NumberValue {
  const {
    isTypeRangeOnly = false,
    accumulates = false,
    testedBound,
    typicalValues,
    sensorRead,
    taintSource,
    lengthOf,
    cmdQueryCall,
  } = traits;
  return {
    kind: "number",
    type,
    min,
    max,
    isTypeRangeOnly,
    testedBound,
    typicalValues,
    accumulates,
    sensorRead,
    taintSource,
    lengthOf,
    cmdQueryCall,
  };
}

/** A value of `typicalValues`: the bounds may never occur, and no typical value is known. */
export const NO_TYPICAL_VALUES: readonly number[] = [];

export function createUnknownNumber(type: NumberType): NumberValue {
  return createNumber(type, type.min, type.max, { isTypeRangeOnly: true });
}

export function createPointer(cell: Cell): PointerValue {
  return { kind: "pointer", targets: [cell], offset: 0, maybeNull: false };
}

export function createTextValue(...variants: StringTemplate[]): TextValue {
  return { kind: "text", variants };
}

export function getConstant(value: Value | undefined): number | undefined {
  return value?.kind === "number" && value.min === value.max ? value.min : undefined;
}

/** Why a value that is made from `values` is not a constant. */
export function explainUnknownValue(values: readonly (Value | undefined)[]): UnknownStaticValue {
  const [missingName] = values.flatMap((value) => (value?.kind === "unknown" && value.missing) || []);
  return missingName
    ? { known: false, reason: `${missingName} is not defined in any file of the sketch`, missingName }
    : { known: false, reason: "it is set while the sketch runs" };
}

export function createUnknownAddress(reason: string): Value {
  return { kind: "address", setting: { known: false, reason } };
}

/** The cells that a pointer or an object refers to. */
export function getTargets(value: Value | undefined): readonly Cell[] {
  return value?.kind === "pointer" ? value.targets : value?.kind === "object" ? [value.cell] : [];
}
