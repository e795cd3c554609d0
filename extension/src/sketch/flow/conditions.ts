// Evaluates conditions, forks paths and narrows the tested values.

import { canBeNan } from "../sensor-read";
import { type Binary, type Expression, TRUTH_OPERATOR } from "../syntax/ast";
import type { AstNode } from "../syntax/walk";
import { getTruthValue } from "./arithmetic";
import { invokeFunction } from "./calls";
import type { Cell } from "./cell";
import { markLostConnectionsUncertain } from "./connection-taint";
import { evaluateExpression } from "./expressions";
import type { Interpreter } from "./interpreter";
import { evaluateLValue, getLValueCells } from "./lvalues";
import { isString } from "./memory-access";
import type { State } from "./state";
import { finishFullExpression } from "./temporaries";
import { toText } from "./to-text";
import { isClass } from "./types";
import { createNumber, getConstant, NULL, type NumberValue, type Value } from "./values";

const NEGATED: Readonly<Record<string, string>> = {
  "<": ">=",
  ">": "<=",
  "<=": ">",
  ">=": "<",
  "==": "!=",
  "!=": "==",
};
const MIRRORED: Readonly<Record<string, string>> = {
  "<": ">",
  ">": "<",
  "<=": ">=",
  ">=": "<=",
  "==": "==",
  "!=": "!=",
};
export const COMPARISONS: ReadonlySet<string> = new Set(Object.keys(NEGATED));

/** Evaluates a condition. If both results are possible, the path forks and each branch narrows the tested values. */
export function evaluateCondition(interpreter: Interpreter, condition: Expression): boolean {
  interpreter.countStep();
  if (condition.kind === "unary" && condition.operator === "!")
    return !evaluateCondition(interpreter, condition.operand);
  if (condition.kind === "binary") {
    if (condition.operator === "&&")
      return (
        evaluateMergedCondition(interpreter, condition.left) && evaluateMergedCondition(interpreter, condition.right)
      );
    if (condition.operator === "||")
      return (
        evaluateMergedCondition(interpreter, condition.left) || evaluateMergedCondition(interpreter, condition.right)
      );
    if (COMPARISONS.has(condition.operator)) return evaluateComparison(interpreter, condition);
  }
  const value = evaluateExpression(interpreter, condition);
  const truth = value.kind === "object" ? invokeBoolOperator(interpreter, value.cell) : undefined;
  if (truth) return getTruthValue(truth) ?? interpreter.forkBoolean();
  return testRelation(interpreter, "!=", value, createNumber(interpreter.types.int, 0), condition, undefined);
}

function invokeBoolOperator(interpreter: Interpreter, object: Cell): Value | undefined {
  const boolOperator = interpreter.sketch.index
    .getFunctions(TRUTH_OPERATOR)
    .find(({ className = "" }) => isClass(object.type, className));
  return boolOperator && invokeFunction(interpreter, boolOperator, [], undefined, object);
}

/** Like `evaluateCondition`, but merges the paths to each result, so that a long condition does not multiply paths. */
function evaluateMergedCondition(interpreter: Interpreter, condition: Expression): boolean {
  if (condition.kind !== "binary" || COMPARISONS.has(condition.operator))
    return evaluateCondition(interpreter, condition);
  return interpreter.fork(() => {
    const { whenTrue, whenFalse } = splitOnCondition(interpreter, condition, [interpreter.state]);
    return [
      ...whenTrue.map((state) => ({ result: true, state })),
      ...whenFalse.map((state) => ({ result: false, state })),
    ];
  });
}

type States = readonly State[];

export function splitOnCondition(
  interpreter: Interpreter,
  condition: Expression,
  from: States,
): { whenTrue: States; whenFalse: States } {
  const outcomes = interpreter.explore(from, () =>
    finishFullExpression(interpreter, condition, evaluateCondition(interpreter, condition)),
  );
  const whenTrue: State[] = [];
  const whenFalse: State[] = [];
  for (const { result, state } of outcomes) (result ? whenTrue : whenFalse).push(state);
  return { whenTrue: interpreter.merge(whenTrue), whenFalse: interpreter.merge(whenFalse) };
}

function evaluateComparison(interpreter: Interpreter, { operator, left, right }: Binary): boolean {
  const a = evaluateExpression(interpreter, left);
  const b = evaluateExpression(interpreter, right);
  interpreter.libraryModel.onComparisonOperand(interpreter, left, a, operator, b);
  interpreter.libraryModel.onComparisonOperand(interpreter, right, b, MIRRORED[operator] ?? "", a);
  return b.kind === "pointer" && (a.kind === "number" || (a.kind === "pointer" && a.targets.length === 0))
    ? testRelation(interpreter, operator, b, a, right, left)
    : testRelation(interpreter, operator, a, b, left, right);
}

