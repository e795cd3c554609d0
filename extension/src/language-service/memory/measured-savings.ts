import { setImmediate as yieldTurn } from "node:timers/promises";
import type { Analysis, AnalysisInput } from "../../analysis/analysis";
import type { Analyzer } from "../../project/analyzer";
import { applySourceEdits } from "../../project/edits";
import { createSavingMeter } from "../../project/measure-saving";
import { listSavings } from "../../rules/support/savings";
import type { Span } from "../../sketch/source";

/** `bytes` is the increase of the minimum free SRAM. An `edit` is identified by its fix's title and its span. */
export type MeasuredSaving = { readonly bytes: number } & (
  | { readonly kind: "edit"; readonly title: string; readonly shortTitle: string; readonly span: Span }
  | { readonly kind: "install-connector" }
);

/**
 * Analyzes the sketch once for each change, and returns those that free SRAM. Returns undefined once `isStale` is true.
 */
export async function measureSavings(
  analyze: Analyzer,
  input: AnalysisInput,
  { model, budget, diagnostics }: Analysis,
  isStale: () => boolean,
): Promise<MeasuredSaving[] | undefined> {
  const measureSaving = createSavingMeter(analyze, input);
  const savings: MeasuredSaving[] = [];
  for (const { fix, span } of listSavings(model, budget, diagnostics)) {
    await yieldTurn();
    if (isStale()) return undefined;
    const bytes = measureSaving({ sources: applySourceEdits(input.sources, fix.edits) });
    savings.push({ kind: "edit", title: fix.title, shortTitle: fix.shortTitle ?? fix.title, span, bytes });
  }
  if (model.dialect && model.library.id !== "bundled") {
    // Installing moves the other connectors aside. A library that the settings or the build name stays in effect.
    const bytes = measureSaving({
      installed: [],
      declaredDependencies: [...(input.declaredDependencies ?? []), "bundled"],
    });
    savings.push({ kind: "install-connector", bytes });
  }
  return savings.filter(({ bytes }) => bytes > 0).sort((a, b) => b.bytes - a.bytes);
}
