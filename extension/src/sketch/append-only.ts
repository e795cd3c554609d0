// Detects text that only grows: a global or static `String` or char array that the sketch never clears.

import type { Cell } from "./flow/cell";
import { isString } from "./flow/memory-access";
import type { SketchModel } from "./model";
import type { Name } from "./syntax/ast";
import type { ProgramIndex } from "./syntax/program-index";
import { getCalleeName } from "./syntax/walk";

/** Methods of `String` that leave its text unchanged. */
const READ_ONLY_METHODS = /^(c_str|length|reserve|toCharArray|getBytes)$/;

/**
 * Whether the text in `cell` outlives `loop()` and is never replaced or shortened. For a `String`, `uses` restricts the
 * check to those uses of its variable.
 */
export function isAppendOnly({ facts, index }: SketchModel, cell: Cell, uses?: readonly Name[]): boolean {
  const { storage, variable } = cell.origin;
  if (storage !== "global") return false;
  if (!isString(cell)) return !facts.overwrittenBuffers.has(cell);
  if (!variable) return false;
  return (uses ?? index.getUses(variable)).every((use) => isAppend(index, use) || isReadOnlyUse(index, use));
}

/** Whether `use` of a `String` is the target of `s += x`, `s = s + x` or `s.concat(x)`. */
export function isAppend(index: ProgramIndex, use: Name): boolean {
  const parent = index.getParent(use);
  if (parent?.kind === "member") return parent.name === "concat";
  if (parent?.kind !== "assign" || parent.target !== use) return false;
  let start = parent.value;
  while (start.kind === "binary" && start.operator === "+") start = start.left;
  return parent.operator === "+" || (start.kind === "name" && start.variable === use.variable);
}

function isReadOnlyUse(index: ProgramIndex, use: Name): boolean {
  const parent = index.getParent(use);
  if (parent?.kind === "member") return READ_ONLY_METHODS.test(parent.name);
  if (parent?.kind !== "call") return parent?.kind === "binary";
  const argumentIndex = parent.args.indexOf(use);
  const parameters = index.getFunctions(getCalleeName(parent)).map(({ parameters }) => parameters[argumentIndex]);
  return parameters.every((parameter) => parameter?.type.kind === "name" || parameter?.isConst);
}
