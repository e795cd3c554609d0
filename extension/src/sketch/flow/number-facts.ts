import type { Binary, Expression } from "../syntax/ast";
import type { NumberType } from "./types";
import { getConstant, type NumberValue } from "./values";

/** A product or shift whose exact `result` does not fit the `type` in which it is computed. */
export interface Overflow {
  readonly type: NumberType;
  readonly left: number;
  readonly right: number;
  readonly result: number;
  readonly isConstant: boolean;
}

/**
 * Possible losses in integer arithmetic. The rules decide whether the ranges are reliable and the loss is intentional.
 */
export class NumberFacts {
  readonly overflows = new Map<Binary, Overflow>();
  /** The type to which the result of an overflow is converted. */
  readonly destinations = new Map<Expression, NumberType>();
  /** Constants that are converted to a type that cannot hold them. */
  readonly outOfRangeConstants = new Map<Expression, { readonly value: number; readonly type: NumberType }>();
  /** Integer arithmetic whose result is converted to a float, or multiplied by one. */
  readonly integerOperationsInFloats = new Set<Binary>();
  /** Divisions of two integer constants that leave a remainder. */
  readonly inexactDivisions = new Map<Binary, { readonly left: number; readonly right: number }>();

  recordOperation(at: Binary, a: NumberValue, b: NumberValue, type: NumberType): void {
    const { operator } = at;
    if (operator !== "*" && operator !== "/" && operator !== "<<") return;
    if (type.isFloat) {
      const integerOperand = !a.type.isFloat ? at.left : !b.type.isFloat ? at.right : undefined;
      if (operator === "*" && integerOperand?.kind === "binary") this.integerOperationsInFloats.add(integerOperand);
      return;
    }
    const isConstant = a.min === a.max && b.min === b.max;
    if (operator === "/") {
      if (isConstant && a.min % b.min) this.inexactDivisions.set(at, { left: a.min, right: b.min });
      return;
    }
    // The bounds of two ranges need not occur together.
    if (a.isTypeRangeOnly || b.isTypeRangeOnly || (a.min !== a.max && b.min !== b.max) || this.overflows.has(at))
      return;
    for (const left of getSamplePoints(a))
      for (const right of getSamplePoints(b)) {
        const result = left * (operator === "*" ? right : 2 ** right);
        if (result > type.max || (type.min < 0 && result < type.min))
          this.overflows.set(at, { type, left, right, result, isConstant });
      }
  }

  recordConversion(at: Expression, value: NumberValue, type: NumberType): void {
    if (at.kind === "binary") {
      if (this.overflows.has(at)) this.destinations.set(at, type);
      if (type.isFloat && !value.type.isFloat) this.integerOperationsInFloats.add(at);
    }
    if (value.min > type.max && type.max > 1 && value.min === value.max && !value.accumulates)
      this.outOfRangeConstants.set(at, { value: value.min, type });
  }
}

function getSamplePoints(value: NumberValue): readonly number[] {
  if (getConstant(value) !== undefined) return [value.min];
  return value.typicalValues?.filter((point) => value.min <= point && point <= value.max) ?? [value.min, value.max];
}
