// Identifies numbers whose type and range are certain. The analysis only guesses those of most library results.

import { type NumberType, TypeTable } from "../../sketch/flow/types";
import type { SketchModel } from "../../sketch/model";
import type { Expression, TypeSyntax, Variable } from "../../sketch/syntax/ast";
import { getCalleeName } from "../../sketch/syntax/walk";
import { findSoleValue, listReturnValues } from "../support/value-paths";

/** A `reading` derives from the ADC or the time of day, and does reach the bounds of its range. */
export type NumberOrigin = "constant" | "reading";

const TIME_OF_DAY = /^(hour|minute|second|get(Hours|Minutes|Seconds)|tm_(hour|min|sec))$/i;
const MAX_VISITS = 200;
const typesByModel = new WeakMap<SketchModel, TypeTable>();

/** Returns undefined for a non-numeric type, and for `time_t`, whose width depends on the core's version. */
export function resolveNumberType(model: SketchModel, syntax: TypeSyntax): NumberType | undefined {
  const types = typesByModel.get(model) ?? new TypeTable(model.board, model.program);
  typesByModel.set(model, types);
  const type = types.resolve(syntax, () => undefined);
  return type.kind === "number" && type.name !== "time_t" ? type : undefined;
}

export function getVariableNumberType(model: SketchModel, variable: Variable | undefined): NumberType | undefined {
  return variable && variable.storage !== "enumerator" ? resolveNumberType(model, variable.type) : undefined;
}

export function getNumberOrigin(model: SketchModel, root: Expression): NumberOrigin | undefined {
  const { index } = model;
  let visits = 0;
  const combineOrigins = (parts: readonly (Expression | undefined)[]): NumberOrigin | undefined => {
    const origins = parts.map((part) => part && getOrigin(part));
    if (origins.length === 0 || origins.includes(undefined)) return undefined;
    return origins.includes("reading") ? "reading" : "constant";
  };
  const getOrigin = (node: Expression): NumberOrigin | undefined => {
    if (++visits > MAX_VISITS) return undefined;
    switch (node.kind) {
      case "number":
        return node.isDecimal || node.isFloat ? "constant" : undefined;
      case "binary":
        return /^([-+*/]|<<)$/.test(node.operator) ? combineOrigins([node.left, node.right]) : undefined;
      case "cast":
        return resolveNumberType(model, node.type) && getOrigin(node.operand);
      case "member":
        return node.name.startsWith("tm_") && TIME_OF_DAY.test(node.name) ? "reading" : undefined;
      case "name": {
        const { variable } = node;
        if (!variable || !getVariableNumberType(model, variable)) return undefined;
        if (variable.storage !== "parameter") return combineOrigins([findSoleValue(model, variable)]);
        const isOverloaded = index.getFunctions(variable.owner?.name ?? "").length > 1;
        return isOverloaded ? undefined : combineOrigins(model.index.getAllValues(variable));
      }
      case "call": {
        const name = getCalleeName(node);
        const [own] = index.getFunctions(name);
        const returned = listReturnValues(model, name);
        if (own)
          return returned.length === 1 && resolveNumberType(model, own.returns) ? combineOrigins(returned) : undefined;
        return isPlainAnalogRead(model, node) || TIME_OF_DAY.test(name) ? "reading" : undefined;
      }
      default:
        return undefined;
    }
  };
  return getOrigin(root);
}

export function isPlainAnalogRead({ index }: SketchModel, node: Expression): boolean {
  if (node.kind !== "call" || node.callee.kind !== "name" || node.callee.name !== "analogRead") return false;
  return index.getCalls("analogReadResolution", "analogSetWidth").length === 0;
}

export function isKnownInteger(model: SketchModel, node: Expression): boolean {
  const isInteger = (type: NumberType | undefined): boolean => type?.isFloat === false;
  switch (node.kind) {
    case "number":
      return !node.isFloat;
    case "binary":
      return isKnownInteger(model, node.left) && isKnownInteger(model, node.right);
    case "cast":
      return isInteger(resolveNumberType(model, node.type));
    case "name":
      return isInteger(getVariableNumberType(model, node.variable));
    case "call": {
      const own = model.index.getFunctions(getCalleeName(node));
      if (own.length > 0) return own.every(({ returns }) => isInteger(resolveNumberType(model, returns)));
      return node.callee.kind === "name" && /^(analogRead(MilliVolts)?|map|pulseIn|ato[il])$/.test(node.callee.name);
    }
    default:
      return false;
  }
}
