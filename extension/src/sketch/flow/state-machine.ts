// Keeps paths separate by the state of a state machine, from where the state is assigned to where it is tested.

import type { Expression, FunctionDefinition } from "../syntax/ast";
import type { Cell } from "./cell";
import { evaluateCondition } from "./conditions";
import type { StateVariable } from "./connection-control";
import type { Interpreter } from "./interpreter";
import { AUTO } from "./types";
import { getConstant, type Value } from "./values";

export function isStateVariable(interpreter: Interpreter, stateVariable: StateVariable | undefined): boolean {
  return stateVariable !== undefined && interpreter.stateVariables.has(stateVariable);
}

/** For `ok ? RUN : REST`, selects each state on its own path. */
export function selectStateBranch(
  interpreter: Interpreter,
  stateVariable: StateVariable | undefined,
  value: Expression,
): Expression {
  if (value.kind !== "conditional" || !isStateVariable(interpreter, stateVariable)) return value;
  return selectStateBranch(
    interpreter,
    stateVariable,
    evaluateCondition(interpreter, value.condition) ? value.whenTrue : value.whenFalse,
  );
}

export function recordStateStored(interpreter: Interpreter, cells: readonly Cell[], stateValue: Value): void {
  for (const stateVariable of interpreter.stateVariables)
    if ("body" in stateVariable) interpreter.setTypeState(getReturnCell(interpreter, stateVariable), undefined);
  for (const cell of cells) interpreter.setTypeState(cell, getConstant(stateValue));
}

export function recordStateReturned(interpreter: Interpreter, from: FunctionDefinition, stateValue: Value): void {
  interpreter.setTypeState(getReturnCell(interpreter, from), getConstant(stateValue));
}

function getReturnCell(interpreter: Interpreter, definition: FunctionDefinition): Cell {
  const { name, nameSpan: span } = definition;
  return interpreter.getSiteCell(definition, "step", () => ({ name, span, type: AUTO, storage: "foreign" }));
}
