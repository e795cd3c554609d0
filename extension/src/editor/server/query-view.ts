// Converts query test results to the state that webview-ui/query renders.

import { formatCount } from "../../base/format";
import { describeCost, type QueryNote } from "../../server/query/board-limits";
import type { Sample } from "../../server/query/fill-query";
import type { Cell } from "../../server/query/reply-collector";
import type { QueryCase, QueryResult } from "../../server/query/test-query";
import type { OpenSketch } from "../open-sketch";
import { formatSpanLocation } from "./choose-call";

export interface TableView {
  readonly columns: readonly { readonly name: string; readonly isNumber: boolean }[];
  readonly rows: readonly { readonly cells: readonly Cell[]; readonly bytes: number }[];
  readonly cost: string;
}

export interface ResultView {
  readonly status: QueryResult["status"];
  readonly message: string;
  /** The status of the server's response alone, without the notes. */
  readonly messageStatus: QueryResult["status"];
  /** The statement, split around the part that the server's error refers to. */
  readonly sql: readonly [before: string, blamed: string, after: string];
  readonly facts: string;
  readonly errorLocation: string | undefined;
  readonly samples: readonly Sample[];
  readonly notes: readonly QueryNote[];
  readonly tables: readonly TableView[];
  readonly canCommit: boolean;
}

export interface CardView {
  readonly title: string;
  /** Changes with every result, so that the input fields reset to its samples. */
  readonly revision: number;
  readonly result: ResultView | undefined;
}

export interface QueryState {
  readonly title: string;
  readonly subtitle: string;
  readonly isSandbox: boolean;
  readonly progress: string | undefined;
  readonly summary: string | undefined;
  readonly cards: readonly CardView[];
}

export type QueryAction =
  | { readonly kind: "again" | "switch" | "cancel" | "test-connection" }
  | { readonly kind: "reveal" | "reveal-error" | "widest" | "typical"; readonly card: number }
  | { readonly kind: "run" | "commit"; readonly card: number; readonly values: Readonly<Record<string, string>> };

export function formatCardTitle(sketch: OpenSketch, { query, text }: QueryCase): string {
  const { variants } = query;
  const branch = variants.length > 1 ? `, text ${variants.indexOf(text) + 1} of ${variants.length}` : "";
  return `${formatSpanLocation(sketch, query.span)}${branch}`;
}

export function createResultView(
  sketch: OpenSketch,
  { query: { buffer } }: QueryCase,
  result: QueryResult,
): ResultView {
  const { sql, errorRange, errorSpan, milliseconds } = result;
  const { start, end } = errorRange ?? { start: sql.length, end: sql.length };
  const size = `${formatCount(result.sqlBytes, "byte")}${buffer ? ` in ${buffer.name}[${buffer.bytes}]` : ""}`;
  const warnings = result.warnings.map(
    ({ code, message }): QueryNote => ({ status: "warn", text: `Server warning ${code}: ${message}` }),
  );
  return {
    status: result.status,
    message: result.message,
    messageStatus: !result.ok ? result.status : result.mode === "unchecked" ? "warn" : "pass",
    sql: [sql.slice(0, start), sql.slice(start, end), sql.slice(end)],
    facts: milliseconds === undefined ? size : `${size} · ${milliseconds} ms from this computer`,
    errorLocation: errorSpan && formatSpanLocation(sketch, errorSpan),
    samples: result.samples,
    notes: [...warnings, ...result.notes],
    tables: result.sets.map(({ columns, rows }, index) => {
      const cost = result.costs[index];
      return {
        columns: columns.map(({ name, kind }) => ({ name, isNumber: kind === "number" })),
        rows: rows.map((cells, row) => ({ cells, bytes: cost?.rows[row] ?? 0 })),
        cost: cost ? describeCost(sketch.analysis.model.board, cost) : "",
      };
    }),
    canCommit: result.ok && result.mode !== "read",
  };
}

export function summarizeResults(results: readonly (QueryResult | undefined)[]): string {
  const labels = { pass: "passed", warn: "with warnings", fail: "failed", none: "not tested" };
  return Object.entries(labels)
    .map(([status, label]) => [results.filter((result) => (result?.status ?? "none") === status).length, label])
    .filter(([amount]) => amount !== 0)
    .map((part) => part.join(" "))
    .join(", ");
}
