// The result types of the doctor's checks, and their constructors.

import type { Span, TextEdit } from "../../sketch/source";

export const CHECK_IDS = [
  "address",
  "network",
  "handshake",
  "login",
  "auth-plugin",
  "host",
  "database",
  "grants",
] as const;
export type CheckId = (typeof CHECK_IDS)[number];

export type CheckStatus = "pass" | "warn" | "fail" | "skip";

/** A way to fix a check. It is never applied automatically. */
export interface Suggestion {
  /** One or more sentences. With `code`, the text ends in a colon. */
  readonly text: string;
  /** SQL, a line of the option file or a line of the sketch, to copy. */
  readonly code?: string;
  /** The change to the sketch that `code` shows. */
  readonly edits?: readonly TextEdit[];
  /** `add-key`: the edits add the server's key to the sketch, in the form that suits the board. */
  readonly kind?: "add-key";
  /** The label of the button that applies `edits`, if the default label would be ambiguous. */
  readonly button?: string;
  /** An action for which the editor can show a button. */
  readonly action?: "install-connector" | "trust-key" | "admin-login" | "board-address";
}

export interface CheckResult {
  readonly status: CheckStatus;
  readonly message: string;
  /** Ordered by preference. */
  readonly suggestions: readonly Suggestion[];
  /** The source location that the result refers to. */
  readonly span?: Span;
  /** The result on the board may differ from `status`, for a reason that `message` states. */
  readonly unknown?: boolean;
  /** The check applied, but could not be completed. */
  readonly isIncomplete?: boolean;
}

export interface DoctorCheck extends CheckResult {
  readonly id: CheckId;
}

function createResultFactory(status: CheckStatus): (message: string, ...suggestions: Suggestion[]) => CheckResult {
  return (message, ...suggestions) => ({ status, message, suggestions });
}

export const pass = createResultFactory("pass");
export const warn = createResultFactory("warn");
export const fail = createResultFactory("fail");
export const skip = createResultFactory("skip");

export function warnUncertain(message: string, ...suggestions: Suggestion[]): CheckResult {
  return { ...warn(message, ...suggestions), unknown: true };
}

export function warnIncomplete(message: string, ...suggestions: Suggestion[]): CheckResult {
  return { ...warnUncertain(message, ...suggestions), isIncomplete: true };
}

export function markUncertain(result: CheckResult, uncertainty: string, ...more: Suggestion[]): CheckResult {
  return {
    ...result,
    message: `${result.message} ${uncertainty}`,
    suggestions: [...result.suggestions, ...more],
    unknown: true,
  };
}

export function suggestSql(purpose: string, code: string): Suggestion {
  return { text: `${purpose}. Run this on the server, as an administrator:`, code };
}

export function suggestServerOption(purpose: string, line: string): Suggestion {
  return {
    text: `${purpose}. Put this in the server's option file (my.cnf, or my.ini on Windows) and restart it:`,
    code: `[mysqld]\n${line}`,
  };
}
