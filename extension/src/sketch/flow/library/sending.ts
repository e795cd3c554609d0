// Models the connectors' methods that send a statement.

import { hasOneRow } from "../../../sql/resolve/row-count";
import { tokenizeSql } from "../../../sql/tokens";
import { STREAMED_FLOAT_BYTES } from "../../../targets/libraries";
import { canBeNan } from "../../sensor-read";
import { toSpanKey } from "../../source";
import { renderSql } from "../../sql/rendered";
import {
  getMaxBytes,
  getMinBytes,
  type LiteralPart,
  type Placeholder,
  renderText,
  type StringTemplate,
} from "../../string-template";
import type { Call } from "../../syntax/ast";
import { getTruthValue } from "../arithmetic";
import type { CallArgument } from "../calls";
import { type Cell, createTextPlaceholder } from "../cell";
import { recordUncertainSend } from "../connection-taint";
import type { SendCall } from "../facts";
import { readGhostSet, writeGhostSet } from "../ghost-fields";
import type { Interpreter } from "../interpreter";
import { getLValueCells } from "../lvalues";
import type { Reply } from "../result-facts";
import { createNumberPlaceholder, getSingleText, type TextRead, toText } from "../to-text";
import { createNumber, createTextValue, getTargets, NO_TYPICAL_VALUES, UNKNOWN, type Value } from "../values";
import { collectExamples, concatVariants, joinVariants, type Variants } from "../variants";
import type { LibraryCall } from "./library-call";
import { recordStatementOrder } from "./results/order";
import { recordSessionSend } from "./sessions";

export const SENDING_METHODS: ReadonlySet<string> = new Set([
  "execute",
  "cmd_query",
  "cmd_query_P",
  "query",
  "query_P",
]);

export const NO_REPLY: Reply = { send: undefined, kind: "none" };
const repliesBySend = new WeakMap<SendCall, Map<string, Reply>>();

export function evaluateSend(call: LibraryCall, connection: Cell): Value {
  const { interpreter, name, args } = call;
  const [first, ...rest] = args;
  if (!first) return UNKNOWN;
  const isStreamed = name.startsWith("query");
  const isFlashRequested =
    name.endsWith("_P") || (name === "execute" && rest[0] !== undefined && getTruthValue(rest[0].value));
  const takesFlashType = name === "query" || (name === "execute" && interpreter.sketch.library.id === "bundled");
  const from: TextRead["from"] = isFlashRequested ? "flash" : takesFlashType ? "by-type" : "ram";
  // If the PROGMEM flag is unknown, assume that it matches where the text is stored.
  const pointer =
    isFlashRequested === undefined && first.value.kind === "pointer"
      ? { ...first.value, asFlash: first.value.targets[0]?.origin.inFlash }
      : first.value;
  const texts = toText(interpreter, pointer, first.at, {
    from: isFlashRequested === undefined ? "by-type" : from,
    call: call.call,
  });
  const variants = isStreamed ? texts.flatMap((text) => bindParameters(call, text, rest)) : texts;
  const record = recordSend(call, connection, variants, isStreamed);
  recordSessionSend(interpreter, connection, record);
  recordUncertainSend(interpreter, connection, call.call);
  for (const cell of first.value.kind === "text" ? getLValueCells(first.lvalue) : getTargets(first.value))
    record.sources.add(cell);

  const { bool } = interpreter.types;
  const typeState = interpreter.getTypeState(connection);
  const result = connection.getGhost("result");
  const left = interpreter.getTypeState(result);
  const earlier = left && getPendingReplies(interpreter, connection).find((reply) => reply.send)?.send;
  if (earlier && (left === "columns" || left === "rows" || left === "trailer")) {
    interpreter.reportOnPath({ kind: "unread-rows", at: earlier.call, next: call.call, left });
  }
  interpreter.setTypeState(result, undefined);
  const reply = predictReply(interpreter, record, variants, connection);
  expectReply(interpreter, connection, reply);
  recordStatementOrder(interpreter, connection, call.receivers[0] ?? connection, record, reply !== NO_REPLY);
  if (typeState === "failed" || typeState === "closed") {
    if (interpreter.knowsHistory)
      interpreter.facts.reportDefect({ kind: "query-without-connection", at: call.call, connection, after: typeState });
    // Continue as if connected, so that one cause gives one diagnostic.
    interpreter.setTypeState(connection, undefined);
  }
  if (isStreamed || (reply.kind !== "rows" && reply.kind !== "one-row")) {
    return {
      ...createNumber(bool, 0, 1),
      cmdQueryCall: name.startsWith("cmd_") && reply.kind === "none" ? call.call : undefined,
    };
  }
  const succeeds = interpreter.forkBoolean();
  if (succeeds) interpreter.setTypeState(result, "columns");
  else expectReply(interpreter, connection, NO_REPLY);
  return createNumber(bool, Number(succeeds));
}

