// Converts values and stores them in cells.

import { getMaxBytes, type StringTemplate } from "../string-template";
import type { Expression } from "../syntax/ast";
import { convertNumber } from "./arithmetic";
import { type Cell, createZeroValue } from "./cell";
import type { Interpreter } from "./interpreter";
import { recordEscape } from "./lifetime";
import type { LValue } from "./lvalues";
import { invalidateCell, isObject, isString } from "./memory-access";
import { toText } from "./to-text";
import { isClass, type Type } from "./types";
import { EMPTY_TEXT, getConstant, NULL, type PointerValue, UNKNOWN, type Value } from "./values";
import { type Variants, widenToSubstring } from "./variants";

/** Applies C++'s implicit conversion of `value` to `type`. */
export function convertValue(interpreter: Interpreter, value: Value, type: Type, at: Expression): Value {
  if (type.kind === "number") {
    interpreter.libraryModel.onNumberConversion(interpreter, value, type, at);
    if (value.kind === "number") interpreter.facts.numbers.recordConversion(at, value, type);
    return convertNumber(value, type);
  }
  if (type.kind === "pointer") {
    if (value.kind === "pointer") return value;
    return getConstant(value) === 0 ? NULL : value.kind === "unknown" ? value : UNKNOWN;
  }
  if (isClass(type, "String")) return { kind: "text", variants: toText(interpreter, value, at) };
  return isClass(type, "IPAddress") ? interpreter.libraryModel.constructAddress(interpreter, [value], at) : value;
}

export function assignValue(interpreter: Interpreter, lvalue: LValue, value: Value, at: Expression): Value {
  if (lvalue.kind === "character") storeCharacter(interpreter, lvalue.pointer, value);
  if (lvalue.kind !== "cells") return value;
  const [first] = lvalue.cells;
  for (const { root } of lvalue.cells)
    if (root.origin.variable) interpreter.facts.modifiedVariables.add(root.origin.variable);
  return first ? storeValue(interpreter, lvalue.cells, value, at) : value;
}

export function storeValue(interpreter: Interpreter, cells: readonly Cell[], value: Value, at: Expression): Value {
  const first = cells[0] as Cell;
  if (isObject(first.type)) {
    for (const cell of cells) copyObject(interpreter, cell, value, at);
    return value;
  }
  const converted = convertValue(interpreter, value, first.type, at);
  recordEscape(interpreter, first, converted);
  if (converted.kind === "text" && isString(first)) recordStringSize(interpreter, first, converted.variants);
  interpreter.writeAny(cells, converted);
  return converted;
}

export function recordStringSize(interpreter: Interpreter, holder: Cell | Expression, variants: Variants): void {
  const { strings } = interpreter.facts;
  for (const text of variants) {
    const known: StringTemplate | undefined = strings.get(holder);
    if (!known || getMaxBytes(text) > getMaxBytes(known)) strings.set(holder, text);
  }
}

function copyObject(interpreter: Interpreter, destination: Cell, value: Value, at: Expression): void {
  interpreter.libraryModel.onObjectAssignment(interpreter, destination, value, at);
  if (value.kind !== "object") {
    invalidateCell(interpreter, destination);
    return;
  }
  const copy = (from: Cell, to: Cell): void => {
    interpreter.writeAny([to], interpreter.read(from));
    for (const [key, inner] of from.children) {
      const { name, span, type, variable, isSummary } = inner.origin;
      copy(
        inner,
        to.getChild(key, () => ({ name, span, type, variable, isSummary: isSummary || to.origin.isSummary })),
      );
    }
    for (const [field, ghost] of from.ghosts ?? []) if (field !== "freedAt") copy(ghost, to.getGhost(field));
  };
  if (value.cell.root !== destination.root) copy(value.cell, destination);
  else invalidateCell(interpreter, destination);
}

export function zeroCell(interpreter: Interpreter, cell: Cell): void {
  if (cell.type.kind === "array" && cell.capacity === undefined) cell.getElements(0, Infinity);
  for (const member of cell.listSubtree())
    if (member.origin.storage !== "foreign") interpreter.write(member, createZeroValue(member.type));
}

/** Models `text[i] = c`. */
function storeCharacter(interpreter: Interpreter, { targets, offset }: PointerValue, value: Value): void {
  for (const cell of targets) {
    const content = interpreter.read(cell);
    if (cell.origin.storage === "literal" || content.kind !== "text") continue;
    if (getConstant(value) !== 0) {
      const taintSource = value.kind === "number" ? value.taintSource : undefined;
      const earlier = content.variants.flat().find((part) => part.kind === "placeholder" && part.trace?.taintSource);
      invalidateCell(
        interpreter,
        cell,
        taintSource ?? (earlier?.kind === "placeholder" ? earlier.trace?.taintSource : undefined),
      );
    } else if (offset === 0) {
      interpreter.facts.overwrittenBuffers.add(cell);
      interpreter.writeAny([cell], EMPTY_TEXT);
    } else if (
      typeof offset === "number" &&
      offset < (cell.capacity ?? Infinity) - 1 &&
      content.variants.some((text) => getMaxBytes(text) > offset)
    ) {
      interpreter.writeAny([cell], { kind: "text", variants: widenToSubstring(content.variants, offset) });
    } else if (offset === "unknown") interpreter.facts.buffersWrittenAtUnknownOffset.add(cell);
  }
}
