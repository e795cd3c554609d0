import type { AccountName } from "../../sql/account";
import { type MatchRules, matchesHost } from "./hosts";
import { findMostSpecific, rankHost } from "./specificity";

export function isSameAccount(a: AccountName | undefined, b: AccountName | undefined): boolean {
  return a !== undefined && a.user === b?.user && a.host === b.host;
}

/** The account that the server selects for a login from `ip`, among the user's and the anonymous accounts. */
export function matchAccount<T extends AccountName>(
  accounts: readonly T[],
  ip: string,
  rules: MatchRules,
): T | undefined {
  return findBestAccounts(accounts, ip, rules)[0];
}

/** Returns several accounts only on MySQL, where the order of equally specific patterns is undefined. */
export function findBestAccounts<T extends AccountName>(accounts: readonly T[], ip: string, rules: MatchRules): T[] {
  const best = findMostSpecific(
    accounts.filter(({ host }) => matchesHost(host, ip, rules)),
    ({ user, host }) => [...rankHost(host, rules.flavor), Number(user !== "")],
  );
  return rules.flavor === "mysql" ? best : best.sort((a, b) => (a.host < b.host ? 1 : -1)).slice(0, 1);
}
