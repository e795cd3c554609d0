// The built-in scenarios. Their ids are released, and each has a row in docs/rehearsal.md.

import { formatCount, formatDuration } from "../base/format";
import { attributeSplitReplyFailures } from "./checks/attribution";
import type { CheckContext } from "./checks/check-context";
import { checkIdExhaustion } from "./checks/ids";
import { checkLiveness } from "./checks/liveness";
import { getLoginSkipReason, reviseForLoginFailure } from "./checks/login";
import { checkRecovery, checkRecoveryAfterLongOutage, checkRecoveryAfterWrap } from "./checks/recovery";
import { checkRuntimeFaults, checkRuntimeFaultsAndLeaks } from "./checks/runtime-faults";
import { checkFlood, checkFloodAtWrap, checkFloodOnInput, getWrapInconclusiveReason } from "./checks/send-rate";
import { checkServerErrors } from "./checks/server-errors";
import { checkUpdates } from "./checks/updates";
import {
  checkChangedValue,
  checkCharacterSet,
  checkCommitInLoop,
  checkCommitInSetup,
  checkFailedReading,
  checkTruncatedId,
} from "./checks/values";
import { countAccepted } from "./run-types";
import { MANY_ROWS } from "./runner/seeding";
import type { Scenario } from "./scenario";
import {
  requireLargeIdColumn,
  requireLongUptime,
  requirePeriodicSending,
  requireReadings,
  requireRowAccess,
  requireSelect,
  requireSensor,
  requireTextInput,
} from "./skip-reasons";
import type { InjectedFault, Step } from "./steps";
import { createSpecialCharacterLines } from "./stimuli";

const STATEMENT_CHECKS = [checkServerErrors, checkChangedValue];
const COMMON_CHECKS = [checkRuntimeFaults, ...STATEMENT_CHECKS];

/** The defaults of a scenario that interrupts the connection. */
const CONNECTION_FAULT = {
  checks: [...COMMON_CHECKS, checkRecovery],
  disruption: "connection",
  countsLosses: true,
  shortenedPart: "an outage",
  formatPassMessage: describeRecovery,
} as const;

/** The defaults of a scenario that repeats the baseline's statements under `overrides`. */
const VARIATION = { steps: [{ kind: "repeat-statements" }, { kind: "settle" }], checks: COMMON_CHECKS } as const;

export const BASELINE: Scenario = {
  id: "good-day",
  group: "Baseline",
  title: "Normal operation",
  condition: "In normal operation",
  steps: [{ kind: "wait-for-queries" }, { kind: "settle" }],
  checks: [
    ...COMMON_CHECKS,
    checkCommitInSetup,
    checkUpdates,
    (context) => checkFloodOnInput(context) ?? checkLiveness(context),
  ],
  formatPassMessage: describeStatements,
};

export const LONG_RUN: Scenario = {
  id: "long-run",
  group: "Time",
  title: "A long run",
  condition: "In a long run",
  steps: [{ kind: "run-long" }, { kind: "settle" }],
  checks: [
    checkRuntimeFaultsAndLeaks,
    ...STATEMENT_CHECKS,
    checkCommitInLoop,
    checkIdExhaustion,
    async (context) => (await checkLiveness(context)) ?? checkFlood(context),
  ],
  shortenedPart: "the run",
  getSkipReason: requirePeriodicSending,
  formatPassMessage: (context) => `${describeStatements(context)}, with no leak`,
};

