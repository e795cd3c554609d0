// The interface between the interpreter and the models in library/, which the interpreter never imports.

import type { Call, Expression, FunctionDefinition, Member } from "../syntax/ast";
import type { CallArgument } from "./calls";
import type { Cell } from "./cell";
import type { Interpreter } from "./interpreter";
import type { NumberType } from "./types";
import type { NumberValue, PointerValue, Value } from "./values";

/** A call of a function that the sketch does not define. */
export interface LibraryCall {
  readonly interpreter: Interpreter;
  readonly call: Call;
  readonly name: string;
  readonly args: readonly CallArgument[];
  /** The objects that a method can be called on; none for a library's own global, such as `Serial`. */
  readonly receivers: readonly Cell[];
  /** Undefined for a call of a free function. */
  readonly receiver: Value | undefined;
}

/** Evaluates what the sketch uses but does not define. The `on…` methods observe what the sketch's own code does. */
export interface LibraryModel {
  evaluateCall(call: LibraryCall): Value;
  /** Undefined if no library defines `name`. */
  getConstant(interpreter: Interpreter, name: string): Value | undefined;
  evaluateField(interpreter: Interpreter, owners: readonly Cell[], member: Member): Value;
  /** `array[index]`. Undefined unless `array` is a library's. */
  evaluateIndex(interpreter: Interpreter, array: Value, index: Value, at: Expression): Value | undefined;
  constructObject(
    interpreter: Interpreter,
    cell: Cell,
    args: readonly CallArgument[],
    at: Expression | undefined,
  ): void;
  constructString(interpreter: Interpreter, args: readonly CallArgument[], at: Expression): Value;
  constructAddress(interpreter: Interpreter, values: readonly Value[], at: Expression): Value;

  /** After the parameters of one of the sketch's functions are bound to `args`. */
  onFunctionEntry(interpreter: Interpreter, definition: FunctionDefinition, args: readonly CallArgument[]): void;
  onCallbackEntry(interpreter: Interpreter, definition: FunctionDefinition): void;
  /** Once for each operand of a comparison operator, as `value relation other`. */
  onComparisonOperand(interpreter: Interpreter, at: Expression, value: Value, relation: string, other: Value): void;
  /** Before any test is decided. `right` is undefined for a bare condition and for a `switch`. */
  onTest(interpreter: Interpreter, a: Value, b: Value, left: Expression, right: Expression | undefined): void;
  /** `at`, which derives from the length of `text`, was compared with `bound`. On this path it is at most `limit`. */
  onLengthTest(
    interpreter: Interpreter,
    text: Cell,
    at: Expression,
    limit: number | undefined,
    bound: NumberValue,
  ): void;
  onNumberConversion(interpreter: Interpreter, value: Value, type: NumberType, at: Expression): void;
  onCharacterAccess(interpreter: Interpreter, pointer: PointerValue, at: Expression): void;
  onObjectAssignment(interpreter: Interpreter, destination: Cell, value: Value, at: Expression): void;
}
