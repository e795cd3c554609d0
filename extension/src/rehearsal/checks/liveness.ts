// Checks for a sketch that never starts sending, or stops by itself.

import { formatCount, formatDuration } from "../../base/format";
import type { StructuredDiagnostic } from "../../simulator/diagnostics/run-diagnostic";
import { describeUnusableAddress } from "../../simulator/diagnostics/traffic-diagnostics";
import { maskMessage } from "../../sql/mask";
import { getIterations, isAccepted, type StatementRecord } from "../run-types";
import { HOUR } from "../runner/run-context";
import { hasStopped, listStatementKeys, measureSendProfile } from "../send-profile";
import { type CheckContext, findModelLimit } from "./check-context";
import { detectHang, type Hang } from "./hang";
import { checkPinnedKey } from "./login";

/** A sketch may pause for a day. A shorter silence does not show that it has stopped permanently. */
const MIN_FINAL_SILENCE_MS = 25 * HOUR;
const BUDGET_SUGGESTION = "For the rehearsal, shorten the sketch's interval, or add a delay() to the code that waits.";

/** The time from the last accepted statement to the end of the run. */
interface Silence {
  readonly durationMs: number;
  readonly hang: Hang | undefined;
  /** "8 days, and waits in loop()" */
  readonly text: string;
  /** The simulation's budget ended the run too early to decide. */
  readonly isInconclusive: boolean;
  /** No input, wake-up or missing part of the simulation explains the silence. */
  readonly isUnexplained: boolean;
}

export async function checkLiveness(context: CheckContext): Promise<StructuredDiagnostic | undefined> {
  const { sketch, config, trace } = context;
  if (trace.outcome.fault) return undefined;
  const dataStatements = trace.sent.filter(({ statementKey }) => statementKey);
  const last = dataStatements.findLast(isAccepted);
  const keepsSending = config.sendProfile
    ? !hasStopped(getIterations(dataStatements, config.sendProfile.primaryStatement), trace.outcome.ms)
    : measureSendProfile(trace);
  // `checkServerErrors` reports refused statements.
  if (keepsSending || (dataStatements.length > 0 && dataStatements.at(-1) !== last)) return undefined;
  const silence = await measureSilence(context, last?.ms ?? 0);
  const { hang } = silence;
  if (hang?.kind === "endless") {
    const suggestion =
      "Nothing in that loop makes its condition false. Check the type of its counter, and that it fetches the next row.";
    return createHangDiagnostic(hang, suggestion);
  }
  if (!last) return findLoginFailure(context) ?? findHang(silence, true) ?? describeNothingSent(context, silence);
  if (!sketch.sendsInLoop && !config.sendProfile) return undefined;
  // A sketch that sends once and halts has most likely finished as intended.
  const hasRepeated = listStatementKeys(dataStatements).some(
    (statementKey) => getIterations(dataStatements, statementKey).length > 1,
  );
  return findHang(silence, hasRepeated) ?? describeStop(context, dataStatements, silence, hasRepeated);
}

async function measureSilence({ sketch, trace }: CheckContext, startMs: number): Promise<Silence> {
  const { inputDependence } = sketch;
  const durationMs = trace.outcome.ms - startMs;
  const hang = await detectHang(sketch, trace, startMs + durationMs / 2);
  const loop = hang?.loop;
  const isInputAwaited = loop
    ? inputDependence.controlsLoop(loop) || (hang.kind !== "halt" && inputDependence.controlsQueries)
    : inputDependence.controlsQueries || (hang !== undefined && !hang.isInConnector);
  const mayBeAsleep = trace.restartsMs.some((ms) => ms >= startMs);
  const verb = hang?.kind === "halt" ? "halted" : "waits";
  return {
    durationMs,
    hang,
    text: `${formatDuration(durationMs / 1000)}${hang ? `, and ${verb}${hang.functionContext}` : ""}`,
    isInconclusive: !!trace.shortening && durationMs < MIN_FINAL_SILENCE_MS && hang?.kind !== "halt",
    isUnexplained: !isInputAwaited && !mayBeAsleep && findModelLimit(trace) === undefined,
  };
}

function createHangDiagnostic({ functionContext, location }: Hang, suggestion: string): StructuredDiagnostic {
  return { rule: "hang", severity: "error", cause: `The sketch hangs${functionContext}.`, suggestion, location };
}

function findHang(
  { hang, durationMs, isUnexplained }: Silence,
  includesHalt: boolean,
): StructuredDiagnostic | undefined {
  if (!hang || !isUnexplained) return undefined;
  if (hang.kind === "halt")
    return includesHalt ? createHangDiagnostic(hang, "That loop has no exit. Return from loop() instead.") : undefined;
  const suggestion = "That wait depends on no input, and did not end within a day. Give it a timeout.";
  return durationMs >= MIN_FINAL_SILENCE_MS ? createHangDiagnostic(hang, suggestion) : undefined;
}

