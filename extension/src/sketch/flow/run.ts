// The driver of the interpreter. It registers the library model and runs the entry points.

import { createLimitProblem, LIMITS, LimitReachedError } from "../limits";
import type { AnalysisProblem } from "../model";
import type { Call, FunctionDefinition } from "../syntax/ast";
import { getCalleeName, hasMatchingNode, walkAst } from "../syntax/walk";
import { runEntryPoint } from "./calls";
import { createUnknownValue } from "./cell";
import { findOperatorUsingConnection, findStateVariables } from "./connection-control";
import type { EntryPoint, Facts } from "./facts";
import { declareVariable } from "./initialization";
import { Interpreter, type InterpreterInput } from "./interpreter";
import { runAfterLogin } from "./latched-login";
import { ARDUINO_LIBRARY_MODEL } from "./library/model";
import { SENDING_METHODS } from "./library/sending";
import { withLeakCandidates } from "./lifetime";
import { iterateToFixpoint } from "./loops";
import type { State } from "./state";
import { computeSize, getVariableCell } from "./variables";

const TOKENS_PER_STEP_ALLOWANCE = 2000;

/** Runs the global initializers, `setup`, then `loop` and the callbacks to a fixpoint. */
export function interpretSketch(
  sketch: InterpreterInput,
  tokenCount: number,
): { facts: Facts; problems: AnalysisProblem[] } {
  const interpreter = new Interpreter(
    sketch,
    ARDUINO_LIBRARY_MODEL,
    LIMITS.steps * (1 + tokenCount / TOKENS_PER_STEP_ALLOWANCE),
  );
  const problems: AnalysisProblem[] = [];
  const operator = findOperatorUsingConnection(sketch);
  interpreter.unfollowed = operator && { what: "An operator that uses the connection", span: operator.nameSpan };
  interpreter.stateVariables = findStateVariables(sketch);
  try {
    runProgram(interpreter);
  } catch (error) {
    // A RangeError is a JavaScript stack overflow, caused by calls and expressions that are both nested to the limit.
    if (!(error instanceof LimitReachedError || error instanceof RangeError)) throw error;
    interpreter.reportLimit("it has too many paths to follow");
  }
  if (interpreter.reachedLimit) {
    const { cause, span } = interpreter.reachedLimit;
    problems.push(createLimitProblem(`${cause}. Some checks are skipped`, span));
  }
  for (const call of interpreter.recursiveCalls) {
    const message = `${getCalleeName(call)}() is recursive. This call was not analyzed, and its stack use is not counted.`;
    problems.push({ kind: "recursion", span: call.span, message });
  }
  for (const { span } of interpreter.uncertainSends) {
    const message =
      "Cannot verify that the connection is open here. Store the result of connect() in a bool, or test connected().";
    problems.push({ kind: "unfollowed", span, message });
  }
  if (interpreter.unfollowed) {
    const { what, span } = interpreter.unfollowed;
    const message = `${what} is not followed, so the checks that depend on execution order are skipped. Use plain loops and functions to enable them.`;
    problems.push({ kind: "unfollowed", span, message });
  }
  return { facts: interpreter.facts, problems };
}

function runEntryPoints(
  interpreter: Interpreter,
  entry: EntryPoint,
  definitions: readonly FunctionDefinition[],
  from: readonly State[],
): readonly State[] {
  interpreter.entry = entry;
  return definitions.reduce(
    (states, definition) =>
      runEntryPoint(interpreter, definition, states, () => {
        if (entry === "callback") interpreter.libraryModel.onCallbackEntry(interpreter, definition);
      }),
    from,
  );
}

