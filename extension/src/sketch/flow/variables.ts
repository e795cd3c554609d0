import { computeQueueBytes, getClassBytes } from "../../targets/class-sizes";
import { countUtf8Bytes } from "../string-template";
import type { Expression, TypeSyntax, Variable } from "../syntax/ast";
import { getClassHierarchy } from "../syntax/scope";
import { countItems } from "../syntax/walk";
import type { Cell } from "./cell";
import { evaluateExpression } from "./expressions";
import type { Interpreter } from "./interpreter";
import { isCharArray, type Type } from "./types";
import { getConstant } from "./values";

export function getVariableCell(interpreter: Interpreter, variable: Variable): Cell {
  let cell = interpreter.facts.variables.get(variable);
  if (!cell) {
    const { name, span, storage, isExternal, inFlash } = variable;
    const isLocal = storage === "local" || storage === "parameter";
    const type = resolveVariableType(interpreter, variable);
    cell = interpreter.createCell({
      name,
      span,
      type,
      variable,
      // PROGMEM on a pointer applies to the pointer, not to its text.
      inFlash: inFlash && storage !== "local",
      storage: isExternal || storage === "field" ? "foreign" : isLocal ? "local" : "global",
    });
    interpreter.facts.variables.set(variable, cell);
  }
  return cell;
}

export function getFieldCell(interpreter: Interpreter, owner: Cell, field: Variable): Cell {
  return owner.getChild(field.name, () => ({
    name: field.name,
    span: field.span,
    variable: field,
    type: getVariableCell(interpreter, field).type,
  }));
}

export function getClassFields(interpreter: Interpreter, className: string): Variable[] {
  const { program } = interpreter.sketch;
  return getClassHierarchy(program, className)
    .reverse()
    .flatMap((name) => program.classes.get(name)?.fields ?? []);
}

/** An array's length is known only if it is a constant expression, not if it merely has one value on this path. */
export function resolveType(interpreter: Interpreter, syntax: TypeSyntax, owner?: Variable): Type {
  return interpreter.types.resolve(syntax, (length) => {
    if (!isConstantExpression(length, owner)) return undefined;
    return getConstant(
      interpreter.explore([interpreter.state], () => evaluateExpression(interpreter, length))[0]?.result,
    );
  });
}

function isConstantExpression(expression: Expression, owner: Variable | undefined): boolean {
  switch (expression.kind) {
    case "name":
      return (
        !expression.variable ||
        (expression.variable.isConst &&
          expression.variable !== owner &&
          expression.variable.storage !== "parameter" &&
          !hasCall(expression.variable.initializer))
      );
    case "binary":
      return isConstantExpression(expression.left, owner) && isConstantExpression(expression.right, owner);
    case "unary":
    case "cast":
      return isConstantExpression(expression.operand, owner);
    case "sizeof":
      return !(expression.operand?.kind === "name" && expression.operand.variable === owner);
    default:
      return expression.kind === "number";
  }
}

function hasCall(expression: Expression | undefined): boolean {
  return (
    expression?.kind === "call" ||
    (expression?.kind === "binary" && (hasCall(expression.left) || hasCall(expression.right)))
  );
}

function resolveVariableType(interpreter: Interpreter, variable: Variable): Type {
  const type = resolveType(interpreter, variable.type, variable);
  if (type.kind !== "array") return type;
  if (variable.storage === "parameter") return { kind: "pointer", to: type.of };
  if (variable.type.kind !== "array" || variable.type.length) return type;
  const { initializer } = variable;
  const items = initializer?.kind === "list" ? initializer.items : undefined;
  const literal = isCharArray(type) ? (items?.[0] ?? initializer) : undefined;
  return {
    ...type,
    length: literal?.kind === "string" ? countUtf8Bytes(literal.value) + 1 : items && countItems(items),
  };
}

/** Undefined when the type contains a class of unknown size. Padding is not counted: AVR has none. */
export function computeSize(interpreter: Interpreter, type: Type, open: readonly string[] = []): number | undefined {
  const { board, library, program } = interpreter.sketch;
  if (type.kind === "number") return type.bytes;
  if (type.kind === "array") {
    const each = computeSize(interpreter, type.of, open);
    return each === undefined || type.length === undefined ? undefined : each * type.length;
  }
  if (type.kind !== "class") return board.pointerBytes;
  if (type.queue) {
    const sizes = type.queue.values.map((value) => computeSize(interpreter, value, open));
    const { capacity } = type.queue;
    return capacity !== undefined && sizes.every((size) => size !== undefined)
      ? computeQueueBytes(capacity, sizes, board)
      : undefined;
  }
  const definition = program.classes.get(type.name);
  if (!definition || open.includes(type.name)) return getClassBytes(type.name, board, library);
  const sizes = getClassFields(interpreter, type.name).map((field) =>
    computeSize(interpreter, getVariableCell(interpreter, field).type, [...open, type.name]),
  );
  if (!sizes.every((size) => size !== undefined)) return undefined;
  return Math.max(1, ...(definition.isUnion ? sizes : [sizes.reduce((sum, size) => sum + size, 0)]));
}
