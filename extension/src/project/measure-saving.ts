import type { AnalysisInput } from "../analysis/analysis";
import type { Analyzer } from "./analyzer";

/** Returns the bytes by which the least free SRAM rises when `changes` are applied. It is negative when that falls. */
export type SavingMeter = (changes: Partial<AnalysisInput>) => number;

/** Both figures are estimates, because `input.compiledStatic` holds only for the unchanged sketch. */
export function createSavingMeter(analyze: Analyzer, input: AnalysisInput): SavingMeter {
  const estimateFreeBytes: SavingMeter = (changes) =>
    analyze({ ...input, compiledStatic: undefined, ...changes }).budget.free;
  const baseline = estimateFreeBytes({});
  return (changes) => estimateFreeBytes(changes) - baseline;
}
