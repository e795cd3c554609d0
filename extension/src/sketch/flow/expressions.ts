import type { Expression, New } from "../syntax/ast";
import { convertValue } from "./assignment";
import { evaluateAssignment } from "./assignment-expressions";
import { evaluateCall } from "./calls";
import { evaluateCondition } from "./conditions";
import { constructCell, runDestructor } from "./initialization";
import type { Interpreter, Outcome } from "./interpreter";
import { joinValues } from "./join";
import { allocateCell, freeAllocation } from "./lifetime";
import { evaluateLValue, loadLValue } from "./lvalues";
import { createFunctionPointer, createTemporary, getLiteralCell, isObject, loadCell } from "./memory-access";
import { evaluateBinary, evaluateUnary } from "./operator-expressions";
import type { TypeStateMap } from "./state";
import { isClass, type Type } from "./types";
import {
  createNumber,
  createPointer,
  createUnknownNumber,
  getConstant,
  getTargets,
  UNKNOWN,
  type Value,
} from "./values";
import { computeSize, resolveType } from "./variables";

export function evaluateExpression(interpreter: Interpreter, expression: Expression): Value {
  interpreter.countStep();
  const { types } = interpreter;
  switch (expression.kind) {
    case "number":
      return interpreter.getLiteralValue(expression);
    case "char":
      return createNumber(types.char, expression.value);
    case "string":
      return createPointer(getLiteralCell(interpreter, expression));
    case "name": {
      const cell = expression.variable && interpreter.facts.variables.get(expression.variable);
      const isPlain = cell && cell.origin.storage !== "foreign" && cell.type.kind !== "reference";
      return isPlain ? loadCell(interpreter, cell) : loadLValue(interpreter, evaluateLValue(interpreter, expression));
    }
    case "member":
    case "index":
      return loadLValue(interpreter, evaluateLValue(interpreter, expression));
    case "call":
      return evaluateCall(interpreter, expression);
    case "unary":
      return evaluateUnary(interpreter, expression);
    case "binary":
      return evaluateBinary(interpreter, expression);
    case "assign":
      return evaluateAssignment(interpreter, expression);
    case "conditional":
      return evaluateAndJoin(interpreter, () =>
        evaluateExpression(
          interpreter,
          evaluateCondition(interpreter, expression.condition) ? expression.whenTrue : expression.whenFalse,
        ),
      );
    case "cast":
      return evaluateCast(interpreter, resolveType(interpreter, expression.type), expression.operand);
    case "sizeof": {
      const type = expression.type
        ? resolveType(interpreter, expression.type)
        : getOperandType(interpreter, expression.operand);
      const bytes = type && computeSize(interpreter, type);
      return bytes === undefined ? createUnknownNumber(types.unsigned) : createNumber(types.unsigned, bytes);
    }
    case "new":
      return evaluateNew(interpreter, expression);
    case "delete": {
      const pointer = evaluateExpression(interpreter, expression.operand);
      for (const cell of getTargets(pointer)) runDestructor(interpreter, cell);
      freeAllocation(interpreter, pointer, expression);
      return UNKNOWN;
    }
    case "list":
      for (const item of expression.items) evaluateExpression(interpreter, item);
      return UNKNOWN;
    case "lambda":
      return createFunctionPointer(interpreter, expression.definition);
    case "assembly":
      return /\bjmp\s+(0x)?0+\b/i.test(expression.code) ? interpreter.restartBoard(expression) : UNKNOWN;
    default:
      return UNKNOWN;
  }
}

/** Explores `run`, and joins the outcomes that have equal type states. */
export function evaluateAndJoin(interpreter: Interpreter, run: () => Value): Value {
  return interpreter.fork(() => mergeOutcomes(interpreter, interpreter.explore([interpreter.state], run)));
}

export function mergeOutcomes(
  interpreter: Interpreter,
  outcomes: readonly Outcome<Value>[],
): readonly Outcome<Value>[] {
  if (outcomes.length < 2) return outcomes;
  const byTypeStates = new Map<TypeStateMap, Outcome<Value>>();
  for (const outcome of outcomes) {
    const known = byTypeStates.get(outcome.state.typeStates);
    byTypeStates.set(
      outcome.state.typeStates,
      known
        ? { result: joinValues(known.result, outcome.result), state: interpreter.join(known.state, outcome.state) }
        : outcome,
    );
  }
  return [...byTypeStates.values()];
}

export function evaluateCast(interpreter: Interpreter, type: Type, operand: Expression): Value {
  if (operand.kind === "list") {
    const cell = createTemporary(interpreter, operand, type, UNKNOWN);
    constructCell(interpreter, cell, operand.items, operand);
    return loadLValue(interpreter, { kind: "cells", cells: [cell] });
  }
  const value = convertValue(interpreter, evaluateExpression(interpreter, operand), type, operand);
  if (
    value.kind !== "pointer" ||
    type.kind !== "pointer" ||
    (isObject(type.to) && !isClass(type.to, "__FlashStringHelper"))
  )
    return value;
  return { ...value, asFlash: isClass(type.to, "__FlashStringHelper") };
}

function evaluateNew(interpreter: Interpreter, expression: New): Value {
  interpreter.onEffect?.(expression);
  const cell = allocateCell(interpreter, expression, resolveType(interpreter, expression.type));
  constructCell(interpreter, cell, cell.type.kind === "array" ? undefined : expression.args, expression);
  return createPointer(cell);
}

/** The type of a `sizeof` operand. Its side effects are discarded. */
function getOperandType(interpreter: Interpreter, operand: Expression | undefined): Type | undefined {
  if (!operand) return undefined;
  if (operand.kind === "string") return getLiteralCell(interpreter, operand).type;
  const lvalue = interpreter.explore([interpreter.state], () => evaluateLValue(interpreter, operand))[0]?.result;
  if (lvalue?.kind === "character") return interpreter.types.char;
  if (lvalue?.kind === "value")
    return lvalue.value.kind === "number" && getConstant(lvalue.value) !== undefined ? lvalue.value.type : undefined;
  return lvalue?.cells[0]?.type;
}
