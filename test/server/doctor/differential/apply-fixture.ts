import { connect } from "node:net";
import { createConnection } from "mysql2/promise";
import type { TestServer } from "../../../testbed/database-server";
import { PASSWORD } from "../../sketches";
import { ADMIN } from "../run-doctor";
import type { AccountState, ServerFixture } from "./server-fixtures";

export const READER = { ...ADMIN, user: "reader" };

/** Creates the schema that all fixtures share. The admins' host is exact, so that no anonymous account shadows them. */
export async function createSchema(db: TestServer, foldsCase: boolean): Promise<void> {
  for (const name of foldsCase ? ["garden", "gar_den"] : ["garden", "Garden", "gar_den"]) {
    await db.query(`CREATE DATABASE ${name}; USE ${name};
      CREATE TABLE t (a INT, b INT); CREATE TABLE IF NOT EXISTS T (a INT, b INT); CREATE TABLE u (a INT, b INT);
      CREATE VIEW seen AS SELECT a, b FROM t;
      CREATE PROCEDURE p() DO 1; CREATE FUNCTION f() RETURNS INT DETERMINISTIC RETURN 1`);
  }
  await db.query(`CREATE USER boss@'127.0.0.1' IDENTIFIED BY '${ADMIN.password}'; GRANT ALL ON *.* TO boss@'127.0.0.1';
    CREATE USER reader@'127.0.0.1' IDENTIFIED BY '${ADMIN.password}'; GRANT SELECT ON mysql.* TO reader@'127.0.0.1'`);
  if (db.flavor === "mysql") await db.query("INSTALL PLUGIN auth_socket SONAME 'auth_socket.so'");
}

export interface Reply {
  readonly errno?: number;
  readonly rows?: unknown;
}

/** The server's real response to the board: logs in from the address `from` with mysql2, then sends `sql`. */
export async function sendAsBoard(db: TestServer, from: string, sql: string, database?: string): Promise<Reply> {
  const stream = connect({ host: db.host, port: db.port, localAddress: from, noDelay: true });
  try {
    const login = { user: "logger", password: PASSWORD, database, allowPublicKeyRetrieval: true };
    const connection = await createConnection({ ...login, stream });
    const [rows] = await connection.query(sql).finally(() => connection.end());
    return { rows };
  } catch (error) {
    if (!(error.errno > 0)) throw error;
    return { errno: error.errno };
  } finally {
    stream.destroy();
  }
}

const formatAccount = ({ user, host }: { user: string; host: string }) => `'${user}'@'${host}'`;

/**
 * Applies the fixture. Returns the account that the server selects for the board, read before any account is disabled.
 */
export async function applyFixture(
  db: TestServer,
  fixture: ServerFixture,
): Promise<ServerFixture["accounts"][number] | undefined> {
  const { accounts, settings } = fixture;
  const isMySql = db.flavor === "mysql";
  await resetAccounts(db);
  const sql = ["CREATE ROLE outer_, inner_", "GRANT inner_ TO outer_", "SET GLOBAL default_password_lifetime = 60"];
  if (isMySql) {
    sql.push(
      "CREATE ROLE everyone_",
      `SET GLOBAL partial_revokes = ${settings.partialRevokes}, activate_all_roles_on_login = ${settings.allRoles}`,
      `SET GLOBAL mandatory_roles = '${settings.everyone ? "everyone_" : ""}'`,
    );
  }
  for (const account of accounts) {
    const name = formatAccount(account);
    sql.push(`CREATE USER ${name} IDENTIFIED BY '${PASSWORD}'`);
    if (account.role === "none" || account.user === "") continue;
    sql.push(`GRANT outer_ TO ${name}`);
    if (account.role === "default") sql.push(`SET DEFAULT ROLE outer_ ${isMySql ? "TO" : "FOR"} ${name}`);
  }
  for (const [to, [actions, object]] of fixture.grants) {
    if (to === "everyone" && !settings.everyone) continue;
    const role = to === "everyone" && !isMySql ? "PUBLIC" : `${to}_`;
    const grantee = typeof to === "number" ? formatAccount(accounts[to % accounts.length]) : role;
    sql.push(`GRANT ${actions} ON ${object} TO ${grantee}`);
    if (isMySql && settings.partialRevokes && object === "*.*" && actions.includes("INSERT")) {
      sql.push(`REVOKE IF EXISTS INSERT ON garden.* FROM ${grantee}`);
    }
  }
  await db.query(sql.join(";"));
  const { rows } = await sendAsBoard(db, fixture.board, "SELECT CURRENT_USER() AS name");
  for (const account of accounts) await setAccountState(db, formatAccount(account), getAccountState(account));
  return accounts.find(({ user, host }) => `${user}@${host}` === rows?.[0].name);
}

/** An anonymous account seldom has the sketch's password, and cannot be put in most states. */
export function getAccountState({ user, state }: ServerFixture["accounts"][number]): AccountState {
  if (user !== "") return state;
  return state === "young" ? "sound" : "password";
}

async function setAccountState(db: TestServer, name: string, state: AccountState): Promise<void> {
  const isMySql = db.flavor === "mysql";
  const change = {
    password: "IDENTIFIED BY 'another'",
    locked: "ACCOUNT LOCK",
    expired: "PASSWORD EXPIRE",
    aged: "PASSWORD EXPIRE INTERVAL 99 DAY",
    young: "PASSWORD EXPIRE INTERVAL 101 DAY",
    agedByDefault: "PASSWORD EXPIRE DEFAULT",
    tls: "REQUIRE SSL",
    certificate: "REQUIRE X509",
    socket: `IDENTIFIED WITH ${isMySql ? "auth_socket" : "unix_socket"}`,
    second: isMySql
      ? "IDENTIFIED BY 'another' RETAIN CURRENT PASSWORD"
      : `IDENTIFIED VIA unix_socket OR mysql_native_password USING PASSWORD('${PASSWORD}')`,
  }[state];
  if (["aged", "young", "agedByDefault"].includes(state)) await agePassword(db, name, 100);
  if (change) await db.query(`ALTER USER ${name} ${change}`);
}

export async function agePassword(db: TestServer, name: string, days: number): Promise<void> {
  await db.query(`SET timestamp = UNIX_TIMESTAMP() - ${days} * 86400;
    ALTER USER ${name} IDENTIFIED BY '${PASSWORD}'; SET timestamp = DEFAULT`);
}

export async function resetAccounts(db: TestServer): Promise<void> {
  await db.query("SET GLOBAL default_password_lifetime = 0");
  await db.query(
    db.flavor === "mysql"
      ? "SET GLOBAL mandatory_roles = ''; DROP ROLE IF EXISTS outer_, inner_, everyone_"
      : "DROP ROLE IF EXISTS outer_, inner_; GRANT USAGE ON *.* TO PUBLIC; REVOKE ALL, GRANT OPTION FROM PUBLIC",
  );
  const accounts = await db.query<{ user: string; host: string }>(
    "SELECT User AS user, Host AS host FROM mysql.user WHERE User IN ('logger', 'Logger', '')",
  );
  if (accounts.length > 0) await db.query(`DROP USER ${accounts.map(formatAccount)}`);
}
