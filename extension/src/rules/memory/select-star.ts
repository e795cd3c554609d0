import type { QueryCost } from "../../memory/budget";
import { getSentSql, resolveSentSql, type SentSql } from "../../sketch/sql/sent";
import { mapSqlEditsToSource, mapSqlRangeToSpan } from "../../sketch/sql/source-map";
import type { Star } from "../../sql/ast";
import { needsBackticks } from "../../sql/reserved-words";
import type { Statement } from "../../sql/statement";
import { quoteIdentifier } from "../../sql/tokens";
import { getFirstSelect, isQuery } from "../../sql/walk";
import type { Rule, RuleContext, RuleReport } from "../rule";
import { createFix } from "../support/edits";

/** The Mega's SRAM size. The next larger board has four times as much. */
const SMALL_SRAM_BYTES = 8192;

export const selectStar: Rule = {
  id: "select-star",
  severity: "info",
  category: "memory",
  description: "`SELECT *` fetches unused columns on a board with at most 8 KB of SRAM. Fix: lists the columns.",
  check(context) {
    const { model, budget } = context;
    if (model.board.sramBytes > SMALL_SRAM_BYTES) return [];
    const costs = new Map(budget.queries.map((cost) => [cost.query.send, cost]));
    return getSentSql(model).flatMap((sent) => {
      const cost = costs.get(sent.send);
      const [statement] = sent.statements;
      if (!cost || !statement?.returnsRows || !isQuery(statement.body)) return [];
      const items = getFirstSelect(statement.body)?.items ?? [];
      return items.flatMap(({ value }) =>
        value.kind === "star" ? reportStar(context, cost, sent, statement, value) : [],
      );
    });
  },
};

function reportStar(
  context: RuleContext,
  cost: QueryCost,
  sent: SentSql,
  statement: Statement,
  star: Star,
): RuleReport {
  const { board, sources } = context.model;
  const { name, sramBytes } = board;
  const { query, result, columns, row } = cost;
  const mark = { start: star.end - 1, end: star.end };
  const list = formatColumnList(context, sent, statement, star);
  const edits = list
    ? mapSqlEditsToSource(sources, sent, [{ ...mark, text: addSeparatingSpaces(sent, star, list) }])
    : undefined;
  const effect =
    result && result.source !== "assumed" && columns > 0
      ? `its ${result.columns.length} columns take up to ${columns + row} of the ${name}'s ${sramBytes} bytes of SRAM`
      : `the ${name} has only ${sramBytes} bytes of SRAM`;
  return {
    span: mapSqlRangeToSpan(sources, sent, mark) ?? query.span,
    message: `SELECT * fetches every column, also those added later, and ${effect}. Name only the columns that the sketch uses.`,
    // Not safe: the longer text may overflow its buffer, and the user should delete the unused names.
    fixes: [createFix("List the columns", false, edits)],
  };
}

/** Returns the column list that is equivalent to the `*`, in the same order. */
function formatColumnList(
  { schema }: RuleContext,
  sent: SentSql,
  { body, tables }: Statement,
  star: Star,
): string | undefined {
  const columns = resolveSentSql(sent, schema)?.result?.filter(({ item }) => item === star);
  if (!columns || body.kind !== "select" || body.from.some(({ kind }) => kind === "derived")) return undefined;
  const hasSeveral = tables.filter(({ nested }) => !nested).length > 1;
  const paths = columns.map(({ name, origin }) =>
    star.table || hasSeveral ? [star.table?.text ?? origin?.owner ?? "", name] : [name],
  );
  // Other characters would need escapes that depend on the literal and on the function that reads it.
  if (!paths.flat().every((name) => /^[\w $-]+$/.test(name))) return undefined;
  const formatName = (name: string): string => (needsBackticks(name) ? quoteIdentifier(name) : name);
  // The source already has the qualifier of `t.*`.
  return paths
    .map((path, pathIndex) => (pathIndex === 0 && star.table ? path.slice(1) : path).map(formatName).join("."))
    .join(", ");
}

/** `SELECT*FROM` has no spaces, but a column list needs them. */
function addSeparatingSpaces({ sql }: SentSql, { end }: Star, list: string): string {
  const getSeparator = (offset: number): string => (/\w/.test(sql[offset] ?? "") ? " " : "");
  return getSeparator(end - 2) + list + getSeparator(end);
}
