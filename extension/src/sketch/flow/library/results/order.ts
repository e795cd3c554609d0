// Tracks which statement each result access follows, and whether another query is sent between two fetches.

import type { Call, Loop } from "../../../syntax/ast";
import type { ProgramIndex } from "../../../syntax/program-index";
import { hasMatchingNode } from "../../../syntax/walk";
import type { Cell } from "../../cell";
import type { SendCall } from "../../facts";
import { type ResultInterruption, readGhostSet, updateGhostSet } from "../../ghost-fields";
import type { Interpreter } from "../../interpreter";
import { createNumber } from "../../values";

/** The column index before the first `next_row()`. */
export const BEFORE_ROWS = -1;
export const COUNT_METHODS = ["get_rows_affected", "get_last_insert_id", "rows_affected", "insert_id"];
const RESULT_METHODS = ["get_columns", "get_next_row", "show_results", "next_row", ...COUNT_METHODS];

const interruptions = new WeakMap<Call, Map<Call, ResultInterruption>>();

/** `hasRows` is false for a statement that certainly returns no rows. */
export function recordStatementOrder(
  interpreter: Interpreter,
  connection: Cell,
  holder: Cell,
  send: SendCall,
  hasRows: boolean,
): void {
  const { index, library } = interpreter.sketch;
  if (hasRows && library.id === "bundled") {
    interpreter.write(connection.getGhost("columnIndex"), createNumber(interpreter.types.int, BEFORE_ROWS));
  }
  if (!RESULT_METHODS.some((name) => index.usesMember(name))) return;
  updateGhostSet(interpreter, connection, "lastSends", [send]);
  // A stock cursor keeps the counts of its own last statement.
  if (holder !== connection) updateGhostSet(interpreter, holder, "lastSends", [send]);
  const callInRowLoop = createRowLoopCallFinder(interpreter, send);
  const earlier = readGhostSet(interpreter, connection, "interruptions").filter(({ fetch }) => callInRowLoop(fetch));
  const added = readGhostSet(interpreter, connection, "fetches").flatMap((fetch) => {
    const at = callInRowLoop(fetch);
    if (!at) return [];
    const known = interruptions.get(fetch) ?? new Map<Call, ResultInterruption>();
    const interruption = known.get(at) ?? { kind: "result-interrupted", at, fetch, sending: send.call };
    interruptions.set(fetch, known.set(at, interruption));
    return [interruption];
  });
  updateGhostSet(interpreter, connection, "interruptions", [...new Set([...earlier, ...added])]);
  updateGhostSet(interpreter, connection, "fetches", []);
  updateGhostSet(interpreter, connection, "resultEnds", []);
}

/** The loop that continues while `fetch` returns a row. */
export function findRowLoop(index: ProgramIndex, fetch: Call): Loop | undefined {
  const loop = index.getAncestors(fetch).find((node) => node.kind === "loop");
  const parent = index.getParent(fetch);
  const row = parent?.kind === "assign" && parent.target.kind === "name" ? parent.target.variable : undefined;
  const variable = row ?? index.findInitializedVariable(fetch);
  const testsFetch = hasMatchingNode(
    loop?.condition,
    (node) => node === fetch || (node.kind === "name" && variable !== undefined && node.variable === variable),
  );
  return testsFetch ? loop : undefined;
}

/** Returns a function that finds, in the row loop of a fetch, the call that leads to the current query. */
function createRowLoopCallFinder(
  { sketch: { index }, frames }: Interpreter,
  { call }: SendCall,
): (fetch: Call) => Call | undefined {
  // Few queries are sent inside a loop. For the others, the search is skipped.
  const inLoops = [call, ...frames.flatMap((frame) => frame.call ?? [])]
    .map((at) => ({ at, around: index.getAncestors(at) }))
    .filter(({ around }) => around.some(({ kind }) => kind === "loop"));
  return (fetch) => {
    const body = inLoops.length > 0 ? findRowLoop(index, fetch)?.body : undefined;
    return body && inLoops.find(({ around }) => around.includes(body))?.at;
  };
}

/** Returns whether a query has ended the result that this fetch was reading. */
export function recordFetch(interpreter: Interpreter, connection: Cell, fetch: Call, hasNewResult: boolean): boolean {
  const isFirst = hasNewResult && readGhostSet(interpreter, connection, "fetches").length === 0;
  const all = readGhostSet(interpreter, connection, "interruptions");
  const matching = isFirst ? [] : all.filter((each) => each.fetch === fetch);
  for (const interruption of matching) interpreter.reportOnPath(interruption);
  updateGhostSet(
    interpreter,
    connection,
    "interruptions",
    all.filter((each) => each.fetch !== fetch),
  );
  updateGhostSet(interpreter, connection, "fetches", [fetch]);
  return matching.length > 0;
}

export function recordResultAccess(interpreter: Interpreter, owner: Cell, call: Call): void {
  const { sendsByResultCall } = interpreter.facts.results;
  const sends = readGhostSet(interpreter, owner, "lastSends");
  const known = sendsByResultCall.get(call) ?? new Set();
  for (const send of sends.length > 0 && interpreter.followsPaths ? sends : [undefined]) known.add(send);
  sendsByResultCall.set(call, known);
}
