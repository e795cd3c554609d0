// Detects heap use that grows without bound.

import { isAppend, isAppendOnly } from "../sketch/append-only";
import type { SketchModel } from "../sketch/model";
import { getPlaceholders } from "../sketch/string-template";
import type { Call, Name, New, Variable } from "../sketch/syntax/ast";
import type { ProgramIndex } from "../sketch/syntax/program-index";
import { getCalleeName } from "../sketch/syntax/walk";
import { getClassRole } from "../targets/classes";
import type { Budget } from "./budget";
import { findReceivingPointer } from "./expression-planner";
import { computeBlockBytes } from "./heap";

import { getObjectClassName, type LiveCode } from "./live-code";
import { computeResultTableBytes } from "./row-cost";

const MAX_HELPER_DEPTH = 2;

/** Finds the Strings and allocations that grow in every iteration of `loop` and are never released. */
export function findGrowth(model: SketchModel, live: LiveCode): Budget["growing"] {
  const { facts } = model;
  if (facts.restartingEntryPoints.has("loop")) return [];
  const strings = [...live.variables].filter((variable) => isGrowingString(model, live, variable));
  const leaks = [...facts.allocations]
    .filter(([at, type]) => !getClassRole(getObjectClassName(type) ?? "") && isLeaked(model, live, at))
    .map(([at]) => ({
      label: `The memory from this ${at.kind === "new" ? "new" : `${getCalleeName(at)}()`}`,
      span: at.span,
    }));
  return [...strings.map(({ name, span }) => ({ label: `The String ${name}`, span })), ...leaks];
}

/**
 * Returns the bytes that an undeleted cursor retains: the object, and the column names of a result that is not closed.
 */
export function computeLeakedCursorBytes(model: SketchModel, { queries }: Budget, at: New): number {
  const { board, library, facts, index } = model;
  const objectBytes = computeBlockBytes(facts.sizes.get(at) ?? 0, board.pointerBytes);
  const pointer = findReceivingPointer(index, at);
  const members = (pointer ? index.getUses(pointer) : []).map((use) => index.getParent(use));
  const callsMethod = (name: string): boolean =>
    members.some((member) => member?.kind === "member" && member.name === name);
  const columnBytes = queries
    .filter(({ query }) => members.includes(query.send.call.callee))
    .map(({ columns }) => columns);
  if (!callsMethod("get_columns")) return objectBytes;
  const tableBytes =
    library.id === "bundled" ? computeBlockBytes(computeResultTableBytes(library, board), board.pointerBytes) : 0;
  return objectBytes + Math.max(tableBytes, ...(callsMethod("close") ? [] : columnBytes));
}

function isGrowingString(model: SketchModel, live: LiveCode, variable: Variable): boolean {
  const { facts, index } = model;
  const cell = facts.variables.get(variable);
  if (!cell || !getPlaceholders(facts.strings.get(cell) ?? []).some(({ trace }) => trace?.repeats)) return false;
  const uses = live.uses.get(variable) ?? [];
  return (
    isAppendOnly(model, cell, uses) && uses.some((use) => isAppend(index, use) && runsOnEveryIteration(index, use))
  );
}

/** Whether the allocation's pointer is a local variable that is never freed, returned or stored. */
function isLeaked({ index }: SketchModel, live: LiveCode, at: New | Call): boolean {
  const pointer = findReceivingPointer(index, at);
  if (pointer?.storage !== "local" || !runsOnEveryIteration(index, at)) return false;
  return (live.uses.get(pointer) ?? []).every((use) => {
    const parent = index.getParent(use);
    if (parent?.kind === "call")
      return /^(print(ln)?|execute|cmd_query|query|s\w*printf(_P)?|str\w+|mem\w+)$/.test(getCalleeName(parent));
    return parent?.kind === "index" || parent?.kind === "if" || (parent?.kind === "assign" && parent.target === use);
  });
}

/** Whether `node` runs unconditionally in `loop`, directly or through a helper. */
function runsOnEveryIteration(index: ProgramIndex, node: Name | New | Call, depth = 0): boolean {
  const owner = index.findEnclosingFunction(node);
  const isConditional = index.getAncestors(node).some(({ kind }) => /^(if|switch|conditional)$/.test(kind));
  if (!owner || isConditional || depth > MAX_HELPER_DEPTH) return false;
  if (owner.name === "loop") return true;
  return index.getCalls(owner.name).some((call) => runsOnEveryIteration(index, call, depth + 1));
}
