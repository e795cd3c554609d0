import type { Fix } from "../../base/diagnostic";
import type { NumberType } from "../../sketch/flow/types";
import type { SketchModel } from "../../sketch/model";
import { getSentSql } from "../../sketch/sql/sent";
import { getPlaceholders } from "../../sketch/string-template";
import type { Expression, Name, Variable } from "../../sketch/syntax/ast";
import { getCalleeName } from "../../sketch/syntax/walk";
import { SECONDS_PER_CLOCK_TICK } from "../../targets/devices/core";
import type { Rule } from "../rule";
import { listReachableCalls } from "../support/call-graph";
import { changeVariableType, createFix } from "../support/edits";

/** A time since the board started. */
interface Timestamp {
  readonly clock: string;
  readonly secondsPerStep: number;
}

const CLOCK_BYTES = 4;
/** A counter that lasts longer than this before it wraps is not reported. */
const MIN_SAFE_RANGE_SECONDS = 2 * 86_400;
const MAX_COPIES = 3;

export const narrowTime: Rule = {
  id: "narrow-time",
  severity: "warning",
  category: "devices",
  description: "`millis()` or `micros()` is stored in fewer than four bytes. Use `unsigned long`.",
  check({ model }) {
    if (model.index.getCalls(...Object.keys(SECONDS_PER_CLOCK_TICK)).length === 0) return [];
    return [...model.facts.variables].flatMap(([variable, { type }]) => {
      if (type.kind !== "number" || type.bytes >= CLOCK_BYTES || type.max === 1) return [];
      const stored = listStoredValues(model, variable).find(
        (value) => toTimestamp(model, value) && runsRepeatedly(model, value),
      );
      const time = stored && toTimestamp(model, stored);
      if (!time || type.max * time.secondsPerStep > MIN_SAFE_RANGE_SECONDS) return [];
      const isCompared = model.index.getUses(variable).some((use) => isComparedWithClock(model, use));
      if (!isCompared && !isSent(model, variable)) return [];
      const effect = isCompared
        ? `it no longer matches ${time.clock}(), and the timing goes wrong`
        : "the query gets a wrong time";
      return {
        span: variable.span,
        message: `${variable.name} (${type.name}) holds the time from ${time.clock}() only for the first ${formatClockRange(type.max * time.secondsPerStep)}. After that ${effect}. Make it an unsigned long.`,
        fixes: [createWidenFix(model, variable, type)],
      };
    });
  },
};

function listStoredValues({ index }: SketchModel, variable: Variable): Expression[] {
  const assigned = index.getAssignments(variable).flatMap(({ operator, value }) => (operator ? [] : value));
  return variable.initializer ? [variable.initializer, ...assigned] : assigned;
}

function isWide({ facts }: SketchModel, variable: Variable | undefined): variable is Variable {
  const type = variable && facts.variables.get(variable)?.type;
  return type?.kind === "number" && type.bytes >= CLOCK_BYTES;
}

/** Returns undefined for a duration, a remainder or a cast, which shows that truncation is intended. */
function toTimestamp(model: SketchModel, expression: Expression, copyDepth = 0): Timestamp | undefined {
  if (expression.kind === "call") {
    const clock = expression.callee.kind === "name" ? getCalleeName(expression) : "";
    return Object.hasOwn(SECONDS_PER_CLOCK_TICK, clock)
      ? { clock, secondsPerStep: SECONDS_PER_CLOCK_TICK[clock] ?? 0 }
      : undefined;
  }
  if (expression.kind === "name") {
    if (copyDepth === MAX_COPIES || !isWide(model, expression.variable)) return undefined;
    const values = listStoredValues(model, expression.variable).filter(({ kind }) => kind !== "number");
    const times = values.map((value) => toTimestamp(model, value, copyDepth + 1));
    return times.includes(undefined) ? undefined : times[0];
  }
  if (expression.kind !== "binary") return undefined;
  const { operator, left, right } = expression;
  const time = toTimestamp(model, left, copyDepth);
  if (operator === "+") return time ?? toTimestamp(model, right, copyDepth);
  return time && operator === "/" && right.kind === "number"
    ? { ...time, secondsPerStep: time.secondsPerStep * right.value }
    : undefined;
}

/** Code that runs only in `setup()` reads the clock before it can overflow. */
function runsRepeatedly(model: SketchModel, node: Expression): boolean {
  const { index, facts } = model;
  const owner = index.findEnclosingFunction(node);
  if (!owner) return false;
  const entry = facts.reachedFunctions.get(owner);
  if (entry !== "setup") return entry === "loop" || entry === "callback";
  return index
    .getFunctions("loop")
    .some(({ body }) => listReachableCalls(model, body).some((call) => facts.callees.get(call)?.has(owner)));
}

/** Ignores a difference that is truncated to the same width, which stays correct when the counter wraps. */
function isComparedWithClock(model: SketchModel, use: Name): boolean {
  const { index } = model;
  let involvesClock = false;
  let node: Expression = use;
  for (let outer = index.getParent(node); outer?.kind === "binary"; outer = index.getParent(node)) {
    involvesClock ||= toTimestamp(model, outer.left === node ? outer.right : outer.left) !== undefined;
    if (/^[<>]=?$/.test(outer.operator)) return involvesClock;
    if (outer.operator !== "+" && outer.operator !== "-") return false;
    node = outer;
  }
  const outer = index.getParent(node);
  const target = outer?.kind === "assign" && outer.target.kind === "name" ? outer.target.variable : undefined;
  return involvesClock && isWide(model, target ?? index.findInitializedVariable(node));
}

function isSent(model: SketchModel, variable: Variable): boolean {
  const spans = new Set(model.index.getUses(variable).map(({ span }) => span));
  return getSentSql(model).some(({ text }) => getPlaceholders(text).some(({ span }) => spans.has(span)));
}

function formatClockRange(seconds: number): string {
  if (seconds < 1) return `${Math.floor(seconds * 1000 * 10) / 10} ms`;
  if (seconds < 120) return `${Math.floor(seconds)} seconds`;
  return seconds < 7200 ? `${Math.floor(seconds / 60)} minutes` : `${Math.floor(seconds / 3600)} hours`;
}

/** Safe unless the variable is used where its type matters, such as with `%d` or as a reference. */
function createWidenFix(model: SketchModel, variable: Variable, type: NumberType): Fix | undefined {
  const isSafe =
    model.sources.files.length === 1 &&
    model.index
      .getUses(variable)
      .every(
        (use) =>
          isComparedWithClock(model, use) || model.index.getAssignments(variable).some(({ target }) => target === use),
      );
  return createFix(
    `Make ${variable.name} an unsigned long`,
    isSafe,
    changeVariableType(model, variable, type.name, "unsigned long"),
  );
}
