import { usesUtf8 } from "../../sketch/charset";
import type { SketchModel } from "../../sketch/model";
import { getSentSql } from "../../sketch/sql/sent";
import { isSameName } from "../../sql/schema/schema";
import type { Rule } from "../rule";
import { INSTALL_CONNECTOR } from "../support/edits";
import { checkColumnUses, getDeclaredColumn, type ReadColumn } from "../support/result-columns";

const SUGGESTION = "Send SET NAMES utf8mb4 after each connect(), or use the bundled connector.";

export const columnCharset: Rule = {
  id: "column-charset",
  severity: "info",
  category: "columns",
  description: "A stock library reads UTF-8 text over a latin1 connection. Send `SET NAMES utf8mb4` after each login.",
  needsWholeSketch: true,
  check(context) {
    const { model } = context;
    const { results } = model.facts;
    if (!results.hasValues || model.library.id === "bundled" || usesUtf8(model)) return [];
    const cause = `${model.library.name} asks the server for latin1`;
    const comparisons = checkColumnUses(context, results.getUses("equals"), ({ at, text }, column) =>
      /\P{ASCII}/u.test(text) && getDeclaredColumn(column)?.family === "text" && !isWrittenBySketch(model, column)
        ? {
            span: at.span,
            severity: "warning",
            message: `${cause}, and the sketch's "${text}" is UTF-8, so ${column.label} never equals it. ${SUGGESTION}`,
            fixes: [INSTALL_CONNECTOR],
          }
        : undefined,
    );
    const shown = checkColumnUses(context, results.getUses("shown"), ({ at }, column) => {
      const type = getDeclaredColumn(column);
      const isFreeText = type?.family === "text" && type.members.length === 0 && type.charset?.startsWith("utf");
      return isFreeText && !isWrittenBySketch(model, column)
        ? {
            span: at.span,
            message: `${column.label} can hold any character, but ${cause}: Cyrillic, Greek or Chinese arrives as ?, and an accented letter not as UTF-8. ${SUGGESTION}`,
            fixes: [INSTALL_CONNECTOR],
          }
        : undefined;
    });
    // One SET NAMES fixes every occurrence.
    return [...comparisons, ...shown].slice(0, 1);
  },
};

/** Text stored over a latin1 connection is returned to it byte for byte. */
function isWrittenBySketch(model: SketchModel, { origin }: ReadColumn): boolean {
  return getSentSql(model).some(({ statements }) =>
    statements.some(({ kind, tables }) => kind === "insert" && isSameName(tables[0]?.name, origin?.table.name)),
  );
}
