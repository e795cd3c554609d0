// The bundled library's MySQL_Queue: begin() names a login and a statement, which add() and send() then use.
import { QUEUE_CLASS } from "../../../targets/classes";
import type { Span } from "../../source";
import type { Placeholder } from "../../string-template";
import type { CallArgument } from "../calls";
import { type Cell, createTextPlaceholder } from "../cell";
import { createNumber, UNKNOWN, type Value } from "../values";
import { recordLogin, resolveConnection } from "./connection";
import { getReceiverClass, type LibraryCall } from "./library-call";
import { recordLoginSettings } from "./login-settings";
import { sendQueued } from "./sending";

const LOGIN_ARGUMENTS = 5;
const NUMBER_DIGITS = 19;
const TIME_BYTES = "FROM_UNIXTIME(@@timestamp-4294967295e-3)".length;

export function evaluateQueueMethod(call: LibraryCall): Value | undefined {
  const { interpreter, name, args, receivers } = call;
  const [queue] = receivers;
  if (!queue || getReceiverClass(call) !== QUEUE_CLASS) return undefined;
  const connection = resolveConnection(interpreter, queue);
  if (name === "begin") {
    recordLogin({ ...call, args: args.slice(0, LOGIN_ARGUMENTS) }, connection);
    interpreter.facts.queueBegins.set(queue, { call: call.call, statement: args[LOGIN_ARGUMENTS] });
    return UNKNOWN;
  }
  if (name === "add" || name === "send") {
    drainQueue(call, queue, connection, name === "add" ? args : undefined);
    return createNumber(interpreter.types.bool, 0, 1);
  }
  return UNKNOWN;
}

function drainQueue(
  call: LibraryCall,
  queue: Cell,
  connection: Cell,
  values: readonly CallArgument[] | undefined,
): void {
  const { interpreter } = call;
  const { facts } = interpreter;
  const begin = facts.queueBegins.get(queue);
  facts.queueSends.set(call.call, queue);
  if (!begin) return;
  // The queue logs in wherever it sends, so afterwards the connection may be open.
  facts.logins.get(begin.call)?.entries.add(interpreter.entry);
  recordLoginSettings(interpreter, connection, begin.call);
  interpreter.setTypeState(connection, "mixed");
  if (values && begin.statement)
    sendQueued(call, connection, begin.statement, createQueuePlaceholders(call.call.span), values);
}

function createQueuePlaceholders(span: Span): Placeholder[] {
  const digits = { minBytes: NUMBER_DIGITS, maxBytes: NUMBER_DIGITS };
  return [
    { kind: "placeholder", type: "integer", label: "the reading's number", span, ...digits },
    createTextPlaceholder("the reading's time", span, TIME_BYTES),
  ];
}
