// Formats CREATE USER and GRANT statements.

import type { Privilege } from "./privileges";
import { quoteQualifiedName } from "./schema/schema";
import { quoteIdentifier } from "./tokens";

export interface AccountName {
  readonly user: string;
  readonly host: string;
}

/** Marks where the user must type the password, which is never shown. */
export const PASSWORD_PLACEHOLDER = "<password>";

export function isAdministratorName(user: string): boolean {
  return /^(root|admin(istrator)?|dba|dbadmin|sysadmin|superuser)$/i.test(user);
}

export function quoteString(text: string): string {
  return `'${text.replaceAll("\\", "\\\\").replaceAll("'", "''")}'`;
}

export function quoteAccount({ user, host }: AccountName): string {
  // Backticks mean the same whether or not the server has NO_BACKSLASH_ESCAPES.
  return [user, host].map((part) => (part.includes("\\") ? quoteIdentifier(part) : quoteString(part))).join("@");
}

/** `passwordSql` is inserted verbatim. `requiresNativeLogin` selects mysql_native_password on MySQL 8. */
export function formatCreateUser(account: AccountName, passwordSql: string, requiresNativeLogin: boolean): string {
  // MariaDB skips a comment that is marked for MySQL 8.
  const plugin = requiresNativeLogin ? "/*!80000 WITH mysql_native_password */ " : "";
  return `CREATE USER IF NOT EXISTS ${quoteAccount(account)} IDENTIFIED ${plugin}BY ${passwordSql}`;
}

/** One GRANT for each object. An object without a database is in the one that is current when the GRANT runs. */
export function formatGrants(account: AccountName, privileges: readonly Privilege[]): string[] {
  const actionsByObject = new Map<string, Set<string>>();
  for (const privilege of privileges) {
    const object = formatGrantObject(privilege);
    actionsByObject.set(object, (actionsByObject.get(object) ?? new Set<string>()).add(privilege.action));
  }
  return Array.from(
    actionsByObject,
    ([object, actions]) => `GRANT ${[...actions].join(", ")} ON ${object} TO ${quoteAccount(account)};`,
  );
}

function formatGrantObject({ on, database, name }: Privilege): string {
  if (on === "database") return database === undefined ? "*" : `${quoteIdentifier(database)}.*`;
  const path = quoteQualifiedName({ database, name });
  return on === "table" ? path : `${on.toUpperCase()} ${path}`;
}
