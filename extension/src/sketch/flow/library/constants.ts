import { CALENDAR_RANGES, CORE_CONSTANTS } from "../../../targets/devices/core";
import type { Member } from "../../syntax/ast";
import type { Cell } from "../cell";
import type { Interpreter } from "../interpreter";
import { createNumber, NO_TYPICAL_VALUES, NULL, UNKNOWN, type Value } from "../values";
import { lookUpEntry } from "./library-call";
import { evaluateResultField } from "./results/row-values";

export function getLibraryConstant({ types }: Interpreter, name: string): Value | undefined {
  if (name === "true" || name === "TRUE") return createNumber(types.bool, 1);
  if (name === "false" || name === "FALSE") return createNumber(types.bool, 0);
  if (name === "NULL" || name === "nullptr") return NULL;
  if (name === "PI" || name === "M_PI") return createNumber(types.double, Math.PI);
  const value = lookUpEntry(CORE_CONSTANTS, name);
  return value === undefined ? undefined : createNumber(types.int, value);
}

export function getCalendarValue({ types }: Interpreter, name: string): Value | undefined {
  const range = lookUpEntry(CALENDAR_RANGES, name.toLowerCase().replace(/^(tm_|get)|s$/g, ""));
  // Libraries count years from 0, 1900, 1970 or 2000.
  return (
    range && createNumber(types.int, ...range, { typicalValues: /year/i.test(name) ? NO_TYPICAL_VALUES : undefined })
  );
}

/** A field of a struct that the sketch does not define. */
export function evaluateLibraryField(interpreter: Interpreter, owners: readonly Cell[], member: Member): Value {
  return evaluateResultField(interpreter, owners, member) ?? getCalendarValue(interpreter, member.name) ?? UNKNOWN;
}
