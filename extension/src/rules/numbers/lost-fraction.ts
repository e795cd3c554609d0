import type { SketchModel } from "../../sketch/model";
import type { Binary, Expression, Variable } from "../../sketch/syntax/ast";
import { getCalleeName, hasMatchingNode } from "../../sketch/syntax/walk";
import { SECONDS_PER_CLOCK_TICK } from "../../targets/devices/core";
import type { Rule, RuleReport } from "../rule";
import { createFix, getSourceText, insertAt } from "../support/edits";
import { collectCopies, findFilledPlaceholders } from "../support/value-paths";
import { getNumberOrigin, isKnownInteger } from "./known-numbers";

export const lostFraction: Rule = {
  id: "lost-fraction",
  severity: "warning",
  category: "numbers",
  description:
    "Integer division, such as `9 / 5`, truncates a result that is used as a float. Fix: makes the divisor a float.",
  check({ model }) {
    return [...model.facts.numbers.integerOperationsInFloats].flatMap((integerExpression) => {
      if (model.index.getParent(integerExpression)?.kind === "cast") return [];
      const lossy = findDivisions(integerExpression).filter(
        (division) => isKnownInteger(model, division) && !isExact(model, division),
      );
      const ratio = lossy.find((division) => isRatio(model, division));
      const division =
        ratio ?? lossy.find((each) => isTerm(integerExpression, each) && !isIntentionalTruncation(model, each));
      return division && (ratio || isSentWithDecimals(model, integerExpression)) ? reportDivision(model, division) : [];
    });
  },
};

function findDivisions(node: Expression): Binary[] {
  if (node.kind !== "binary") return [];
  if (node.operator === "/") return [node];
  return /^[-+*]$/.test(node.operator) ? [...findDivisions(node.left), ...findDivisions(node.right)] : [];
}

function isExact(model: SketchModel, division: Binary): boolean {
  const { left, right } = division;
  if (getNumberOrigin(model, division) === "constant") return !model.facts.numbers.inexactDivisions.has(division);
  const factors = left.kind === "binary" && left.operator === "*" ? [left.left, left.right] : [];
  return factors.some(
    (factor) => factor.kind === "number" && right.kind === "number" && factor.value % right.value === 0,
  );
}

function isFromClock(model: SketchModel, root: Expression, visited = new Set<Variable>()): boolean {
  return hasMatchingNode(root, (node) => {
    if (node.kind === "call") return Object.hasOwn(SECONDS_PER_CLOCK_TICK, getCalleeName(node));
    if (node.kind !== "name" || !node.variable || visited.has(node.variable)) return false;
    visited.add(node.variable);
    return model.index.getAllValues(node.variable).some((value) => isFromClock(model, value, visited));
  });
}

/** Matches a literal ratio such as `9 / 5`. A large quotient loses little precision, and may be a count. */
function isRatio({ facts }: SketchModel, division: Binary): boolean {
  const fraction = facts.numbers.inexactDivisions.get(division);
  const isWrittenOut = division.left.kind === "number" && division.right.kind === "number";
  return fraction !== undefined && isWrittenOut && fraction.left < 10 * fraction.right;
}

/** Whether `division` is a summand of `node`. A factor, as in `n / 10 * 10`, rounds intentionally. */
function isTerm(node: Expression, division: Binary): boolean {
  if (node === division) return true;
  return (
    node.kind === "binary" &&
    /^[-+]$/.test(node.operator) &&
    (isTerm(node.left, division) || isTerm(node.right, division))
  );
}

/** Matches whole seconds of a clock, rounding as in `(n + 5) / 10`, or a dividend whose remainder is also taken. */
function isIntentionalTruncation(model: SketchModel, { left }: Binary): boolean {
  const { index } = model;
  if (isFromClock(model, left)) return true;
  if (left.kind === "binary") return left.operator === "+" && ["number", "binary"].includes(left.right.kind);
  const uses = left.kind === "name" && left.variable ? index.getUses(left.variable) : [];
  return uses.map((use) => index.getParent(use)).some((outer) => outer?.kind === "binary" && outer.operator === "%");
}

function isSentWithDecimals(model: SketchModel, integerExpression: Binary): boolean {
  const copies = collectCopies(model, [integerExpression]);
  const isModified = [...copies].some((copy) => {
    const parent = model.index.getParent(copy);
    if (parent?.kind !== "assign" || parent.target !== copy) return false;
    return parent.operator !== "" || (!copies.has(parent.value) && parent.value.kind !== "number");
  });
  return (
    !isModified &&
    findFilledPlaceholders(model, copies).some(({ type, decimals }) => type === "float" && decimals !== 0)
  );
}

function reportDivision(model: SketchModel, division: Binary): RuleReport {
  const { span, left, right } = division;
  const fraction = isRatio(model, division) ? model.facts.numbers.inexactDivisions.get(division) : undefined;
  const effect = fraction
    ? `${fraction.left} / ${fraction.right} is ${Math.trunc(fraction.left / fraction.right)}`
    : "the fraction is dropped before the result becomes a float, and the stored decimals are always 0";
  const isPlainNumber = /^[1-9]\d*$/.test(getSourceText(model, right));
  const edit = isPlainNumber ? insertAt(span, right.span.end, ".0") : insertAt(span, right.span.start, "(float)");
  return {
    span,
    message: `Both sides of this division are integers, so ${effect}. ${isPlainNumber ? `Divide by ${getSourceText(model, right)}.0` : "Put (float) before the divisor"}.`,
    fixes: [
      left.span.end <= right.span.start && right.kind !== "binary"
        ? createFix("Keep the fraction", false, edit)
        : undefined,
    ],
  };
}
