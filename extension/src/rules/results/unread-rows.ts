import type { Fix } from "../../base/diagnostic";
import type { SketchModel } from "../../sketch/model";
import type { Call } from "../../sketch/syntax/ast";
import type { Rule } from "../rule";
import {
  addLines,
  createFix,
  findSourceStatement,
  formatLineReference,
  formatReceiver,
  INSTALL_CONNECTOR,
} from "../support/edits";
import { findCallsAfter, findLastReadStatement } from "../support/result-reads";
import { findAssignedVariable } from "../support/value-paths";

export const unreadRows: Rule = {
  id: "unread-rows",
  severity: "warning",
  category: "results",
  description:
    "With a stock library, the next query can start before the result is fully read, and gets the wrong reply. Even a single row is followed by an end marker. Safe fix: reads to the end.",
  needsWholeSketch: true,
  check({ model }) {
    if (model.library.id === "bundled") return [];
    const closing =
      model.dialect === "1.0"
        ? "Call clear_ok_packet() after the last row."
        : "This library has no call that reads only that packet. Close the connection after the last row and connect again, or use the bundled connector.";
    const interrupting = model.facts.getDefects("result-interrupted").map(({ sending }) => sending);
    const defects = model.facts.getDefects("unread-rows").filter(({ next }) => !interrupting.includes(next));
    return defects.map(({ at, next, left }) => {
      const following =
        next === at ? "this query runs again" : `the query on ${formatLineReference(model, next.span, at.span)} starts`;
      const message =
        left === "trailer"
          ? `A procedure sends one more packet after its rows, and it is still unread when ${following}, which then gets the wrong reply. ${closing}`
          : `This result can still be unread when ${following}, which then gets the wrong reply. Call ${left === "columns" ? "get_columns(), then " : ""}get_next_row() until it returns NULL, even for a single row.`;
      return { span: at.span, message, fixes: [createDrainFix(model, at, left), INSTALL_CONNECTOR] };
    });
  },
};

function createDrainFix(model: SketchModel, send: Call, left: "columns" | "rows" | "trailer"): Fix | undefined {
  const cursor = formatReceiver(model, send);
  const [columns] = findCallsAfter(model, send, "get_columns");
  const fetches = findCallsAfter(model, send, "get_next_row");
  const title = "Read the rest of the result";
  const drain =
    model.dialect === "1.0"
      ? `while (${cursor}get_next_row()) ${cursor}free_row_buffer();`
      : `while (${cursor}get_next_row()) {}`;
  if (!columns) {
    const statement = findSourceStatement(model, send);
    if (left !== "columns" || statement?.kind !== "expression") return undefined;
    const free = model.dialect === "1.0" ? [`${cursor}free_columns_buffer();`] : [];
    return createFix(title, true, addLines(model, statement, [], [`if (${cursor}get_columns()) ${drain}`, ...free]));
  }
  const last = findLastReadStatement(model, fetches[0] ?? columns);
  if (left === "trailer")
    return model.dialect === "1.0"
      ? createFix(
          "Add clear_ok_packet()",
          true,
          addLines(model, findLastReadStatement(model, columns), [], [`${cursor}clear_ok_packet();`]),
        )
      : undefined;
  const [fetch] = fetches;
  if (!fetch) return createFix(title, true, addLines(model, last, [], [drain]));
  // After the last row, another fetch would wait for a reply that never comes.
  const row = findAssignedVariable(model, fetch);
  const isInScope =
    row &&
    fetches.length === 1 &&
    model.index.findEnclosingStatement(fetch)?.kind !== "loop" &&
    !model.index.getAncestors(fetch).some((node) => node.kind === "loop" && node.span.start > send.span.start);
  return isInScope ? createFix(title, true, addLines(model, last, [], [`if (${row.name}) ${drain}`])) : undefined;
}
