// Converts the doctor's checks to the state that webview-ui/connection renders.

import { formatList } from "../../base/format";
import type { CheckId, CheckStatus, DoctorCheck, Suggestion } from "../../server/doctor/check";
import type { Diagnosis } from "../../server/doctor/doctor";
import type { OpenSketch } from "../open-sketch";
import { formatSpanLocation } from "./choose-call";

export interface SuggestionView {
  readonly text: string;
  readonly code: string | undefined;
  readonly button: string | undefined;
}

export interface CheckView {
  readonly id: CheckId;
  readonly title: string;
  readonly status: CheckStatus;
  readonly message: string;
  readonly location: string | undefined;
  readonly remedies: readonly SuggestionView[];
}

export interface ConnectionState {
  readonly subtitle: string;
  /** The current step. Undefined when no test is running. */
  readonly progress: string | undefined;
  readonly summary: { readonly status: CheckStatus; readonly text: string; readonly checkId?: CheckId } | undefined;
  readonly checks: readonly CheckView[];
  readonly accountSql: string | undefined;
  readonly canChangeLogin: boolean;
  /** Set once a login has succeeded. */
  readonly schemaOffer?: { readonly text: string; readonly button: string };
}

export type ConnectionAction =
  | { readonly kind: "again" | "cancel" | "change-login" | "admin-login" | "board-address" | "help" | "save-schema" }
  | { readonly kind: "copy"; readonly text: string }
  | { readonly kind: "reveal"; readonly check: CheckId }
  | { readonly kind: "remedy"; readonly check: CheckId; readonly index: number };

const TITLES: Readonly<Record<CheckId, string>> = {
  address: "Address",
  network: "Network",
  handshake: "Handshake",
  login: "Login",
  "auth-plugin": "Login method",
  host: "Host",
  database: "Database",
  grants: "Grants",
};

const BUTTONS: Readonly<Record<NonNullable<Suggestion["action"]>, string>> = {
  "install-connector": "Install Connector",
  "trust-key": "Trust the New Key",
  "admin-login": "Use an Admin Login…",
  "board-address": "Set the Board's Address…",
};

const SCHEMA_OFFERS = {
  save: {
    text: "With the tables saved beside the sketch, its SQL is checked against them as you type.",
    button: "Save Schema",
  },
  refresh: { text: "If the tables have changed on the server, save them again.", button: "Refresh the Saved Schema" },
};

export function createConnectionView(
  sketch: OpenSketch,
  diagnosis: Diagnosis,
): Pick<ConnectionState, "summary" | "checks" | "accountSql" | "schemaOffer"> {
  const checks = diagnosis.checks.map(({ id, status, message, span, suggestions: remedies }) => ({
    id,
    title: TITLES[id],
    status,
    message,
    location: span && formatSpanLocation(sketch, span),
    remedies: remedies.map(({ text, code, action, edits, button = "Add to the Sketch" }) => ({
      text,
      code,
      button: action ? BUTTONS[action] : edits && button,
    })),
  }));
  const schemaOffer = diagnosis.hasLoggedIn
    ? SCHEMA_OFFERS[sketch.analysis.schema.isSaved ? "refresh" : "save"]
    : undefined;
  return { checks, summary: summarizeChecks(diagnosis), accountSql: diagnosis.accountSql, schemaOffer };
}

function summarizeChecks({ ok, checks }: Diagnosis): ConnectionState["summary"] {
  const formatTitles = (subset: readonly DoctorCheck[]): string => formatList(subset.map(({ id }) => TITLES[id]));
  // If the authentication plugin is unsupported, that check explains the failed login check before it.
  const failed = checks.filter(({ status }) => status === "fail");
  const cause = failed.find(({ id }) => id === "auth-plugin") ?? failed[0];
  if (cause) return { status: "fail", text: cause.message, checkId: cause.id };
  const incomplete = checks.filter(({ isIncomplete }) => isIncomplete);
  if (incomplete[0])
    return {
      status: "warn",
      text: `The test is not complete: see ${formatTitles(incomplete)}.`,
      checkId: incomplete[0].id,
    };
  const warned = checks.filter(({ status }) => status === "warn");
  const checkId = warned[0]?.id;
  if (!ok) return { status: "warn", text: "The login was not tried.", checkId };
  if (checkId) return { status: "warn", text: `No check failed, but see ${formatTitles(warned)}.`, checkId };
  const unverified = checks.filter(({ unknown }) => unknown);
  const limit = unverified.length > 0 ? ` Some details could not be checked for ${formatTitles(unverified)}.` : "";
  return { status: "pass", text: `Nothing was found that would stop the board.${limit}`, checkId: unverified[0]?.id };
}
