// Tracks input whose length or characters the sketch has validated. The validation is assumed to be correct.

import { CHARACTER_TESTS } from "../../../targets/devices/inputs";
import { getMaxBytes, getPlaceholders } from "../../string-template";
import type { Expression, FunctionDefinition } from "../../syntax/ast";
import { type AstNode, getCalleeName, hasMatchingNode } from "../../syntax/walk";
import type { CallArgument } from "../calls";
import type { Cell } from "../cell";
import type { Interpreter } from "../interpreter";
import { getLValueCells } from "../lvalues";
import { createNumber, getTargets, type NumberValue, type Value } from "../values";
import { getVariableCell } from "../variables";
import { mapPlaceholders, markSanitized, type Variants, widenToSubstring } from "../variants";
import type { LibraryCall } from "./library-call";

/** A comparison of a length with at most this value tests for presence. A larger value is a length limit. */
const MAX_PRESENCE_TEST_LENGTH = 4;

function memoizeBodySearch(isTest: (node: AstNode) => boolean): (definition: FunctionDefinition) => boolean {
  const results = new WeakMap<FunctionDefinition, boolean>();
  return (definition) => {
    const isMatch = results.get(definition) ?? hasMatchingNode(definition.body, isTest);
    results.set(definition, isMatch);
    return isMatch;
  };
}

function isQuote(node: AstNode | undefined): boolean {
  return (node?.kind === "char" && node.value === 39) || (node?.kind === "string" && node.value === "'");
}

/** Whether the function searches for quotes, or tests the class of each character. */
export const isSanitizer = memoizeBodySearch((node) => {
  if (node.kind === "switch") return node.cases.some(({ label }) => isQuote(label));
  if (node.kind === "call") {
    const name = getCalleeName(node);
    // The search string may come from a table of escapes.
    if (name === "replace") return node.args[0]?.kind === "member" || node.args[0]?.kind === "index";
    return CHARACTER_TESTS.test(name) || (/^(indexOf|strchr|strstr)$/.test(name) && node.args.some(isQuote));
  }
  if (node.kind !== "binary") return false;
  const sides = [node.left, node.right];
  return /^[=!]=$/.test(node.operator)
    ? sides.some(isQuote)
    : /^[<>]=?$/.test(node.operator) && sides.some((side) => side.kind === "char" && side.value >= 48);
});

/** Whether the function compares a text's length with a limit. */
const isLengthValidator = memoizeBodySearch(
  (node) =>
    node.kind === "binary" &&
    /^([<>]=?|[=!]=)$/.test(node.operator) &&
    hasMatchingNode(node.left, (inner) => inner.kind === "call" && /^(length|strlen)$/.test(getCalleeName(inner))) &&
    (node.right.kind !== "number" || node.right.value > MAX_PRESENCE_TEST_LENGTH),
);

export function getTextCells({ value, lvalue }: CallArgument): readonly Cell[] {
  return value.kind === "text" ? getLValueCells(lvalue) : getTargets(value);
}

function updateTaintedText(
  interpreter: Interpreter,
  cells: readonly Cell[],
  change: (variants: Variants) => Variants,
): void {
  for (const cell of cells) {
    const content = interpreter.readIfWritten(cell);
    if (content?.kind === "text" && isTainted(content.variants))
      interpreter.write(cell, { kind: "text", variants: change(content.variants) });
  }
}

function isTainted(variants: Variants): boolean {
  return variants.some((text) => getPlaceholders(text).some(({ trace }) => trace?.taintSource));
}

/** Marks the text as no longer known to reach its maximum length. */
function markLengthChecked(variants: Variants): Variants {
  return mapPlaceholders(variants, (placeholder) => ({
    ...placeholder,
    trace: { ...placeholder.trace, isTypeRangeOnly: true },
  }));
}

/** Text that is passed to an escaping or validating function counts as validated, in the caller too. */
export function applySanitizer(
  interpreter: Interpreter,
  definition: FunctionDefinition,
  args: readonly CallArgument[],
): void {
  if (args.length === 0) return;
  const { parameters, returns } = definition;
  if (isSanitizer(definition)) {
    const parameterCells = parameters.map((parameter) => getVariableCell(interpreter, parameter));
    const pointees = parameterCells.flatMap((cell) => getTargets(interpreter.read(cell)));
    updateTaintedText(interpreter, [...args.flatMap(getTextCells), ...parameterCells, ...pointees], markSanitized);
  } else if (returns.kind === "name" && returns.name !== "void" && isLengthValidator(definition))
    updateTaintedText(interpreter, args.flatMap(getTextCells), markLengthChecked);
}

/**
 * `at`, which derives from the length of `cell`, was compared with `bound`. On this path it is at most `limit`, if
 * given.
 */
export function refineLength(
  interpreter: Interpreter,
  cell: Cell,
  at: Expression,
  limit: number | undefined,
  bound: NumberValue,
): void {
  // A text that is too long may continue with an error flag set, and paths are not separated by such a flag.
  if (limit === undefined) {
    if (bound.min > MAX_PRESENCE_TEST_LENGTH) updateTaintedText(interpreter, [cell], markLengthChecked);
    return;
  }
  const content = interpreter.read(cell);
  if (content.kind !== "text") return;
  const variants = content.variants.flatMap((text) => {
    // In a sum, the other terms take an unknown share of the limit.
    if (at.kind === "binary" && isTainted([text])) return markLengthChecked([text]);
    if (getMaxBytes(text) <= limit) return [text];
    return text.length === 1 && text[0]?.kind === "placeholder"
      ? widenToSubstring([text], limit)
      : markLengthChecked([text]);
  });
  interpreter.write(cell, { kind: "text", variants });
}

/** Models `equals` and `strcmp`. Input that equals one of the sketch's own strings is sanitized. */
export function evaluateStringComparison({
  interpreter,
  name,
  args,
  receivers,
  receiver,
}: LibraryCall): Value | undefined {
  if (!(receiver ? /^equals(IgnoreCase)?$/ : /^str(case)?cmp(_P)?$/).test(name)) return undefined;
  const inputs = [receivers, ...args.map(getTextCells)].filter((cells) =>
    cells.some((cell) => {
      const content = interpreter.read(cell);
      return content.kind === "text" && isTainted(content.variants);
    }),
  );
  if (inputs.length !== 1) return undefined;
  const { bool, int } = interpreter.types;
  const isEqual = interpreter.forkBoolean();
  if (isEqual) updateTaintedText(interpreter, inputs.flat(), markSanitized);
  if (receiver) return createNumber(bool, Number(isEqual));
  if (isEqual) return createNumber(int, 0);
  return interpreter.forkBoolean()
    ? createNumber(int, 1, int.max, { isTypeRangeOnly: true })
    : createNumber(int, int.min, -1, { isTypeRangeOnly: true });
}
