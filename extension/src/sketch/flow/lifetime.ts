// Tracks allocations and connection objects, to find leaks and uses after free.

import { getClassRole } from "../../targets/classes";
import type { Span } from "../source";
import type { Call, Expression, FunctionDefinition, New } from "../syntax/ast";
import type { CallArgument } from "./calls";
import type { Cell } from "./cell";
import { checkInScope } from "./dangling-pointers";
import type { Leak } from "./facts";
import { readGhostSetIfWritten, toGhostSet, writeGhostSet } from "./ghost-fields";
import type { Frame, Interpreter } from "./interpreter";
import type { State } from "./state";
import { getFromStore, setInStore } from "./store";
import type { Type } from "./types";
import { getTargets, UNKNOWN, type Value } from "./values";

const leaksByCell = new WeakMap<Cell, Leak[]>();
const closingBraces = new WeakMap<FunctionDefinition, Span>();

/** Returns one cell for each allocation site and call chain. */
export function allocateCell(interpreter: Interpreter, at: New | Call, type: Type): Cell {
  const chain = interpreter.frames.map(({ call, self }) => call?.span.start ?? self?.id).join();
  const length = type.kind === "array" ? type.length : "";
  const cell = interpreter.getSiteCell(at, `${chain} ${length}`, () => ({
    name: interpreter.getLabel(at.span),
    span: at.span,
    type,
    storage: "heap",
  }));
  interpreter.facts.allocations.set(at, type);
  markLive(interpreter, cell);
  if (type.kind === "class" && getClassRole(type.name) === "cursor") {
    internLeak(cell, { kind: "cursor", at, cell });
    if (interpreter.getTypeState(cell) === "allocated") addCursorLeakCandidates(interpreter, cell);
    interpreter.setTypeState(cell, "allocated");
    interpreter.frame?.allocations.add(cell);
  }
  return cell;
}

export function freeAllocation(interpreter: Interpreter, pointer: Value, at: Expression): void {
  const targets = getTargets(pointer);
  checkNotFreed(interpreter, targets, at);
  for (const cell of targets) {
    if (cell.origin.storage !== "heap") continue;
    freeResult(interpreter, cell, at.span);
    interpreter.setTypeState(cell, undefined);
    writeGhostSet(interpreter, cell, "freedAt", [at.span]);
  }
}

/** A library object, such as a smart pointer, that receives a `new` expression is assumed to delete it. */
export function transferOwnership(interpreter: Interpreter, { at, value }: CallArgument): void {
  if (at.kind === "new") for (const cell of getTargets(value)) interpreter.setTypeState(cell, undefined);
}

export function markLive(interpreter: Interpreter, cell: Cell): void {
  interpreter.write(cell.getGhost("freedAt"), UNKNOWN);
}

/** Frees the row that a cursor or a 1.0 connector holds. */
export function freeRow(interpreter: Interpreter, holder: Cell, by: Span): void {
  freeHeld(interpreter, holder.findGhost("row"), by);
}

export function freeNames(interpreter: Interpreter, holder: Cell, by: Span): void {
  freeHeld(interpreter, holder.findGhost("columnNames"), by);
}

export function freeResult(interpreter: Interpreter, holder: Cell, by: Span): void {
  freeRow(interpreter, holder, by);
  freeNames(interpreter, holder, by);
}

function freeHeld(interpreter: Interpreter, ghost: Cell | undefined, by: Span): void {
  if (!ghost) return;
  for (const row of getTargets(interpreter.readIfWritten(ghost))) writeGhostSet(interpreter, row, "freedAt", [by]);
  interpreter.write(ghost, undefined);
}

/**
 * Reports a use after free: of a row if any target is freed, and of an allocation only if all targets are freed on
 * every path.
 */
export function checkNotFreed(interpreter: Interpreter, targets: readonly Cell[], at: Expression): void {
  const findFreeSite = ({ root }: Cell): Span | undefined =>
    root.findGhost("freedAt") && readGhostSetIfWritten(interpreter, root, "freedAt")?.[0];
  const [first] = targets;
  checkInScope(interpreter, targets, at);
  const freed = targets.every(findFreeSite)
    ? first
    : targets.find((cell) => cell.root.origin.storage !== "heap" && findFreeSite(cell));
  if (freed)
    interpreter.reportOnPath({ kind: "use-after-free", at, freed: freed.root, by: findFreeSite(freed) as Span });
}

/** A pointer that is stored outside the function keeps its allocation reachable. */
export function recordEscape(interpreter: Interpreter, destination: Cell, value: Value): void {
  if (value.kind !== "pointer") return;
  const { storage, variable } = destination.root.origin;
  if (storage === "local" && variable?.owner === interpreter.frame?.definition) return;
  for (const cell of value.targets) if (interpreter.frame?.allocations.has(cell)) interpreter.escaped.add(cell);
}

