// Syntactic data flow: where a value comes from and where it goes, independent of the interpreter.

import type { SketchModel } from "../../sketch/model";
import { getSentSql, type SentSql } from "../../sketch/sql/sent";
import { getPlaceholders, type Placeholder } from "../../sketch/string-template";
import type { Expression, Variable } from "../../sketch/syntax/ast";
import { getCalleeName, getReturnedExpressions } from "../../sketch/syntax/walk";

/** Returns the only value assigned to `variable`, ignoring an initial 0. */
export function findSoleValue(model: SketchModel, variable: Variable): Expression | undefined {
  const values = model.index.getAllValues(variable);
  const [first, second] = values.filter((value) => value.kind !== "number" || value.value !== 0);
  return second ? undefined : (first ?? values[0]);
}

/** Lists the returned expressions of the sketch's function `name`. Empty if it is overloaded. */
export function listReturnValues({ index }: SketchModel, name: string): Expression[] {
  const [definition, overload] = index.getFunctions(name);
  return definition && !overload ? getReturnedExpressions(definition) : [];
}

/** Returns the variable that `value` is assigned to or initializes. */
export function findAssignedVariable({ index }: SketchModel, value: Expression): Variable | undefined {
  const parent = index.getParent(value);
  const target = parent?.kind === "assign" && parent.value === value ? parent.target : undefined;
  return target?.kind === "name" ? target.variable : index.findInitializedVariable(value);
}

/** Collects the expressions that a value reaches unchanged, through variables, arguments and returns. */
export function collectCopies(model: SketchModel, start: readonly Expression[]): Set<Expression> {
  const { index } = model;
  const copies = new Set(start);
  const visitedVariables = new Set<Variable>();
  const addVariable = (variable: Variable | undefined): void => {
    if (!variable || visitedVariables.has(variable)) return;
    visitedVariables.add(variable);
    for (const use of index.getUses(variable)) copies.add(use);
    if (variable.storage !== "parameter" || variable.type.kind === "name") return;
    for (const given of index.getArgumentsFor(variable)) if (given.kind === "name") addVariable(given.variable);
  };
  for (const copy of copies) {
    const parent = index.getParent(copy);
    addVariable(findAssignedVariable(model, copy));
    if (parent?.kind === "call")
      for (const { parameters } of index.getFunctions(getCalleeName(parent)))
        addVariable(parameters[parent.args.indexOf(copy)]);
    const owner = parent?.kind === "return" ? index.findEnclosingFunction(parent) : undefined;
    for (const call of owner?.name ? index.getCalls(owner.name) : []) copies.add(call);
    const outer = parent?.kind === "member" && parent.name === "c_str" ? index.getParent(parent) : undefined;
    if (outer?.kind === "call") copies.add(outer);
  }
  return copies;
}

/** Returns the expression that supplies the value of `placeholder`. */
export function findPlaceholderSource({ send }: SentSql, placeholder: Placeholder): Expression | undefined {
  return (
    placeholder.trace?.conversion?.number ??
    placeholder.trace?.use ??
    send.call.args.find(({ span }) => span === placeholder.span)
  );
}

const placeholdersByModel = new WeakMap<SketchModel, Map<Expression, Placeholder[]>>();

/** Finds the placeholders in the sketch's statements that any of `expressions` supplies. */
export function findFilledPlaceholders(model: SketchModel, expressions: ReadonlySet<Expression>): Placeholder[] {
  const placeholders = placeholdersByModel.get(model) ?? indexPlaceholdersBySource(model);
  placeholdersByModel.set(model, placeholders);
  return [...expressions].flatMap((expression) => placeholders.get(expression) ?? []);
}

function indexPlaceholdersBySource(model: SketchModel): Map<Expression, Placeholder[]> {
  const placeholders = new Map<Expression, Placeholder[]>();
  for (const sent of getSentSql(model))
    for (const placeholder of getPlaceholders(sent.text))
      for (const at of new Set([findPlaceholderSource(sent, placeholder), placeholder.trace?.use]))
        if (at) placeholders.set(at, [...(placeholders.get(at) ?? []), placeholder]);
  return placeholders;
}
