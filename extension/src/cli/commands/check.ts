import { setFlagsFromString } from "node:v8";
import type { Command } from "commander";
import { describeCoverage } from "../../analysis/describe-coverage";
import type { Severity } from "../../base/diagnostic";
import { formatCount } from "../../base/format";
import { loadAnalyzer } from "../../project/analyzer";
import { type AppliedFix, fixSources, saveSources } from "../../project/fix-sources";
import { formatSummaryLines } from "../../project/summary";
import { toCheckJson } from "../json/check";
import { printJson } from "../json/common";
import { type LoadedSketch, loadSketch } from "../load-sketch";
import { addSchemaOption, addSketchCommand, collectValues, type SharedOptions } from "../options";
import {
  EXIT_FAILED,
  escapeControlCharacters,
  formatDiagnostic,
  formatLocation,
  getFileLocation,
  locateStaticDiagnostics,
} from "../output";

interface CheckOptions extends SharedOptions {
  readonly schema?: readonly string[];
  readonly libraries?: readonly string[];
  readonly fix?: boolean;
  readonly strict?: boolean;
}

export function registerCheck(program: Command): void {
  addSchemaOption(
    addSketchCommand(program, "check", "analyze the sketch and estimate its SRAM use, without connecting"),
  )
    .option("--libraries <dir>", "an additional folder to search for MySQL libraries; repeatable", collectValues)
    .option("--fix", "apply the safe fixes, keeping each file's encoding and line endings")
    .option("--strict", "also fail on warnings and on unchecked code")
    .action(runCheck);
}

async function runCheck(path: string, options: CheckOptions): Promise<void> {
  // Disables wasm tier-up: the process would wait at exit for V8 to finish optimizing the parser.
  setFlagsFromString("--wasm-tiering-budget=2000000000");
  let sketch = await loadSketch(path, options, { schemaPaths: options.schema, libraryDirectories: options.libraries });
  let appliedFixes: readonly AppliedFix[] = [];
  if (options.fix) {
    const { analysis, applied } = fixSources(await loadAnalyzer(), sketch.input);
    await saveSources(sketch.project, analysis.model.sources);
    sketch = { ...sketch, analysis };
    appliedFixes = applied;
  }
  if (options.json) printJson(toCheckJson(sketch, appliedFixes));
  else console.log(escapeControlCharacters(formatReport(sketch, appliedFixes).join("\n")));
  const { diagnostics, coverage } = sketch.analysis;
  const hasSeverity = (severity: Severity): boolean =>
    diagnostics.some((diagnostic) => diagnostic.severity === severity);
  if (hasSeverity("error") || (options.strict && (hasSeverity("warning") || coverage.unchecked.length > 0)))
    process.exitCode = EXIT_FAILED;
}

function formatReport(sketch: LoadedSketch, appliedFixes: readonly AppliedFix[]): string[] {
  const { model, diagnostics, coverage } = sketch.analysis;
  const unchecked = coverage.unchecked
    .filter(({ reason }) => !diagnostics.some(({ message }) => message === reason))
    .map(({ span, reason }) => `${formatLocation(getFileLocation(sketch, span))}: not checked: ${reason}`);
  if (!model.dialect)
    return unchecked.length > 0 ? unchecked : ["The sketch includes no MySQL library, so there is nothing to check."];
  const formatTotal = (severity: Severity, noun: string): string =>
    formatCount(diagnostics.filter((diagnostic) => diagnostic.severity === severity).length, noun);
  return [
    ...appliedFixes.map(({ file, title, rule }) => `Fixed in ${file}: ${title} (${rule})`),
    ...locateStaticDiagnostics(sketch).map(formatDiagnostic),
    ...unchecked,
    ...formatSummaryLines(sketch.project, sketch.analysis),
    ...(model.board.isSramAssumed || diagnostics.some(({ assumesBoard }) => assumesBoard)
      ? ["On the command line, use --board and --sram instead of Select Board."]
      : []),
    describeCoverage(coverage),
    `${formatTotal("error", "error")}, ${formatTotal("warning", "warning")}, ${formatTotal("info", "hint")}`,
  ];
}
