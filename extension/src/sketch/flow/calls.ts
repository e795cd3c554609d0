// Evaluates calls: overload resolution, the sketch's own functions, and dispatch to the library model.

import { getClassRole } from "../../targets/classes";
import { LIMITS } from "../limits";
import type { Call, Expression, FunctionDefinition, TypeSyntax } from "../syntax/ast";
import { getClassHierarchy, selectNearestDeclarations } from "../syntax/scope";
import { getCalleeName } from "../syntax/walk";
import type { Cell } from "./cell";
import { evaluateCast, mergeOutcomes } from "./expressions";
import { bindArgument, constructCell, materializeReceiver, runDestructor } from "./initialization";
import type { Frame, Interpreter, Outcome } from "./interpreter";
import { leaveFrame } from "./lifetime";
import { evaluateLValue, evaluateReceivers, type LValue, loadLValue } from "./lvalues";
import { createTemporary, getLiteralCell, invalidateCell, loadCell } from "./memory-access";
import { skipCall } from "./skipped-calls";
import type { State } from "./state";
import { selectStateBranch } from "./state-machine";
import { executeStatement, type Jumps } from "./statements";
import { runWithSummaries } from "./summaries";
import { registerTemporary } from "./temporaries";
import { createPointer, getTargets, UNKNOWN, type Value } from "./values";
import { getVariableCell } from "./variables";

export interface CallArgument {
  readonly at: Expression;
  readonly lvalue: LValue;
  readonly value: Value;
}

export function evaluateArgument(interpreter: Interpreter, at: Expression): CallArgument {
  const lvalue = evaluateLValue(interpreter, at);
  return { at, lvalue, value: loadLValue(interpreter, lvalue) };
}

export function evaluateCall(interpreter: Interpreter, call: Call): Value {
  const { callee } = call;
  const name = getCalleeName(call);
  const pseudoCallResult = callee.kind === "name" ? evaluatePseudoCall(interpreter, call, name) : undefined;
  if (pseudoCallResult) return pseudoCallResult;
  const lvalue = callee.kind === "member" ? evaluateReceivers(interpreter, callee) : undefined;
  const receivers = lvalue && callee.kind === "member" ? materializeReceiver(interpreter, lvalue, callee.object) : [];
  const pack = interpreter.frame?.pack;
  const args = !pack
    ? call.args.map((argument, argumentIndex) =>
        evaluateArgument(interpreter, selectArgumentBranch(interpreter, name, argumentIndex, argument)),
      )
    : call.args.flatMap((argument) => (argument.kind === "pack" && pack) || evaluateArgument(interpreter, argument));
  const self = lvalue ? receivers[0] : interpreter.frame?.self;
  const definition =
    chooseOverload(findOverloads(interpreter, call, self), args) ?? resolveIndirectCallee(interpreter, callee);
  if (!definition) {
    // Print passes each character to the class's own write(), which is not analyzed.
    if (self && lvalue && /^print/.test(name) && self.findGhost("alive")) invalidateCell(interpreter, self);
    return interpreter.libraryModel.evaluateCall({
      interpreter,
      call,
      name,
      args,
      receivers,
      receiver: lvalue && loadLValue(interpreter, lvalue),
    });
  }
  const { callees } = interpreter.facts;
  if (!callees.get(call)?.add(definition)) callees.set(call, new Set([definition]));
  return invokeFunction(
    interpreter,
    definition,
    args,
    call,
    definition.className || definition.name === "" ? self : undefined,
  );
}

function selectArgumentBranch(
  interpreter: Interpreter,
  callee: string,
  argumentIndex: number,
  argument: Expression,
): Expression {
  if (argument.kind !== "conditional") return argument;
  return selectStateBranch(
    interpreter,
    interpreter.sketch.index.getFunctions(callee)[0]?.parameters[argumentIndex],
    argument,
  );
}

