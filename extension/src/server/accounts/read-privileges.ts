// Reads an account's grants and roles from the server.

import { type AccountName, quoteAccount } from "../../sql/account";
import { quoteIdentifier, tokenizeSql } from "../../sql/tokens";
import type { Session } from "../session";
import { ignoreStatementError } from "../statement-error";
import type { AccountPrivileges, HeldGrant } from "./account-privileges";
import { getGranteeKind, parseGrant, parseGrantedRoles, parseRoleList } from "./grants";
import { matchesHost } from "./hosts";
import { isSameAccount } from "./match";
import type { ServerSettings } from "./settings";

export function splitAccount(text: string): AccountName {
  const index = text.lastIndexOf("@");
  return { user: text.slice(0, index), host: text.slice(index + 1) };
}

/** Reads the privileges of the session's own account and its active roles. */
export async function readOwnPrivileges(session: Session, settings: ServerSettings): Promise<AccountPrivileges> {
  const lines = await queryColumn(session, "SHOW GRANTS");
  const account = splitAccount((await queryColumn(session, "SELECT CURRENT_USER()"))[0] ?? "");
  const [role = ""] = await queryColumn(session, "SELECT CURRENT_ROLE()");
  const hasRole = !["", "NONE"].includes(role);
  const isMerged = hasRole && settings.flavor === "mysql";
  const grants = lines.flatMap((line) => parseHeldGrants([line], account, isMerged ? "merged" : getGranteeKind(line)));
  return {
    account,
    grants,
    settings,
    inactiveRoles: hasRole ? [] : lines.flatMap(parseGrantedRoles),
    isComplete: isMerged || account.host === "%",
    mayUseOtherGlobalGrants: hasRole && grants.some(({ on, source }) => on === "server" && source === "account"),
  };
}

/**
 * The server looks up database and table privileges by user and address, not by account. So the grants of the user's
 * other accounts, and of anonymous accounts, can apply to `account` too.
 */
export async function readSharedGrants(
  admin: Session,
  account: AccountName,
  accounts: readonly AccountName[],
): Promise<HeldGrant[]> {
  const shared: HeldGrant[] = [];
  for (const other of accounts.filter((each) => each.user === account.user && !isSameAccount(each, account))) {
    const grants = parseHeldGrants(await readGrantLines(admin, other), other, "account");
    shared.push(...grants.filter(({ on, revoked }) => on !== "server" && !revoked));
  }
  // Older installers leave grants to ''@'%' without such an account, which SHOW GRANTS cannot list.
  const sql = `SELECT GRANTEE, TABLE_SCHEMA, PRIVILEGE_TYPE FROM information_schema.SCHEMA_PRIVILEGES
    WHERE LEFT(GRANTEE, 3) = ?`;
  const anonymous = (await ignoreStatementError(admin.queryRows(sql, ["''@"]))) ?? [];
  for (const [grantee = "", database = "", action = ""] of anonymous) {
    const holder = { user: "", host: grantee.slice("''@'".length, -1) };
    const grant = { action, on: "database", database, name: "", columns: undefined, revoked: false } as const;
    if (!isSameAccount(holder, account)) shared.push({ ...grant, holder, source: "account" });
  }
  return shared;
}

export function filterGrantsByAddress(shared: readonly HeldGrant[], ip: string, settings: ServerSettings): HeldGrant[] {
  return shared.filter(({ holder }) => matchesHost(holder.host, ip, settings));
}

/**
 * Reads the privileges that `account` has after login. `others` are the accounts that also match the login. Returns
 * undefined if the session may not read the grants.
 */
