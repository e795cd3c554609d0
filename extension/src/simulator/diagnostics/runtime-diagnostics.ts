// Diagnostics for crashes, memory exhaustion, leaks, invalid memory accesses and watchdog resets.

import { formatCount, formatDuration } from "../../base/format";
import type { Fault, FaultCause, Leak, RunOutcome, StackTrace } from "../types";
import { CORE_FAULTS, type CoreRuleId, getCoreDiagnostics } from "./core-diagnostics";
import { type StructuredDiagnostic, uncapitalize } from "./run-diagnostic";
import type { ResolvedTrace, SketchLine, SourceLocator } from "./source-locator";

type RuntimeDiagnostic = StructuredDiagnostic<
  CoreRuleId | "out-of-memory" | "crash" | "bad-access" | "leak" | "reset" | "failed-allocation"
>;

export const INSTALL_BUNDLED_LIBRARY =
  "Install MySQL Direct (Install Connector Library), which needs no change to the sketch.";

const EMPTY_TRACE: StackTrace = { addresses: [], inLoop: false };
const CHECK_BUFFERS =
  "Check that every buffer is big enough for what is written to it, and use snprintf() for sprintf().";
const SAVE_MEMORY = "Move text to flash with F(), shrink buffers, and free what new and malloc() return.";

/** The event, to which the function name is appended, and the suggestion. */
const FAULTS: Readonly<Record<FaultCause, readonly [string, string]>> = {
  ...CORE_FAULTS,
  collision: ["The stack ran into the heap or the global variables", SAVE_MEMORY],
  "heap-full": ["The heap grew up to the stack", SAVE_MEMORY],
  "null-write": ["The sketch wrote through a NULL pointer", "Check each pointer for NULL before you use it."],
  "wild-write": ["The sketch wrote outside the board's SRAM", `A pointer or an index is wrong. ${CHECK_BUFFERS}`],
  "return-address": ["A write went past a local variable and over the return address", CHECK_BUFFERS],
  "wild-jump": ["Execution jumped to an address that has no code", `A function pointer is corrupt. ${CHECK_BUFFERS}`],
  restart: [
    "Execution jumped to address 0, which restarts the sketch,",
    "If that is not an intended reset, a NULL function pointer or a deleted object was called.",
  ],
  "bad-interrupt": ["An interrupt that has no handler occurred", "Write its ISR(), or do not enable it."],
  abort: [
    "The sketch aborted",
    "If it does not call abort() itself, a pure virtual function of a deleted object was called.",
  ],
  "null-read": ["The sketch read through a NULL pointer", "Check each pointer for NULL before you use it."],
  overrun: ["The sketch wrote outside a variable or a block of the heap", CHECK_BUFFERS],
  overread: [
    "The sketch read outside a variable or a block of the heap",
    "Check the index, and that each string ends with a NUL.",
  ],
  "bad-index": ["An index was outside its array", "The last index is one less than the array's size."],
  "use-after-free": [
    "The sketch used memory that had been freed",
    "Copy what you need before delete or free(), and keep no c_str() of a String that changes or ends.",
  ],
  "bad-free": [
    "The sketch freed a block twice, or one that new and malloc() did not return,",
    "Set a pointer to NULL when you delete it.",
  ],
  "wild-pointer": [
    "The sketch used a pointer to an invalid address",
    `The pointer is uninitialized or corrupt. ${CHECK_BUFFERS}`,
  ],
  "missing-return": [
    "A function that must return a value ended without one",
    "An ESP crashes there. Give every path a return, or make the function void.",
  ],
  "division-by-zero": ["An integer was divided by zero", "Check the divisor first."],
  "stack-overflow": [
    "The stack overflowed",
    "Make large arrays global or static, and check that every recursion ends.",
  ],
  "no-room": [
    "new found no room in the heap, which stops the board,",
    "Use less memory at once, and delete what new returns.",
  ],
  undefined: [
    "The sketch caused undefined behavior",
    "Pass a String to sprintf() with c_str(), and initialize every variable before you read it.",
  ],
};

const MODEL_FAULTS: typeof FAULTS = {
  ...FAULTS,
  "heap-full": ["The heap is full", "Use less memory at once, and free what new and malloc() return."],
  "wild-jump": [
    "The sketch called a function that does not exist",
    "A function pointer is NULL, or an object was deleted or never created.",
  ],
  abort: ["The sketch aborted", "An assert() failed, abort() was called, or the C++ library detected an error."],
};

