import type { Span } from "../source";
import { countUtf8Bytes, getPlaceholders, type Placeholder, type StringTemplate } from "../string-template";
import type { Expression, FunctionDefinition, StringLiteral } from "../syntax/ast";
import { type Cell, createTextPlaceholder, createUnknownValue } from "./cell";
import type { Interpreter } from "./interpreter";
import { joinAll } from "./join";
import { isClass, isTextType, type Type } from "./types";
import { createPointer, createTextValue, createUnknownNumber, type PointerValue, type Value } from "./values";

/**
 * The value of an expression that names `cell`: an array decays to a pointer, and an object is a reference to its cell.
 */
export function loadCell(interpreter: Interpreter, cell: Cell): Value {
  const { type, variable } = cell.origin;
  if (type.kind === "array") return createPointer(cell);
  if (isObject(type)) return { kind: "object", cell };
  if (type.kind === "number" && variable && (variable.isVolatile || interpreter.volatileVariables.has(variable)))
    return createUnknownNumber(type);
  const value = interpreter.read(cell);
  // An unknown pointer still points to an object of its type, whose methods the sketch may call.
  return value.kind === "unknown" && type.kind === "pointer" && !value.missing
    ? { ...createPointer(getUnknownPointee(cell, type.to)), maybeNull: true }
    : value;
}

export function getUnknownPointee(pointer: Cell, to: Type): Cell {
  const type: Type = to.kind === "number" ? { kind: "array", of: to, length: undefined } : to;
  return pointer.getPointee({ type, inFlash: false });
}

export function isObject(type: Type): boolean {
  return type.kind === "class" && !["String", "IPAddress", "auto"].includes(type.name);
}

export function getLiteralCell(interpreter: Interpreter, literal: StringLiteral, inFlash = false): Cell {
  let cell = interpreter.literals.get(literal);
  if (!cell) {
    const type: Type = { kind: "array", of: interpreter.types.char, length: countUtf8Bytes(literal.value) + 1 };
    cell = interpreter.createCell({
      name: "the text",
      span: literal.spelled,
      type,
      storage: "literal",
      literal,
      inFlash,
    });
    const text = literal.value.split("\0", 1)[0] ?? "";
    cell.initial = createTextValue(
      text ? [{ kind: "literal", text, span: literal.spelled, trace: { literal, offset: 0 } }] : [],
    );
    interpreter.literals.set(literal, cell);
  }
  return cell;
}

export function createFunctionPointer(interpreter: Interpreter, code: FunctionDefinition): Value {
  const type: Type = { kind: "class", name: "auto" };
  return createPointer(
    interpreter.getSiteCell(code, "code", () => ({
      name: code.name,
      span: code.nameSpan,
      type,
      storage: "literal",
      code,
    })),
  );
}

/** Creates the cell of a temporary, such as the `String` in `(a + b).c_str()`. */
export function createTemporary(interpreter: Interpreter, at: Expression, type: Type, value: Value): Cell {
  const role = type.kind === "class" ? type.name : type.kind;
  const cell = interpreter.getSiteCell(at, role, () => ({
    name: interpreter.getLabel(at.span),
    span: at.span,
    type,
    storage: "local",
  }));
  interpreter.write(cell, value);
  return cell;
}

/** Loads one character of the string that `pointer` points into. */
export function loadCharacter(interpreter: Interpreter, pointer: PointerValue): Value {
  const content = joinAll(pointer.targets.map((cell) => interpreter.read(cell)));
  const texts: readonly StringTemplate[] = content.kind === "text" ? content.variants : [];
  const taintSource = getPlaceholders(texts.flat()).find(({ trace }) => trace?.taintSource)?.trace?.taintSource;
  return { ...createUnknownNumber(interpreter.types.char), taintSource };
}

/** Makes the content of `cell` unknown, after a write by code that is not analyzed. */
export function invalidateCell(interpreter: Interpreter, cell: Cell, taintSource?: string): void {
  const { storage, variable } = cell.root.origin;
  if (storage === "literal" || (variable?.isConst && variable.type.kind !== "pointer")) return;
  if (variable) interpreter.facts.modifiedVariables.add(variable);
  const { type } = cell;
  if (type.kind === "array" && !isTextType(type)) cell.getElements(0, Infinity);
  if (isTextType(type)) interpreter.facts.overwrittenBuffers.add(cell);
  const isArray = type.kind === "array" && isTextType(type);
  interpreter.write(
    cell,
    isArray
      ? createTextValue([createArrayPlaceholder(interpreter, cell, cell.origin.span, taintSource)])
      : createUnknownValue(cell.origin, taintSource),
  );
  for (const inner of cell.children.values()) invalidateCell(interpreter, inner, taintSource);
}

export function isString(cell: Cell): boolean {
  return isClass(cell.type, "String");
}

/** A placeholder for the unknown content of `array`. A variable-length array is limited by its maximum length. */
export function createArrayPlaceholder(
  interpreter: Interpreter,
  array: Cell,
  span: Span,
  taintSource: string | undefined,
): Placeholder {
  const { name, type, storage } = array.origin;
  const lengthCell = array.findGhost("length");
  const runtimeLength = lengthCell && interpreter.read(lengthCell);
  const maxLength = runtimeLength?.kind === "number" && !runtimeLength.isTypeRangeOnly ? runtimeLength.max : undefined;
  const length = type.kind === "array" ? (type.length ?? maxLength) : undefined;
  const placeholder = createTextPlaceholder(name, span, Math.max((length ?? Infinity) - 1, 0), taintSource);
  const hasUnknownLimit = type.kind === "array" && length === undefined && storage !== "foreign";
  return hasUnknownLimit ? { ...placeholder, trace: { isTypeRangeOnly: true, taintSource } } : placeholder;
}
