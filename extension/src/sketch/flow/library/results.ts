// Models the connectors' methods that read a result.

import type { Call } from "../../syntax/ast";
import { getCalleeName } from "../../syntax/walk";
import type { Cell } from "../cell";
import type { SendCall } from "../facts";
import { readGhostSet, updateGhostSet } from "../ghost-fields";
import type { Interpreter } from "../interpreter";
import { freeNames, freeResult, freeRow } from "../lifetime";
import type { Reply } from "../result-facts";
import { createPointer, NULL, UNKNOWN, type Value } from "../values";
import type { LibraryCall } from "./library-call";
import { COUNT_METHODS, findRowLoop, recordFetch, recordResultAccess } from "./results/order";
import { createColumns, createRow } from "./results/row-values";
import { evaluateStreamedMethod } from "./results/streamed";
import { expectReply, getPendingReplies, NO_REPLY } from "./sending";

const READ_METHODS = ["get_columns", "get_next_row", "show_results"];
const BUFFERED_METHODS = [...READ_METHODS, "free_row_buffer", "free_columns_buffer", "clear_ok_packet", "read_packet"];

function getReplySends(replies: readonly Reply[]): SendCall[] {
  return [...new Set(replies.flatMap(({ send }) => send ?? []))];
}

/** Models the methods that read a result. `holder` is the cursor or the connection that they are called on. */
export function evaluateResultMethod(call: LibraryCall, connection: Cell, holder: Cell): Value | undefined {
  const { interpreter, name, receivers } = call;
  if (BUFFERED_METHODS.includes(name)) return evaluateBufferedMethod(call, connection, holder);
  if (COUNT_METHODS.includes(name)) {
    recordResultAccess(interpreter, interpreter.sketch.library.id === "bundled" ? connection : holder, call.call);
    return UNKNOWN;
  }
  return receivers.includes(holder)
    ? evaluateStreamedMethod(call, connection, getReplySends(getPendingReplies(interpreter, connection)))
    : undefined;
}

function evaluateBufferedMethod(call: LibraryCall, connection: Cell, holder: Cell): Value {
  const { interpreter, name, receivers } = call;
  const result = connection.getGhost("result");
  const replies = getPendingReplies(interpreter, connection);
  const sends = getReplySends(replies);
  const isCall = replies.some(({ kind }) => kind === "call");
  const isUnknown =
    replies.length === 0 ||
    replies.some(({ kind }) => kind === "unknown") ||
    interpreter.getTypeState(result) === "mixed";
  if (READ_METHODS.includes(name)) {
    for (const send of sends) {
      send.readsColumns = true;
      send.readsRows ||= name !== "get_columns";
    }
    recordResultAccess(interpreter, connection, call.call);
    checkNotReadAgain(interpreter, connection, call.call);
  }
  const finish = (): void => {
    interpreter.setTypeState(result, undefined);
    expectReply(interpreter, connection, NO_REPLY);
    updateGhostSet(interpreter, connection, "resultEnds", [call.call]);
  };
  switch (name) {
    case "get_columns":
      if (interpreter.getTypeState(result) === "columns" || isCall) interpreter.setTypeState(result, "rows");
      else if (!isUnknown && interpreter.getTypeState(result) !== "rows") return { ...NULL, nullFrom: call.call };
      for (const receiver of receivers) freeResult(interpreter, receiver, call.call.span);
      interpreter.write(result, replies.every(({ kind }) => kind === "one-row") ? createPointer(result) : NULL);
      return createColumns(interpreter, call.call, holder, sends);
    case "get_next_row": {
      if (interpreter.getTypeState(result) === "columns") {
        interpreter.reportOnPath({ kind: "columns-not-read", at: call.call });
        interpreter.setTypeState(result, "rows");
      }
      for (const receiver of receivers) freeRow(interpreter, receiver, call.call.span);
      // A stock library reads the final packet of a procedure as one more row.
      if (
        recordFetch(interpreter, connection, call.call, sends.length > 0) ||
        interpreter.getTypeState(result) === "trailer"
      )
        finish();
      const guaranteedRow = interpreter.read(result);
      interpreter.write(result, NULL);
      const isReading = interpreter.getTypeState(result) === "rows";
      const hasRow =
        (isReading && guaranteedRow.kind === "pointer" && !guaranteedRow.maybeNull) ||
        ((isReading || isUnknown) && interpreter.forkBoolean());
      if (hasRow) return createRow(interpreter, call.call, holder, sends);
      if (isReading && isCall) interpreter.setTypeState(result, "trailer");
      else if (isReading) finish();
      return { ...NULL, nullFrom: call.call };
    }
    case "free_row_buffer":
      freeRow(interpreter, holder, call.call.span);
      return UNKNOWN;
    case "free_columns_buffer":
      freeNames(interpreter, holder, call.call.span);
      return UNKNOWN;
    default:
      if (name === "show_results" || interpreter.getTypeState(result) === "trailer") finish();
      return UNKNOWN;
  }
}

/** The server sends a result once, so a stock library blocks when the sketch reads it again. */
function checkNotReadAgain(interpreter: Interpreter, connection: Cell, at: Call): void {
  const { index } = interpreter.sketch;
  const typeState = interpreter.getTypeState(connection.getGhost("result"));
  // Paths on which the query failed are merged with these, so only an end that unconditionally precedes `at` counts.
  const comesFirst = (end: Call): boolean => {
    const last = getCalleeName(end) === "show_results" ? index.findEnclosingStatement(end) : findRowLoop(index, end);
    if (!last || last.span.end > at.span.start || index.findEnclosingFunction(last) !== index.findEnclosingFunction(at))
      return false;
    const ancestors = index.getAncestors(at);
    // A loop that declares its row variable is wrapped in a block.
    return index.getAncestors(last).every((node) => node === last || node.kind === "block" || ancestors.includes(node));
  };
  const hasEnded = typeState === undefined && readGhostSet(interpreter, connection, "resultEnds").some(comesFirst);
  if (hasEnded || (getCalleeName(at) !== "get_next_row" && (typeState === "rows" || typeState === "trailer")))
    interpreter.reportOnPath({ kind: "read-again", at, hasEnded: typeState !== "rows" });
}

/**
 * Reports `cursor->` on a pointer that holds no cursor on this path. `cursor` is then the pointer's unknown pointee.
 */
export function checkCursorIsSet({ interpreter, call }: LibraryCall, cursor: Cell, connection: Cell): void {
  const pointer = cursor.origin.parent;
  if (!pointer || !cursor.isUnknownPointee || call.callee.kind !== "member" || !interpreter.knowsHistory) return;
  const { storage, variable } = pointer.origin;
  const value =
    interpreter.readIfWritten(pointer) ??
    (variable?.storage === "local" && storage === "local" ? NULL : pointer.initial);
  // After a failed login, the failure is the cause to report.
  const isExplained =
    interpreter.getTypeState(connection) === "failed" &&
    variable &&
    interpreter.sketch.index.getAssignments(variable).length > 0;
  if (value.kind === "pointer" && value.targets.length === 0 && !isExplained)
    interpreter.facts.reportDefect({ kind: "cursor-not-set", at: call.callee.object, pointer });
}