/** Resolves a call through a function pointer or a table. Each possible callee gets its own path. */
function resolveIndirectCallee(interpreter: Interpreter, callee: Expression): FunctionDefinition | undefined {
  if (callee.kind !== "index" && !(callee.kind === "name" && callee.variable)) return undefined;
  const functions = getTargets(evaluateArgument(interpreter, callee).value).flatMap(({ origin }) => origin.code ?? []);
  const { state } = interpreter;
  return functions.length > 1 ? interpreter.fork(() => functions.map((result) => ({ result, state }))) : functions[0];
}

/**
 * Evaluates call syntax that is not a function call: a flash literal, a conversion, a constructor, or a jump to address
 * 0.
 */
function evaluatePseudoCall(interpreter: Interpreter, call: Call, name: string): Value | undefined {
  const first = call.args[0];
  if ((name === "F" || name === "PSTR") && first?.kind === "string") {
    return { ...createPointer(getLiteralCell(interpreter, first, true)), asFlash: name === "F" };
  }
  const variable = call.callee.kind === "name" ? call.callee.variable : undefined;
  if (variable?.type.kind === "pointer" && variable.initializer?.kind === "number")
    return interpreter.restartBoard(call);
  const numberType = interpreter.types.findNumberType(name);
  if (numberType && first && call.args.length === 1) return evaluateCast(interpreter, numberType, first);
  const isOwnClass = interpreter.sketch.program.classes.has(name);
  if (!isOwnClass && !getClassRole(name) && name !== "IPAddress") return undefined;
  const cell = createTemporary(interpreter, call, { kind: "class", name }, UNKNOWN);
  if (isOwnClass) registerTemporary(interpreter, call, cell);
  constructCell(interpreter, cell, call.args, call);
  return loadCell(interpreter, cell);
}

function findOverloads(interpreter: Interpreter, call: Call, self: Cell | undefined): readonly FunctionDefinition[] {
  const { callee } = call;
  const { index, program } = interpreter.sketch;
  const initializer = callee.kind === "name" ? callee.variable?.initializer : undefined;
  if (initializer?.kind === "lambda") return [initializer.definition];
  const named = getCalleeName(call) ? index.getFunctions(getCalleeName(call)) : [];
  if (named.length === 0 || (named.length === 1 && !named[0]?.className && callee.kind === "name")) return named;
  const qualifier = callee.kind === "name" ? callee.qualifier : undefined;
  const selfClass = self?.type.kind === "class" ? self.type.name : undefined;
  for (const ancestor of getClassHierarchy(program, qualifier ?? selfClass)) {
    const methods = named.filter(({ className }) => className === ancestor);
    if (methods.length > 0) return methods;
  }
  if (callee.kind !== "name") return [];
  const from = interpreter.frame?.definition.scopePath ?? [];
  const isVisible = ({ className }: FunctionDefinition): boolean =>
    !className || qualifier !== undefined || from.includes(className);
  const visible = selectNearestDeclarations(named.filter(isVisible), qualifier, from);
  const sameFile = visible.filter(({ span }) => span.file === call.span.file);
  return [...sameFile, ...visible.filter((definition) => !sameFile.includes(definition))];
}

export function chooseOverload(
  definitions: readonly FunctionDefinition[],
  args: readonly CallArgument[],
): FunctionDefinition | undefined {
  if (definitions.length < 2) return definitions[0];
  const score = ({ parameters, isVariadic }: FunctionDefinition): number =>
    parameters.length < args.length && !isVariadic
      ? -Infinity
      : args.filter(({ value }, index) => matchesParameterType(value, parameters[index]?.type)).length -
        2 * parameters.slice(args.length).filter(({ initializer }) => !initializer).length;
  return definitions.reduce((best, definition) => (score(definition) > score(best) ? definition : best));
}

function matchesParameterType(value: Value, type: TypeSyntax | undefined): boolean {
  if (type?.kind === "reference") return matchesParameterType(value, type.to);
  if (type?.kind !== "name") {
    const to = type?.kind === "pointer" ? type.to : undefined;
    return (
      value.kind === "pointer" &&
      (value.asFlash === true) === (to?.kind === "name" && to.name === "__FlashStringHelper")
    );
  }
  if (value.kind === "number")
    return type.name === value.type.name || (value.type.isFloat && ["float", "double"].includes(type.name));
  return value.kind === "text" && type.name === "String";
}

