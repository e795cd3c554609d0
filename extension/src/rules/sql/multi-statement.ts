import { ERRNO } from "../../protocol/errno";
import { checkSentSql } from "../../sketch/sql/check-sent";
import { isQuoted } from "../../sketch/sql/rendered";
import type { Rule } from "../rule";

export const multiStatement: Rule = {
  id: "multi-statement",
  severity: "warning",
  category: "sql",
  description: "One call sends several statements, and a stock library reads only the first reply.",
  check({ model, schema }) {
    if (model.library.id === "bundled") return [];
    return checkSentSql(model, schema)
      .filter(
        ({ sent, problems }) => sent.statements.length > 1 && !problems.some(({ errno }) => errno === ERRNO.syntax),
      )
      .filter(({ sent }) =>
        sent.placeholders.every(
          ({ hole: placeholder }) => placeholder.type !== "unknown" || isQuoted(sent, placeholder),
        ),
      )
      .filter(({ sent }) => !sent.placeholders.some(({ hole: placeholder }) => placeholder.trace?.isFragment))
      .map(({ sent: { send, statements } }) => ({
        span: send.site.span,
        message: `This sends ${statements.length} statements at once. The library reads only the first reply, so later queries get the wrong ones. Send each statement with a call of its own.`,
      }));
  },
};