/** With `trustsLibraries`, a use after free inside a library is attributed to the pointer that the sketch passed. */
export async function getRuntimeDiagnostics(
  outcome: RunOutcome,
  locator: SourceLocator,
  trustsLibraries = false,
): Promise<RuntimeDiagnostic[]> {
  const { fault, leak, resets, failedAllocations } = outcome;
  const diagnostics: RuntimeDiagnostic[] = [];
  if (fault) diagnostics.push(describeFault(outcome, fault, await locator.locate(fault.trace)));
  if (leak) diagnostics.push(describeLeak(outcome, leak, await locator.locate(leak.trace)));
  diagnostics.push(...(await describeNonFatalFaults(outcome, locator, diagnostics[0]?.location, trustsLibraries)));
  diagnostics.push(...(await getCoreDiagnostics(outcome, locator)));
  if (resets > 0) {
    const origin = await locator.locate(outcome.firstReset ?? EMPTY_TRACE);
    diagnostics.push({
      rule: "reset",
      severity: "warning",
      cause: `The watchdog reset the board ${formatCount(resets, "time")}${formatFunctionContext(origin)}.`,
      suggestion: outcome.isModel
        ? "Call delay() or yield() in every loop that waits. If the sketch starts its own watchdog, feed it there too."
        : "If that is not intended, call wdt_reset() more often, or set a timeout longer than the slowest connect or query.",
      ...getOrigin(origin),
    });
  }
  if (failedAllocations > 0 && outcome.stop !== "out-of-memory") {
    const origin = await locator.locate(outcome.firstFailedAllocation ?? EMPTY_TRACE);
    diagnostics.push({
      rule: "failed-allocation",
      severity: "warning",
      cause: `The heap had no room for ${formatCount(failedAllocations, "request")}${formatFunctionContext(origin)}, and the sketch continued.`,
      suggestion: getMemorySuggestion(outcome),
      location: origin.location,
    });
  }
  return diagnostics;
}

function getMemorySuggestion({ isModel }: RunOutcome): string {
  return (isModel ? MODEL_FAULTS : FAULTS)["heap-full"][1];
}

/** One diagnostic per line. Faults within a library's own buffers are omitted, since the user cannot fix them. */
async function describeNonFatalFaults(
  outcome: RunOutcome,
  locator: SourceLocator,
  fatalLocation: SketchLine | undefined,
  trustsLibraries: boolean,
): Promise<RuntimeDiagnostic[]> {
  const reportedLines = new Set([JSON.stringify(outcome.fault && fatalLocation)]);
  const diagnostics: RuntimeDiagnostic[] = [];
  for (const { cause, trace, object } of outcome.nonFatalFaults) {
    const origin = await locator.locate(trace);
    const isSketchFault = (cause === "use-after-free" && trustsLibraries) || (await locator.isCausedBySketch(trace));
    if (reportedLines.has(JSON.stringify(origin.location)) || !isSketchFault) continue;
    reportedLines.add(JSON.stringify(origin.location));
    const [genericEvent, suggestion] = FAULTS[cause];
    const event = object
      ? `The sketch wrote past the ${formatCount(object.size, "byte")} of ${object.name ?? "a buffer"}`
      : genericEvent;
    diagnostics.push({
      rule: "bad-access",
      severity: "error",
      cause: `${event}${formatFunctionContext(origin)}.`,
      suggestion: `Real hardware does not trap this access; it continues with undefined data. ${suggestion}`,
      ...getOrigin(origin),
    });
  }
  return diagnostics;
}

function describeFault(outcome: RunOutcome, fault: Fault, origin: ResolvedTrace): RuntimeDiagnostic {
  const { cause, requestedBytes } = fault;
  const [event, suggestion] = (outcome.isModel ? MODEL_FAULTS : FAULTS)[cause];
  const [elapsed, functionContext] = [formatDuration(outcome.ms / 1000), formatFunctionContext(origin)];
  if (cause === "missing-return" && origin.isInConnector) {
    return {
      rule: "crash",
      severity: "error",
      cause: `The installed MySQL library crashed the board after ${elapsed}${functionContext}.`,
      suggestion: `This is a known defect of that library: its SHA-1 code lacks a return. ${INSTALL_BUNDLED_LIBRARY}`,
      ...getOrigin(origin),
    };
  }
  const isCrash = outcome.stop === "crash";
  return {
    rule: isCrash ? "crash" : "out-of-memory",
    severity: "error",
    cause: `The board ${isCrash ? "crashed" : "ran out of memory"} after ${elapsed}: ${uncapitalize(event)}${functionContext}.`,
    suggestion:
      requestedBytes === undefined
        ? suggestion
        : `There was no room for ${formatCount(requestedBytes, "more byte")}. ${cause === "no-room" ? suggestion : getMemorySuggestion(outcome)}`,
    ...getOrigin(origin),
  };
}

function describeLeak({ stop, isModel }: RunOutcome, leak: Leak, origin: ResolvedTrace): RuntimeDiagnostic {
  const forecast = `At this rate the board ${isModel ? "runs out of memory" : "freezes"} in about ${formatDuration(leak.secondsLeft)}. `;
  return {
    rule: "leak",
    severity: "error",
    cause: `The sketch leaks ${formatCount(leak.bytesPerPass, "byte")} per pass of loop(), allocated${formatFunctionContext(origin)}.`,
    suggestion: `${stop === "time" ? forecast : ""}Give every new a delete, and every malloc() a free().`,
    ...getOrigin(origin),
  };
}

function getOrigin({ location, isInConnector }: ResolvedTrace): Pick<ResolvedTrace, "location" | "isInConnector"> {
  return { location, isInConnector };
}

/** " in connect(), called from loop()", or "" when neither function is known. */
export function formatFunctionContext({ sketchFunction, libraryFunction }: Partial<ResolvedTrace>): string {
  const names = [libraryFunction, sketchFunction].flatMap((name) => (name ? `${name}()` : []));
  return names.length > 0 ? ` in ${names.join(", called from ")}` : "";
}
