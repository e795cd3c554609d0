// Computes which queries and regions of a sketch were not fully checked, and why.

import { hasReachedLimit } from "../sketch/limits";
import type { Query, SketchModel } from "../sketch/model";
import { containsSpan, type Span } from "../sketch/source";
import { checkSentSql, type VariantCheckResult } from "../sketch/sql/check-sent";
import { hasPlaceholderIn } from "../sketch/sql/rendered";
import { findTable, type Schema } from "../sql/schema/schema";

export interface UncheckedRegion {
  readonly span: Span;
  /** What was not checked and how to get it checked, in one or two sentences. */
  readonly reason: string;
}

/** How much of the sketch was checked, so that the absence of diagnostics is not mistaken for success. */
export interface Coverage {
  readonly queries: number;
  readonly checkedQueries: number;
  readonly unchecked: readonly UncheckedRegion[];
}

export function computeCoverage(model: SketchModel, schema: Schema): Coverage {
  const { queries, problems, dialect } = model;
  if (!dialect) return { queries: 0, checkedQueries: 0, unchecked: findUnknownLibraries(model) };
  const variantsByQuery = new Map<Query, VariantCheckResult[]>(queries.map((query) => [query, []]));
  for (const variant of checkSentSql(model, schema)) variantsByQuery.get(variant.sent.query)?.push(variant);
  const uncheckedQueries = queries.flatMap((query) => {
    const reason = getUncheckedReason(model, schema, query, variantsByQuery.get(query) ?? []);
    return reason === undefined ? [] : { span: query.span, reason };
  });
  // Repaired code was analyzed, and its problem is already a diagnostic.
  const gaps = problems.filter(({ repair }) => !repair).map(({ span, message }) => ({ span, reason: message }));
  return {
    queries: queries.length,
    checkedQueries: queries.length - uncheckedQueries.length,
    unchecked: [...gaps, ...uncheckedQueries],
  };
}

function getUncheckedReason(
  { problems }: SketchModel,
  schema: Schema,
  query: Query,
  variants: readonly VariantCheckResult[],
): string | undefined {
  if (problems.some(({ within }) => within && containsSpan(within, query.span)))
    return "This query is in code that could not be parsed.";
  if (hasReachedLimit(problems))
    return "The analysis reached a limit, so it may have missed code that builds this query. Run it on the virtual board to see it.";
  if (variants.length === 0)
    return "The text of this query is known only when the sketch runs. Run it on the virtual board to see it.";
  if (query.uncertainty)
    return `The text of this query is a guess, because ${query.uncertainty}. Run it on the virtual board to see it.`;
  const uncheckedSql = variants.find(({ isFullyChecked }) => !isFullyChecked)?.sent;
  if (uncheckedSql) {
    const dynamicPart = uncheckedSql.placeholders.find(
      ({ hole: placeholder }) => placeholder.type === "unknown" || placeholder.type === "text",
    );
    return dynamicPart
      ? "Part of this query is known only when the sketch runs, and could be any SQL. Use Test Query, and give it a value."
      : "This statement has SQL that the checks do not cover. Use Test Query.";
  }
  for (const { sent, problems: sqlProblems } of variants) {
    for (const use of sent.statements.flatMap(({ tables, kind }) => (kind === "ddl" ? [] : tables))) {
      if (hasPlaceholderIn(sent, use))
        return "The name of this query's table is known only when the sketch runs, so its columns and values were not checked.";
      const isReported = sqlProblems.some(({ start, end }) => use.start <= start && end <= use.end);
      if (!isReported && !findTable(schema, { database: use.database ?? sent.database, name: use.name }))
        return `The columns of ${use.name} are not known, so only the syntax of this query was checked. If it is a table, run Save Schema.`;
    }
  }
  return undefined;
}

function findUnknownLibraries({ includes, identifiers }: SketchModel): UncheckedRegion[] {
  return includes
    .filter(
      ({ header, found: sqlProblems }) =>
        sqlProblems !== "in-sketch" && /mysql|mariadb/i.test(header) && identifiers.has("setup"),
    )
    .slice(0, 1)
    .map(({ header, span }) => ({
      span,
      reason: `${header} is a MySQL library that this tool does not know, so nothing was checked. It knows MySQL Connector/Arduino, MySQL_MariaDB_Generic, ESP32_MySQL and its own MySQL Direct.`,
    }));
}
