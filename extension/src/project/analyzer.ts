import type { Analysis, AnalysisInput } from "../analysis/analysis";
import { getPackagePath } from "./package-root";

export type Analyzer = (input: AnalysisInput) => Analysis;

/** Loads the parser on first use, which keeps it out of the extension's activation. */
export async function loadAnalyzer(): Promise<Analyzer> {
  const [{ analyze }, { loadParser }] = await Promise.all([import("../analysis/analyze"), import("../sketch/parser")]);
  await loadParser(getPackagePath("dist"));
  return analyze;
}
