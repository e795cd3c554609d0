// The bundled library's `next_row()` and `read()`, which take the values of a row from left to right.

import type { Cell } from "../../cell";
import type { SendCall } from "../../facts";
import { getLValueCells } from "../../lvalues";
import { invalidateCell } from "../../memory-access";
import { createNumber, getConstant, UNKNOWN, type Value } from "../../values";
import type { LibraryCall } from "../library-call";
import { BEFORE_ROWS, recordFetch, recordResultAccess } from "./order";

/** `sends` are the statements whose result may be open. */
export function evaluateStreamedMethod(
  call: LibraryCall,
  connection: Cell,
  sends: readonly SendCall[],
): Value | undefined {
  const { interpreter, name, args } = call;
  const { results } = interpreter.facts;
  const [first, second] = args;
  const ghost = connection.getGhost("columnIndex");
  const columnIndex = getConstant(interpreter.read(ghost));
  const moveTo = (next: number | undefined): void =>
    interpreter.write(ghost, next === undefined ? UNKNOWN : createNumber(interpreter.types.int, next));
  const isInRow = columnIndex !== undefined && columnIndex !== BEFORE_ROWS && interpreter.followsPaths;
  const column = results.internColumn(sends, isInRow ? columnIndex : undefined);
  const cells = first?.value.kind === "pointer" ? first.value.targets : first ? getLValueCells(first.lvalue) : [];
  switch (name) {
    case "next_row": {
      recordResultAccess(interpreter, connection, call.call);
      moveTo(0);
      const isInterrupted = recordFetch(interpreter, connection, call.call, sends.length > 0);
      // The path without an interrupting query has already covered the rest of the loop.
      return createNumber(interpreter.types.bool, 0, isInterrupted ? 0 : 1);
    }
    case "next_result":
      moveTo(undefined);
      return UNKNOWN;
    case "column_count":
      for (const send of sends) results.sendsWithColumnCountRead.add(send);
      return UNKNOWN;
    case "is_null":
      results.recordUse(first ? results.internColumn(sends, getConstant(first.value)) : column, call.call, {
        kind: "is-null",
      });
      return UNKNOWN;
    case "value_length":
      results.recordUse(column, call.call, { kind: "measured" });
      return UNKNOWN;
    case "read":
    case "skip":
    case "read_part": {
      const [send] = sends;
      const [into] = cells.length === 1 ? cells : [];
      recordResultAccess(interpreter, connection, call.call);
      if (columnIndex === BEFORE_ROWS && send)
        interpreter.reportOnPath({ kind: "read-without-row", at: call.call, send });
      const isWhole = name === "read" && (first?.value.kind !== "pointer" || first.value.offset === 0);
      const size = second && (getConstant(second.value) ?? Infinity);
      results.recordUse(column, call.call, { kind: "read", type: isWhole ? into?.type : undefined, into, size });
      moveTo(isInRow && name !== "read_part" ? columnIndex + 1 : undefined);
      for (const cell of cells) invalidateCell(interpreter, cell);
      return UNKNOWN;
    }
    default:
      return undefined;
  }
}
