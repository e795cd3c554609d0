// Declarations, constructors and destructors.

import type { Expression, Variable } from "../syntax/ast";
import { countItems, getCalleeName } from "../syntax/walk";
import { storeValue, zeroCell } from "./assignment";
import { type CallArgument, chooseOverload, evaluateArgument, invokeFunction } from "./calls";
import { type Cell, createUnknownValue } from "./cell";
import { evaluateExpression } from "./expressions";
import type { Interpreter } from "./interpreter";
import { getLValueCells, type LValue } from "./lvalues";
import { createTemporary, isObject } from "./memory-access";
import { isStateVariable, recordStateStored, selectStateBranch } from "./state-machine";
import { formatCharacter, toText } from "./to-text";
import { AUTO, isCharArray, isClass, STRING, type Type } from "./types";
import { createPointer, createTextValue, UNKNOWN } from "./values";
import { getClassFields, getFieldCell, getVariableCell } from "./variables";

export function declareVariable(interpreter: Interpreter, variable: Variable): void {
  const cell = getVariableCell(interpreter, variable);
  if (variable.isExternal || interpreter.initializedStatics.has(variable)) return;
  if (variable.storage === "local") {
    // In a loop, the object of the previous iteration is destroyed here.
    runDestructor(interpreter, cell);
    for (const member of cell.listSubtree()) interpreter.write(member, undefined);
  }
  const { initializer, type } = variable;
  if (type.kind === "array" && type.length && cell.type.kind === "array" && cell.type.length === undefined)
    interpreter.write(cell.getGhost("length"), evaluateExpression(interpreter, type.length));
  initializeCell(interpreter, cell, initializer && selectStateBranch(interpreter, variable, initializer));
  if (variable.storage === "local" && isStateVariable(interpreter, variable))
    recordStateStored(interpreter, [cell], interpreter.read(cell));
  // A static variable is initialized once, for all paths.
  if (variable.storage !== "static") return;
  interpreter.initializedStatics.add(variable);
  for (const member of cell.listSubtree()) member.initial = interpreter.read(member);
}

function initializeCell(interpreter: Interpreter, cell: Cell, initializer: Expression | undefined): void {
  const { type } = cell;
  const isConstructorCall =
    initializer?.kind === "call" && initializer.callee.kind === "name" && isClass(type, getCalleeName(initializer));
  if (!initializer || initializer.kind === "list" || isConstructorCall) {
    const args =
      initializer?.kind === "list" ? initializer.items : initializer?.kind === "call" ? initializer.args : undefined;
    constructCell(interpreter, cell, args, initializer);
  } else if (type.kind === "reference") bindArgument(interpreter, cell, evaluateArgument(interpreter, initializer));
  else if (isCharArray(type))
    interpreter.writeAny([cell], {
      kind: "text",
      variants: toText(interpreter, evaluateExpression(interpreter, initializer), initializer),
    });
  else storeValue(interpreter, [cell], evaluateExpression(interpreter, initializer), initializer);
}

/** Binds a parameter or a reference to its argument. */
export function bindArgument(interpreter: Interpreter, cell: Cell, { lvalue, value, at }: CallArgument): void {
  if (cell.type.kind !== "reference") {
    storeValue(interpreter, [cell], value, at);
    return;
  }
  const { to } = cell.type;
  const cells = getLValueCells(lvalue).filter(({ type }) => type.kind === to.kind || isClass(to, "auto"));
  if (cells.length === 0) {
    const temporary = createTemporary(interpreter, at, isObject(to) ? AUTO : to, UNKNOWN);
    storeValue(interpreter, [temporary], value, at);
    interpreter.write(cell, createPointer(temporary));
  } else interpreter.write(cell, { kind: "pointer", targets: cells, offset: 0, maybeNull: false });
}

/** `args` is undefined when the declaration has neither braces nor parentheses. */
export function constructCell(
  interpreter: Interpreter,
  cell: Cell,
  args: readonly Expression[] | undefined,
  at: Expression | undefined,
): void {
  const { type } = cell;
  const [first] = args ?? [];
  if (type.kind === "array") constructArray(interpreter, cell, type.of, args);
  else if (type.kind === "class" && interpreter.sketch.program.classes.has(type.name))
    constructOwnClass(interpreter, cell, type.name, args, at);
  else if (isObject(type))
    interpreter.libraryModel.constructObject(interpreter, cell, evaluateArguments(interpreter, args), at);
  else if (!first || !at) {
    if (args || type.kind === "class") zeroCell(interpreter, cell);
  } else if (isClass(type, "IPAddress")) {
    interpreter.writeAny(
      [cell],
      interpreter.libraryModel.constructAddress(
        interpreter,
        evaluateArguments(interpreter, args).map(({ value }) => value),
        at,
      ),
    );
  } else if (isClass(type, "String"))
    storeValue(
      interpreter,
      [cell],
      interpreter.libraryModel.constructString(interpreter, evaluateArguments(interpreter, args), at),
      at,
    );
  else initializeCell(interpreter, cell, first);
}

