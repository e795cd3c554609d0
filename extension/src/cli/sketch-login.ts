import { InputError } from "../base/input-error";
import type { Login } from "../generate/sketch-options";
import { SECRETS_FILE } from "../generate/support-files";
import { resolveTarget } from "../server/target";
import { isAdministratorName } from "../sql/account";
import { resolveConnectionOptions } from "./connection-options";
import type { SharedOptions } from "./options";

export interface ChosenLogin {
  /** The generator creates the missing fields, for a new account. */
  readonly login: Partial<Login>;
  readonly note?: string;
}

/** Uses the login from `options` unless it is an administrator's, because anyone with the board can read the password. */
export async function chooseSketchLogin(
  options: SharedOptions,
  hasLoggedIn: boolean,
  signal: AbortSignal,
): Promise<ChosenLogin> {
  const given = resolveTarget(undefined, { ...options, password: process.env.MYSQL_PWD });
  const { user } = given;
  if (user === undefined) return { login: {} };
  const chooseNewAccount = (cause: string): ChosenLogin => ({
    login: {},
    note: `${cause} The sketch gets a new account, which may only use this table.`,
  });
  if (isAdministratorName(user)) return chooseNewAccount(`${user} is an administrator's name.`);
  // If the login succeeded without MYSQL_PWD, the password is empty. Otherwise one is generated, never left empty.
  const password = given.password ?? (hasLoggedIn ? "" : undefined);
  if (password === undefined) return { login: { user } };
  const passwordNote = `The password of ${user} is now in ${SECRETS_FILE}.`;
  if (!given.server) {
    const unchecked =
      "Without --server its privileges were not checked: if it is an administrator, generate again without --user.";
    return { login: { user, password }, note: `${passwordNote} ${unchecked}` };
  }
  try {
    const { checkAdministratorPrivileges } = await import("../server/administrator");
    if (await checkAdministratorPrivileges(resolveConnectionOptions(undefined, options), signal))
      return chooseNewAccount(`${user} has administrative privileges, so its password stays out of the firmware.`);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return chooseNewAccount(`The privileges of ${user} could not be checked. ${error.message}`);
  }
  return { login: { user, password }, note: password ? passwordNote : undefined };
}