export async function readAccountPrivileges(
  admin: Session,
  account: AccountName,
  others: readonly AccountName[],
  shared: readonly HeldGrant[],
  settings: ServerSettings,
): Promise<AccountPrivileges | undefined> {
  const lines = await readGrantLines(admin, account);
  if (lines.length === 0) return undefined;
  const granted = lines.flatMap(parseGrantedRoles);
  const active = await readActiveRoles(admin, account, granted, settings);
  if (!active) return undefined;
  const inactiveRoles = settings.flavor === "mariadb" && active.length > 0 ? [] : subtractRoles(granted, active);
  const common = { account, settings, inactiveRoles, isComplete: true };
  const grants = [...parseHeldGrants(lines, account, "account"), ...shared];
  if (settings.flavor === "mariadb") {
    for (const role of active)
      grants.push(...parseHeldGrants(await queryColumn(admin, `SHOW GRANTS FOR ${role}`), account, "role"));
    return {
      ...common,
      mayUseOtherGlobalGrants: await hasConflictingRoleHolder(admin, lines, active, others),
      grants: [...grants, ...parseHeldGrants(await queryColumn(admin, "SHOW GRANTS FOR PUBLIC"), account, "public")],
    };
  }
  const using = (roles: readonly string[]): Promise<string[]> =>
    queryColumn(admin, `SHOW GRANTS FOR ${quoteAccount(account)} USING ${roles.join(", ")}`);
  // A default or mandatory role may have been dropped since.
  const usable: string[] = [];
  for (const role of active) if ((await using([role])).length > 0) usable.push(role);
  // With an active role, MySQL ignores the grants of other accounts.
  return { ...common, grants: usable.length > 0 ? parseHeldGrants(await using(usable), account, "merged") : grants };
}

/** Whether another account has the same roles and different global privileges. */
async function hasConflictingRoleHolder(
  admin: Session,
  lines: readonly string[],
  roles: readonly string[],
  others: readonly AccountName[],
): Promise<boolean> {
  const onServer = (some: readonly string[]): string =>
    JSON.stringify(some.flatMap(parseGrant).filter(({ on }) => on === "server"));
  for (const other of roles.length > 0 ? others : []) {
    const otherLines = await readGrantLines(admin, other);
    if (
      subtractRoles(roles, otherLines.flatMap(parseGrantedRoles)).length === 0 &&
      onServer(otherLines) !== onServer(lines)
    )
      return true;
  }
  return false;
}

/** Returns the role names as SQL, or undefined if the session may not read them. */
async function readActiveRoles(
  admin: Session,
  { user, host }: AccountName,
  granted: readonly string[],
  { flavor, variables }: ServerSettings,
): Promise<string[] | undefined> {
  const isAllOn = variables.activate_all_roles_on_login === "ON";
  const mandatory =
    isAllOn || variables.activate_mandatory_roles === "ON"
      ? parseRoleList(tokenizeSql(variables.mandatory_roles ?? ""))
      : [];
  if (isAllOn || (granted.length === 0 && !variables.mandatory_roles)) return [...granted, ...mandatory];
  const sql =
    flavor === "mariadb"
      ? "SELECT default_role FROM mysql.user WHERE User = ? AND Host = ? AND default_role <> ''"
      : "SELECT DEFAULT_ROLE_USER, DEFAULT_ROLE_HOST FROM mysql.default_roles WHERE USER = ? AND HOST = ?";
  const defaults = (await ignoreStatementError(admin.queryRows(sql, [user, host])))?.map((parts) =>
    parts.map(quoteIdentifier).join("@"),
  );
  if (!defaults) return undefined;
  // MariaDB keeps a default role that was revoked, and ignores it.
  return flavor === "mariadb" ? subtractRoles(defaults, subtractRoles(defaults, granted)) : [...defaults, ...mandatory];
}

function subtractRoles(roles: readonly string[], others: readonly string[]): string[] {
  const bare = (role: string): string => role.replace(/[`"']/g, "");
  return roles.filter((role) => !others.some((other) => bare(other) === bare(role)));
}

/** MariaDB appends the grants of the session's role and of PUBLIC to some SHOW GRANTS results; they are removed. */
async function readGrantLines(admin: Session, account: AccountName): Promise<string[]> {
  const lines = await queryColumn(admin, `SHOW GRANTS FOR ${quoteAccount(account)}`);
  return admin.verifiedLogin.greeting.flavor === "mysql"
    ? lines
    : lines.filter((line) => getGranteeKind(line) === "account");
}

function parseHeldGrants(lines: readonly string[], holder: AccountName, source: HeldGrant["source"]): HeldGrant[] {
  return lines.flatMap(parseGrant).map((grant) => ({ ...grant, holder, source }));
}

/** The first column of the result. Empty if the server rejects `sql`, as one without role support does. */
async function queryColumn(session: Session, sql: string): Promise<string[]> {
  return ((await ignoreStatementError(session.queryRows(sql))) ?? []).map(([value = ""]) => value);
}
