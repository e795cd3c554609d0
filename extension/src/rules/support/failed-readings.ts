// Finds sensor readings that reach SQL untested, for `nan-value` and `failed-reading`.

import type { Fix } from "../../base/diagnostic";
import type { SketchModel } from "../../sketch/model";
import { canBeNan, type SensorRead } from "../../sketch/sensor-read";
import { toSpanKey } from "../../sketch/source";
import { getSentSql, type SentSql } from "../../sketch/sql/sent";
import { getPlaceholders, type Placeholder } from "../../sketch/string-template";
import type { Expression, Statement, Variable } from "../../sketch/syntax/ast";
import { type AstNode, getCalleeName, getDottedName, hasMatchingNode, walkAst } from "../../sketch/syntax/walk";
import { isConditionalWrite } from "../../sql/conditional-write";
import type { DiagnosticSelector, RuleContext } from "../rule";
import { formatMismatch } from "../text/format-mismatch";
import { createFix, findSourceStatement, wrapInCondition } from "./edits";

/** A query value that comes from a sensor reading, with no test for failure. */
export interface UntestedValue {
  readonly sent: SentSql;
  readonly placeholder: Placeholder;
  readonly read: SensorRead;
  /** Set if the value has the wrong format specifier, which corrupts it whether or not the reading fails. */
  readonly supersededBy: DiagnosticSelector | undefined;
}

/** The values of one query that one kind of failure of one sensor corrupts. */
export type UntestedValues = readonly [UntestedValue, ...UntestedValue[]];

export function findUntestedValues(context: RuleContext): UntestedValues[] {
  const { model } = context;
  let mismatchKeys: ReadonlySet<string> | undefined;
  const groups: [UntestedValue, ...UntestedValue[]][] = [];
  for (const sent of getSentSql(model)) {
    for (const placeholder of getPlaceholders(sent.text)) {
      const read = placeholder.trace?.sensorRead;
      if (!read || placeholder.withoutFloats === "?" || isTested(model, read, placeholder)) continue;
      // NaN is invalid SQL, so no condition in the statement can filter it.
      if (!canBeNan(read) && isFilteredBySql(sent, read)) continue;
      mismatchKeys ??= new Set(formatMismatch.check(context).map(({ span }) => toSpanKey(span)));
      const supersededBy = mismatchKeys.has(toSpanKey(placeholder.span))
        ? { rule: formatMismatch.id, spans: [placeholder.span] }
        : undefined;
      const value = { sent, placeholder, read, supersededBy };
      const group = groups.find(
        ([first]) =>
          first.sent.send === sent.send &&
          first.read.device === read.device &&
          canBeNan(first.read) === canBeNan(read) &&
          !first.supersededBy === !supersededBy,
      );
      if (group) group.push(value);
      else groups.push([value]);
    }
  }
  return groups;
}

function isFilteredBySql({ statements, placeholders }: SentSql, { call }: SensorRead): boolean {
  const readingPlaceholders = placeholders.filter(
    ({ hole: placeholder }) => placeholder.trace?.sensorRead?.call === call,
  );
  return statements.some(({ body }) => isConditionalWrite(body, readingPlaceholders));
}

/**
 * Flags carry a test's result further than paths do, so a test anywhere counts unless it clearly does not guard this
 * value.
 */
function isTested(model: SketchModel, { sensor, device, call }: SensorRead, placeholder: Placeholder): boolean {
  const { index, facts } = model;
  const checksStatus = index.getCalls(...(sensor.status ?? [])).some(({ callee }) => {
    const variable = callee.kind === "member" && callee.object.kind === "name" ? callee.object.variable : undefined;
    return variable !== undefined && facts.variables.get(variable) === device;
  });
  const failsWith = (other: SensorRead): boolean =>
    other.device === device && (sensor.readsAtOnce || getCalleeName(other.call) === getCalleeName(call));
  return (
    checksStatus ||
    [...facts.readingTests].some(([at, reads]) => reads.some(failsWith) && guardsValue(model, at, placeholder))
  );
}

function guardsValue({ index }: SketchModel, test: Expression, placeholder: Placeholder): boolean {
  const choice =
    index.getAncestors(test).find(({ kind }) => kind === "conditional") ?? index.findEnclosingStatement(test);
  if (choice?.kind !== "if" && choice?.kind !== "conditional") return true;
  if (choice.kind === "if" && isPrintOnly(choice.whenTrue) && isPrintOnly(choice.whenFalse)) return false;
  const conversion = placeholder.trace?.conversion?.at;
  if (!conversion || ![choice.whenTrue, choice.whenFalse].some(isOnlyNullLiteral)) return true;
  // A branch that writes NULL guards only the value that it replaces.
  const named = collectVariables(choice);
  return (
    index.getAncestors(conversion).includes(choice) ||
    [...collectVariables(conversion)].some((variable) => named.has(variable))
  );
}

function isPrintOnly(statement: Statement | undefined): boolean {
  if (statement?.kind === "block") return statement.statements.every(isPrintOnly);
  const call = statement?.kind === "expression" ? statement.expression : undefined;
  return !statement || (call?.kind === "call" && /^(Serial\d?\.print(ln|f)?|delay)$/.test(getDottedName(call)));
}

function isOnlyNullLiteral(branch: AstNode | undefined): boolean {
  if (branch?.kind === "block") return branch.statements.length === 1 && isOnlyNullLiteral(branch.statements[0]);
  return hasMatchingNode(branch, (node) => node.kind === "string" && /^null$/i.test(node.value));
}

function collectVariables(root: AstNode): Set<Variable> {
  const variables = new Set<Variable>();
  walkAst(root, (node) => node.kind === "name" && node.variable && variables.add(node.variable));
  return variables;
}

/** Sends the query only if every reading is valid. Not safe: the row's other values are then lost too. */
export function createSkipQueryFix(
  model: SketchModel,
  values: UntestedValues,
  formatValidCondition: (variable: Variable, read: SensorRead) => string | undefined,
): Fix | undefined {
  const { send } = values[0].sent;
  const statement = findSourceStatement(model, send.site);
  if (statement?.kind !== "expression" || send.readsRows || send.readsColumns) return undefined;
  const isInScope = ({ storage, owner, declaration }: Variable): boolean =>
    storage === "global" ||
    (storage === "parameter" && owner === model.index.findEnclosingFunction(statement)) ||
    model.index
      .getAncestors(statement)
      .some(
        (outer) =>
          outer.kind === "block" &&
          outer.statements.some(
            (inner) => inner.kind === "declaration" && inner.variables.some((each) => each.declaration === declaration),
          ),
      );
  const conditions = values.map(({ placeholder, read }) => {
    const number =
      placeholder.trace?.conversion?.number ?? send.call.args.find(({ span }) => span === placeholder.span);
    const variable = number?.kind === "name" ? number.variable : undefined;
    return variable && isInScope(variable) ? formatValidCondition(variable, read) : undefined;
  });
  if (conditions.includes(undefined)) return undefined;
  return createFix(
    "Skip the query when the reading failed",
    false,
    wrapInCondition(model, [...new Set(conditions)].join(" && "), statement),
  );
}
