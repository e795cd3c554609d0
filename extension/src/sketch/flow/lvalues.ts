// Evaluates names, members, indexes and dereferences to the cells that they denote.

import type { Expression, Member, Name } from "../syntax/ast";
import { findField } from "../syntax/scope";
import type { Cell } from "./cell";
import { evaluateExpression } from "./expressions";
import type { Interpreter } from "./interpreter";
import { joinAll } from "./join";
import { checkNotFreed } from "./lifetime";
import { createFunctionPointer, getUnknownPointee, isString, loadCell, loadCharacter } from "./memory-access";
import { isClass, isTextType } from "./types";
import {
  createNumber,
  createPointer,
  createUnknownNumber,
  getConstant,
  getTargets,
  NO_TYPICAL_VALUES,
  type PointerValue,
  UNKNOWN,
  type Value,
} from "./values";
import { getFieldCell, getVariableCell } from "./variables";

/**
 * The result of evaluating an expression for its address: cells, a character of a string, or a value that has no
 * address.
 */
export type LValue =
  | {
      readonly kind: "cells";
      readonly cells: readonly Cell[];
      readonly address?: PointerValue;
      /** Whether `cells` summarize a long array of which the index selects only some elements. */
      readonly isOverapproximate?: boolean;
    }
  | { readonly kind: "character"; readonly pointer: PointerValue }
  | { readonly kind: "value"; readonly value: Value };

export function evaluateLValue(interpreter: Interpreter, expression: Expression): LValue {
  interpreter.countStep();
  switch (expression.kind) {
    case "name":
      return evaluateNameLValue(interpreter, expression);
    case "member":
      return evaluateMemberLValue(interpreter, expression);
    case "index": {
      const base = evaluateLValue(interpreter, expression.object);
      const [cell] = base.kind === "cells" ? base.cells : [];
      const value = loadLValue(interpreter, base);
      const index = evaluateExpression(interpreter, expression.index);
      const libraryElement = interpreter.libraryModel.evaluateIndex(interpreter, value, index, expression);
      if (libraryElement) return { kind: "value", value: libraryElement };
      if (cell && isClass(cell.type, "IPAddress"))
        return { kind: "value", value: createNumber(interpreter.types.int, 0, 255) };
      return dereferencePointer(
        interpreter,
        addOffset(cell && isString(cell) ? createPointer(cell) : value, index),
        expression.object,
        index,
      );
    }
    case "unary":
      if (expression.operator === "*") {
        const pointer = evaluateExpression(interpreter, expression.operand);
        const targets = getTargets(pointer);
        return targets.length > 0 && targets.every(isString)
          ? { kind: "cells", cells: targets }
          : dereferencePointer(interpreter, pointer, expression.operand);
      }
  }
  return { kind: "value", value: evaluateExpression(interpreter, expression) };
}

export function loadLValue(interpreter: Interpreter, lvalue: LValue): Value {
  if (lvalue.kind === "value") return lvalue.value;
  if (lvalue.kind === "character") return loadCharacter(interpreter, lvalue.pointer);
  const first = lvalue.cells[0];
  const value =
    first && lvalue.cells.length === 1
      ? loadCell(interpreter, first)
      : joinAll(lvalue.cells.map((cell) => loadCell(interpreter, cell)));
  return lvalue.isOverapproximate ? discardAlternatives(interpreter, value) : value;
}

/** A summary cell holds the values of all elements, so none of them is known to be the selected element's. */
function discardAlternatives(interpreter: Interpreter, value: Value): Value {
  if (value.kind === "number") return value.min === value.max ? value : { ...value, typicalValues: NO_TYPICAL_VALUES };
  // A pointer into a buffer that the sketch fills at run time may be the target of a write.
  const constants = getTargets(value).filter(({ root: { origin } }) => origin.literal ?? origin.variable?.initializer);
  const texts = [value, ...constants.map((cell) => interpreter.read(cell))].flatMap((each) =>
    each.kind === "text" ? each.variants.filter((text) => text.some(({ kind }) => kind === "literal")) : [],
  );
  return texts.length > 1 ? UNKNOWN : value;
}

export function takeAddress(lvalue: LValue): Value {
  if (lvalue.kind === "character") return lvalue.pointer;
  if (lvalue.kind === "value") return lvalue.value.kind === "object" ? createPointer(lvalue.value.cell) : UNKNOWN;
  return lvalue.address ?? { kind: "pointer", targets: lvalue.cells, offset: 0, maybeNull: false };
}

export function getLValueCells(lvalue: LValue): readonly Cell[] {
  if (lvalue.kind === "cells") return lvalue.cells;
  return lvalue.kind === "value" && lvalue.value.kind === "object" ? [lvalue.value.cell] : [];
}

