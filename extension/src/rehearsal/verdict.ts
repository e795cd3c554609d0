import { formatCount } from "../base/format";
import type { CompilerMessage } from "../simulator/compile/messages";
import { describeSubstitution } from "../simulator/library-use";
import { maskMessage, type Secrets } from "../sql/mask";
import { getCauseKey, SEVERITY_ORDER } from "./checks/evaluate-run";
import type { RehearsalDiagnostic, RehearsalReport, ScenarioResult } from "./report";

/** The inputs of a verdict. */
export interface ReportInput extends Pick<RehearsalReport, "scenarios" | "notes" | "library"> {
  /** Diagnostics that belong to none of `scenarios`. */
  readonly otherDiagnostics: readonly RehearsalDiagnostic[];
  readonly staticDiagnostics: readonly RehearsalDiagnostic[];
}

export function createReport(input: ReportInput): RehearsalReport {
  const { scenarios, notes, library } = input;
  const diagnostics = mergeDiagnostics(input);
  const { verdict, message } = decideVerdict(scenarios, diagnostics);
  const sentences = [message, describeSubstitution(library)];
  return { verdict, message: sentences.filter(Boolean).join(" "), scenarios, diagnostics, notes, library };
}

function mergeDiagnostics({
  scenarios,
  otherDiagnostics,
  staticDiagnostics,
}: ReportInput): RehearsalReport["diagnostics"] {
  const observed = [
    ...scenarios.flatMap(({ id, diagnostics }) =>
      diagnostics.map((diagnostic) => ({ ...diagnostic, scenarios: [id] })),
    ),
    ...otherDiagnostics.map((diagnostic) => ({ ...diagnostic, scenarios: [] })),
  ];
  const isObserved = ({ rule, errno, severity }: RehearsalDiagnostic): boolean =>
    observed.some(
      (diagnostic) =>
        SEVERITY_ORDER[diagnostic.severity] <= SEVERITY_ORDER[severity] &&
        (diagnostic.rule === rule || (errno && diagnostic.errno === errno)),
    );
  const unobserved = staticDiagnostics.filter((diagnostic) => !isObserved(diagnostic));
  const all = [...observed, ...unobserved.map((diagnostic) => ({ ...diagnostic, scenarios: [] }))];
  const causes = new Map<string, RehearsalReport["diagnostics"][number]>();
  for (const diagnostic of all.toSorted((a, b) => SEVERITY_ORDER[a.severity] - SEVERITY_ORDER[b.severity])) {
    const first = causes.get(getCauseKey(diagnostic)) ?? diagnostic;
    causes.set(getCauseKey(diagnostic), {
      ...first,
      scenarios: [...new Set([...first.scenarios, ...diagnostic.scenarios])],
    });
  }
  return [...causes.values()];
}

function decideVerdict(
  scenarios: readonly ScenarioResult[],
  diagnostics: readonly RehearsalDiagnostic[],
): Pick<RehearsalReport, "verdict" | "message"> {
  const executed = scenarios.filter(({ status }) => status !== "skipped");
  const executedText = formatCount(executed.length, "scenario");
  const failedCount = executed.filter(({ status }) => status === "fails").length;
  const [worst] = diagnostics;
  if (failedCount > 0 || worst?.severity === "error") {
    const where = executed.length === 1 ? "the one scenario that was run" : `${failedCount} of ${executedText}`;
    const source = worst?.isStatic ? "has an error in its source" : "fails in the baseline scenario";
    const failure = failedCount > 0 ? `fails in ${where}` : source;
    return { verdict: "fails", message: `The sketch ${failure}. Fix the first error and run the rehearsal again.` };
  }
  if (executed.length === 0) return { verdict: "unsure", message: "No scenario was run." };
  if (worst?.severity === "warning" || executed.some(({ status }) => status === "unsure"))
    return { verdict: "unsure", message: "Nothing failed, but not everything could be checked." };
  const lossCount = executed.filter(hasLostOrDuplicatedRows).length;
  const losses = lossCount > 0 ? `, and lost or duplicated readings in ${executed.length > 1 ? lossCount : "it"}` : "";
  const message = `The sketch passed ${executedText}${losses}. Next, test it against your real server.`;
  return { verdict: "works", message };
}

export function hasLostOrDuplicatedRows({ lost = 0, doubled = 0 }: ScenarioResult): boolean {
  return lost + doubled > 0;
}

/** For a build that failed. An error after one that has an external cause may be a consequence of it. */
export function createUnbuiltReport(
  messages: readonly CompilerMessage[],
  secrets: Secrets,
  { library, staticDiagnostics }: Pick<ReportInput, "library" | "staticDiagnostics">,
): RehearsalReport {
  const errors = messages.filter(({ severity }) => severity === "error");
  const externalIndex = errors.findIndex(({ externalCause }) => externalCause);
  const ownErrors = externalIndex < 0 ? errors : errors.slice(0, externalIndex);
  const toDiagnostic = ({ message, file, line, externalCause }: CompilerMessage): RehearsalDiagnostic => ({
    rule: "compiler",
    severity: externalCause ? "warning" : "error",
    message: maskMessage(message, secrets),
    location: file === undefined ? undefined : { file, line },
  });
  const compilerDiagnostics = [...ownErrors, ...errors.filter(({ externalCause }) => externalCause)].map(toDiagnostic);
  // Static errors would mostly repeat a compiler error.
  const staticErrors = ownErrors.length > 0 ? [] : staticDiagnostics.filter(({ severity }) => severity === "error");
  const notRun = "could not be compiled for the virtual board, so no scenario was run.";
  const external = staticErrors.length > 0 ? `has an error in its source. It also ${notRun}` : notRun;
  return {
    verdict: ownErrors.length + staticErrors.length > 0 ? "fails" : "unsure",
    message: `The sketch ${ownErrors.length > 0 ? "does not compile." : external}`,
    scenarios: [],
    diagnostics: [...staticErrors, ...compilerDiagnostics].map((diagnostic) => ({ ...diagnostic, scenarios: [] })),
    notes: [],
    library,
  };
}
