import { looksLikeSql } from "../string-template";
import type { Assignment, Expression } from "../syntax/ast";
import { assignValue } from "./assignment";
import { evaluateExpression } from "./expressions";
import { constructCell } from "./initialization";
import type { Interpreter } from "./interpreter";
import { evaluateLValue, getLValueCells, loadLValue } from "./lvalues";
import { invalidateCell } from "./memory-access";
import { applyBinaryOperator } from "./operator-expressions";
import { isStateVariable, recordStateStored, selectStateBranch } from "./state-machine";
import { toText } from "./to-text";
import { createNumber, type PointerValue, UNKNOWN, type Value } from "./values";

export function evaluateAssignment(interpreter: Interpreter, expression: Assignment): Value {
  const { operator, target } = expression;
  if (target.kind === "name" && isStateVariable(interpreter, target.variable))
    return assignStateVariable(interpreter, target, selectStateBranch(interpreter, target.variable, expression.value));
  const isList = expression.value.kind === "list";
  const operand = isList ? UNKNOWN : evaluateExpression(interpreter, expression.value);
  const lvalue = evaluateLValue(interpreter, target);
  if (expression.value.kind === "list") {
    for (const cell of getLValueCells(lvalue))
      constructCell(interpreter, cell, expression.value.items, expression.value);
    return UNKNOWN;
  }
  if (lvalue.kind === "character" && applyTextCopyLoop(interpreter, expression, lvalue.pointer)) return operand;
  const usesOldValue = operator !== "" || (target.kind === "name" && usesVariable(expression.value, target.variable));
  const old = operator ? loadLValue(interpreter, lvalue) : UNKNOWN;
  let value = operator
    ? applyBinaryOperator(interpreter, operator, old, operand, target, expression.value, expression)
    : operand;
  if (value.kind === "number" && usesOldValue) {
    // `used += snprintf(text + used, ...)` keeps `used` at the end of the text.
    const lengthOf = operator === "+" && operand.kind === "number" ? operand.lengthOf : undefined;
    value = createNumber(value.type, value.min, value.max, {
      isTypeRangeOnly: value.isTypeRangeOnly,
      sensorRead: value.sensorRead,
      accumulates: true,
      lengthOf,
    });
  }
  const result = assignValue(interpreter, lvalue, value, expression.value);
  return expression.yieldsOld ? old : result;
}

function assignStateVariable(interpreter: Interpreter, target: Expression, next: Expression): Value {
  const lvalue = evaluateLValue(interpreter, target);
  const value = assignValue(interpreter, lvalue, evaluateExpression(interpreter, next), next);
  recordStateStored(interpreter, getLValueCells(lvalue), value);
  return value;
}

/** Treats `to[i] = from[i]` as a loop that copies a whole SQL string. Returns whether the pattern matched. */
function applyTextCopyLoop(
  interpreter: Interpreter,
  { operator, target, value }: Assignment,
  to: PointerValue,
): boolean {
  const [from, index] = matchCharacterAccess(value) ?? [];
  if (operator || from?.kind !== "name" || index?.kind !== "name" || target.kind !== "index") return false;
  if (target.index.kind !== "name" || target.index.variable !== index.variable) return false;
  const variants = toText(interpreter, evaluateExpression(interpreter, from), from);
  if (!variants.every(looksLikeSql)) return false;
  for (const cell of to.targets) invalidateCell(interpreter, cell);
  interpreter.writeAny(to.targets, { kind: "text", variants });
  return true;
}

/** The text and the index of `text[index]` or `text.charAt(index)`. */
function matchCharacterAccess(expression: Expression): (Expression | undefined)[] | undefined {
  if (expression.kind === "index") return [expression.object, expression.index];
  if (expression.kind !== "call" || expression.callee.kind !== "member") return undefined;
  return expression.callee.name === "charAt" ? [expression.callee.object, expression.args[0]] : undefined;
}

function usesVariable(expression: Expression, variable: unknown): boolean {
  if (expression.kind === "binary")
    return usesVariable(expression.left, variable) || usesVariable(expression.right, variable);
  return expression.kind === "name" && expression.variable === variable;
}
