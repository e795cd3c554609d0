// Runs loops by unrolling and by iteration to a fixpoint.

import { LIMITS } from "../limits";
import type { Loop } from "../syntax/ast";
import { splitOnCondition } from "./conditions";
import { evaluateExpression } from "./expressions";
import type { Interpreter } from "./interpreter";
import { findIterationLimit } from "./iteration-limit";
import { confirmLeaks } from "./lifetime";
import type { State } from "./state";
import { executeStatement, type Jumps } from "./statements";

/** A loop that certainly continues is unrolled, for exact strings and sums, up to these limits. */
const UNROLLED = { passes: 32, steps: 1500 };

type States = readonly State[];

export function runLoop(interpreter: Interpreter, loop: Loop, from: States, outer: Jumps): States {
  const { condition, update, body } = loop;
  const exits: State[] = [];
  const enter = (states: States): States => {
    if (!condition) return states;
    const { whenTrue, whenFalse } = splitOnCondition(interpreter, condition, states);
    exits.push(...whenFalse);
    return whenTrue;
  };
  const pass = (states: States): States => {
    const jumps: Jumps = { breaks: exits, continues: [], returns: outer.returns };
    const end = interpreter.merge([...executeStatement(interpreter, body, states, jumps), ...jumps.continues]);
    return enter(update ? interpreter.collectEndStates(end, () => evaluateExpression(interpreter, update)) : end);
  };

  let states = loop.testsFirst ? enter(from) : from;
  const budget = interpreter.steps + UNROLLED.steps;
  const passes = getUnrollCount(loop);
  for (let count = 0; count < passes && states.length > 0 && exits.length === 0 && interpreter.steps < budget; count++)
    states = pass(states);
  iterateToFixpoint(
    interpreter,
    states,
    pass,
    findIterationLimit(interpreter.facts, interpreter.sketch.index, condition, loop),
  );
  return interpreter.merge(exits);
}

/** Only a `for` loop with an update is unrolled, and not if its literal bound exceeds the limit. */
function getUnrollCount({ condition, update }: Loop): number {
  const bound = condition?.kind === "binary" && condition.right.kind === "number" ? condition.right.value : 0;
  return update && condition && bound <= UNROLLED.passes ? UNROLLED.passes + 1 : 0;
}

/**
 * Runs `pass` on its own results until the states stop changing. The sketch runs it at most `maxIterations` times.
 * Returns the states at the loop's head.
 */
export function iterateToFixpoint(
  interpreter: Interpreter,
  entries: States,
  pass: (states: States) => States,
  maxIterations = Infinity,
): States {
  const heads = new Map(entries.map((state) => [state.typeStates, { state, changes: 0 }]));
  let pending = entries;
  // An iteration that reaches a new state of a state machine does not count toward the limit.
  for (let count = 0; pending.length > 0; count++) {
    if (count >= LIMITS.loopPasses + heads.size) {
      interpreter.reportLimit(`the values of a loop still change after ${LIMITS.loopPasses} passes`);
      break;
    }
    const changed: State[] = [];
    for (const end of pass(pending)) {
      const state = confirmLeaks(interpreter, entries, end, maxIterations);
      const head = heads.get(state.typeStates);
      const next = head ? interpreter.join(head.state, state, head.changes + 1) : state;
      if (next === head?.state) continue;
      heads.set(state.typeStates, { state: next, changes: head ? head.changes + 1 : 0 });
      changed.push(next);
    }
    pending = changed;
  }
  return Array.from(heads.values(), ({ state }) => state);
}
