import type { Call, FunctionDefinition } from "../syntax/ast";
import type { CallArgument } from "./calls";
import type { Cell } from "./cell";
import type { Interpreter, Outcome } from "./interpreter";
import { joinValues } from "./join";
import { getLValueCells } from "./lvalues";
import { type State, withTypeState } from "./state";
import { getFromStore, setInStore } from "./store";
import type { Value } from "./values";

/** The effect of one execution of a call, valid for the same values in the `touched` cells. */
interface Summary {
  readonly entry: string;
  readonly self: Cell | undefined;
  readonly args: readonly CallArgument[];
  readonly touched: readonly Cell[];
  readonly before: State;
  readonly outcomes: readonly Outcome<Value>[];
}

/** A call chain. Each has its own summaries, since facts record the chain on which they were found. */
export class CallContext {
  readonly summaries: Summary[] = [];
  private readonly inner = new Map<object, CallContext>();

  enter(call: Call | FunctionDefinition): CallContext {
    const context = this.inner.get(call) ?? new CallContext();
    this.inner.set(call, context);
    return context;
  }
}

const MAX_SUMMARIES = 8;

/**
 * Runs a call, or replays its summary if it has run on the same inputs. Loops and separate paths reach each call many
 * times, usually with differences only in cells that it does not access.
 */
export function runWithSummaries(
  interpreter: Interpreter,
  { summaries }: CallContext,
  args: readonly CallArgument[],
  self: Cell | undefined,
  run: () => readonly Outcome<Value>[],
): readonly Outcome<Value>[] {
  const { state: before, entry, touched: log } = interpreter;
  const known = summaries.find(
    (summary) => summary.entry === entry && summary.self === self && matchesSummary(summary, args, before),
  );
  if (known) {
    for (const cell of known.touched) log.push(cell);
    return known.outcomes.map(({ result, state }) => ({ result, state: replaySummary(known, state, before) }));
  }
  const start = log.length;
  const outcomes = run();
  const touched: Cell[] = [];
  for (const cell of log.splice(start)) {
    if (cell.lastSummary === touched) continue;
    cell.lastSummary = touched;
    if (!interpreter.isFinishedLocal(cell)) touched.push(cell);
  }
  for (const cell of touched) log.push(cell);
  if (summaries.unshift({ entry, self, args, touched, before, outcomes }) > MAX_SUMMARIES) summaries.pop();
  return outcomes;
}

function matchesSummary({ args, touched, before }: Summary, given: readonly CallArgument[], now: State): boolean {
  const hasSameTypeStates =
    before.typeStates === now.typeStates ||
    touched.every(({ id }) => before.typeStates.get(id) === now.typeStates.get(id));
  return (
    hasSameTypeStates &&
    touched.every(({ id }) => isSameValue(getFromStore(before.store, id), getFromStore(now.store, id))) &&
    args.every(({ value, lvalue }, position) => {
      const other = given[position];
      return (
        other &&
        isSameValue(value, other.value) &&
        getLValueCells(lvalue).every((cell, index) => cell === getLValueCells(other.lvalue)[index])
      );
    })
  );
}

function isSameValue(a: Value | undefined, b: Value | undefined): boolean {
  return a === b || (a !== undefined && b !== undefined && joinValues(a, b) === a && joinValues(b, a) === b);
}

function replaySummary({ touched, before }: Summary, after: State, now: State): State {
  let { store } = now;
  let state = now;
  for (const { id } of touched) {
    const value = getFromStore(after.store, id);
    if (value !== getFromStore(before.store, id)) store = setInStore(store, id, value);
    if (after.typeStates !== before.typeStates) state = withTypeState(state, id, after.typeStates.get(id));
  }
  return { store, typeStates: state.typeStates };
}
