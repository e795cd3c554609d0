import type { Overflow } from "../../sketch/flow/number-facts";
import type { NumberType } from "../../sketch/flow/types";
import type { SketchModel } from "../../sketch/model";
import type { Binary, Expression, Loop, Variable } from "../../sketch/syntax/ast";
import { getCalleeName, hasMatchingNode } from "../../sketch/syntax/walk";
import { ANALOG_MAXIMA } from "../../targets/devices/core";
import type { Rule, RuleReport } from "../rule";
import { changeVariableType, createFix, getSourceText, insertAt } from "../support/edits";
import { collectCopies, findAssignedVariable, findSoleValue } from "../support/value-paths";
import { getNumberOrigin, getVariableNumberType, isPlainAnalogRead } from "./known-numbers";

const BITWISE_OPERATORS = /^([&|^%]|<<|>>)$/;
const SEEDS = /^(randomSeed|srand(om)?)$/;
const TAKES_64_BITS = /^(esp_sleep_enable_timer_wakeup|esp_deep_sleep|deepSleep\w*|esp_timer_start_\w+)$/;
const TAKES_PORT = /^((mysql_)?connect(NonBlocking)?|begin(Packet|Multicast)?|setServer)$/;
/** Functions in which a value that overflowed to a negative number stays negative. */
const KEEPS_SIGN = /^(delay|print(ln|f)?|String|sn?printf(_P)?|query|map|constrain|min|max)$/;

export const numberOverflow: Rule = {
  id: "number-overflow",
  severity: "warning",
  category: "numbers",
  description:
    "An integer overflows its type, as `60 * 1000` does on AVR. Only constants, `analogRead()` and the time of day are checked. Fix: casts the first operand, or widens the variable.",
  check({ model }) {
    const { overflows, outOfRangeConstants } = model.facts.numbers;
    const hasOverflow = (root: Expression): boolean =>
      hasMatchingNode(root, (node) => node.kind === "binary" && overflows.has(node));
    return [
      ...[...overflows].flatMap(([at, overflow]) =>
        hasOverflow(at.left) || hasOverflow(at.right) ? [] : (checkProduct(model, at, overflow) ?? []),
      ),
      ...[...outOfRangeConstants].flatMap(([at, { value, type }]) =>
        hasOverflow(at) ? [] : (checkConstantRange(model, at, value, type) ?? []),
      ),
      ...listAnalogReadings(model).flatMap((reading) => checkAccumulator(model, reading) ?? []),
    ];
  },
};

function describeCapacity({ name, max }: NumberType, { board }: SketchModel): string {
  return `${name} holds at most ${max} on the ${board.name}`;
}

function chooseWideType(value: number): string {
  return Math.abs(value) < 2 ** 31 ? "long" : "int64_t";
}

function fitsUnsigned(value: number, { bytes }: NumberType): boolean {
  return value >= 0 && value < 2 ** (8 * bytes);
}

function checkProduct(model: SketchModel, at: Binary, overflow: Overflow): RuleReport | undefined {
  const { type, left, right, result, isConstant } = overflow;
  const origin = getNumberOrigin(model, at);
  if (!origin || type.bytes > 4 || (!isConstant && origin !== "reading")) return undefined;
  const isIntended =
    at.operator === "<<"
      ? left !== 1 || origin !== "constant" || fitsUnsigned(result, type)
      : isHashOrBitwise(model, at, overflow) || isValidAsUnsigned(model, at, overflow);
  if (isIntended) return undefined;
  const wideType = type.bytes < 4 ? chooseWideType(result) : "int64_t";
  const into = model.facts.numbers.destinations.get(at);
  const isKeptNarrow = into !== undefined && result > into.max;
  // If one macro contains both operands, both have the macro's span.
  const isWritten = at.left.span.end <= at.right.span.start;
  const cast = `(${wideType})`;
  return {
    span: at.span,
    message: `${left} ${at.operator} ${right} is ${result}${isConstant ? ", but this" : ", which this can reach. But it"} is computed as ${type.name}, and ${describeCapacity(type, model)}. The result overflows, regardless of the type that it is assigned to. Put ${cast} before the first number${isWritten ? "" : ` in the definition of ${getSourceText(model, at)}`}${isKeptNarrow ? `, and keep the result as ${wideType}` : ""}.`,
    fixes: [
      isWritten && !isKeptNarrow
        ? createFix(`Work it out as ${wideType}`, false, insertAt(at.span, at.span.start, cast))
        : undefined,
    ],
  };
}

/** Matches a hash, a seed or a bitwise operation. A unit conversion has a round factor, and a hash does not. */
function isHashOrBitwise({ index }: SketchModel, at: Binary, { type, left, right }: Overflow): boolean {
  if (type.min === 0 && left % 10 !== 0 && right % 10 !== 0) return true;
  return index
    .getAncestors(at)
    .some((node) =>
      node.kind === "call"
        ? SEEDS.test(getCalleeName(node))
        : (node.kind === "binary" || node.kind === "assign") && BITWISE_OPERATORS.test(node.operator),
    );
}

/** A result that only overflowed the sign bit is correct again as an unsigned number of the same width. */
function isValidAsUnsigned(model: SketchModel, at: Binary, { type, result }: Overflow): boolean {
  if (!fitsUnsigned(result, type)) return false;
  const into = model.facts.numbers.destinations.get(at);
  if (into) return into.min === 0 && into.bytes <= type.bytes;
  const parent = model.index.getParent(at);
  if (parent?.kind === "call") return !(type.bytes < 4 ? KEEPS_SIGN : TAKES_64_BITS).test(getCalleeName(parent));
  if (parent?.kind !== "binary") return true;
  const other = parent.left === at ? parent.right : parent.left;
  const isUnsigned = hasMatchingNode(other, (node) => {
    const own = node.kind === "name" ? getVariableNumberType(model, node.variable) : undefined;
    return own?.min === 0 && own.bytes === type.bytes;
  });
  return isUnsigned || (type.bytes === 4 && parent.operator !== "/" && parent.operator !== "*");
}