export function testRelation(
  interpreter: Interpreter,
  operator: string,
  a: Value,
  b: Value,
  left: Expression,
  right: Expression | undefined,
): boolean {
  if (a.kind === "number" && a.cmdQueryCall)
    interpreter.facts.reportDefect({ kind: "result-misread", at: a.cmdQueryCall });
  interpreter.libraryModel.onTest(interpreter, a, b, left, right);
  recordBound(interpreter, left, b);
  if (isSmartPointer(a) || isSmartPointer(b))
    interpreter.unfollowed ??= { what: "A test of a smart pointer", span: left.span };
  const comparesWithNull = a.kind === "pointer" && getTruthValue(b) === false;
  let constantResult: boolean | undefined;
  if (a.kind === "number" && b.kind === "number") {
    if (!narrowRange(a, operator, b)) constantResult = false;
    else if (!narrowRange(a, NEGATED[operator] ?? "", b) && !canBeNan(a.sensorRead)) constantResult = true;
  } else if (comparesWithNull && getTruthValue(a) !== undefined)
    constantResult = getTruthValue(a) === (operator === "!=");
  if (constantResult !== undefined) return constantResult;

  markLostConnectionsUncertain(interpreter, [left, right]);
  const isTrue = interpreter.forkBoolean();
  const relation = isTrue ? operator : (NEGATED[operator] ?? "");
  if (a.kind === "number" && b.kind === "number") {
    // Every comparison with NaN is false, except `!=`.
    const excludesNan = isTrue !== (operator === "!=");
    refineNumber(interpreter, left, a, relation, b, excludesNan);
    if (right) refineNumber(interpreter, right, b, MIRRORED[relation] ?? "", a, excludesNan);
  } else if (a.kind === "pointer" && comparesWithNull) {
    // A flag that stores the result is not linked to the pointer, and may guard its later use.
    const nullFrom = a.nullFrom && isKeptInFlag(interpreter, left) ? undefined : a.nullFrom;
    refineVariable(
      interpreter,
      left,
      relation === "!=" ? { ...a, maybeNull: false, nullFrom: undefined } : { ...NULL, nullFrom },
    );
  } else if (a.kind === "text" && b.kind === "pointer" && relation === "==" && right) {
    refineVariable(interpreter, left, { kind: "text", variants: toText(interpreter, b, right) });
  }
  return isTrue;
}

function isKeptInFlag({ sketch: { index } }: Interpreter, tested: Expression): boolean {
  let root: AstNode = tested;
  let parent = index.getParent(root);
  for (; parent?.kind === "binary" || parent?.kind === "unary"; parent = index.getParent(root)) root = parent;
  return parent?.kind === "assign" || index.findInitializedVariable(root) !== undefined;
}

function isSmartPointer(value: Value): boolean {
  return value.kind === "object" && ["unique_ptr", "shared_ptr"].some((name) => isClass(value.cell.type, name));
}

function recordBound({ facts }: Interpreter, at: Expression, other: Value): void {
  const target = at.kind === "assign" ? at.target : at;
  const cell = target.kind === "name" && target.variable ? facts.variables.get(target.variable) : undefined;
  const bound = getConstant(other);
  if (cell && bound !== undefined && !cell.bounds.includes(bound)) cell.bounds = [...cell.bounds, bound];
}

/** The subrange of `a` for which `a relation b` can hold; undefined if it is empty. */
function narrowRange(a: NumberValue, relation: string, b: NumberValue): NumberValue | undefined {
  const isStrict = relation === "<" || relation === ">";
  const gap = isStrict && !a.type.isFloat && !b.type.isFloat ? 1 : 0;
  let { min, max } = a;
  if (relation === "!=") {
    const excluded = getConstant(b);
    if (min === excluded && max === excluded) return undefined;
    if (!a.type.isFloat && min === excluded) min++;
    if (!a.type.isFloat && max === excluded) max--;
  } else {
    if (!relation.startsWith(">")) max = Math.min(max, b.max - gap);
    if (!relation.startsWith("<")) min = Math.max(min, b.min + gap);
    if (isStrict && gap === 0 && (relation === "<" ? a.min >= b.max : a.max <= b.min)) return undefined;
  }
  if (!a.type.isFloat) {
    min = Math.ceil(min);
    max = Math.floor(max);
  }
  if (min > max) return undefined;
  if (min === a.min && max === a.max) return a;
  if (!a.isTypeRangeOnly || b.isTypeRangeOnly) return { ...a, min, max };
  // An untested bound is the type's limit, even if arithmetic has scaled it. A minimum of 0, or of -1 for failure, is a
  // real bound.
  const hasMin = min > a.min || a.testedBound === "min" || min >= -1;
  const hasMax = max < a.max || a.testedBound === "max";
  return {
    ...a,
    min,
    max,
    isTypeRangeOnly: !hasMin || !hasMax,
    testedBound: hasMax ? "max" : hasMin ? "min" : undefined,
  };
}

function refineNumber(
  interpreter: Interpreter,
  at: Expression,
  value: NumberValue,
  relation: string,
  other: NumberValue,
  excludesNan: boolean,
): void {
  const refined = narrowRange(value, relation, other);
  if (!refined) return;
  if (value.lengthOf)
    interpreter.libraryModel.onLengthTest(
      interpreter,
      value.lengthOf,
      at,
      refined.max < value.max ? refined.max : undefined,
      other,
    );
  const dropsNan = excludesNan && canBeNan(refined.sensorRead);
  if (refined !== value || dropsNan)
    refineVariable(interpreter, at, dropsNan ? { ...refined, sensorRead: undefined } : refined);
}

/** Writes the narrowed `value` to the variable that `at` names, if it names one. */
function refineVariable(interpreter: Interpreter, at: Expression, value: Value): void {
  const target = at.kind === "assign" && !at.yieldsOld ? at.target : at;
  if (!isPlainVariable(target)) return;
  const cells = getLValueCells(evaluateLValue(interpreter, target));
  const [cell] = cells;
  if (cell && cells.length === 1 && !cell.origin.isSummary && (value.kind !== "text" || isString(cell)))
    interpreter.write(cell, value);
}

function isPlainVariable(expression: Expression): boolean {
  return expression.kind === "name" || (expression.kind === "member" && isPlainVariable(expression.object));
}
