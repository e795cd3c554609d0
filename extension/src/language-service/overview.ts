import type { Analysis } from "../analysis/analysis";
import type { Coverage } from "../analysis/coverage";
import type { Diagnostic } from "../base/diagnostic";
import { formatNumber } from "../base/format";
import type { QueryCost } from "../memory/budget";
import { formatBoardLabel } from "../project/board-origin";
import type { Project } from "../project/project";
import { formatSummaryLines } from "../project/summary";
import { getMemoryStatus } from "../rules/support/memory-status";
import { type Span, toSpanKey } from "../sketch/source";
import { describeQueryLength } from "./query-length";

export interface LabelWithTooltip {
  readonly label: string;
  readonly tooltip: string;
}

/** The data for diagnostics, the status bar, code lenses and inlay hints, which is computed after every edit. */
export interface SketchOverview {
  readonly usesMysql: boolean;
  readonly diagnostics: readonly Diagnostic[];
  readonly coverage: Coverage;
  readonly memory: LabelWithTooltip & { readonly verdict: "fits" | "doubtful" | "fails" };
  /** `connects`, `queries` and `setups` locate the connect calls, the query calls and the name of `setup`. */
  readonly connects: readonly Span[];
  readonly queries: readonly Span[];
  readonly setups: readonly Span[];
  readonly lengths: readonly (LabelWithTooltip & { readonly span: Span })[];
}

export function computeOverview(project: Project, analysis: Analysis): SketchOverview {
  const { model, budget, diagnostics, coverage } = analysis;
  const listDistinctSpans = (calls: readonly { span: Span }[]): Span[] => [
    ...new Map(calls.map(({ span }) => [toSpanKey(span), span])).values(),
  ];
  return {
    usesMysql: model.dialect !== undefined,
    diagnostics,
    coverage,
    memory: createMemoryLabel(project, analysis),
    connects: listDistinctSpans(model.connects),
    queries: listDistinctSpans(model.queries),
    setups: model.functions.filter(({ name }) => name === "setup").map(({ nameSpan }) => nameSpan),
    lengths: budget.queries.map((cost) => ({ ...createLengthLabel(cost), span: cost.query.span })),
  };
}

function createMemoryLabel(project: Project, analysis: Analysis): SketchOverview["memory"] {
  const { budget, model, diagnostics } = analysis;
  const verdict = getMemoryStatus(model, budget, diagnostics);
  const loginSuffix = budget.free < budget.withoutRsa.free ? " at RSA login" : "";
  const leakSuffix = verdict.isLeak ? ", leaks" : "";
  const bytes = formatNumber(Math.abs(budget.free));
  return {
    verdict: verdict.status,
    label: `${formatBoardLabel(analysis)}: ${bytes} B ${budget.free < 0 ? "short" : "free"}${loginSuffix}${leakSuffix}`,
    tooltip: [
      ...(verdict.status === "fits" ? [] : [verdict.message]),
      ...formatSummaryLines(project, analysis),
      ...project.notices,
    ].join("\n"),
  };
}

function createLengthLabel({ query, row, result }: QueryCost): LabelWithTooltip {
  const { label, overflows } = describeQueryLength(query);
  const hasRow = row > 0 && result?.source !== "assumed";
  const bytes = query.buffer
    ? `The query's length with its terminating NUL, compared with the size of ${query.buffer.name}.`
    : "The query's length.";
  return {
    label: `${overflows ? "⚠ " : ""}${label}${hasRow ? `, row ≤ ${row} B` : ""}`,
    tooltip: hasRow ? `${bytes} Its widest row takes ${row} bytes of heap.` : bytes,
  };
}