function checkConstantRange(
  model: SketchModel,
  at: Expression,
  value: number,
  type: NumberType,
): RuleReport | undefined {
  const { index } = model;
  const variable = findAssignedVariable(model, at);
  // Truncation is intended for a `char` used as a byte, and for the low byte of a wider variable.
  const isByte = type.name === "char" || (type.bytes === 1 && at.kind !== "number");
  if (!variable || isByte || !getVariableNumberType(model, variable) || getNumberOrigin(model, at) !== "constant")
    return undefined;
  if (hasMatchingNode(at, (node) => node.kind === "binary" && node.operator === "<<")) return undefined;
  const isOnlyPassedOn = index.getUses(variable).every((use) => {
    const parent = index.getParent(use);
    const callee = parent?.kind === "call" ? getCalleeName(parent) : undefined;
    return callee !== undefined && !KEEPS_SIGN.test(callee) && index.getFunctions(callee).length === 0;
  });
  const mayWrapBack = isOnlyPassedOn || type.bytes === 4 || isPort(model, variable);
  if (index.getUses(variable).length === 0 || (fitsUnsigned(value, type) && mayWrapBack)) return undefined;
  return reportNarrowVariable(model, at, variable, type, value, `${variable.name} is given ${value}`);
}

/** The call that takes a port converts it back to an unsigned 16-bit number. */
function isPort(model: SketchModel, variable: Variable): boolean {
  const { index } = model;
  return [...collectCopies(model, index.getUses(variable))].some((copy) => {
    const parent = index.getParent(copy);
    if (parent?.kind === "call") return TAKES_PORT.test(getCalleeName(parent));
    const type = parent?.kind === "list" ? index.findInitializedVariable(parent)?.type : undefined;
    return type?.kind === "name" && /Server$/.test(type.name);
  });
}

function reportNarrowVariable(
  model: SketchModel,
  { span }: Expression,
  variable: Variable,
  type: NumberType,
  value: number,
  cause: string,
): RuleReport {
  const wideType = chooseWideType(value);
  return {
    span,
    message: `${cause}, but ${describeCapacity(type, model)}, so it overflows. Declare ${variable.name} as ${wideType}.`,
    fixes: [
      createFix(
        `Declare ${variable.name} as ${wideType}`,
        false,
        changeVariableType(model, variable, type.name, wideType),
      ),
    ],
  };
}

/** Lists each `analogRead()`, and each use of a variable that holds nothing else. */
function listAnalogReadings(model: SketchModel): Expression[] {
  return model.index
    .getCalls("analogRead")
    .filter((read) => isPlainAnalogRead(model, read))
    .flatMap((read): readonly Expression[] => {
      const holder = findAssignedVariable(model, read);
      const isWhole =
        holder && findSoleValue(model, holder) === read && (getVariableNumberType(model, holder)?.bytes ?? 0) > 1;
      return isWhole ? model.index.getUses(holder) : [read];
    });
}

/** Checks `total += analogRead(pin)` in every iteration of a counted loop. */
function checkAccumulator(model: SketchModel, read: Expression): RuleReport | undefined {
  const { index, board } = model;
  const parent = index.getParent(read);
  const adding = parent?.kind === "binary" && parent.operator === "+" ? index.getParent(parent) : parent;
  if (adding?.kind !== "assign" || adding.target.kind !== "name" || adding.target === read) return undefined;
  const { variable } = adding.target;
  const isTotal = (node: Expression): boolean => node.kind === "name" && node.variable === variable;
  const adds = parent?.kind === "binary" ? !adding.operator && isTotal(parent.left) : adding.operator === "+";
  const type = getVariableNumberType(model, variable);
  const loop = index.getAncestors(adding).find(({ kind }) => kind === "loop" || kind === "if" || kind === "switch");
  if (!adds || !variable || !type || loop?.kind !== "loop") return undefined;
  const isIrregular = hasMatchingNode(
    loop.body,
    (node) =>
      ["break", "continue", "return"].includes(node.kind) ||
      (node.kind === "declaration" && node.variables.includes(variable)) ||
      (node.kind === "assign" && node !== adding && isTotal(node.target)),
  );
  const iterations = isIrregular ? 0 : countIterations(model, loop);
  const maxSum = iterations * (ANALOG_MAXIMA[board.architecture] ?? 1023);
  if (maxSum <= type.max) return undefined;
  return reportNarrowVariable(
    model,
    adding,
    variable,
    type,
    maxSum,
    `${iterations} readings add up to as much as ${maxSum}`,
  );
}

/** Returns 0 unless the loop is a simple `for` between two constants. */
function countIterations(model: SketchModel, { condition, update }: Loop): number {
  if (condition?.kind !== "binary" || !/^<=?$/.test(condition.operator) || condition.left.kind !== "name") return 0;
  const counter = condition.left.variable;
  const [step, other] = counter ? model.index.getAssignments(counter) : [];
  if (!step || step !== update || other || step.operator !== "+" || evaluateConstant(model, step.value) !== 1) return 0;
  const iterations = evaluateConstant(model, condition.right) - evaluateConstant(model, counter?.initializer);
  return iterations + Number(condition.operator === "<=") || 0;
}

function evaluateConstant(model: SketchModel, node: Expression | undefined): number {
  const value = node?.kind === "name" && node.variable ? findSoleValue(model, node.variable) : node;
  return value?.kind === "number" ? value.value : Number.NaN;
}
