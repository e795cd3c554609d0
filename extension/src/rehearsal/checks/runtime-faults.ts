// Reports the simulator's diagnostics (crashes, resets, leaks, sockets) with the severity that fits the scenario.

import type { Severity } from "../../base/diagnostic";
import { formatCount } from "../../base/format";
import type { StructuredDiagnostic } from "../../simulator/diagnostics/run-diagnostic";
import { getRuntimeDiagnostics } from "../../simulator/diagnostics/runtime-diagnostics";
import { getTrafficDiagnostics } from "../../simulator/diagnostics/traffic-diagnostics";
import { getIterations } from "../run-types";
import { DEFAULT_SERVER } from "../sketch-under-test";
import { type CheckContext, isNominal } from "./check-context";

const MIN_INCREASES = 3;

export function checkRuntimeFaultsAndLeaks(context: CheckContext): Promise<StructuredDiagnostic[]> {
  return checkRuntimeFaults(context, true);
}

/** Without `reportsSlowLeak`, a growing heap is ignored until it is full: in a short run it may still be settling. */
export async function checkRuntimeFaults(
  context: CheckContext,
  reportsSlowLeak = false,
): Promise<StructuredDiagnostic[]> {
  const { sketch, trace } = context;
  const { outcome } = trace;
  const traffic = getTrafficDiagnostics(outcome.traffic, sketch.model, DEFAULT_SERVER, false).filter(
    ({ rule, severity }) => severity === "error" && (rule === "sockets-used-up" || rule === "wrong-port"),
  );
  const diagnostics = [
    ...(await getRuntimeDiagnostics(outcome, sketch.runnable.locator, sketch.usesBundledLibrary)),
    ...traffic,
  ].flatMap((diagnostic) => {
    const severity = getSeverity(diagnostic, context, reportsSlowLeak);
    return severity ? { ...diagnostic, severity } : [];
  });
  return diagnostics.some(({ rule }) => rule === "leak")
    ? diagnostics
    : [...diagnostics, ...(await checkLeakPerFault(context))];
}

function getSeverity(
  { rule, severity }: StructuredDiagnostic,
  context: CheckContext,
  reportsSlowLeak: boolean,
): Severity | undefined {
  const { sketch, config, trace } = context;
  const { outcome, trials, sent } = trace;
  switch (rule) {
    case "leak":
      return reportsSlowLeak || outcome.stop === "out-of-memory" ? "error" : undefined;
    case "reset": {
      const { program } = sketch.runnable;
      const isSystemWatchdog = program.engine === "wasm" && program.coreModel.yieldWithinMs !== undefined;
      // The sketch's own watchdog may be its intended way to end a wait or to restart, but not on most iterations.
      const iterations = config.sendProfile
        ? getIterations(sent, config.sendProfile.primaryStatement).length
        : sent.filter(({ statementKey }) => statementKey).length;
      return isSystemWatchdog || (isNominal(context) && outcome.resets >= Math.max(2, iterations / 2))
        ? "error"
        : "info";
    }
    case "failed-allocation":
      return isNominal(context) && !config.login ? "warning" : "info";
    case "sockets-used-up":
      return trials.length > 0 && trials.every(({ recovery }) => recovery === "satisfied") ? "info" : "error";
    case "wifi-offline":
      // After a fault, recovery.ts reports it.
      return trials.length > 0 ? undefined : severity;
    default:
      return severity;
  }
}

/** Compares the heap after each fault, at the same point of the sketch's iteration. */
async function checkLeakPerFault({ sketch, config, trace }: CheckContext): Promise<StructuredDiagnostic[]> {
  const heaps = trace.trials.filter(({ recovery }) => recovery === "satisfied").map(({ heapInUse }) => heapInUse);
  const changes = heaps.slice(1).map((bytes, index) => bytes - (heaps[index] ?? 0));
  const increases = changes.filter((bytes) => bytes > 0);
  // The faults rotate over the statement keys, and only one of those may leak.
  const isStillIncreasing = changes.slice(-(config.sendProfile?.statementKeys.length ?? 1)).some((bytes) => bytes > 0);
  if (increases.length < MIN_INCREASES || !isStillIncreasing || changes.some((bytes) => bytes < 0)) return [];
  const origin = trace.leak && (await sketch.runnable.locator.locate(trace.leak.trace));
  return [
    {
      rule: "leak",
      severity: "error",
      cause: `The sketch loses at least ${formatCount(Math.min(...increases), "byte")} of its heap each time.`,
      suggestion:
        "Give every new a delete, also on the path that a failed connect or query takes, and empty a String or a list that grows.",
      location: origin?.location ?? sketch.locateStatement(trace.sent.at(-1)),
      isInConnector: origin?.isInConnector,
    },
  ];
}
