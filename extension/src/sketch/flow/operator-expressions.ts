import type { Binary, Expression, Unary } from "../syntax/ast";
import { computeArithmetic } from "./arithmetic";
import { recordStringSize } from "./assignment";
import { COMPARISONS, evaluateCondition } from "./conditions";
import { evaluateAndJoin, evaluateExpression } from "./expressions";
import type { Interpreter } from "./interpreter";
import { addOffset, evaluateLValue, loadLValue, takeAddress } from "./lvalues";
import { createTemporary } from "./memory-access";
import { toText } from "./to-text";
import { STRING } from "./types";
import { createNumber, createPointer, createUnknownNumber, UNKNOWN, type Value } from "./values";
import { concatVariants } from "./variants";

function evaluateAsBool(interpreter: Interpreter, expression: Expression): Value {
  return evaluateAndJoin(interpreter, () =>
    createNumber(interpreter.types.bool, Number(evaluateCondition(interpreter, expression))),
  );
}

export function evaluateUnary(interpreter: Interpreter, expression: Unary): Value {
  const { operator, operand } = expression;
  if (operator === "!") return evaluateAsBool(interpreter, expression);
  if (operator === "&") return takeAddress(evaluateLValue(interpreter, operand));
  if (operator === "*") return loadLValue(interpreter, evaluateLValue(interpreter, expression));
  const value = evaluateExpression(interpreter, operand);
  if (value.kind !== "number" || operator === "+") return value;
  return computeArithmetic(
    interpreter.types,
    "-",
    createNumber(interpreter.types.int, operator === "~" ? -1 : 0),
    value,
  );
}

export function evaluateBinary(interpreter: Interpreter, expression: Binary): Value {
  const { operator } = expression;
  if (operator === "&&" || operator === "||" || COMPARISONS.has(operator))
    return evaluateAsBool(interpreter, expression);
  const left = evaluateExpression(interpreter, expression.left);
  const right = evaluateExpression(interpreter, expression.right);
  if (operator === ",") return right;
  if (
    operator === "+" &&
    expression.left.kind === "string" &&
    (right.kind === "pointer" || (right.kind === "number" && expression.right.kind !== "number"))
  ) {
    interpreter.facts.reportDefect({ kind: "literal-plus", at: expression, literal: expression.left });
    return joinTexts(interpreter, left, right, expression.left, expression.right, expression);
  }
  if (operator !== "##")
    return applyBinaryOperator(interpreter, operator, left, right, expression.left, expression.right, expression);
  return createPointer(
    createTemporary(
      interpreter,
      expression,
      STRING,
      joinTexts(interpreter, left, right, expression.left, expression.right, expression),
    ),
  );
}

export function applyBinaryOperator(
  interpreter: Interpreter,
  operator: string,
  left: Value,
  right: Value,
  leftAt: Expression,
  rightAt: Expression,
  at: Expression,
): Value {
  if (left.kind === "number" && right.kind === "number") {
    const result = computeArithmetic(interpreter.types, operator, left, right);
    if (at.kind === "binary") interpreter.facts.numbers.recordOperation(at, left, right, result.type);
    return result;
  }
  const isText =
    left.kind === "text" ||
    right.kind === "text" ||
    (leftAt.kind === "string" && right.kind === "unknown") ||
    (left.kind === "unknown" && rightAt.kind === "string");
  if (operator === "+" && isText) return joinTexts(interpreter, left, right, leftAt, rightAt, at);
  if (left.kind === "pointer" && right.kind !== "pointer") return addOffset(left, operator === "+" ? right : UNKNOWN);
  // With one unknown operand, the result type is unknown unless the other operand determines it.
  const known = left.kind === "number" ? left : right.kind === "number" ? right : undefined;
  if (known?.type.isFloat) return { ...createUnknownNumber(known.type), sensorRead: known.sensorRead };
  if (known === right && (operator === "%" || operator === "&"))
    return computeArithmetic(interpreter.types, operator, { ...createUnknownNumber(right.type), min: 0 }, right);
  return UNKNOWN;
}

function joinTexts(
  interpreter: Interpreter,
  left: Value,
  right: Value,
  leftAt: Expression,
  rightAt: Expression,
  at: Expression,
): Value {
  const variants = concatVariants(toText(interpreter, left, leftAt), toText(interpreter, right, rightAt));
  if (at.kind === "binary") recordStringSize(interpreter, at, variants);
  return { kind: "text", variants };
}
