import { join } from "node:path";
import type { Analysis, AnalysisInput } from "../analysis/analysis";
import type { Diagnostic } from "../base/diagnostic";
import { getSourceFile, type SketchSources, type TextEdit } from "../sketch/source";
import type { Analyzer } from "./analyzer";
import { type FileWrite, writeFilesAtomically } from "./atomic-write";
import { applySourceEdits, detectLineEnding } from "./edits";
import type { Project } from "./project";
import { readTextFile } from "./text-file";

export interface AppliedFix {
  readonly rule: string;
  readonly title: string;
  readonly file: string;
  readonly savesBytes: number | undefined;
}

export interface FixedSketch {
  readonly analysis: Analysis;
  readonly applied: readonly AppliedFix[];
}

const MAX_FIXES = 200;

/**
 * Applies safe fixes one at a time, analyzing again after each, because a fix's names and sizes depend on the text it
 * was computed for. A fix that adds a syntax error, or that does not remove its diagnostic, is dropped.
 */
export function fixSources(analyze: Analyzer, input: AnalysisInput): FixedSketch {
  let analysis = analyze(input);
  const applied: AppliedFix[] = [];
  const dropped = new Set<string>();
  while (applied.length < MAX_FIXES) {
    const next = analysis.diagnostics
      .flatMap((diagnostic) =>
        diagnostic.fixes.map((fix) => ({ diagnostic, fix, key: getFixKey(diagnostic, fix.title) })),
      )
      .find(({ fix, key }) => fix.safe && fix.edits.length > 0 && !dropped.has(key));
    if (!next) break;
    const { diagnostic, fix, key } = next;
    const after = analyze({ ...input, sources: applySourceEdits(analysis.model.sources, fix.edits) });
    if (countSyntaxErrors(after) > countSyntaxErrors(analysis) || isStillReported(diagnostic, fix.edits, after)) {
      dropped.add(key);
      continue;
    }
    analysis = after;
    applied.push({ rule: diagnostic.rule, title: fix.title, file: diagnostic.span.file, savesBytes: fix.savesBytes });
  }
  return { analysis, applied };
}

/** Writes the files that changed, each in its original encoding. A fix can span files, so all are written or none. */
export async function saveSources(project: Project, sources: SketchSources): Promise<void> {
  const writes: FileWrite[] = [];
  for (const { path, text } of sources.files) {
    if (project.input.sources.files.some((file) => file.path === path && file.text === text)) continue;
    const absolute = join(project.directory, path);
    const { encoding } = await readTextFile(absolute);
    writes.push({ path: absolute, content: { text, encoding }, overwrite: true });
  }
  await writeFilesAtomically(writes);
}

function getFixKey({ rule, span }: Diagnostic, title: string): string {
  return `${rule}:${span.file}:${span.start}:${title}`;
}

/** Whether `after` has the same diagnostic at the same location. A rule may report its next occurrence instead. */
function isStillReported({ rule, message, span }: Diagnostic, edits: readonly TextEdit[], after: Analysis): boolean {
  const before = edits.filter((edit) => edit.span.file === span.file && edit.span.end <= span.start);
  const lineEnding = detectLineEnding(getSourceFile(after.model.sources, span).text);
  const getLengthChange = (edit: TextEdit): number =>
    edit.text.replaceAll("\n", lineEnding).length - (edit.span.end - edit.span.start);
  const start = before.reduce((offset, edit) => offset + getLengthChange(edit), span.start);
  return after.diagnostics.some(
    (other) =>
      other.rule === rule && other.message === message && other.span.file === span.file && other.span.start === start,
  );
}

function countSyntaxErrors(analysis: Analysis): number {
  return analysis.model.problems.filter((problem) => problem.kind === "syntax").length;
}
