// Detects pointers to local variables and temporaries that are out of scope.

import { containsSpan, type Span } from "../source";
import type { Expression, Variable } from "../syntax/ast";
import { getCalleeName, walkAst } from "../syntax/walk";
import type { Cell } from "./cell";
import type { ExpiredUse } from "./connection-facts";
import type { Interpreter } from "./interpreter";
import { isClass } from "./types";

/** Library calls that return a new `String`. Others may return a reference to an existing one. */
const STRING_FACTORIES = /^(String|to_string|substring|toString|readString(Until)?)$/;

/** The scope of each `String`, if it is smaller than a function, and otherwise null. */
const scopeByString = new WeakMap<Cell, Span | null>();

/** Records the use of a pointer whose targets are all local variables or temporary `String`s that are out of scope. */
export function checkInScope(interpreter: Interpreter, targets: readonly Cell[], at: Expression): void {
  const [first] = targets;
  // A callback may run in the middle of the function that owns the variable.
  if (first?.origin.storage !== "local" || !interpreter.knowsHistory) return;
  const endedWith = findEndedScope(interpreter, first, at);
  const { expired } = interpreter.facts.connections;
  if (endedWith && !expired.has(first) && targets.every((cell) => findEndedScope(interpreter, cell, at)))
    expired.set(first, { at, endedWith });
}

function findEndedScope(interpreter: Interpreter, cell: Cell, at: Expression): ExpiredUse["endedWith"] | undefined {
  const { storage, variable, parent } = cell.origin;
  if (storage !== "local" || parent) return undefined;
  if (variable && interpreter.isFinishedLocal(cell)) return "function";
  if (!isClass(cell.type, "String")) return undefined;
  if (!scopeByString.has(cell))
    scopeByString.set(
      cell,
      (variable ? findDeclaringBlock(variable) : findTemporaryStatement(interpreter, cell)) ?? null,
    );
  const lifetime = scopeByString.get(cell);
  // A constructor's frame has no call site.
  const isAlive =
    !lifetime ||
    containsSpan(lifetime, at.span) ||
    interpreter.frames.some(({ call }, depth) => (call ? containsSpan(lifetime, call.span) : depth > 0));
  return isAlive ? undefined : variable ? "block" : "statement";
}

function findDeclaringBlock(variable: Variable): Span | undefined {
  let block: Span | undefined;
  walkAst(variable.owner?.body, (node, parent) => {
    if (node.kind === "declaration" && node.variables.includes(variable) && parent?.kind === "block")
      block = parent.span;
  });
  return block;
}

/**
 * The statement that ends a temporary `String` whose `c_str()` is taken. Undefined unless it is certainly a temporary.
 */
function findTemporaryStatement({ sketch: { index } }: Interpreter, { origin }: Cell): Span | undefined {
  const callee = index
    .getCalls("c_str")
    .map(({ callee }) => callee)
    .find((callee) => callee.kind === "member" && callee.object.span === origin.span);
  if (callee?.kind !== "member") return undefined;
  const { object } = callee;
  const callees = object.kind === "call" ? index.getFunctions(getCalleeName(object)) : [];
  const isNew =
    callees.length > 0
      ? callees.every(({ returns }) => returns.kind === "name" && returns.name === "String")
      : object.kind === "binary" || (object.kind === "call" && STRING_FACTORIES.test(getCalleeName(object)));
  return isNew ? (index.findEnclosingStatement(callee) ?? index.getAncestors(callee).at(-1))?.span : undefined;
}
