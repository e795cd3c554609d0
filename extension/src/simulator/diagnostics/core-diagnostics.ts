// The messages for the rules of the real cores. targets/core-profiles.ts has the source of each rule.

import type { RunOutcome } from "../types";
import type { CoreFaultCause, CoreIssueCause } from "../wasm/core-issues";
import type { StructuredDiagnostic } from "./run-diagnostic";
import type { SourceLocator } from "./source-locator";

export type CoreRuleId = "wifi-offline" | "float-format" | "format-mismatch" | "wrong-interrupt";

const DEFER_TO_LOOP = "Only set a volatile flag in the callback, and do the work in loop().";
const USE_DTOSTRF = "Convert the number with dtostrf(), or pass it to query() for a ? placeholder.";
const BEGIN_WITH_CREDENTIALS = "Call WiFi.begin(ssid, password) whenever WiFi.status() is not WL_CONNECTED.";

/** The event, to which the function name is appended, and the explanation with the suggestion. */
export const CORE_FAULTS: Readonly<Record<CoreFaultCause, readonly [string, string]>> = {
  "handler-not-in-iram": [
    "An interrupt handler without IRAM_ATTR was attached",
    'The ESP8266 core then prints "ISR not in IRAM!" and aborts. Declare the handler as void IRAM_ATTR name().',
  ],
  "socket-before-wifi": [
    "Before Wi-Fi was started, a socket was opened",
    "The TCP/IP stack of an ESP32 does not exist until then, so an assertion fails and the board resets. Call WiFi.begin() in setup(), before the first connect() or server begin().",
  ],
  "yield-in-callback": [
    "A Ticker callback or an interrupt handler called yield()",
    `The ESP8266 core panics on that, and a query yields while it waits for the reply. ${DEFER_TO_LOOP}`,
  ],
  "network-in-callback": [
    "A Ticker callback waited for the network",
    `An ESP8266 cannot run its network stack until the callback returns, so the wait times out or the watchdog resets the board. ${DEFER_TO_LOOP}`,
  ],
  "network-in-interrupt": [
    "An interrupt handler used the network",
    `The Wi-Fi driver of this board cannot run until the handler returns, so the board hangs or resets. ${DEFER_TO_LOOP}`,
  ],
  "serial-in-interrupt": [
    "An interrupt handler wrote to Serial",
    `On this board the write waits for an interrupt that cannot run until the handler returns, so the board hangs. ${DEFER_TO_LOOP}`,
  ],
  "callback-timeout": [
    "A Ticker callback or an interrupt handler ran until the watchdog reset the board",
    `Nothing feeds the watchdog there, not even delay(). ${DEFER_TO_LOOP}`,
  ],
  "narrow-flash-read": [
    "Data in flash (PROGMEM, PSTR or F) was read as if it were in RAM",
    "An ESP8266 reads flash only in 32-bit words, and resets with exception 3. Read it with pgm_read_byte(), copy it with strcpy_P() or memcpy_P(), or remove PROGMEM.",
  ],
};

type IssueText = Omit<StructuredDiagnostic<CoreRuleId>, "location">;

function describeWifiIssue(cause: string, suggestion: string): IssueText {
  return { rule: "wifi-offline", severity: "warning", cause: `The board stays offline: ${cause}.`, suggestion };
}

const ISSUE_TEXTS: Readonly<Record<CoreIssueCause, IssueText>> = {
  "no-auto-reconnect": describeWifiIssue("its Wi-Fi module does not rejoin by itself", BEGIN_WITH_CREDENTIALS),
  "auto-reconnect-disabled": describeWifiIssue(
    "WiFi.setAutoReconnect(false) keeps it from rejoining",
    "Remove that call, or call WiFi.begin(ssid, password) whenever WiFi.status() is not WL_CONNECTED.",
  ),
  "credentials-erased": describeWifiIssue(
    "this WiFi.disconnect() erased the network's name and password",
    "Rejoin with WiFi.begin(ssid, password), since WiFi.reconnect() and WiFi.begin() without arguments have nothing to join.",
  ),
  "station-disabled": describeWifiIssue("WiFi.reconnect() does nothing while Wi-Fi is off", BEGIN_WITH_CREDENTIALS),
  "radio-disabled": describeWifiIssue(
    "this deep sleep with WAKE_RF_DISABLED leaves the radio off after the wake-up",
    "Pass WAKE_RF_DEFAULT before a wake-up that needs Wi-Fi.",
  ),
  "join-restarted": describeWifiIssue(
    "this call aborts each attempt to join before it completes",
    "Start the attempt once, then wait up to 10 seconds for WiFi.status() to be WL_CONNECTED.",
  ),
  "printf-float-missing": {
    rule: "float-format",
    severity: "warning",
    cause: "The printf of this board prints nothing for %f, %e and %g, so the number is lost.",
    suggestion: USE_DTOSTRF,
  },
  "printf-float-uncertain": {
    rule: "float-format",
    severity: "warning",
    cause:
      "The printf of this board prints nothing for %f, %e and %g unless the core or a library happens to link its floating-point code, which depends on their versions.",
    suggestion: USE_DTOSTRF,
  },
  "printf-length-modifier": {
    rule: "format-mismatch",
    severity: "warning",
    cause: 'The printf of this board lacks the length modifiers ll, hh, z, j and t, so %lld prints "ld".',
    suggestion: "Cast the value to long and use %ld, or pass it to query() for a ? placeholder.",
  },
  "pin-without-interrupt": {
    rule: "wrong-interrupt",
    severity: "warning",
    cause: "This pin has no interrupt, so the handler never runs.",
    suggestion: "Use another pin, or poll this one with digitalRead().",
  },
  "clock-frozen": {
    rule: "wrong-interrupt",
    severity: "warning",
    cause: "An interrupt handler waited for over a second, but millis() does not advance there, so no timeout expires.",
    suggestion: DEFER_TO_LOOP,
  },
};

/** One diagnostic for each issue after which the board kept running. */
export function getCoreDiagnostics(
  { coreIssues = [] }: RunOutcome,
  locator: SourceLocator,
): Promise<StructuredDiagnostic<CoreRuleId>[]> {
  return Promise.all(
    coreIssues.map(async ({ cause, trace }) => ({
      ...ISSUE_TEXTS[cause],
      location: (await locator.locate(trace)).location,
    })),
  );
}
