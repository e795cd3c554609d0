import { getSentSql } from "../../sketch/sql/sent";
import { getPlaceholders } from "../../sketch/string-template";
import { getCalleeName } from "../../sketch/syntax/walk";
import type { Rule } from "../rule";
import { createFix, locateInLiteral, replaceSpan } from "../support/edits";

const HALF_OF_DAY = /%[pPr]|\b[AP]M\b/;

export const twelveHourTime: Rule = {
  id: "twelve-hour-time",
  severity: "warning",
  category: "text",
  description: "`strftime()` formats a sent time with `%I`, without AM or PM. Use `%H`.",
  check({ model }) {
    const { index } = model;
    if (index.getCalls("strftime").length === 0 || index.strings.some(({ value }) => HALF_OF_DAY.test(value)))
      return [];
    return getSentSql(model)
      .flatMap(({ text }) => getPlaceholders(text))
      .flatMap(({ label, range, trace }) => {
        const { at, number: format } = trace?.conversion ?? {};
        if (label !== "hour" || range?.max !== 12 || !format || at?.kind !== "call" || getCalleeName(at) !== "strftime")
          return [];
        const specifierSpan =
          format.kind === "string" ? locateInLiteral(model, format, format.value.indexOf("%I"), "%I") : undefined;
        return {
          span: specifierSpan ?? format.span,
          message:
            "%I is the hour on a 12-hour clock, so 15:00 reaches the server as 03:00. Write %H, which counts to 23.",
          fixes: [createFix("Change it to %H", false, specifierSpan && replaceSpan(specifierSpan, "%H"))],
        };
      });
  },
};
