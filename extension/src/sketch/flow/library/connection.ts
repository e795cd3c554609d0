// Models the construction, login and closing of connections, and dispatches the connectors' methods.

import { getClassRole, QUEUE_CLASS } from "../../../targets/classes";
import { looksLikeSql } from "../../string-template";
import type { Call, Expression } from "../../syntax/ast";
import type { CallArgument } from "../calls";
import type { Cell } from "../cell";
import { checkInScope } from "../dangling-pointers";
import type { Interpreter } from "../interpreter";
import { joinValues } from "../join";
import { addLeakCandidate, freeResult, recordConnectionEnd, transferOwnership } from "../lifetime";
import { getLValueCells } from "../lvalues";
import { invalidateCell } from "../memory-access";
import { toText } from "../to-text";
import { isTextType } from "../types";
import { createNumber, createPointer, getTargets, UNKNOWN, type Value } from "../values";
import { toAddress } from "./address";
import { getReceiverClass, type LibraryCall } from "./library-call";
import { applyLoginSetting, findLoginSettingSlot, recordLoginSettings, resetLoginSettings } from "./login-settings";
import { checkCursorIsSet, evaluateResultMethod } from "./results";
import { evaluateSend, SENDING_METHODS } from "./sending";
import { beginSession } from "./sessions";
import { findClientArgument, reclaimClient, recordClientUser } from "./shared-client";

function getCellRole({ type }: Cell): string | undefined {
  return type.kind === "class" ? getClassRole(type.name) : undefined;
}

export function constructConnectorObject(
  interpreter: Interpreter,
  cell: Cell,
  args: readonly CallArgument[],
  at: Expression | undefined,
): void {
  const role = getCellRole(cell);
  const [first] = args;
  const isQueue = cell.type.kind === "class" && cell.type.name === QUEUE_CLASS;
  if (!role && !isQueue && first) transferOwnership(interpreter, first);
  if (!role && cell.type.kind === "class") recordClientUser(interpreter, cell, cell.type.name, args);
  if (role === "cursor" || isQueue) {
    const [connection] = getTargets(first?.value);
    interpreter.write(
      cell.getGhost("connection"),
      connection ? createPointer(resolveConnection(interpreter, connection)) : UNKNOWN,
    );
  } else if (role === "connection") {
    interpreter.connections.add(cell);
    // In a loop, the object of the previous iteration has been destroyed.
    if (cell.origin.storage === "local") recordConnectionEnd(interpreter, cell);
    resetConnection(interpreter, cell, undefined);
    resetLoginSettings(interpreter, cell);
    interpreter.write(cell.getGhost("connection"), createPointer(cell));
    const creationSite = cell.origin.variable ?? at;
    if (cell.origin.storage !== "global" && creationSite)
      addLeakCandidate(interpreter, { kind: "connection-made", at: creationSite, cell });
    if (!first) return;
    interpreter.facts.clients.set(first.at, first.value);
    interpreter.write(cell.getGhost("client"), first.value);
    const client = findClientArgument(first);
    if (client) interpreter.facts.connections.clientByConnection.set(cell, client);
  }
}

export function recordConnectionCopy(interpreter: Interpreter, source: Cell, at: Expression): void {
  if (getCellRole(source) === "connection" && source.origin.variable)
    addLeakCandidate(interpreter, { kind: "connection-copied", at, cell: source });
}

/** The connection that a cursor uses, or that a connection is a copy of. */
export function resolveConnection(interpreter: Interpreter, cell: Cell): Cell {
  const targets = getTargets(interpreter.read(cell.getGhost("connection")));
  if (targets.length === 1) return targets[0] as Cell;
  const [only] = interpreter.connections;
  return only && interpreter.connections.size === 1 ? only : cell;
}

/** Models `connected()`. It forks, since an open connection may have dropped. */
export function isStillConnected(interpreter: Interpreter, connection: Cell): boolean {
  const typeState = interpreter.getTypeState(connection);
  if (typeState !== "open" && typeState !== "mixed" && interpreter.knowsHistory) return false;
  const isOpen = interpreter.forkBoolean();
  if (isOpen) interpreter.setTypeState(connection, "open");
  else resetConnection(interpreter, connection, undefined);
  return isOpen;
}

export function closeConnection(interpreter: Interpreter, connection: Cell, call: Call): void {
  reclaimClient(interpreter, connection, "close");
  if (interpreter.getTypeState(connection) === "open" && interpreter.knowsHistory)
    interpreter.facts.connections.closes.set(call, { connection, entry: interpreter.entry });
  // Closing after a failed login changes nothing, and `failed` gives the better message.
  if (interpreter.getTypeState(connection) !== "failed") resetConnection(interpreter, connection, "closed");
}

function resetConnection(
  interpreter: Interpreter,
  connection: Cell,
  typeState: "open" | "failed" | "closed" | undefined,
): void {
  interpreter.setTypeState(connection, typeState);
  interpreter.setTypeState(connection.getGhost("result"), undefined);
  interpreter.write(connection.getGhost("sessions"), undefined);
  interpreter.write(connection.getGhost("uncertain"), undefined);
  interpreter.write(connection.getGhost("database"), typeState === "open" ? UNKNOWN : undefined);
}

