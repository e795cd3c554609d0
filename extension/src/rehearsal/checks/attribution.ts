// Attributes failures to the installed stock library or to the model of the core, where the sketch is not their cause.

import type { StructuredDiagnostic } from "../../simulator/diagnostics/run-diagnostic";
import { INSTALL_BUNDLED_LIBRARY } from "../../simulator/diagnostics/runtime-diagnostics";
import { countAccepted } from "../run-types";
import { type CheckContext, findModelLimit } from "./check-context";

/** With one of these static diagnostics, a failure inside the library may follow from the sketch's misuse of it. */
const MISUSE_RULES = [
  "cursor-leak",
  "connection-leak",
  "use-after-free",
  "dangling-text",
  "cursor-not-set",
  "no-result",
];
/** By run-time rule: what the library does wrong during a fault. */
const DEFECTS: Readonly<Record<string, string>> = {
  hang: "waits for the server without a timeout",
  reset: "waits for the server without feeding the watchdog",
  crash: "uses a reply that has not arrived in full",
  "bad-access": "uses a reply that has not arrived in full",
  "out-of-memory": "takes a length from a reply that has not arrived in full",
  leak: "does not free its buffers after a failure",
};

/** The default `reviseDiagnostics` of a scenario. */
export function attributeFailures(
  context: CheckContext,
  diagnostics: readonly StructuredDiagnostic[],
): StructuredDiagnostic[] {
  const { sketch, trace, disruption } = context;
  const isMisused = sketch.analysis.diagnostics.some(
    ({ rule, severity }) => severity !== "info" && MISUSE_RULES.includes(rule),
  );
  const mayBeLibraryDefect = (disruption === "connection" || disruption === "statement") && !isMisused;
  return diagnostics.map((diagnostic) => {
    // The sketch may wait for the very feature that the model lacks.
    if (["no-recovery", "hang"].includes(diagnostic.rule) && findModelLimit(trace) !== undefined)
      return { ...diagnostic, severity: "warning" };
    const defect = DEFECTS[diagnostic.rule];
    return defect && diagnostic.isInConnector && mayBeLibraryDefect
      ? attributeToLibrary(context, diagnostic, defect)
      : diagnostic;
  });
}

/** The sketch cannot observe how a reply is split, so every failure that splitting causes is the library's. */
export function attributeSplitReplyFailures(
  context: CheckContext,
  diagnostics: readonly StructuredDiagnostic[],
): StructuredDiagnostic[] {
  const { sketch, trace } = context;
  const noQuery: StructuredDiagnostic = {
    rule: "no-login",
    severity: "error",
    cause: "The sketch does not reach its first query.",
    suggestion: "Replay the scenario to see why.",
    location: sketch.connectLocation,
  };
  const failures = countAccepted(trace) > 0 || trace.outcome.fault ? diagnostics : [noQuery];
  return failures.map((failure) => attributeToLibrary(context, failure, "treats a pause in a reply as its end"));
}

function attributeToLibrary(
  { sketch }: CheckContext,
  diagnostic: StructuredDiagnostic,
  defect: string,
): StructuredDiagnostic {
  if (sketch.usesBundledLibrary) return diagnostic;
  return {
    ...diagnostic,
    suggestion: `The installed MySQL library is at fault: it ${defect}. ${INSTALL_BUNDLED_LIBRARY}`,
  };
}
