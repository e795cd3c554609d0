// Selects the model of a library call. The first model that returns a value applies.

import { checkNotFreed, transferOwnership } from "../lifetime";
import { getLValueCells } from "../lvalues";
import { invalidateCell } from "../memory-access";
import { isTextType } from "../types";
import { getTargets, UNKNOWN, type Value } from "../values";
import { evaluateArduinoFunction, evaluateArduinoMethod } from "./arduino";
import { evaluateCStringFunction } from "./c-strings";
import { evaluateConnectorMethod } from "./connection";
import { evaluateStringComparison } from "./input-validation";
import { evaluateInputMethod } from "./inputs";
import type { CallModel, LibraryCall } from "./library-call";
import { evaluateNetworkMethod } from "./network";
import { recordPasswords } from "./passwords";
import { evaluatePrintf } from "./printf";
import { evaluateQueueMethod } from "./queue";
import { trackRadio } from "./radio";
import { recordValuesInCall } from "./results/value-uses";
import { evaluateSensorMethod } from "./sensors";
import { evaluateStrftime } from "./strftime";
import { evaluateStringFunction, evaluateStringMethod } from "./string-class";

const FUNCTION_MODELS: readonly CallModel[] = [
  evaluateStringComparison,
  evaluateStringFunction,
  evaluatePrintf,
  evaluateStrftime,
  evaluateCStringFunction,
  evaluateArduinoFunction,
];
const METHOD_MODELS: readonly CallModel[] = [
  evaluateStringComparison,
  evaluateStringMethod,
  evaluateQueueMethod,
  evaluateConnectorMethod,
  evaluateNetworkMethod,
  evaluateInputMethod,
  evaluateSensorMethod,
  evaluateArduinoMethod,
];

/** The most common calls, which change no tracked state. */
const NO_EFFECT_FUNCTIONS = new Set(["delay", "delayMicroseconds", "digitalWrite", "analogWrite", "pinMode", "yield"]);

/** Names of functions that write to their arguments. */
const OUTPUT_FUNCTIONS =
  /read|get|rec(ei)?v|load|cpy|copy|scan|format|serial[iy]|printTo|^to[A-Z]|ftime|code|convert|_r$|macAddress/i;

export function callLibrary(call: LibraryCall): Value {
  call.interpreter.onEffect?.(call.call);
  trackRadio(call);
  recordPasswords(call);
  if (call.interpreter.facts.results.hasValues) recordValuesInCall(call);
  if (!call.receiver && NO_EFFECT_FUNCTIONS.has(call.name)) return UNKNOWN;
  for (const model of call.receiver ? METHOD_MODELS : FUNCTION_MODELS) {
    const result = model(call);
    if (result) return result;
  }
  return callUnknown(call);
}

/** A call without a model: every argument that it may have written becomes unknown. */
function callUnknown({ interpreter, name, args }: LibraryCall): Value {
  const writesArguments = OUTPUT_FUNCTIONS.test(name);
  for (const argument of args) transferOwnership(interpreter, argument);
  for (const { at, lvalue, value } of args) {
    const pointees = value.kind === "pointer" ? getTargets(value) : [];
    checkNotFreed(interpreter, pointees, at);
    const isAddress = at.kind === "unary" && at.operator === "&";
    const takesReference = writesArguments && (value.kind !== "number" || name === "get" || name === "read");
    for (const cell of value.kind === "pointer" ? pointees : takesReference ? getLValueCells(lvalue) : []) {
      const content = interpreter.read(cell);
      const isBlank =
        isTextType(cell.type) && content.kind === "text" && content.variants.every((text) => text.length === 0);
      if (writesArguments || isAddress || isBlank) invalidateCell(interpreter, cell);
    }
  }
  return UNKNOWN;
}
