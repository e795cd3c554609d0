// Reads account records from mysql.user.

import { NATIVE_PASSWORD } from "../../protocol/handshake";
import type { AccountName } from "../../sql/account";
import type { Session } from "../session";
import { ignoreStatementError } from "../statement-error";
import type { ServerSettings } from "./settings";
import { isStoredPassword } from "./stored-password";

export const SOCKET_PLUGINS = ["unix_socket", "auth_socket"];

const DAY_SECONDS = 86_400;
/** MariaDB's default for `max_password_errors`, which means no limit. */
const NO_ERROR_LIMIT = "4294967295";

export interface Account extends AccountName {
  /** The authentication plugin for TCP connections. */
  readonly plugin: string;
  readonly locked: boolean;
  /** The days until the password expires: 0 or less if it has expired, Infinity if it never does. */
  readonly daysLeft: number;
  /** `certificate` means TLS with a client certificate. */
  readonly requires: "tls" | "certificate" | undefined;
  /** The resource limits that can block the account. The server does not expose their current counts. */
  readonly limits: readonly string[];
  /** Whether the given password is this account's. Undefined if the stored hash cannot be verified. */
  matchesPassword(): boolean | undefined;
}

interface Method {
  readonly plugin?: string;
  readonly authentication_string?: string;
}

/** The fields that are read from the JSON in MariaDB's `Priv` and MySQL's `User_attributes`. */
interface Attributes {
  /** MariaDB's `IDENTIFIED VIA a OR b`. An empty entry stands for the main method. */
  readonly auth_or?: readonly Method[];
  readonly additional_password?: string;
  readonly multi_factor_authentication?: unknown;
  readonly Password_locking?: { readonly failed_login_attempts?: number; readonly password_lock_time_days?: number };
}

const COMMON_COLUMNS = `User, Host, plugin, HEX(authentication_string), ssl_type, password_expired,
  max_user_connections, max_connections, max_questions, max_updates`;
const LIMITS = ["MAX_USER_CONNECTIONS", "MAX_CONNECTIONS_PER_HOUR", "MAX_QUERIES_PER_HOUR", "MAX_UPDATES_PER_HOUR"];

// After the common columns: the lock, the password's age in seconds, its lifetime in days, and the JSON.
const MARIADB_ACCOUNTS_SQL = `SELECT ${COMMON_COLUMNS}, IF(JSON_EXTRACT(Priv, '$.account_locked') LIKE 'true', 'Y', 'N'),
    UNIX_TIMESTAMP() - JSON_VALUE(Priv, '$.password_last_changed'), NULLIF(JSON_VALUE(Priv, '$.password_lifetime'), -1), Priv
  FROM mysql.user JOIN mysql.global_priv USING (User, Host) WHERE User IN (?, '') AND is_role = 'N'`;
const formatMySqlAccountsSql = (attributes: string): string => `SELECT ${COMMON_COLUMNS}, account_locked,
    UNIX_TIMESTAMP() - UNIX_TIMESTAMP(password_last_changed), password_lifetime, ${attributes}
  FROM mysql.user WHERE User IN (?, '')`;

/**
 * Reads the accounts of `user` and the anonymous accounts. Returns undefined if the session may not read mysql.user.
 */
export async function readAccounts(
  session: Session,
  { user, password }: { readonly user: string; readonly password: string },
  settings: ServerSettings,
): Promise<Account[] | undefined> {
  const hasAttributes = Number.parseInt(session.verifiedLogin.greeting.version, 10) >= 8;
  const sql =
    settings.flavor === "mariadb"
      ? MARIADB_ACCOUNTS_SQL
      : formatMySqlAccountsSql(hasAttributes ? "User_attributes" : "NULL");
  const rows = await ignoreStatementError(session.queryRows(sql, [user]));
  return rows?.map((row) => parseAccountRow(row, password, settings));
}

function parseAccountRow(row: readonly string[], password: string, { variables }: ServerSettings): Account {
  const [user = "", host = "", mainPlugin, stored = "", sslType, expired, ...rest] = row;
  const [locked, age, ownLifetime, json] = rest.slice(LIMITS.length);
  const attributes = readAttributes(json);
  const main = { plugin: mainPlugin || NATIVE_PASSWORD, stored: Buffer.from(stored, "hex") };
  const methods = listCredentials(main, attributes);
  const lifetime = Number(ownLifetime || variables.default_password_lifetime);
  const { failed_login_attempts: attempts, password_lock_time_days: lockDays } = attributes.Password_locking ?? {};
  const locksOut = (attempts && lockDays) || (variables.max_password_errors ?? NO_ERROR_LIMIT) !== NO_ERROR_LIMIT;
  let answers: (boolean | undefined)[] | undefined;
  return {
    user,
    host,
    plugin: (methods[0] ?? main).plugin,
    locked: locked === "Y",
    daysLeft: expired === "Y" ? 0 : lifetime > 0 && age ? lifetime - Number(age) / DAY_SECONDS : Infinity,
    requires: sslType ? (sslType === "ANY" ? "tls" : "certificate") : undefined,
    limits: [
      ...LIMITS.filter((_, index) => Number(rest[index]) !== 0),
      ...(locksOut ? ["a limit on wrong passwords"] : []),
    ],
    matchesPassword(): boolean | undefined {
      // Hashing is slow, so it is done on demand.
      answers ??= methods.map(({ plugin, stored }) => isStoredPassword(plugin, stored, password));
      if (answers.includes(true)) return attributes.multi_factor_authentication ? undefined : true;
      return answers.length === 0 || answers.includes(undefined) ? undefined : false;
    },
  };
}

interface Credential {
  readonly plugin: string;
  readonly stored: Buffer;
}

/** The credentials for TCP logins: MariaDB's alternatives, or MySQL's current and retained passwords. */
function listCredentials(main: Credential, { auth_or = [{}], additional_password }: Attributes): Credential[] {
  const alternatives = auth_or.map(({ plugin, authentication_string = "" }) =>
    plugin ? { plugin, stored: Buffer.from(authentication_string) } : main,
  );
  const retained = additional_password ? [{ ...main, stored: Buffer.from(additional_password) }] : [];
  return [...alternatives, ...retained].filter(({ plugin }) => !SOCKET_PLUGINS.includes(plugin));
}

function readAttributes(json: string | undefined): Attributes {
  try {
    return JSON.parse(json || "{}") ?? {};
  } catch {
    // The parser's message would quote the text, which holds a hash.
    return {};
  }
}

/** Returns undefined if the server denies the query. */
export async function readLoadedPlugins(session: Session): Promise<string[] | undefined> {
  const sql = "SELECT PLUGIN_NAME FROM information_schema.PLUGINS WHERE PLUGIN_STATUS = 'ACTIVE'";
  return (await ignoreStatementError(session.queryRows(sql)))?.flat();
}