function evaluateArguments(interpreter: Interpreter, args: readonly Expression[] | undefined): CallArgument[] {
  return args?.map((argument) => evaluateArgument(interpreter, argument)) ?? [];
}

function constructArray(
  interpreter: Interpreter,
  cell: Cell,
  of: Type,
  items: readonly Expression[] | undefined,
): void {
  if (!items) {
    if (of.kind === "class" && cell.origin.storage !== "global")
      for (const element of cell.getElements(0, Infinity)) constructCell(interpreter, element, undefined, undefined);
    return;
  }
  if (!isCharArray(cell.type)) {
    const isPartial = cell.type.kind !== "array" || countItems(items) < (cell.type.length ?? Infinity);
    if (isPartial) zeroCell(interpreter, cell);
    items.forEach((item, index) => {
      for (const element of cell.getElements(index, index)) initializeCell(interpreter, element, item);
    });
  } else if (items[0]?.kind === "string") initializeCell(interpreter, cell, items[0]);
  else if (countItems(items) > items.length) interpreter.writeAny([cell], createUnknownValue(cell.origin));
  else {
    const characters = items.map((item) => {
      const value = evaluateExpression(interpreter, item);
      return value.kind === "number" ? formatCharacter(interpreter, value, item) : [];
    });
    interpreter.writeAny([cell], createTextValue(characters.flat()));
  }
}

function constructOwnClass(
  interpreter: Interpreter,
  cell: Cell,
  name: string,
  args: readonly Expression[] | undefined,
  at: Expression | undefined,
): void {
  // An object that contains an object of its own class does not compile, and would recurse without end.
  for (let outer = cell.origin.parent; outer; outer = outer.origin.parent) if (isClass(outer.type, name)) return;
  interpreter.write(cell.getGhost("alive"), UNKNOWN);
  const fields = getClassFields(interpreter, name);
  const constructors = interpreter.sketch.index.getFunctions(name).filter(({ className }) => className === name);
  if (constructors.length === 0) {
    fields.forEach((field, index) => {
      const named = args?.find(
        (item) => item.kind === "assign" && item.target.kind === "name" && item.target.name === field.name,
      );
      const given =
        named?.kind === "assign" ? named.value : args?.[index]?.kind === "assign" ? undefined : args?.[index];
      const empty: Expression | undefined = args && at && { kind: "list", span: at.span, items: [] };
      initializeCell(interpreter, getFieldCell(interpreter, cell, field), given ?? field.initializer ?? empty);
    });
    return;
  }
  const given = evaluateArguments(interpreter, args);
  const chosen = chooseOverload(constructors, given);
  if (!chosen) return;
  invokeFunction(interpreter, chosen, given, undefined, cell, () => {
    for (const field of fields)
      initializeCell(
        interpreter,
        getFieldCell(interpreter, cell, field),
        chosen.fieldInitializers.get(field.name) ?? field.initializer,
      );
  });
}

/** Runs the destructor of one of the sketch's own classes, if the object is alive on this path. */
export function runDestructor(interpreter: Interpreter, cell: Cell): void {
  const alive = cell.findGhost("alive");
  if (!alive || !interpreter.readIfWritten(alive) || cell.type.kind !== "class") return;
  interpreter.write(alive, undefined);
  const [destructor] = interpreter.sketch.index.getFunctions(`~${cell.type.name}`);
  if (destructor) invokeFunction(interpreter, destructor, [], undefined, cell);
}

/** The receiver cells of a method call. A text that is not stored in a cell gets a temporary. */
export function materializeReceiver(interpreter: Interpreter, lvalue: LValue, at: Expression): readonly Cell[] {
  if (lvalue.kind === "value" && lvalue.value.kind === "text")
    return [createTemporary(interpreter, at, STRING, lvalue.value)];
  return getLValueCells(lvalue);
}