function runProgram(interpreter: Interpreter): void {
  const { program, index } = interpreter.sketch;
  const getFreeFunctions = (name: string): FunctionDefinition[] =>
    index.getFunctions(name).filter(({ className }) => !className);
  const callbacks = program.functions.filter((definition) => isCallback(interpreter, definition));
  for (const { body } of callbacks) {
    walkAst(body, (node) => {
      const variable = node.kind === "assign" && node.target.kind === "name" ? node.target.variable : undefined;
      if (variable?.storage === "global") interpreter.volatileVariables.add(variable);
    });
  }

  let started: readonly State[] = [interpreter.state];
  for (const variable of program.globals) {
    const next = interpreter.collectEndStates(started, () => declareVariable(interpreter, variable));
    if (next.length > 0) started = next;
  }
  const ready = runEntryPoints(
    interpreter,
    "setup",
    [...getFreeFunctions("setup"), ...getFreeFunctions("main")],
    started,
  );
  const withCallbacks = (from: readonly State[]): readonly State[] => {
    let states = from;
    for (const callback of callbacks)
      states = interpreter.merge([...states, ...runEntryPoints(interpreter, "callback", [callback], states)]);
    return states;
  };
  const pass = (states: readonly State[]): readonly State[] =>
    runEntryPoints(interpreter, "loop", getFreeFunctions("loop"), withCallbacks(states));
  const heads = iterateToFixpoint(
    interpreter,
    ready.map((state) => withLeakCandidates(interpreter, state, [])),
    pass,
  );

  runUnreached(interpreter, started);
  recordSizes(interpreter, started);
  interpreter.facts.reachedAfterLastLogin = runAfterLogin(interpreter, heads, pass);
}

/**
 * Runs the functions with unreached queries, so that those still get a hover and Test Query. Modified globals are
 * unknown there.
 */
function runUnreached(interpreter: Interpreter, started: readonly State[]): void {
  const { program } = interpreter.sketch;
  const uncertainStates = interpreter.collectEndStates(started.slice(0, 1), () => {
    for (const variable of program.globals) {
      const cell = getVariableCell(interpreter, variable);
      const mayDiffer =
        interpreter.facts.modifiedVariables.has(variable) ||
        (cell.type.kind === "number" && !variable.isConst && !variable.initializer);
      if (mayDiffer) interpreter.write(cell, createUnknownValue(cell.origin));
    }
  });
  const hasMissedCall = createMissedCallFinder(interpreter);
  for (const definition of sortOutermostFirst(interpreter))
    if (hasMissedCall(definition)) runEntryPoints(interpreter, "unreached", [definition], uncertainStates);
}

function recordSizes(interpreter: Interpreter, started: readonly State[]): void {
  const { program } = interpreter.sketch;

  interpreter.state = started[0] ?? interpreter.state;
  for (const variable of [...program.globals, ...program.functions.flatMap(({ locals }) => locals)]) {
    interpreter.facts.sizes.set(variable, computeSize(interpreter, getVariableCell(interpreter, variable).type));
  }
  for (const [at, type] of interpreter.facts.allocations)
    interpreter.facts.sizes.set(at, computeSize(interpreter, type));
}

function isCallback({ sketch: { index } }: Interpreter, definition: FunctionDefinition): boolean {
  const { name } = definition;
  return name === "" || index.freeNames.has(name) || /^(ISR_|serialEvent|BLYNK_|(setup|loop)1$)/.test(name);
}

/** Returns a test of whether a function, or one that it calls, has a login or a query that no path reached. */
function createMissedCallFinder({
  facts,
  sketch: { index },
}: Interpreter): (definition: FunctionDefinition) => boolean {
  const isMissed = (call: Call): boolean =>
    call.callee.kind === "member" &&
    (SENDING_METHODS.has(getCalleeName(call)) || (getCalleeName(call).includes("connect") && call.args.length >= 4)) &&
    !facts.logins.has(call) &&
    !facts.sendingCalls.has(call);
  const search = (definition: FunctionDefinition, seen: Set<FunctionDefinition>): boolean =>
    !seen.has(definition) &&
    seen.add(definition) &&
    hasMatchingNode(
      definition.body,
      (node) =>
        node.kind === "call" &&
        (isMissed(node) || index.getFunctions(getCalleeName(node)).some((callee) => search(callee, seen))),
    );
  const candidates = index.getCalls(...SENDING_METHODS, "connect", "mysql_connect", "connectNonBlocking");
  const missed = candidates.filter(isMissed);
  return (definition) => missed.some(isMissed) && search(definition, new Set());
}

/** Functions without callers come first, since they supply the arguments of their callees. */
function sortOutermostFirst({ sketch: { program, index } }: Interpreter): FunctionDefinition[] {
  const isCalled = ({ name }: FunctionDefinition): number => Number(index.getCalls(name).length > 0);
  return program.functions.toSorted((a, b) => isCalled(a) - isCalled(b));
}
