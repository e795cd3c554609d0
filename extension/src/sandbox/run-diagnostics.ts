import { formatCount } from "../base/format";
import type { RunDiagnostic } from "../simulator/diagnostics/run-diagnostic";
import type { Traffic } from "../simulator/types";

/**
 * `limits` has one message for each error that a limit of the sandbox caused. Warnings about the port are dropped,
 * since the sandbox's port is unrelated to the real server's.
 */
export function adjustForSandbox(
  diagnostics: readonly RunDiagnostic[],
  limits: readonly string[],
  traffic: Traffic,
): RunDiagnostic[] {
  return diagnostics
    .filter(({ rule, severity }) => rule !== "wrong-port" || severity === "error")
    .map((diagnostic) => explainSandboxLimits(diagnostic, limits, traffic));
}

function explainSandboxLimits(
  diagnostic: RunDiagnostic,
  limits: readonly string[],
  { statements }: Traffic,
): RunDiagnostic {
  if (diagnostic.rule !== "statements-refused" || limits.length === 0) return diagnostic;
  const limitText = [...new Set(limits)].join(" ");
  return limits.length < statements.refused
    ? { ...diagnostic, message: `${diagnostic.message} Some were refused only by the sandbox. ${limitText}` }
    : {
        ...diagnostic,
        severity: "warning",
        message: `The sandbox could not try ${formatCount(statements.refused, "statement")}. ${limitText}`,
      };
}
