import { type AccountName, quoteAccount, quoteString } from "../../sql/account";
import { readAccounts } from "../accounts/accounts";
import { isSameAccount } from "../accounts/match";
import { readServerSettings } from "../accounts/settings";
import { Session, type VerifiedLogin } from "../session";
import type { Login } from "../wire/login";
import type { SetupStep } from "./step";

/** The sketch's accounts in `steps` whose stored password is known not to be `login.password`. */
export function findPasswordMismatches(
  adminLogin: VerifiedLogin,
  steps: readonly SetupStep[],
  login: Login,
  signal: AbortSignal,
): Promise<AccountName[]> {
  return Session.use(adminLogin, { signal }, async (session) => {
    const accounts = (await readAccounts(session, login, await readServerSettings(session))) ?? [];
    return accounts.filter(
      (account) =>
        steps.some(({ sketchAccount }) => isSameAccount(sketchAccount, account)) && account.matchesPassword() === false,
    );
  });
}

export function replacePasswords(
  adminLogin: VerifiedLogin,
  accounts: readonly AccountName[],
  password: string,
  signal: AbortSignal,
): Promise<void> {
  return Session.use(adminLogin, { signal }, async (session) => {
    // quoteString needs a mode without NO_BACKSLASH_ESCAPES.
    await session.queryRows("SET sql_mode = 'TRADITIONAL'");
    const clauses = accounts.map((account) => `${quoteAccount(account)} IDENTIFIED BY ${quoteString(password)}`);
    await session.queryRows(`ALTER USER ${clauses.join(", ")}`);
  });
}
