// The violations of a real core's rules that the model reports. diagnostics/core-diagnostics.ts has their messages.

import type { StackTrace } from "../types";

/** The real board resets or hangs, so the run ends. */
export type CoreFaultCause =
  | "handler-not-in-iram"
  | "socket-before-wifi"
  | "yield-in-callback"
  | "network-in-callback"
  | "network-in-interrupt"
  | "serial-in-interrupt"
  | "callback-timeout"
  | "narrow-flash-read";

/** Why the board is offline while the access point is up, and will stay offline. */
export type WifiIssueCause =
  | "no-auto-reconnect"
  | "auto-reconnect-disabled"
  | "credentials-erased"
  | "station-disabled"
  | "radio-disabled"
  | "join-restarted";

export type CoreIssueCause =
  | WifiIssueCause
  | "printf-float-missing"
  | "printf-float-uncertain"
  | "printf-length-modifier"
  | "pin-without-interrupt"
  | "clock-frozen";

/** The real board keeps running, but does not do what the sketch asks for. */
export interface CoreIssue<Cause = CoreIssueCause> {
  readonly cause: Cause;
  /** The call that caused it. */
  readonly trace: StackTrace;
}
