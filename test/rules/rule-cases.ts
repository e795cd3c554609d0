import { describe, expect, it } from "vitest";
import type { Diagnostic } from "../../extension/src/base/diagnostic";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { applySourceEdits } from "../../extension/src/project/edits";
import { getStartPosition } from "../../extension/src/sketch/source";
import { renameIdentifiers } from "../testbed/rename";
import { createAnalysisInput, createSketchText, type SketchOptions } from "../testbed/sketches";

interface Case extends SketchOptions {
  /** See `sketchText`. A line `// ^ warning: some words` expects a diagnostic that starts above the caret. */
  code: string;
  /** Fragments of the sketch after the first diagnostic's first fix, with whitespace collapsed. Null expects no edit. */
  fixed?: string[] | null;
  /** Every other case must give the same diagnostics with random names. docs/rules.md lists the heuristics on names. */
  dependsOnNames?: boolean;
}

type Cases = Record<string, string | Case>;

/** These compare names with one another, or with the role of an argument. */
const NAME_BASED_RULES = ["swapped-columns", "wrong-login"];

const MARK = /^(\s*\/\/\s*)\^ (error|warning|info)(?:: (.*))?$/;

/** Runs one rule over sketches that it must accept, and sketches with its diagnostics marked. */
export function testRule(rule: string, { valid, invalid }: { valid: Cases; invalid: Cases }) {
  describe(rule, () => {
    for (const [kind, cases] of Object.entries({ accepts: valid, reports: invalid })) {
      for (const [name, given] of Object.entries(cases)) {
        it(`${kind} ${name}`, () =>
          runCase(rule, typeof given === "string" ? { code: given } : given, kind === "reports"));
      }
    }
  });
}

function locateDiagnostics(diagnostics: readonly Diagnostic[], rule: string) {
  return diagnostics
    .filter((diagnostic) => diagnostic.rule === rule)
    .map(({ severity, span }) => [severity, span.start]);
}

async function runCase(rule: string, { code, fixed, dependsOnNames, ...options }: Case, isInvalid: boolean) {
  const analyze = await loadAnalyzer();
  const lines: string[] = [];
  const expected = [];
  for (const line of createSketchText(code, options).split("\n")) {
    const mark = MARK.exec(line);
    if (mark)
      expected.push({
        line: lines.length,
        column: mark[1].length + 1,
        severity: mark[2],
        message: expect.stringContaining(mark[3] ?? ""),
      });
    else lines.push(line);
  }
  expect(expected.length > 0).toBe(isInvalid);
  const input = createAnalysisInput(lines.join("\n"), options);
  const analysis = analyze(input);
  const { diagnostics, model } = analysis;
  const own = diagnostics.filter((diagnostic) => diagnostic.rule === rule);
  if (!["incomplete-analysis", "compile-error"].includes(rule)) expect(model.problems).toEqual([]);
  expect(
    own.map(({ span, severity, message }) => ({ ...getStartPosition(input.sources, span), severity, message })),
  ).toEqual(expected);
  if (!dependsOnNames && !NAME_BASED_RULES.includes(rule)) {
    const renamed = analyze(renameIdentifiers(input, analysis, code.length));
    expect(locateDiagnostics(renamed.diagnostics, rule), "after renaming").toEqual(
      locateDiagnostics(diagnostics, rule),
    );
  }
  if (fixed === undefined) return;

  const edits = own[0].fixes[0]?.edits ?? [];
  if (fixed === null) return expect(edits).toEqual([]);
  const sources = applySourceEdits(input.sources, edits);
  for (const piece of fixed) expect(sources.files.map(({ text }) => text.replace(/\s+/g, " ")).join()).toContain(piece);
  const after = analyze({ ...input, sources });
  expect(after.model.problems).toEqual([]);
  expect(after.diagnostics.filter((diagnostic) => diagnostic.rule === rule).length).toBeLessThan(own.length);
}
