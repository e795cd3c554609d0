import type { AccountName } from "../../sql/account";
import { hasGlobalPrivilege } from "../accounts/account-privileges";
import type { Account } from "../accounts/accounts";
import { isSameAccount } from "../accounts/match";
import { wasRefused } from "../verify-login";
import type { DoctorFacts, LoginProbe } from "./facts";

/** What prevents the board from logging in to its account, apart from the authentication plugin. */
export type LoginBlocker =
  "denied" | "wrong-password" | "locked" | "expired" | "account-tls" | "certificate" | "server-tls" | "offline";

/** The account that the login checks report on. */
export interface TargetAccount {
  readonly name: AccountName | undefined;
  /** The account's record in mysql.user. */
  readonly record: Account | undefined;
  /** Whether this computer matches another account or none, so that its login attempt does not test this one. */
  readonly isUntested: boolean;
}

export function getTargetAccount({ board, serverState }: DoctorFacts): TargetAccount {
  const name = board?.record ?? serverState?.ownAccount;
  return {
    name,
    record: serverState?.accounts?.find((account) => isSameAccount(account, name)),
    isUntested: board !== undefined && !isSameAccount(board.record, serverState?.ownAccount),
  };
}

/** An anonymous account accepts any user name with its password. */
export function acceptsUser({ connectionOptions }: DoctorFacts, record: Account | undefined): boolean {
  return record !== undefined && (record.user === connectionOptions.login.user || record.matchesPassword() === true);
}

function isOn({ serverState }: DoctorFacts, variable: string): boolean {
  return serverState?.settings.variables[variable] === "ON";
}

export function findBlockerInRecord(facts: DoctorFacts, record: Account): LoginBlocker | undefined {
  if (record.matchesPassword() === false) return "wrong-password";
  if (record.locked) return "locked";
  if (record.daysLeft <= 0) return "expired";
  const isExempt = facts.review && hasGlobalPrivilege(facts.review.privileges, ["SUPER", "CONNECTION_ADMIN"]);
  if (isOn(facts, "offline_mode") && !isExempt) return "offline";
  if (record.requires === "certificate") return "certificate";
  if (facts.profile.tls) return undefined;
  if (isOn(facts, "require_secure_transport")) return "server-tls";
  return record.requires && "account-tls";
}

export function findBlockerInAttempt(
  facts: DoctorFacts,
  { bestAttempt, libraryAttempt }: LoginProbe,
  record: Account | undefined,
): LoginBlocker | undefined {
  if (wasRefused(bestAttempt, "accountLocked", "accountLockedMariaDb", "lockedAfterFailures")) return "locked";
  if (wasRefused(bestAttempt, "passwordExpired", "mustChangePassword")) return "expired";
  if (wasRefused(bestAttempt, "offline")) return "offline";
  if (wasRefused(bestAttempt, "insecureTransport") || wasRefused(libraryAttempt, "insecureTransport"))
    return "server-tls";
  if (wasRefused(bestAttempt, "accessDenied")) {
    if (bestAttempt.passwordConfirmed && !record) return "certificate";
    // A missing TLS connection or certificate gives the same error as a wrong password.
    return (record && findBlockerInRecord(facts, record)) ?? "denied";
  }
  if (!bestAttempt.verifiedLogin?.tls || facts.profile.tls) return undefined;
  return isOn(facts, "require_secure_transport") ? "server-tls" : "account-tls";
}