/** In display order. */
export const SCENARIOS: readonly Scenario[] = [
  BASELINE,
  ...createGroup("The server", [
    {
      ...CONNECTION_FAULT,
      id: "server-away",
      title: "Down at power-on",
      condition: "When the server is down at power-on",
      steps: injectAtPowerOn({
        kind: "outage",
        effect: "server-down",
        label: "The server is down",
        startsImmediately: true,
      }),
    },
    {
      ...CONNECTION_FAULT,
      id: "server-restart",
      title: "Restarted",
      condition: "When the server restarts",
      steps: injectRepeatedly({ kind: "outage", effect: "server-down", label: "The server restarts" }),
      getSkipReason: requirePeriodicSending,
    },
    {
      ...CONNECTION_FAULT,
      id: "long-outage",
      title: "Down for hours",
      condition: "When the server is down for hours",
      steps: injectOnce({ kind: "outage", effect: "server-down", label: "The server is down", isLong: true }),
      checks: [...COMMON_CHECKS, checkRecoveryAfterLongOutage],
      getSkipReason: requirePeriodicSending,
      formatPassMessage: describeLongOutage,
    },
    {
      ...CONNECTION_FAULT,
      id: "idle-close",
      title: "Closes an idle connection",
      condition: "When the server closes an idle connection",
      steps: injectRepeatedly({ kind: "close-idle-connection" }),
      isFaultOptional: true,
      getSkipReason: requirePeriodicSending,
      formatPassMessage: (context) =>
        context.trace.trials.length > 0 ? describeRecovery(context) : "The sketch leaves no connection idle",
    },
    {
      ...CONNECTION_FAULT,
      id: "slow-server",
      title: "Slow",
      condition: "When the server is slow",
      steps: injectRepeatedly({ kind: "slow-replies" }),
    },
    {
      ...CONNECTION_FAULT,
      id: "refused-statement",
      title: "Refuses one statement",
      condition: "When the server refuses one statement",
      steps: injectAtPowerOn({ kind: "refuse-statement" }),
      disruption: "statement",
      getSkipReason: requireRowAccess,
    },
    {
      ...VARIATION,
      id: "mysql-9-login",
      title: "MySQL 9's first login",
      condition: "At the first login to MySQL 9",
      overrides: { login: "mysql-9" },
      reviseDiagnostics: reviseForLoginFailure,
      getSkipReason: ({ sketch }) => getLoginSkipReason(sketch),
      formatPassMessage: () => "The sketch logs in with the server's RSA key",
    },
  ]),
  ...createGroup("The network", [
    {
      ...CONNECTION_FAULT,
      id: "cut-before-request",
      title: "Cut before a request",
      condition: "When the link is cut before a request",
      steps: injectRepeatedly({ kind: "outage", effect: "packet-loss", label: "The link is cut" }),
    },
    {
      ...CONNECTION_FAULT,
      id: "cut-within-request",
      title: "Cut within a request",
      condition: "When the link is cut within a request",
      steps: injectRepeatedly({ kind: "cut", point: "within-request" }),
    },
    {
      ...CONNECTION_FAULT,
      id: "cut-after-request",
      title: "Cut between a request and its reply",
      condition: "When the link is cut between a request and its reply",
      steps: injectRepeatedly({ kind: "cut", point: "after-request" }),
    },
    {
      ...CONNECTION_FAULT,
      id: "cut-within-reply",
      title: "Cut within a reply",
      condition: "When the link is cut within a reply",
      steps: injectRepeatedly({ kind: "cut", point: "within-reply" }),
    },
    {
      ...CONNECTION_FAULT,
      id: "cut-after-reply",
      title: "Cut after a reply",
      condition: "When the link is cut after a reply",
      steps: injectRepeatedly({ kind: "cut", point: "after-reply" }),
    },
    {
      ...VARIATION,
      id: "split-replies",
      title: "Split replies",
      condition: "When replies arrive in pieces",
      overrides: { splitBytes: 7 },
      reviseDiagnostics: attributeSplitReplyFailures,
      formatPassMessage: () => "The sketch reads replies that arrive 7 bytes at a time",
    },
    {
      ...CONNECTION_FAULT,
      id: "wifi-lost",
      title: "Wi-Fi or cable lost and back",
      condition: "When Wi-Fi or the cable is lost",
      steps: injectRepeatedly({ kind: "outage", effect: "link-down", label: "The board is off the network" }),
    },
  ]),
  ...createGroup("The data", [
    {
      ...VARIATION,
      id: "no-rows",
      title: "No rows",
      condition: "When a table is empty",
      overrides: { data: "none" },
      getSkipReason: requireSelect,
      formatPassMessage: () => "The sketch handles empty tables",
    },
    {
      ...VARIATION,
      id: "many-rows",
      title: "Many rows",
      condition: "With many rows",
      overrides: { data: "many" },
      getSkipReason: requireSelect,
      formatPassMessage: () => `The sketch handles up to ${MANY_ROWS} more rows in each table`,
    },
    {
      ...VARIATION,
      id: "nulls",
      title: "NULLs",
      condition: "When a value is NULL",
      overrides: { data: "nulls" },
      getSkipReason: requireSelect,
      formatPassMessage: () => "The sketch keeps running with NULL in every column that allows it",
    },
    {
      ...VARIATION,
      id: "widest-values",
      title: "The widest values",
      condition: "With the widest values that the columns allow",
      overrides: { data: "widest" },
      getSkipReason: requireSelect,
      formatPassMessage: () => "The sketch keeps running with the widest values that the columns allow",
    },
    {
      ...VARIATION,
      id: "large-ids",
      title: "Large ids",
      condition: "With ids above a million",
      overrides: { data: "large-ids" },
      checks: [...COMMON_CHECKS, checkTruncatedId],
      getSkipReason: requireLargeIdColumn,
      formatPassMessage: () => "The sketch prints and sends no truncated id",
    },
  ]),
  ...createGroup("The inputs", [
    {
      ...VARIATION,
      id: "inputs-low",
      title: "Pins and sensors at their minimum",
      condition: "With pins and sensors at their minimum",
      overrides: { readings: "min" },
      getSkipReason: requireReadings,
      formatPassMessage: () => "The sketch handles the minimum readings",
    },
    {
      ...VARIATION,
      id: "inputs-high",
      title: "Pins and sensors at their maximum",
      condition: "With pins and sensors at their maximum",
      overrides: { readings: "max" },
      getSkipReason: requireReadings,
      formatPassMessage: () => "The sketch handles the maximum readings",
    },
    {
      id: "failed-sensor",
      title: "A failed sensor",
      condition: "When a sensor fails",
      steps: injectOnce({ kind: "outage", effect: "sensor-failure", label: "The sensors fail" }),
      checks: [...COMMON_CHECKS, checkFailedReading, checkRecovery],
      disruption: "sensor",
      shortenedPart: "an outage",
      getSkipReason: requireSensor,
      formatPassMessage: describeRecovery,
    },
    {
      ...VARIATION,
      id: "awkward-text",
      title: "Text with quotes and accents",
      condition: "With quotes and accents in a text",
      overrides: { data: "special-characters" },
      createSerialLines: createSpecialCharacterLines,
      checks: [...COMMON_CHECKS, checkCharacterSet],
      getSkipReason: requireTextInput,
      formatPassMessage: () => "No text breaks a statement",
    },
  ]),
  LONG_RUN,
  {
    id: "millis-wrap",
    group: LONG_RUN.group,
    title: "millis() wraps",
    condition: "When millis() wraps, after 49 days",
    steps: injectOnce({ kind: "wrap-millis" }),
    checks: [...COMMON_CHECKS, checkFloodAtWrap, checkRecoveryAfterWrap],
    getSkipReason: requireLongUptime,
    getInconclusiveReason: getWrapInconclusiveReason,
    formatPassMessage: () => "The sketch keeps its send interval across the wrap",
  },
];

