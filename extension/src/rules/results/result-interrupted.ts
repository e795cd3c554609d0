import { getCalleeName } from "../../sketch/syntax/walk";
import type { Rule } from "../rule";
import { formatLineReference } from "../support/edits";

export const resultInterrupted: Rule = {
  id: "result-interrupted",
  severity: "warning",
  category: "results",
  description:
    "A query is sent while a loop still reads rows from the same connection. Store the values, and send it after the loop.",
  needsWholeSketch: true,
  check({ model }) {
    const defects = model.facts.getDefects("result-interrupted");
    return defects
      .filter(({ fetch }, itemIndex) => defects.findIndex((other) => other.fetch === fetch) === itemIndex)
      .map(({ at, fetch, sending }) => {
        const effect =
          model.library.id === "bundled"
            ? "so the remaining rows are skipped"
            : "so it reads one of the remaining rows as its reply, and later replies are mixed up too";
        return {
          span: at.span,
          message: `${at === sending ? "This query is sent" : `${getCalleeName(at)}() sends a query`} while the loop on ${formatLineReference(model, fetch.span, at.span)} is still reading a result. A connection has one result at a time, ${effect}. Keep what you need from the rows, and send the query after the loop.`,
        };
      });
  },
};