/** Ends the lifetime of a function's variables. */
export function leaveFrame(interpreter: Interpreter, frame: Frame, result: Value): void {
  for (const cell of frame.allocations) {
    if (getTargets(result).includes(cell)) interpreter.frame?.allocations.add(cell);
    else if (!interpreter.escaped.has(cell)) {
      if (interpreter.getTypeState(cell) === "allocated") addCursorLeakCandidates(interpreter, cell);
      interpreter.setTypeState(cell, undefined);
    }
  }
  for (const variable of frame.definition.locals) {
    const cell = variable.storage === "static" ? undefined : interpreter.facts.variables.get(variable);
    if (!cell) continue;
    if (cell.isLeaf) {
      interpreter.write(cell, undefined);
      continue;
    }
    freeResult(interpreter, cell, getClosingBrace(frame.definition));
    for (const member of cell.listSubtree()) {
      if (interpreter.connections.has(member)) recordConnectionEnd(interpreter, member);
      interpreter.write(member, undefined);
      interpreter.setTypeState(member, undefined);
    }
  }
}

/**
 * Returns one object per function, since a ghost set that gains an equal item on every iteration never reaches a
 * fixpoint.
 */
function getClosingBrace(definition: FunctionDefinition): Span {
  const { file, end } = definition.span;
  const span = closingBraces.get(definition) ?? { file, start: end - 1, end };
  closingBraces.set(definition, span);
  return span;
}

export function recordConnectionEnd(interpreter: Interpreter, cell: Cell): void {
  const { variable } = cell.root.origin;
  if (variable && interpreter.getTypeState(cell) === "open")
    addLeakCandidate(interpreter, { kind: "connection-left-open", at: variable, cell });
}

function internLeak(cell: Cell, leak: Leak): Leak {
  const leaks = leaksByCell.get(cell) ?? [];
  const known = leaks.find(({ kind, at }) => kind === leak.kind && at === leak.at);
  if (!known) leaksByCell.set(cell, [...leaks, leak]);
  return known ?? leak;
}

function addCursorLeakCandidates(interpreter: Interpreter, cell: Cell): void {
  for (const leak of leaksByCell.get(cell) ?? []) addLeakCandidate(interpreter, leak);
}

/** The owner of the ghost fields that belong to the whole path. */
function getPathCell(interpreter: Interpreter): Cell {
  const span = { file: interpreter.sketch.sources.main, start: 0, end: 0 };
  return interpreter.getSiteCell(interpreter, "path", () => ({
    name: "",
    span,
    type: { kind: "class", name: "auto" },
    storage: "foreign",
  }));
}

function getLeakCandidates(interpreter: Interpreter, state: State): readonly Leak[] {
  const { id } = getPathCell(interpreter).getGhost("leakCandidates");
  return toGhostSet<"leakCandidates">(getFromStore(state.store, id)) ?? [];
}

/** A leak matters only if the path repeats, so not in `setup` or before a deep sleep. `confirmLeaks` decides that. */
export function addLeakCandidate(interpreter: Interpreter, leak: Leak): void {
  if (!interpreter.followsPaths || interpreter.entry === "unreached") return;
  const known = getLeakCandidates(interpreter, interpreter.state);
  const item = internLeak(leak.cell, leak);
  if (!known.includes(item)) writeGhostSet(interpreter, getPathCell(interpreter), "leakCandidates", [...known, item]);
}

/**
 * Called at the back edge of a loop that was entered at `entries`. Each candidate that was added since then leaks on
 * each of `passes` iterations.
 */
export function confirmLeaks(interpreter: Interpreter, entries: readonly State[], state: State, passes: number): State {
  const candidates = getLeakCandidates(interpreter, state);
  if (candidates.length === 0) return state;
  const earlier = entries.flatMap((entry) => getLeakCandidates(interpreter, entry));
  const { leaks } = interpreter.facts;
  for (const leak of candidates) if (!earlier.includes(leak)) leaks.set(leak, Math.max(passes, leaks.get(leak) ?? 0));
  return withLeakCandidates(
    interpreter,
    state,
    candidates.filter((leak) => earlier.includes(leak)),
  );
}

export function withLeakCandidates(interpreter: Interpreter, state: State, items: readonly Leak[]): State {
  const { id } = getPathCell(interpreter).getGhost("leakCandidates");
  return { ...state, store: setInStore(state.store, id, items.length > 0 ? { kind: "set", items } : undefined) };
}
