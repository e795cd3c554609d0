import type { SketchModel } from "../../sketch/model";
import type { TextEdit } from "../../sketch/source";
import type { Call } from "../../sketch/syntax/ast";
import type { Rule } from "../rule";
import { addLines, createFix, formatReceiver } from "../support/edits";
import { findCallsAfter, findLastReadStatement } from "../support/result-reads";

export const resultNotFreed: Rule = {
  id: "result-not-freed",
  severity: "info",
  category: "memory",
  description: "With 1.0, `free_columns_buffer()` or `free_row_buffer()` is never called. Safe fix: adds the calls.",
  needsWholeSketch: true,
  check({ model }) {
    const { library, index } = model;
    if (library.id !== "1.0") return [];
    const isNeverCalled = (name: string): boolean => index.getCalls(name).length === 0;
    const keepsRows = isNeverCalled("free_row_buffer") && !isNeverCalled("get_next_row");
    const keepsColumns = isNeverCalled("free_columns_buffer");
    if (!keepsRows && !keepsColumns) return [];
    const what = [keepsRows && "rows", keepsColumns && "columns"].filter(Boolean).join(" and ");
    const missing = [...(keepsRows ? ["free_row_buffer()"] : []), ...(keepsColumns ? ["free_columns_buffer()"] : [])];
    const reads = index.getCalls("get_columns");
    // The fix covers all results, since this rule stops reporting once one call exists.
    const fix = createFix(
      `Add ${missing.join(" and ")}`,
      true,
      ...reads.flatMap((call) => [
        keepsRows ? freeEachRow(model, call) : [],
        addLines(
          model,
          findLastReadStatement(model, call),
          [],
          missing.map((name) => `${formatReceiver(model, call)}${name};`),
        ),
      ]),
    );
    return reads.map((call) => ({
      span: call.span,
      message: `The ${what} of this result keep their SRAM until the next result is read. Call ${missing.join(" and ")} when you are done with them.`,
      fixes: [fix],
    }));
  },
};

/** Applies only to `while (row = get_next_row()) { ... }`: a `do` loop still tests the row after its body. */
function freeEachRow(model: SketchModel, columns: Call): TextEdit[] {
  return findCallsAfter(model, columns, "get_next_row").flatMap((call) => {
    const loop = model.index.findEnclosingStatement(call);
    const last =
      loop?.kind === "loop" && loop.testsFirst && loop.body.kind === "block" ? loop.body.statements.at(-1) : undefined;
    return addLines(model, last, [], [`${formatReceiver(model, call)}free_row_buffer();`]) ?? [];
  });
}