/** Runs one of the sketch's own functions. A parameter with no argument is unknown. */
export function invokeFunction(
  interpreter: Interpreter,
  definition: FunctionDefinition,
  args: readonly CallArgument[],
  call: Call | undefined,
  self: Cell | undefined,
  prologue?: () => void,
): Value {
  const isRecursive = interpreter.frames.some((frame) => frame.definition === definition);
  if (isRecursive || interpreter.frames.length >= LIMITS.callDepth)
    return skipCall(interpreter, definition, args, call, isRecursive);
  const context = (interpreter.frame?.context ?? interpreter.rootContext).enter(call ?? definition);
  const run = (): readonly Outcome<Value>[] => {
    const argumentTextSpans = args.flatMap(({ value }) => getTextStartSpans(interpreter, value));
    return runBody(
      interpreter,
      {
        definition,
        call,
        self,
        argumentTextSpans,
        allocations: new Set(),
        context,
        pack: definition.isVariadic ? args.slice(definition.parameters.length) : undefined,
      },
      [interpreter.state],
      () => {
        definition.parameters.forEach((parameter, argumentIndex) => {
          const { initializer } = parameter;
          const argument = args[argumentIndex] ?? (initializer && evaluateArgument(interpreter, initializer));
          if (argument) bindArgument(interpreter, getVariableCell(interpreter, parameter), argument);
        });
        interpreter.libraryModel.onFunctionEntry(interpreter, definition, args);
        prologue?.();
      },
    );
  };
  return interpreter.fork(() => (call ? runWithSummaries(interpreter, context, args, self, run) : run()));
}

/** Runs a function that the core or a library calls. All states in `from` run together, so that they merge early. */
export function runEntryPoint(
  interpreter: Interpreter,
  definition: FunctionDefinition,
  from: readonly State[],
  prologue: () => void,
): State[] {
  const context = interpreter.rootContext.enter(definition);
  const frame: Frame = {
    definition,
    call: undefined,
    self: undefined,
    argumentTextSpans: [],
    allocations: new Set(),
    context,
  };
  return from.length > 0 ? runBody(interpreter, frame, from, prologue).map(({ state }) => state) : [];
}

function runBody(
  interpreter: Interpreter,
  frame: Frame,
  from: readonly State[],
  prologue: () => void,
): readonly Outcome<Value>[] {
  const { definition } = frame;
  if (!interpreter.facts.reachedFunctions.has(definition))
    interpreter.facts.reachedFunctions.set(definition, interpreter.entry);
  interpreter.frames.push(frame);
  const jumps: Jumps = { breaks: [], continues: [], returns: [] };
  const ends = executeStatement(interpreter, definition.body, interpreter.collectEndStates(from, prologue), jumps).map(
    (state) => ({
      result: UNKNOWN,
      state,
    }),
  );
  const finished = runDestructors(interpreter, definition, mergeOutcomes(interpreter, jumps.returns.concat(ends)));
  interpreter.frames.pop();
  const returned = finished.map(({ result, state }) => {
    interpreter.state = state;
    leaveFrame(interpreter, frame, result);
    return { result, state: interpreter.state };
  });
  return mergeOutcomes(interpreter, returned);
}

function runDestructors(
  interpreter: Interpreter,
  { locals }: FunctionDefinition,
  outcomes: readonly Outcome<Value>[],
): readonly Outcome<Value>[] {
  if (interpreter.sketch.program.classes.size === 0) return outcomes;
  return outcomes.flatMap(({ result, state }) =>
    interpreter.explore([state], () => {
      for (const local of locals)
        if (local.storage === "local") runDestructor(interpreter, getVariableCell(interpreter, local));
      return result;
    }),
  );
}

function getTextStartSpans(interpreter: Interpreter, value: Value): Frame["argumentTextSpans"] {
  const contents = value.kind === "pointer" ? getTargets(value).map((cell) => interpreter.read(cell)) : [value];
  return contents.flatMap((content) =>
    content.kind === "text" ? content.variants.flatMap((text) => text[0]?.span ?? []) : [],
  );
}
