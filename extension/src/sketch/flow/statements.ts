import type { Block, Expression, FunctionDefinition, Statement, Switch } from "../syntax/ast";
import { convertValue, storeValue } from "./assignment";
import { splitOnCondition, testRelation } from "./conditions";
import { evaluateExpression } from "./expressions";
import { declareVariable, runDestructor } from "./initialization";
import type { Interpreter, Outcome } from "./interpreter";
import { runLoop } from "./loops";
import { createTemporary, isObject } from "./memory-access";
import type { State } from "./state";
import { isStateVariable, recordStateReturned, selectStateBranch } from "./state-machine";
import { finishFullExpression } from "./temporaries";
import { UNKNOWN, type Value } from "./values";
import { resolveType } from "./variables";

/** Collects the paths that leave a statement by `break`, `continue` or `return`. */
export interface Jumps {
  readonly breaks: State[];
  readonly continues: State[];
  readonly returns: Outcome<Value>[];
}

/** Returns the states in which the statement completes. */
export function executeStatement(
  interpreter: Interpreter,
  statement: Statement,
  from: readonly State[],
  jumps: Jumps,
): readonly State[] {
  if (from.length === 0) return from;
  switch (statement.kind) {
    case "block": {
      let states = from;
      for (const inner of statement.statements) states = executeStatement(interpreter, inner, states, jumps);
      return interpreter.sketch.program.classes.size > 0 ? leaveBlock(interpreter, statement, states) : states;
    }
    case "expression":
      return interpreter.collectEndStates(from, () =>
        finishFullExpression(interpreter, statement.expression, evaluateExpression(interpreter, statement.expression)),
      );
    case "declaration":
      return statement.variables.reduce(
        (states, variable) =>
          interpreter.collectEndStates(states, () =>
            finishFullExpression(interpreter, variable.initializer, declareVariable(interpreter, variable)),
          ),
        from,
      );
    case "if": {
      const { whenTrue, whenFalse } = splitOnCondition(interpreter, statement.condition, from);
      const taken = executeStatement(interpreter, statement.whenTrue, whenTrue, jumps);
      return interpreter.merge([
        ...taken,
        ...(statement.whenFalse ? executeStatement(interpreter, statement.whenFalse, whenFalse, jumps) : whenFalse),
      ]);
    }
    case "loop":
      return runLoop(interpreter, statement, from, jumps);
    case "switch":
      return runSwitch(interpreter, statement, from, jumps);
    case "return": {
      const { value } = statement;
      const owner = interpreter.frame?.definition;
      const run = (): Value =>
        value && owner
          ? evaluateReturnValue(interpreter, owner, selectStateBranch(interpreter, owner, value))
          : UNKNOWN;
      jumps.returns.push(...interpreter.explore(from, () => finishFullExpression(interpreter, value, run())));
      return [];
    }
    case "break":
      jumps.breaks.push(...from);
      return [];
    case "continue":
      jumps.continues.push(...from);
      return [];
    case "goto":
      interpreter.unfollowed ??= { what: "A goto", span: statement.span };
      return from;
  }
}

/** Runs the destructors of a block's objects at its closing brace. */
function leaveBlock(interpreter: Interpreter, { statements }: Block, states: readonly State[]): readonly State[] {
  const objects = statements
    .flatMap((inner) => (inner.kind === "declaration" ? inner.variables : []))
    .flatMap((variable) => (variable.storage === "local" && interpreter.facts.variables.get(variable)) || [])
    .filter((cell) => cell.findGhost("alive"));
  if (objects.length === 0) return states;
  return interpreter.collectEndStates(states, () => {
    for (const cell of objects.toReversed()) runDestructor(interpreter, cell);
  });
}

/** An object that is returned by value is copied, since the function's local variables are destroyed. */
function evaluateReturnValue(interpreter: Interpreter, from: FunctionDefinition, expression: Expression): Value {
  const type = resolveType(interpreter, from.returns);
  const value = convertValue(interpreter, evaluateExpression(interpreter, expression), type, expression);
  if (isStateVariable(interpreter, from)) recordStateReturned(interpreter, from, value);
  if (value.kind !== "object" || !isObject(type)) return value;
  const cell = createTemporary(interpreter, expression, type, UNKNOWN);
  storeValue(interpreter, [cell], value, expression);
  return { kind: "object", cell };
}

function runSwitch(
  interpreter: Interpreter,
  { subject, cases }: Switch,
  from: readonly State[],
  outer: Jumps,
): readonly State[] {
  const jumps = { ...outer, breaks: [] };
  let unmatched = interpreter.explore(from, () =>
    finishFullExpression(interpreter, subject, evaluateExpression(interpreter, subject)),
  );
  const matches = cases.map(({ label }) => {
    if (!label) return undefined;
    const outcomes = unmatched.flatMap(({ result: value, state }) =>
      interpreter.explore([state], () => ({
        value,
        isMatch: testRelation(interpreter, "==", value, evaluateExpression(interpreter, label), subject, undefined),
      })),
    );
    unmatched = outcomes
      .filter(({ result }) => !result.isMatch)
      .map(({ result, state }) => ({ result: result.value, state }));
    return outcomes.filter(({ result }) => result.isMatch).map(({ state }) => state);
  });
  const others = unmatched.map(({ state }) => state);
  let end: readonly State[] = [];
  for (const [index, { body }] of cases.entries()) {
    end = executeStatement(interpreter, body, interpreter.merge([...end, ...(matches[index] ?? others)]), jumps);
  }
  return interpreter.merge([...end, ...jumps.breaks, ...(matches.includes(undefined) ? [] : others)]);
}
