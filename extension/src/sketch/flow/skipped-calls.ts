import { LIMITS } from "../limits";
import type { Call, FunctionDefinition, Name, Variable } from "../syntax/ast";
import type { ProgramIndex } from "../syntax/program-index";
import { getCalleeName, walkAst } from "../syntax/walk";
import type { CallArgument } from "./calls";
import { type Cell, createUnknownValue } from "./cell";
import { usesConnection } from "./connection-control";
import type { Interpreter } from "./interpreter";
import { getLValueCells } from "./lvalues";
import { invalidateCell } from "./memory-access";
import { isTextType } from "./types";
import type { Value } from "./values";
import { getVariableCell, resolveType } from "./variables";

const WRITES_FIRST_ARGUMENT = /^(str[nl]?(cpy|cat)|v?sn?printf|memcpy)(_P)?$/;
const writtenGlobalsByFunction = new WeakMap<FunctionDefinition, readonly Variable[]>();

/** Replaces a call that is recursive or too deep: its result, and each text that it can write, become unknown. */
export function skipCall(
  interpreter: Interpreter,
  definition: FunctionDefinition,
  args: readonly CallArgument[],
  call: Call | undefined,
  isRecursive: boolean,
): Value {
  const { index } = interpreter.sketch;
  const { name, nameSpan } = definition;
  const span = call?.span ?? nameSpan;
  if (!isRecursive) interpreter.reportLimit(`${name}() is more than ${LIMITS.callDepth} calls deep`, span);
  else if (call) interpreter.recursiveCalls.add(call);
  if (isRecursive && usesConnection(index, definition.body))
    interpreter.unfollowed ??= { what: "A recursive use of the connection", span };

  const globals = writtenGlobalsByFunction.get(definition) ?? findWrittenGlobals(index, definition);
  writtenGlobalsByFunction.set(definition, globals);
  for (const cell of [
    ...findWritableCells(definition, args),
    ...globals.map((each) => getVariableCell(interpreter, each)),
  ]) {
    if (!isTextType(cell.type) || cell.origin.storage === "literal") continue;
    invalidateCell(interpreter, cell);
    interpreter.facts.buffersWrittenAtUnknownOffset.add(cell);
  }
  return createUnknownValue({ type: resolveType(interpreter, definition.returns), name: `${name}()`, span: nameSpan });
}

function findWritableCells({ parameters }: FunctionDefinition, args: readonly CallArgument[]): readonly Cell[] {
  return args.flatMap(({ value, lvalue }, argumentIndex) => {
    const parameter = parameters[argumentIndex];
    if (parameter?.isConst) return [];
    return value.kind === "pointer"
      ? value.targets
      : parameter?.type.kind === "reference"
        ? getLValueCells(lvalue)
        : [];
  });
}

/** The globals that `root`, or a function that it calls, assigns or appends to. */
function findWrittenGlobals(index: ProgramIndex, root: FunctionDefinition): Variable[] {
  const variables = new Set<Variable>();
  const definitions = new Set([root]);
  for (const { body } of definitions) {
    walkAst(body, (node) => {
      if (node.kind === "call") for (const callee of index.getFunctions(getCalleeName(node))) definitions.add(callee);
      if (node.kind === "name" && node.variable?.storage === "global" && isWrite(index, node))
        variables.add(node.variable);
    });
  }
  return [...variables];
}

function isWrite(index: ProgramIndex, use: Name): boolean {
  const parent = index.getParent(use);
  if (parent?.kind === "assign") return parent.target === use;
  if (parent?.kind === "member") return parent.name === "concat" || parent.name === "append";
  return parent?.kind === "call" && parent.args[0] === use && WRITES_FIRST_ARGUMENT.test(getCalleeName(parent));
}