export function addOffset(pointer: Value, index: Value): Value {
  if (pointer.kind !== "pointer") return UNKNOWN;
  const step = getConstant(index);
  if (step === 0) return pointer;
  if (pointer.offset === 0 && index.kind === "number" && index.lengthOf === pointer.targets[0] && index.lengthOf)
    return { ...pointer, offset: "end" };
  return {
    ...pointer,
    offset: step !== undefined && typeof pointer.offset === "number" ? pointer.offset + step : "unknown",
  };
}

/** The cells behind `pointer->` or `*pointer`. Reports a null or freed pointer. */
function resolvePointerTargets(interpreter: Interpreter, pointer: Value, at: Expression): readonly Cell[] {
  if (pointer.kind !== "pointer") return getTargets(pointer);
  if (pointer.maybeNull && pointer.nullFrom)
    interpreter.reportOnPath({ kind: "null-result", at, source: pointer.nullFrom });
  checkNotFreed(interpreter, pointer.targets, at);
  if (pointer.targets.length > 0 || at.kind !== "name" || !at.variable) return pointer.targets;
  const cell = getVariableCell(interpreter, at.variable);
  return cell.type.kind === "pointer" ? [getUnknownPointee(cell, cell.type.to)] : [];
}

function dereferencePointer(interpreter: Interpreter, pointer: Value, at: Expression, index?: Value): LValue {
  const targets = resolvePointerTargets(interpreter, pointer, at);
  if (pointer.kind !== "pointer" || targets.length === 0) return { kind: "value", value: UNKNOWN };
  if (targets.some(({ type }) => isTextType(type))) {
    interpreter.libraryModel.onCharacterAccess(interpreter, pointer, at);
    return { kind: "character", pointer: { ...pointer, targets } };
  }
  const indexes =
    index?.kind === "number" && index.min !== index.max ? index : createUnknownNumber(interpreter.types.int);
  const range = typeof pointer.offset === "number" ? createNumber(interpreter.types.int, pointer.offset) : indexes;
  const cells = targets.flatMap((cell) => cell.getElements(range.min, range.max));
  const isPartOf = ({ type }: Cell): boolean => type.kind === "array" && range.max - range.min + 1 < (type.length ?? 0);
  const isOverapproximate = cells.some(({ origin }) => origin.isSummary) && targets.some(isPartOf);
  return { kind: "cells", cells, address: pointer, isOverapproximate };
}

function evaluateNameLValue(interpreter: Interpreter, { name, variable }: Name): LValue {
  const self = interpreter.frame?.self;
  if (!variable) {
    if (name === "this" && self) return { kind: "value", value: createPointer(self) };
    const [code, overload] = interpreter.sketch.index.getFunctions(name);
    if (code && !overload && !code.className) return { kind: "value", value: createFunctionPointer(interpreter, code) };
    return {
      kind: "value",
      value: interpreter.libraryModel.getConstant(interpreter, name) ?? { kind: "unknown", missing: name },
    };
  }
  return resolveReference(interpreter, [
    variable.storage === "field" && self
      ? getFieldCell(interpreter, self, variable)
      : getVariableCell(interpreter, variable),
  ]);
}

function resolveReference(interpreter: Interpreter, cells: readonly Cell[]): LValue & { kind: "cells" } {
  const first = cells[0];
  if (first?.type.kind !== "reference") return { kind: "cells", cells };
  const targets = getTargets(interpreter.read(first));
  const { to } = first.type;
  return {
    kind: "cells",
    cells: targets.length > 0 ? targets : [first.getPointee({ type: to })],
  };
}

/** The objects before the `.` or `->`. */
export function evaluateReceivers(interpreter: Interpreter, { object, arrow }: Member): LValue {
  if (!arrow) return evaluateLValue(interpreter, object);
  const cells = resolvePointerTargets(interpreter, evaluateExpression(interpreter, object), object).flatMap((cell) =>
    cell.getElements(0, 0),
  );
  return cells.length > 0 ? { kind: "cells", cells } : { kind: "value", value: UNKNOWN };
}

function evaluateMemberLValue(interpreter: Interpreter, member: Member): LValue {
  const receivers = evaluateReceivers(interpreter, member);
  const owners = getLValueCells(receivers);
  const cells = owners.flatMap((owner) => {
    const field =
      owner.type.kind === "class" ? findField(interpreter.sketch.program, owner.type.name, member.name) : undefined;
    return field ? [getFieldCell(interpreter, owner, field)] : [];
  });
  return cells.length > 0
    ? {
        ...resolveReference(interpreter, cells),
        isOverapproximate: receivers.kind === "cells" && receivers.isOverapproximate,
      }
    : { kind: "value", value: interpreter.libraryModel.evaluateField(interpreter, owners, member) };
}
