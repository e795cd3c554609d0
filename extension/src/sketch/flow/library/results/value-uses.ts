// Records what the sketch does with the values of a row.

import { getConstantText, getPlaceholders } from "../../../string-template";
import type { Expression } from "../../../syntax/ast";
import { getCalleeName } from "../../../syntax/walk";
import { getTruthValue } from "../../arithmetic";
import type { Cell } from "../../cell";
import type { Interpreter } from "../../interpreter";
import { checkNotFreed } from "../../lifetime";
import type { NumberType, TypeTable } from "../../types";
import { getConstant, getTargets, type Value } from "../../values";
import type { Variants } from "../../variants";
import { type LibraryCall, lookUpEntry } from "../library-call";
import { findPointedColumn, findValueColumn } from "./row-values";

const CONVERSIONS: Readonly<Record<string, "int" | "long" | "unsignedLong" | "longLong" | "float" | "double">> = {
  atoi: "int",
  atol: "long",
  atoll: "longLong",
  strtol: "long",
  strtoul: "unsignedLong",
  toInt: "long",
  atof: "double",
  strtod: "double",
  toFloat: "float",
  toDouble: "double",
} satisfies Record<string, keyof TypeTable>;
const COMPARISON_FUNCTIONS = /^(str(case)?cmp(_P)?|equals(IgnoreCase)?|compareTo)$/;
const PARSING_FUNCTIONS = /^(sscanf|strr?chr|strstr|strtok(_r)?|substring|indexOf|lastIndexOf|isdigit|isDigit)$/;
const DEREFERENCING_FUNCTIONS = /^(ato[a-z]+|str[a-z]+(_P)?|mem(cpy|cmp)|sscanf)$/;
const NUMERIC_FUNCTIONS = /^(digitalWrite|analogWrite|ledcWrite|delay|tone)$/;

/** Called for every library call. */
export function recordValuesInCall({ interpreter, call, name, args, receiver }: LibraryCall): void {
  const { results } = interpreter.facts;
  const values = [...(receiver?.kind === "text" ? [receiver] : []), ...args.map(({ value }) => value)];
  for (const { value, at } of args) {
    const column = findPointedColumn(value);
    if (!column) continue;
    checkNotFreed(interpreter, getTargets(value), at);
    if (DEREFERENCING_FUNCTIONS.test(name)) results.recordUse(column, at, { kind: "followed" });
    if (NUMERIC_FUNCTIONS.test(name)) results.recordUse(column, at, { kind: "address", other: undefined });
  }
  results.columnsByConversion.delete(call);
  for (const [valueIndex, value] of values.entries()) {
    const column = findValueColumn(interpreter, value);
    if (!column) continue;
    const conversion = lookUpEntry(CONVERSIONS, name);
    const [, end, radix] = values;
    const takesPart = (end && getTruthValue(end) !== false) || (radix && getConstant(radix) !== 10);
    if ((value.kind === "pointer" && value.offset !== 0) || PARSING_FUNCTIONS.test(name) || (conversion && takesPart)) {
      results.recordUse(column, call, { kind: "parsed" });
    } else if (conversion) {
      results.recordUse(column, call, { kind: "number", type: interpreter.types[conversion] });
      results.columnsByConversion.set(call, column);
    } else if (COMPARISON_FUNCTIONS.test(name)) {
      const text = getSingleConstantText(interpreter, values[1 - valueIndex]);
      if (text !== undefined)
        results.recordUse(column, call, { kind: "equals", text, ignoresCase: /case/i.test(name) }, text);
    } else if (name !== "String" && name !== "c_str") results.recordUse(column, call, { kind: "shown" });
  }
}

function getSingleConstantText(interpreter: Interpreter, value: Value | undefined): string | undefined {
  const [cell, other] = getTargets(value);
  const content = value?.kind === "pointer" && value.offset === 0 && cell && !other ? interpreter.read(cell) : value;
  const [text, second] = content?.kind === "text" ? content.variants : [];
  return text && !second ? getConstantText(text) : undefined;
}

/** Called when `value` is converted to a number type, for a variable, a parameter or a cast. */
export function recordValueAsNumber(interpreter: Interpreter, value: Value, type: NumberType, at: Expression): void {
  const { results } = interpreter.facts;
  if (!results.hasValues) return;
  const pointed = findPointedColumn(value);
  if (pointed)
    results.recordUse(pointed, at, type.max === 1 ? { kind: "pointer-test" } : { kind: "address", other: undefined });
  const column = results.columnsByConversion.get(at);
  if (!column || type.max === 1) return;
  const { index } = interpreter.sketch;
  const parent = index.getParent(at);
  // A cast shows that the loss is intentional.
  if (parent?.kind === "cast" || (parent?.kind === "call" && interpreter.types.findNumberType(getCalleeName(parent))))
    return;
  results.recordUse(column, at, { kind: "number", type }, type.name);
  const caller = parent?.kind === "return" ? interpreter.frame?.call : undefined;
  if (caller) results.columnsByConversion.set(caller, column);
}

/** `right` is undefined where `left` is a condition by itself. */
export function recordValueComparison(
  interpreter: Interpreter,
  a: Value,
  b: Value,
  left: Expression,
  right: Expression | undefined,
): void {
  const { results } = interpreter.facts;
  if (!results.hasValues) return;
  for (const [value, other, at, otherAt] of [
    [a, b, left, right],
    [b, a, right, left],
  ] as const) {
    const column = at && findValueColumn(interpreter, value);
    if (!at || !column) continue;
    const text = getSingleConstantText(interpreter, other);
    if (value.kind === "text" || other.kind === "text") {
      if (text !== undefined) results.recordUse(column, at, { kind: "equals", text, ignoresCase: false }, text);
    } else if (getTruthValue(other) === false) {
      if (findPointedColumn(value)) results.recordUse(column, at, { kind: "pointer-test" });
    } else if (
      other.kind === "number" ||
      (other.kind === "pointer" && !mayPointInto(value, other) && !isForeignPointer(other))
    ) {
      results.recordUse(column, at, { kind: "address", other: otherAt });
      return;
    }
  }
}

/** Comparing two pointers into one string is valid, and so is comparing a pointer with its possible default. */
function mayPointInto(value: Value, other: Value): boolean {
  const isFound = (cell: Cell): boolean => !cell.root.origin.variable && cell.origin.storage === "local";
  return getTargets(other).some((cell) => getTargets(value).includes(cell) || isFound(cell));
}

/** Whether a library returned the pointer, as `strtod` and `strchr` do. It may then point into the value. */
function isForeignPointer(pointer: Value): boolean {
  return getTargets(pointer).some((cell) => cell.isUnknownPointee);
}

/** `variants` is the content of `buffer` after the call. */
export function recordValueCopy(
  { interpreter, call }: LibraryCall,
  buffer: Cell,
  variants: Variants,
  limit: number | undefined,
  fillsSize: boolean,
): void {
  for (const text of variants) {
    const column = getPlaceholders(text).findLast(({ trace }) => trace?.column)?.trace?.column;
    if (column)
      interpreter.facts.results.recordUse(
        column,
        call,
        { kind: "copy", buffer, text, limit, fillsSize },
        `${buffer.id} ${text.length}`,
      );
  }
}

export function recordCharacterAccess({ facts: { results } }: Interpreter, pointer: Value, at: Expression): void {
  const column = results.hasValues && findPointedColumn(pointer);
  if (column) results.recordUse(column, at, { kind: "character" });
}
