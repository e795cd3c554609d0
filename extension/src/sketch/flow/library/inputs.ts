// Models the sources of untrusted input.

import { INPUT_SOURCES } from "../../../targets/devices/inputs";
import type { FunctionDefinition } from "../../syntax/ast";
import { findPassedFunctions } from "../../syntax/passed-functions";
import { getReceiverName } from "../../syntax/walk";
import { createTextPlaceholder } from "../cell";
import type { Interpreter, InterpreterInput } from "../interpreter";
import { createTemporary, getUnknownPointee, invalidateCell } from "../memory-access";
import { createNumber, createPointer, createTextValue, createUnknownNumber, UNKNOWN, type Value } from "../values";
import { getVariableCell } from "../variables";
import { getTextCells, isSanitizer } from "./input-validation";
import { getReceiverClass, type LibraryCall, lookUpEntry } from "./library-call";

export function evaluateInputMethod(call: LibraryCall): Value | undefined {
  const { interpreter, name, args } = call;
  const { types, frame } = interpreter;
  const className = getReceiverClass(call) || getReceiverName(call.call);
  const source = INPUT_SOURCES.find(({ classes }) => classes.test(className));
  if (!source) return undefined;
  const taintSource = frame && isSanitizer(frame.definition) ? undefined : source.origin;
  if (source.returns?.test(name))
    return createTextValue([
      createTextPlaceholder(interpreter.getLabel(call.call.span), call.call.span, Infinity, taintSource),
    ]);
  const inner = lookUpEntry(source.leadsTo ?? {}, name);
  if (inner)
    return {
      ...createPointer(createTemporary(interpreter, call.call, { kind: "class", name: inner }, UNKNOWN)),
      maybeNull: true,
    };
  if (name === "parseInt") return createNumber(types.long, types.long.min, types.long.max);
  if (name === "parseFloat") return createUnknownNumber(types.float);
  if (!source.reads?.test(name)) return undefined;
  if (args.length === 0) return { ...createNumber(types.int, -1, 255), taintSource };
  for (const [argumentIndex, argument] of args.entries()) {
    const isData = (source.buffer ?? argumentIndex) === argumentIndex;
    for (const cell of getTextCells(argument)) invalidateCell(interpreter, cell, isData ? taintSource : undefined);
  }
  return UNKNOWN;
}

/**
 * Taints the payload of a library callback, as for MQTT, WebSockets and ESP-NOW. The payload is the last byte pointer
 * parameter, if it follows a topic or an address, or is followed by a length.
 */
export function taintCallbackPayload(interpreter: Interpreter, definition: FunctionDefinition): void {
  const cells = definition.parameters.map((parameter) => getVariableCell(interpreter, parameter));
  const pointers = cells.filter(
    ({ type }) => type.kind === "pointer" && type.to.kind === "number" && type.to.bytes === 1,
  );
  const payload = pointers.at(-1);
  if (payload?.type.kind !== "pointer") return;
  const next = cells[cells.indexOf(payload) + 1]?.type;
  const hasLength = next?.kind === "number" && !next.isFloat && next.bytes > 1;
  if ((hasLength || pointers.length > 1) && isPassedToLibrary(interpreter.sketch, definition))
    invalidateCell(
      interpreter,
      getUnknownPointee(payload, payload.type.to),
      isSanitizer(definition) ? undefined : "the network",
    );
}

function isPassedToLibrary({ index, program }: InterpreterInput, definition: FunctionDefinition): boolean {
  const callArguments = index
    .getCalls(...index.getCalledNames().filter((name) => index.getFunctions(name).length === 0))
    .flatMap(({ args }) => args);
  const constructorArguments = program.globals.flatMap(({ type, initializer }) =>
    type.kind === "name" && !program.classes.has(type.name) && initializer?.kind === "list" ? initializer.items : [],
  );
  return [...callArguments, ...constructorArguments].some((argument) =>
    findPassedFunctions(index, argument).includes(definition),
  );
}