function createGroup(group: string, scenarios: readonly Omit<Scenario, "group">[]): Scenario[] {
  return scenarios.map((scenario) => ({ ...scenario, group }));
}

function injectAtPowerOn(fault: InjectedFault): Step[] {
  return [{ kind: "inject-fault", fault, repeats: false }, { kind: "settle" }];
}

function injectOnce(fault: InjectedFault): Step[] {
  return [{ kind: "warm-up" }, ...injectAtPowerOn(fault)];
}

function injectRepeatedly(fault: InjectedFault): Step[] {
  return [{ kind: "warm-up" }, { kind: "inject-fault", fault, repeats: true }, { kind: "settle" }];
}

function describeStatements({ trace }: CheckContext): string {
  const stored = trace.storedRows > 0 ? ` and ${formatCount(trace.storedRows, "row")} stored` : "";
  const hasEnded = trace.outcome.ms > 2 * (trace.sent.at(-1)?.ms ?? 0);
  const elapsed = hasEnded ? "" : ` in ${formatDuration(trace.outcome.ms / 1000)}`;
  return `The sketch had ${formatCount(countAccepted(trace), "statement")} accepted${stored}${elapsed}`;
}

function describeRecovery({ config, trace: { trials } }: CheckContext): string {
  if (!config.sendProfile) return "The sketch does not crash; it does not keep sending, so no retry is expected";
  return `The sketch recovers from ${trials.length > 1 ? `each of ${trials.length} faults` : "the fault"}`;
}

function describeLongOutage({ trace }: CheckContext): string {
  const { fromMs = 0, toMs = 0 } = trace.trials[0]?.fault ?? {};
  return `The sketch recovers from an outage of ${formatDuration((toMs - fromMs) / 1000)}`;
}