function describeStop(
  context: CheckContext,
  dataStatements: readonly StatementRecord[],
  silence: Silence,
  hasRepeated: boolean,
): StructuredDiagnostic {
  const { sketch, config, trace } = context;
  const count = formatCount(dataStatements.length, "statement");
  const diagnostic = {
    rule: "stops-sending",
    location: silence.hang?.location ?? sketch.locateStatement(dataStatements.at(-1)),
  };
  const cause = `The sketch sent ${count}, then none for ${silence.text}.`;
  if (hasRepeated && silence.isUnexplained && silence.durationMs >= MIN_FINAL_SILENCE_MS) {
    const suggestion =
      "It waits for no input, so it has stopped permanently. Look for a counter, a flag or a time that prevents the query.";
    return { ...diagnostic, severity: "error", cause, suggestion };
  }
  const recoveryNote = "Its recovery from faults was therefore not checked.";
  const replay = `If it should keep sending, replay this scenario to see why it does not.${suggestInput(context)}`;
  const warning = { ...diagnostic, severity: "warning" } as const;
  if (hasStopped(dataStatements, trace.outcome.ms) && !silence.isInconclusive)
    return { ...warning, cause, suggestion: `${recoveryNote} ${replay}` };
  const primaryIterations =
    config.sendProfile && !hasStopped(dataStatements, trace.outcome.ms)
      ? getIterations(dataStatements, config.sendProfile.primaryStatement)
      : [];
  const lastIteration = primaryIterations.at(-1);
  if (lastIteration) {
    const cause = `The sketch stopped sending ${sketch.quoteStatement(lastIteration)} after ${formatCount(primaryIterations.length, "time")}.`;
    return {
      ...warning,
      cause,
      suggestion: `${recoveryNote} ${replay}`,
      location: sketch.locateStatement(lastIteration),
    };
  }
  const time = formatDuration(trace.outcome.ms / 1000);
  return {
    ...warning,
    cause: trace.shortening
      ? `The simulation's work budget ran out after ${time}, in which the sketch sent ${count}, the last ${formatDuration(silence.durationMs / 1000)} before the end.`
      : `The sketch could be simulated for only ${time}, in which it sent ${count}.`,
    suggestion: `${recoveryNote} ${BUDGET_SUGGESTION}${suggestInput(context)}`,
  };
}

/** Why no login was accepted, where the run or the sketch shows the cause. */
function findLoginFailure({ sketch, trace }: CheckContext): StructuredDiagnostic | undefined {
  const { traffic } = trace.outcome;
  if (traffic.logins.accepted > 0 || findModelLimit(trace) !== undefined) return undefined;
  const diagnostic = { rule: "no-login", cause: "The sketch never logged in.", location: sketch.connectLocation };
  const offline = trace.notices.find(({ kind }) => kind === "network");
  if (offline) return { ...diagnostic, severity: "error", suggestion: offline.message };
  if (traffic.connectFailure?.kind === "unusable-address")
    return { ...diagnostic, severity: "error", suggestion: describeUnusableAddress(traffic.connectFailure.host) };
  const refusal = traffic.firstRefusedLogin;
  if (refusal?.kind !== "error") return checkPinnedKey(sketch);
  const suggestion = `The sandbox said: ${maskMessage(refusal.message, sketch.secrets)}. Test Connection tries the login on your own server.`;
  return { ...diagnostic, rule: "nothing-sent", severity: "warning", suggestion };
}

function describeNothingSent(context: CheckContext, silence: Silence): StructuredDiagnostic {
  const { sketch, trace } = context;
  const { logins, connectFailure } = trace.outcome.traffic;
  const event = logins.accepted > 0 ? "logged in, but sent no query" : "did not log in";
  const budget = silence.isInconclusive ? "; then the simulation's work budget ran out" : "";
  const destination =
    logins.accepted === 0 && connectFailure?.kind === "elsewhere" ? connectFailure.destination : undefined;
  const suggestions = [
    destination &&
      `It connected to port ${destination.port} of ${destination.host}, which is not the address that its connect call names.`,
    silence.isInconclusive ? BUDGET_SUGGESTION : "Replay this scenario to see what it prints.",
    sketch.uncalledHandlers ?? suggestInput(context).trim(),
  ];
  return {
    rule: "nothing-sent",
    severity: "warning",
    cause: `The sketch ${event} within ${silence.text}${budget}.`,
    suggestion: findModelLimit(trace) ?? suggestions.filter(Boolean).join(" "),
    location: silence.hang?.location ?? sketch.connectLocation,
  };
}

/** A sentence with a leading space, or nothing for a sketch that waits for no input. */
function suggestInput({ sketch }: CheckContext): string {
  const { inputDependence, inputControls } = sketch;
  return inputDependence.mayAwaitSettableInput ? ` If it waits for an input, give that ${inputControls}.` : "";
}
