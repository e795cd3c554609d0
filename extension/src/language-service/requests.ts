// The requests that the editor sends while the user types. The model cannot leave its thread, so results are plain
// data.

import type { Analysis, AnalysisInput } from "../analysis/analysis";
import { findSqlNameAt, type SqlName } from "../analysis/sql-names";
import { completeSql, type SqlCompletions } from "../generate/completion";
import type { Analyzer } from "../project/analyzer";
import { diffSources } from "../project/edits";
import { fixSources } from "../project/fix-sources";
import type { Project } from "../project/project";
import type { Span, TextEdit } from "../sketch/source";
import { describeQueriesAt } from "./describe-query";
import { findAlternatives, type MemoryAlternatives } from "./memory/alternatives";
import { createMemoryView, type MemoryView } from "./memory/view";
import { computeOverview, type SketchOverview } from "./overview";

export interface AnalysisSession {
  readonly project: Project;
  readonly input: AnalysisInput;
  readonly analysis: Analysis;
  readonly analyze: Analyzer;
  /** Whether a newer version of the sketch has arrived. */
  readonly isStale: () => boolean;
}

export const REQUEST_HANDLERS = {
  overview: ({ project, analysis }: AnalysisSession): SketchOverview => computeOverview(project, analysis),
  queriesAt: ({ analysis }: AnalysisSession, cursor: Span): ReturnType<typeof describeQueriesAt> =>
    describeQueriesAt(analysis, cursor),
  completions: ({ analysis }: AnalysisSession, cursor: Span): SqlCompletions | undefined =>
    completeSql(analysis, cursor),
  sqlNameAt: ({ analysis }: AnalysisSession, cursor: Span): SqlName | undefined => findSqlNameAt(analysis, cursor),
  safeFixes: ({ analyze, input }: AnalysisSession): TextEdit[] =>
    diffSources(input.sources, fixSources(analyze, input).analysis.model.sources),
  memory: ({ analysis }: AnalysisSession, alternatives: MemoryAlternatives | undefined): MemoryView =>
    createMemoryView(analysis, alternatives),
  alternatives: ({ analyze, input, analysis, isStale }: AnalysisSession): Promise<MemoryAlternatives | undefined> =>
    findAlternatives(analyze, input, analysis, isStale),
};

export type RequestName = keyof typeof REQUEST_HANDLERS;

export type RequestSender = <Name extends RequestName>(
  name: Name,
  ...args: Parameters<(typeof REQUEST_HANDLERS)[Name]> extends [AnalysisSession, ...infer Rest] ? Rest : never
) => Promise<Awaited<ReturnType<(typeof REQUEST_HANDLERS)[Name]>>>;
