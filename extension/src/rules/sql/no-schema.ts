import { getSentSql, resolveSentSql, type SentSql } from "../../sketch/sql/sent";
import { mapSqlRangeToSpan } from "../../sketch/sql/source-map";
import { canBeSameObject, findAllByName, findTable, quoteQualifiedName } from "../../sql/schema/schema";
import type { Rule, RuleContext, RuleReport } from "../rule";
import { SAVE_SCHEMA } from "./sql-reports";

const NO_SCHEMA_MESSAGE =
  "The tables are not known, so only the SQL syntax is checked. With a schema file beside the sketch, names, values and the reading of results are checked too. Run Save Schema, or put a dump there.";
const SUGGESTION = "Correct the schema, or run Save Schema.";
const MAX_LISTED_PROBLEMS = 3;

export const noSchema: Rule = {
  id: "no-schema",
  severity: "info",
  category: "sql",
  description:
    "The schema is missing, unreadable or lacks a table, so names, values and results are not checked. Run Save Schema.",
  check(context) {
    const { model, schema } = context;
    const first = getSentSql(model).find((sent) => resolveSentSql(sent, schema)?.tables.size);
    if (!first) return [];
    const unreadUses = findUnreadTableUses(context, getSentSql(model));
    const unread = unreadUses.map(({ report }) => report);
    const others = schema.problems.filter((problem) => !unreadUses.some((use) => use.problem === problem));
    const more =
      others.length > MAX_LISTED_PROBLEMS
        ? [`There are ${others.length - MAX_LISTED_PROBLEMS} more such problems.`]
        : [];
    const isEmpty = !schema.server && schema.tables.length === 0 && unread.length === 0;
    const message =
      others.length > 0
        ? ["Part of the schema could not be read.", ...others.slice(0, MAX_LISTED_PROBLEMS), ...more, SUGGESTION].join(
            " ",
          )
        : isEmpty && NO_SCHEMA_MESSAGE;
    return [...unread, ...(message ? [{ span: first.send.site.span, message, fixes: [SAVE_SCHEMA] }] : [])];
  },
};

interface UnreadTableUse {
  /** The table's entry in `Schema.problems`. */
  readonly problem: string | undefined;
  readonly report: RuleReport;
}

/** Finds the first use of each unparsed table. */
function findUnreadTableUses({ model, schema }: RuleContext, variants: readonly SentSql[]): UnreadTableUse[] {
  const reports = new Map<string, UnreadTableUse>();
  for (const sent of variants) {
    for (const use of sent.statements.flatMap(({ kind, tables }) => (kind === "ddl" ? [] : tables))) {
      const tableName = { database: use.database ?? sent.database, name: use.name };
      const table = findAllByName(schema.unparsedTables, use.name).find((each) => canBeSameObject(each, tableName));
      if (!table || reports.has(quoteQualifiedName(table)) || findTable(schema, tableName)) continue;
      const sentAt = sent.send.site.span;
      const message = table.problem
        ? `${table.problem} Its columns are not checked. ${SUGGESTION}`
        : `The saved schema has only the name of ${table.name}, so its columns are not checked. Run Save Schema.`;
      const span = mapSqlRangeToSpan(model.sources, sent, use) ?? sentAt;
      reports.set(quoteQualifiedName(table), {
        problem: table.problem,
        report: { span, sentAt, message, fixes: [SAVE_SCHEMA] },
      });
    }
  }
  return [...reports.values()];
}
