import type { Cell } from "../../server/query/reply-collector";
import type { QueryResult } from "../../server/query/test-query";
import type { Query } from "../../sketch/model";
import type { LoadedSketch } from "../load-sketch";
import { getFileLocation } from "../output";
import { toLocationJson } from "./common";

export interface TestedQuery {
  readonly query: Query;
  readonly result: QueryResult;
}

export function toQueryJson(sketch: LoadedSketch, testedQueries: readonly TestedQuery[]): object {
  return { results: testedQueries.map((testedQuery) => toResultJson(sketch, testedQuery)) };
}

/** `null` is SQL NULL. A truncated value ends with an ellipsis. */
export function toCellJson({ text, cut }: Cell): string | null {
  return cut ? `${text}…` : text;
}

function toResultJson(sketch: LoadedSketch, { query, result }: TestedQuery): object {
  const resultSets = result.sets.map(({ columns, rows }, index) => ({
    columns: columns.map(({ name }) => name),
    rows: rows.map((row) => row.map(toCellJson)),
    rowBytes: result.costs[index]?.widest ?? 0,
    worstRowBytes: result.costs[index]?.worst ?? 0,
  }));
  return {
    ...toLocationJson(getFileLocation(sketch, query.span)),
    sql: result.sql,
    ok: result.ok,
    executed: result.executed,
    errno: result.error?.errno ?? null,
    message: result.message,
    ...(resultSets[0] ?? { columns: [], rows: [], rowBytes: 0, worstRowBytes: 0 }),
    moreResults: resultSets.slice(1),
    committed: result.mode === "committed",
    status: result.status,
    guessed: result.isGuess,
    truncated: result.truncated,
    affectedRows: result.affectedRows,
    warnings: result.warnings.map(({ code, message }) => ({ code, message })),
    notes: result.notes.map(({ status, text }) => ({ status, text })),
    milliseconds: result.milliseconds ?? null,
    values: Object.fromEntries(result.samples.map(({ name, value }) => [name, value ?? null])),
    errorAt: result.errorSpan ? toLocationJson(getFileLocation(sketch, result.errorSpan)) : null,
  };
}
