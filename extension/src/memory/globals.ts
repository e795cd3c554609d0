// Estimates the static SRAM of the sketch's own variables.

import { formatType } from "../sketch/flow/types";
import type { SketchModel } from "../sketch/model";
import type { Expression, Name, Variable } from "../sketch/syntax/ast";
import { isClassMeasured } from "../targets/class-sizes";
import { getClassRole, QUEUE_CLASS } from "../targets/classes";
import type { BudgetItem } from "./budget";
import { getObjectClassName, type LiveCode } from "./live-code";

/** Lists the globals and statics that survive the optimizer and the linker, and the vtables. */
export function listGlobalItems(model: SketchModel, live: LiveCode): BudgetItem[] {
  const { facts, board, program } = model;
  const items = listLinkedGlobals(model, live).map((variable): BudgetItem => {
    const type = live.getType(variable);
    const className = (type && getObjectClassName(type)) ?? "";
    const tablePointer = isDerived(model, className) ? board.pointerBytes : 0;
    return {
      owner: getClassRole(className) || className === QUEUE_CLASS ? "connector" : "globals",
      label: type ? `${variable.name} (${formatType(type)})` : variable.name,
      bytes: (facts.sizes.get(variable) ?? 0) + tablePointer,
      span: variable.span,
      unmeasured: className !== "" && !program.classes.has(className) && !isClassMeasured(className, board),
    };
  });
  return [...items, ...listVtableItems(model, live)];
}

function listLinkedGlobals(model: SketchModel, live: LiveCode): Variable[] {
  return [...live.variables].filter(
    (variable) =>
      (variable.storage === "global" || variable.storage === "static") &&
      !variable.inFlash &&
      !variable.isExternal &&
      doesOccupySram(model, live, variable),
  );
}

function doesOccupySram(model: SketchModel, live: LiveCode, variable: Variable): boolean {
  const type = live.getType(variable);
  if (!type || variable.isVolatile) return true;
  const className = getObjectClassName(type);
  if (className !== undefined && (!model.program.classes.has(className) || live.getLifecycleFunctions(type).length > 0))
    return true;
  const accesses = (live.uses.get(variable) ?? []).map((use) => classifyAccess(model, live, use));
  if (accesses.every((access) => access === "write")) return false;
  const isComputed = variable.initializer?.kind === "call" || variable.initializer?.kind === "new";
  if (type.kind === "pointer") return isComputed || isReassigned(model, live, variable);
  if (type.kind === "number" || type.kind === "reference") return isComputed || live.isWritten(variable);
  if (variable.isConst && !model.board.literalsInRam) return false;
  return live.isWritten(variable) || accesses.includes("other");
}

/** Ignores `isConst`, which for a pointer usually qualifies the pointee. */
function isReassigned({ index, facts }: SketchModel, live: LiveCode, pointer: Variable): boolean {
  return (
    facts.modifiedVariables.has(pointer) ||
    (live.uses.get(pointer) ?? []).some((use) => {
      const parent = index.getParent(use);
      return parent?.kind === "assign" && parent.target === use;
    })
  );
}

/** A `fixed` access reads one number at a constant index, so the compiler can inline the value. */
function classifyAccess({ index }: SketchModel, live: LiveCode, use: Name): "write" | "fixed" | "other" {
  let type = use.variable && live.getType(use.variable);
  let at: Expression = use;
  let isFixed = true;
  for (let parent = index.getParent(at); parent; parent = index.getParent(at)) {
    if (parent.kind === "index" && parent.object === at && type?.kind === "array") {
      isFixed &&= live.constants.evaluate(parent.index) !== undefined;
      type = type.of;
    } else if (parent.kind === "member" && !parent.arrow) type = undefined;
    else if (parent.kind === "assign" && parent.target === at)
      return index.getParent(parent)?.kind === "expression" ? "write" : "other";
    else return isFixed && type?.kind === "number" && parent.kind !== "unary" ? "fixed" : "other";
    at = parent;
  }
  return "other";
}

/**
 * The model does not record which methods are virtual, so if the sketch has any, all methods of a derived class count.
 */
function isDerived({ program, identifiers }: SketchModel, className: string): boolean {
  return Boolean(program.classes.get(className)?.bases.length) && identifiers.has("virtual");
}

function listVtableItems(model: SketchModel, live: LiveCode): BudgetItem[] {
  if (!model.board.literalsInRam) return [];
  const methods = new Map<string, number>();
  for (const { className, name } of live.functions.keys()) {
    if (className && name !== className && isDerived(model, className))
      methods.set(className, (methods.get(className) ?? 0) + 1);
  }
  return [...methods].map(([className, count]) => ({
    owner: "globals",
    label: `Virtual methods of ${className}`,
    bytes: (count + 2) * model.board.pointerBytes,
  }));
}