export function evaluateConnectorMethod(call: LibraryCall): Value | undefined {
  const { interpreter, name, args, receivers } = call;
  const [holder] = receivers;
  const role = getClassRole(getReceiverClass(call));
  if (!holder || !role) return evaluateUntrackedCursorMethod(call);
  const connection = resolveConnection(interpreter, holder);
  if (role === "cursor") checkCursorIsSet(call, holder, connection);
  recordConnectorCall(call);
  if (SENDING_METHODS.has(name)) return evaluateSend(call, connection);
  const slot = findLoginSettingSlot(name);
  if (slot) {
    const takesText = name === "pin_server_key" || name === "pin_server_certificate";
    applyLoginSetting(call, connection, slot, takesText && args[0] ? asText(interpreter, args[0]) : undefined);
    return UNKNOWN;
  }
  switch (name) {
    case "connect":
    case "mysql_connect":
      return createNumber(interpreter.types.bool, Number(evaluateLogin(call, connection)));
    case "connectNonBlocking":
      return createNumber(interpreter.types.int, Number(!evaluateLogin(call, connection)));
    case "connected":
    case "is_connected":
    case "ping":
      reclaimClient(interpreter, connection, "test");
      return createNumber(interpreter.types.bool, Number(isStillConnected(interpreter, connection)));
    case "close":
    case "disconnect":
      if (role === "connection") closeConnection(interpreter, connection, call.call);
      else for (const receiver of receivers) freeResult(interpreter, receiver, call.call.span);
      return UNKNOWN;
    case "read_column_name":
    case "error_text":
      for (const { value, lvalue } of args.slice(0, 1))
        for (const cell of value.kind === "pointer" ? value.targets : getLValueCells(lvalue))
          invalidateCell(interpreter, cell);
      return UNKNOWN;
    default:
      return evaluateResultMethod(call, connection, holder) ?? UNKNOWN;
  }
}

function recordConnectorCall(call: LibraryCall): void {
  const { calls } = call.interpreter.facts.connections;
  if (calls.has(call.call)) return;
  const args = call.args.map(({ value }) => {
    if (value.kind === "text") return "String";
    return value.kind === "pointer" && value.targets.some(({ type }) => isTextType(type)) ? "chars" : "other";
  });
  calls.set(call.call, { className: getReceiverClass(call), args });
}

/**
 * A cursor behind a smart pointer, or declared in a missing file, is recognized by the methods that are called on it.
 */
function evaluateUntrackedCursorMethod(call: LibraryCall): Value | undefined {
  const {
    interpreter,
    name,
    args: [first],
  } = call;
  const [connection] = interpreter.connections;
  if (!connection || interpreter.connections.size > 1) return undefined;
  if (name !== "execute") return evaluateResultMethod(call, connection, connection);
  const texts = first?.value.kind === "pointer" ? first.value.targets.map((cell) => interpreter.read(cell)) : [];
  return texts.some((text) => text.kind === "text" && text.variants.some(looksLikeSql))
    ? evaluateSend(call, connection)
    : undefined;
}

function asText(interpreter: Interpreter, { value, at }: CallArgument): Value {
  return value.kind === "unknown" ? value : { kind: "text", variants: toText(interpreter, value, at) };
}

export function recordLogin({ interpreter, call, args }: LibraryCall, connection: Cell): void {
  const values = args.map((argument, argumentIndex) => {
    const { value, at } = argument;
    if (argumentIndex === 0) return toAddress(interpreter, [value], at);
    if (argumentIndex === 1) return value;
    return value.kind === "pointer" && value.targets.length === 0 ? undefined : asText(interpreter, argument);
  });
  const login = interpreter.facts.logins.get(call) ?? { call, connection, values, entries: new Set() };
  // Unreached code must not widen the values of a real path.
  if (interpreter.entry !== "unreached")
    login.values = login.values.map((known, argumentIndex) =>
      known && values[argumentIndex] ? joinValues(known, values[argumentIndex]) : known,
    );
  login.entries.add(interpreter.entry);
  interpreter.facts.logins.set(call, login);
}

function evaluateLogin(libraryCall: LibraryCall, connection: Cell): boolean {
  const { interpreter, call } = libraryCall;
  recordLogin(libraryCall, connection);
  recordLoginSettings(interpreter, connection, call);
  if (interpreter.getTypeState(connection) === "open" && interpreter.knowsHistory)
    addLeakCandidate(interpreter, { kind: "connection-reopened", at: call, cell: connection });
  reclaimClient(interpreter, connection, "log-in");
  checkInScope(interpreter, getTargets(interpreter.read(connection.getGhost("client"))), call);
  const succeeds = interpreter.forkBoolean();
  resetConnection(interpreter, connection, succeeds ? "open" : "failed");
  if (succeeds) beginSession(interpreter, call, connection);
  return succeeds;
}
