// Checks that the sketch resumes sending after a fault.

import { formatDuration } from "../../base/format";
import { getCoreDiagnostics } from "../../simulator/diagnostics/core-diagnostics";
import type { StructuredDiagnostic } from "../../simulator/diagnostics/run-diagnostic";
import type { FaultTrial, StatementRecord } from "../run-types";
import type { CheckContext } from "./check-context";
import { detectHang } from "./hang";

/** A wait shorter than this, or than 3 intervals, is inconclusive for a sketch that backs off before it retries. */
const MIN_WAIT_MS = 5 * 60_000;
/** Longer than any timeout of a stock library. */
const MAX_STOCK_TIMEOUT_MS = 60_000;
const RECONNECT = "In loop(), test connected() before each query, and call close() and connect() when it is false.";

type Explanation = Pick<StructuredDiagnostic, "cause" | "suggestion" | "location">;
/** Explains a missing recovery that no hang or Wi-Fi issue accounts for. `waited` is a formatted duration. */
type Explainer = (context: CheckContext, trial: FaultTrial, waited: string) => Explanation;

export function checkRecoveryAfterLongOutage(context: CheckContext): Promise<StructuredDiagnostic[]> {
  return checkRecovery(
    context,
    (_, trial, waited) =>
      explainRefusal(context, trial, waited) ?? {
        cause: `The sketch had not resumed sending ${waited} after the server came back online.`,
        suggestion: "Keep retrying after any number of failures, and limit a growing delay to a few minutes.",
        location: context.sketch.connectLocation,
      },
  );
}

export function checkRecoveryAfterWrap(context: CheckContext): Promise<StructuredDiagnostic[]> {
  return checkRecovery(context, (_, _trial, waited) => ({
    cause: `The sketch stops sending, and has not resumed ${waited} later.`,
    suggestion: "Keep times in an unsigned long, and compare by subtracting: millis() - last >= interval.",
    location: locatePrimaryStatement(context),
  }));
}

export async function checkRecovery(
  context: CheckContext,
  explain: Explainer = explainNoRecovery,
): Promise<StructuredDiagnostic[]> {
  const { sketch, config, trace, baseline } = context;
  const trial = trace.trials.find(({ recovery }) => recovery !== "satisfied");
  if (!config.sendProfile || !trial || trace.outcome.fault) return [];
  const waited = formatDuration(trial.waitedMs / 1000);
  const halfwayMs = trace.outcome.ms - trial.waitedMs / 2;
  const hang = await detectHang(sketch, trace, halfwayMs);
  // In a retry loop the library calls return, so it makes connection attempts or sends statements.
  const isRetrying = trial.connectAttempts > 1 || trace.sent.some(({ ms }) => ms > halfwayMs);
  const isInConnector = !!hang?.isInConnector && !isRetrying;
  const isLibraryStalled = isInConnector && !sketch.usesBundledLibrary && trial.waitedMs >= MAX_STOCK_TIMEOUT_MS;
  const isPermanentHang = isLibraryStalled || (hang !== undefined && hang.kind !== "wait");
  if (
    trial.recovery === "budget-exhausted" &&
    trial.waitedMs < Math.max(MIN_WAIT_MS, 3 * config.sendProfile.maxIntervalMs) &&
    !isPermanentHang
  ) {
    const cause = `The sketch had not resumed sending ${waited} after the fault, and then the simulation's work budget ran out.`;
    const suggestion = "If it waits before it retries, add a delay() to that wait, so that the simulation can skip it.";
    return [{ rule: "no-recovery", severity: "warning", cause, suggestion, location: sketch.connectLocation }];
  }
  const coreDiagnostics = await getCoreDiagnostics(trace.outcome, sketch.runnable.locator);
  const offline = coreDiagnostics.find(({ rule }) => rule === "wifi-offline");
  if (offline) {
    const { cause, suggestion, location } = offline;
    return [{ rule: "no-recovery", severity: "error", cause, suggestion, location }];
  }
  // Staying within one pass of loop() is no hang for a sketch that does so in the baseline too.
  const hasPasses = baseline.lastPassMs > config.sendProfile.firstMs || baseline.restartsMs.length > 0;
  if (hang && (hasPasses || isPermanentHang)) {
    const suggestion =
      hang.kind === "halt"
        ? "Try again after a delay(), or restart the board, instead of halting."
        : "Give that wait a timeout, and try again afterwards.";
    const cause = `The sketch hangs${hang.functionContext}, and is still there ${waited} after the fault is over.`;
    return [{ rule: "hang", severity: "error", cause, suggestion, location: hang.location, isInConnector }];
  }
  return [{ rule: "no-recovery", severity: "error", ...explain(context, trial, waited) }];
}

function explainNoRecovery(context: CheckContext, trial: FaultTrial, waited: string): Explanation {
  const { sketch, trace, disruption } = context;
  const isSilent = trial.connectAttempts === 0 && !trace.sent.some(({ ms }) => ms > trial.fault.toMs);
  if (isSilent && disruption === "connection") {
    const cause = `The sketch does not connect again in the ${waited} after the fault is over.`;
    return { cause, suggestion: RECONNECT, location: sketch.connectLocation };
  }
  return (
    explainRefusal(context, trial, waited) ?? {
      cause: `The sketch does not send its query again in the ${waited} after the fault is over.`,
      suggestion: "Look for a flag, a counter or a state that the failure sets and nothing resets.",
      location: locatePrimaryStatement(context),
    }
  );
}

/** Undefined unless the sketch has sent its primary statement again, which the server then refused. */
function explainRefusal(context: CheckContext, trial: FaultTrial, waited: string): Explanation | undefined {
  const last = findLastPrimaryStatement(context);
  if (!last || last.ms <= trial.fault.toMs) return undefined;
  return {
    cause: `The server still refuses the sketch's statement ${waited} after the fault is over.`,
    suggestion: "Check for stale state: a lost USE, or a variable that is still NaN.",
    location: context.sketch.locateStatement(last),
  };
}

function findLastPrimaryStatement({ config, trace }: CheckContext): StatementRecord | undefined {
  return trace.sent.findLast(({ statementKey }) => statementKey === config.sendProfile?.primaryStatement);
}

function locatePrimaryStatement(context: CheckContext): Explanation["location"] {
  return context.sketch.locateStatement(findLastPrimaryStatement(context));
}
