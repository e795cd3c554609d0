import type { Analysis } from "../analysis/analysis";
import { getStartPosition } from "../sketch/source";
import type { RehearsalDiagnostic } from "./report";
import { RULE_COVERAGE } from "./rule-coverage";

/** The static diagnostics that rule out `works`: every error, and each warning that the scenarios cannot refute. */
export function getStaticDiagnostics({ diagnostics, model }: Analysis): RehearsalDiagnostic[] {
  return diagnostics.flatMap(({ rule, severity, message, span, errno }): RehearsalDiagnostic[] => {
    const isUnobservable = (RULE_COVERAGE[rule] ?? "unobservable") === "unobservable";
    if (severity === "info" || (severity === "warning" && !isUnobservable)) return [];
    const location = { file: span.file, line: getStartPosition(model.sources, span).line };
    const suffix = severity === "warning" ? " A rehearsal cannot rule this out." : "";
    return [{ rule, severity, message: message + suffix, location, errno, isStatic: true }];
  });
}
