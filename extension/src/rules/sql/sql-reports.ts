// Converts the results of the SQL checks to rule reports.

import type { Fix } from "../../base/diagnostic";
import { ERRNO } from "../../protocol/errno";
import { checkSentSql } from "../../sketch/sql/check-sent";
import { mapSqlEditsToSource, mapSqlRangeToSpan } from "../../sketch/sql/source-map";
import type { SqlDiagnostic } from "../../sql/check/context";
import type { Schema } from "../../sql/schema/schema";
import type { RuleContext, RuleReport } from "../rule";
import { createFix } from "../support/edits";

/** The errors that become a silent data change without strict mode. */
const STRICT_MODE_ERRORS = new Set<number>([
  ERRNO.outOfRange,
  ERRNO.dataTruncated,
  ERRNO.incorrectValue,
  ERRNO.noDefaultValue,
  ERRNO.incorrectColumnValue,
  ERRNO.tooLong,
]);

export const SAVE_SCHEMA: Fix = { title: "Save Schema from the server", edits: [], safe: false, action: "save-schema" };

/** Reports the SQL problems of `topic`, each at the offending characters in the source. */
export function reportSqlProblems({ model, schema }: RuleContext, topic: SqlDiagnostic["topic"]): RuleReport[] {
  return checkSentSql(model, schema).flatMap(({ sent, problems }) => {
    const sentAt = sent.send.site.span;
    // A first part that occurs again is the start of the previous statement, in a String that is never cleared.
    const repeatedStarts = sent.text
      .slice(1)
      .map(({ span }) => span)
      .filter((span) => span === sent.text[0]?.span);
    return problems
      .filter((problem) => problem.topic === topic)
      .map((problem) => {
        const { fix, severity, errno } = problem;
        // The column may have been added since the schema was saved.
        const mayBeStale = problem.suggestsSaveSchema || (schema.isSaved && errno === ERRNO.unknownColumn);
        return {
          span: mapSqlRangeToSpan(model.sources, sent, problem) ?? sentAt,
          sentAt,
          severity,
          errno,
          message: formatSqlProblem(problem, schema),
          // Not safe: each fix changes the sent SQL, based on a guess of the intent.
          fixes: [
            fix && createFix(fix.title, false, mapSqlEditsToSource(model.sources, sent, fix.edits)),
            mayBeStale ? SAVE_SCHEMA : undefined,
          ],
          supersededBy: { rule: "growing-query", spans: repeatedStarts },
        };
      });
  });
}

function formatSqlProblem({ cause, suggestion, errno, severity }: SqlDiagnostic, { server }: Schema): string {
  if (errno === undefined) return `${cause}. ${suggestion}`;
  const subject = STRICT_MODE_ERRORS.has(errno) && !server?.sqlMode ? "In its default mode the server" : "The server";
  return `${cause}. ${subject} ${severity === "error" ? "" : "then "}refuses the statement with error ${errno}. ${suggestion}`;
}