/** Sends a queue's statement. The queue's `own` values are bound before the `values` of the reading. */
export function sendQueued(
  call: LibraryCall,
  connection: Cell,
  statement: CallArgument,
  own: readonly Placeholder[],
  values: readonly CallArgument[],
): void {
  const { interpreter } = call;
  const texts = toText(interpreter, statement.value, statement.at, { from: "by-type", call: call.call });
  const variants = texts.flatMap((text) => bindParameters(call, text, values, own));
  const record = recordSend(call, connection, variants, true);
  for (const cell of getTargets(statement.value)) record.sources.add(cell);
  interpreter.setTypeState(connection.getGhost("result"), undefined);
  expectReply(interpreter, connection, NO_REPLY);
}

export function expectReply(interpreter: Interpreter, connection: Cell, reply: Reply): void {
  writeGhostSet(interpreter, connection, "replies", [reply]);
}

export function getPendingReplies(interpreter: Interpreter, connection: Cell): readonly Reply[] {
  return readGhostSet(interpreter, connection, "replies");
}

function recordSend(
  { interpreter, call }: LibraryCall,
  connection: Cell,
  variants: Variants,
  isStreamed: boolean,
): SendCall {
  const site = findSendSite(interpreter, call, variants);
  const key = `${toSpanKey(call.span)} ${toSpanKey(site.span)}`;
  const database = interpreter.read(connection.getGhost("database"));
  const name = database.kind === "text" ? getSingleText(database.variants) : undefined;
  const usedDatabase = name === undefined ? undefined : ({ known: true, value: name, span: site.span } as const);
  const stack = interpreter.frames.map(({ definition }) => definition);
  const record = interpreter.facts.sends.get(key) ?? {
    call,
    site,
    connection,
    isStreamed,
    variants,
    usedDatabase,
    stack,
    sources: new Set(),
    entries: new Set(),
    readsColumns: false,
    readsRows: false,
  };
  if (interpreter.entry === "unreached" && record.entries.size > 0 && !record.entries.has("unreached")) return record;
  record.variants = joinVariants(record.variants, variants);
  if (interpreter.getTypeState(connection) === "open") record.usedDatabase = usedDatabase;
  if (stack.length > record.stack.length) record.stack = stack;
  record.entries.add(interpreter.entry);
  interpreter.facts.sends.set(key, record);
  interpreter.facts.sendingCalls.add(call);
  return record;
}

/**
 * A function that receives its SQL as an argument sends many statements. Each is attributed to the call that passed it.
 */
function findSendSite(interpreter: Interpreter, call: Call, variants: Variants): Call {
  const startSpans = variants.flatMap((text) => text[0]?.span ?? []);
  let site = call;
  for (const frame of interpreter.frames.toReversed()) {
    if (!frame.call || !startSpans.some((span) => frame.argumentTextSpans.includes(span))) break;
    site = frame.call;
  }
  return site;
}

function predictReply(interpreter: Interpreter, record: SendCall, variants: Variants, connection: Cell): Reply {
  const replies = repliesBySend.get(record) ?? new Map<string, Reply>();
  repliesBySend.set(record, replies);
  const kinds = new Set(
    variants.filter((text) => text.length > 0).map((text) => classifyReply(interpreter, text, connection)),
  );
  const [only = "unknown", ...others] = kinds;
  const mixed = [...kinds].every((each) => each.includes("row")) ? "rows" : "unknown";
  const kind = others.length === 0 ? only : mixed;
  if (kind === "none") return NO_REPLY;
  const reply = replies.get(kind) ?? { send: record, kind };
  replies.set(kind, reply);
  return reply;
}

