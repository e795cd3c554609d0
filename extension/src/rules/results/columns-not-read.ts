import { SENDING_METHODS } from "../../sketch/flow/library/sending";
import type { SketchModel } from "../../sketch/model";
import type { Call, Statement } from "../../sketch/syntax/ast";
import { getCalleeName, hasMatchingNode } from "../../sketch/syntax/walk";
import type { Rule } from "../rule";
import { addLines, createFix, findSourceStatement, formatReceiver } from "../support/edits";

export const columnsNotRead: Rule = {
  id: "columns-not-read",
  severity: "error",
  category: "results",
  description: "With a stock library, `get_next_row()` is called before `get_columns()`. Safe fix: adds the call.",
  needsWholeSketch: true,
  check({ model }) {
    if (model.library.id === "bundled") return [];
    return model.facts.getDefects("columns-not-read").map(({ at }) => ({
      span: at.span,
      message:
        "The columns come before the rows, and nothing has read them, so get_next_row() returns no row. Call get_columns() first.",
      fixes: [
        createFix(
          "Add get_columns()",
          true,
          addLines(model, findFirstReadStatement(model, at), [`${formatReceiver(model, at)}get_columns();`]),
        ),
      ],
    }));
  },
};

/** Finds the outermost loop around `fetch` that does not also send the query. */
function findFirstReadStatement(model: SketchModel, fetch: Call): Statement | undefined {
  const sends = (node: Parameters<typeof hasMatchingNode>[0]): boolean =>
    hasMatchingNode(node, (inner) => inner.kind === "call" && SENDING_METHODS.has(getCalleeName(inner)));
  const loop = model.index.getAncestors(fetch).findLast((node) => node.kind === "loop" && !sends(node));
  const statement = findSourceStatement(model, loop ?? fetch);
  return sends(statement) ? undefined : statement;
}