function classifyReply(interpreter: Interpreter, text: StringTemplate, connection: Cell): Reply["kind"] {
  const [start] = text;
  if (start?.kind !== "literal") return "unknown";
  const [statement] = renderSql(text).statements;
  if (!statement || statement.kind === "other") return "unknown";
  if (statement.kind === "use") {
    const name = statement.usedDatabase;
    const isWhole = name !== undefined && text.every(({ kind }) => kind === "literal");
    interpreter.write(
      connection.getGhost("database"),
      isWhole ? createTextValue([{ kind: "literal", text: name, span: start.span }]) : UNKNOWN,
    );
  }
  if (statement.kind === "call") return "call";
  if (!statement.returnsRows) return "none";
  return hasOneRow(statement) ? "one-row" : "rows";
}

/** Binds the values of the bundled library's `query()` to each `?`. */
function bindParameters(
  { interpreter, call }: LibraryCall,
  text: StringTemplate,
  values: readonly CallArgument[],
  own: readonly Placeholder[] = [],
): Variants {
  const pending = [...own, ...values.map((value) => createParameterPlaceholder(interpreter, value))];
  const marks = new Set(
    tokenizeSql(renderText(text, () => ""))
      .filter((token) => token.text === "?")
      .map(({ start }) => start),
  );
  if (marks.size !== pending.length && text.every(({ kind }) => kind === "literal")) {
    interpreter.facts.reportDefect({ kind: "parameter-count", at: call, marks: marks.size, values: values.length });
  }
  let variants: Variants = [[]];
  let base = 0;
  for (const part of text) {
    let start = 0;
    if (part.kind === "literal") {
      for (const mark of [...marks]
        .map((offset) => offset - base)
        .filter((offset) => offset >= 0 && offset < part.text.length)) {
        const placeholder = pending.shift() ?? createTextPlaceholder("?", call.span, Infinity);
        variants = concatVariants(variants, [[sliceLiteral(part, start, mark), { ...placeholder, isParameter: true }]]);
        start = mark + 1;
      }
      base += part.text.length;
    }
    variants = concatVariants(variants, [[part.kind === "literal" ? sliceLiteral(part, start) : part]]);
  }
  return variants;
}

function sliceLiteral(part: LiteralPart, start: number, end?: number): LiteralPart {
  return {
    ...part,
    text: part.text.slice(start, end),
    trace: part.trace && { ...part.trace, offset: part.trace.offset + start },
  };
}

/** The library quotes and escapes text and sends NaN as NULL, so the placeholder has no taint and no NaN. */
function createParameterPlaceholder(interpreter: Interpreter, { value, at }: CallArgument): Placeholder {
  if (value.kind === "number" && value.type.name !== "char") {
    const { isFloat, bytes } = value.type;
    const placeholder = createNumberPlaceholder(interpreter, value, at, at, isFloat ? { decimals: 2 } : {});
    return {
      ...placeholder,
      trace: {
        typicalValues: value.isTypeRangeOnly ? NO_TYPICAL_VALUES : placeholder.trace?.typicalValues,
        sensorRead: canBeNan(value.sensorRead) ? undefined : value.sensorRead,
      },
      ...(isFloat && {
        minBytes: 1,
        maxBytes: STREAMED_FLOAT_BYTES[bytes === 8 ? 8 : 4],
        assumption: undefined,
        example: undefined,
      }),
    };
  }
  const variants = toText(interpreter, value, at);
  const placeholder = createTextPlaceholder(
    interpreter.getLabel(at.span),
    at.span,
    2 + 2 * Math.max(...variants.map(getMaxBytes)),
  );
  return { ...placeholder, minBytes: 2 + Math.min(...variants.map(getMinBytes)), ...collectExamples(variants) };
}
