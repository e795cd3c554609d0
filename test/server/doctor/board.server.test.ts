import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import type { CheckId } from "../../../extension/src/server/doctor/check";
import type { TestServer } from "../../testbed/database-server";
import { PASSWORD, SERVERS } from "../sketches";
import { agePassword, createSchema, READER, resetAccounts, sendAsBoard } from "./differential/apply-fixture";
import { ADMIN, applySuggestion, type DoctorOptions, getFirstCode, matchResult, runDoctor } from "./run-doctor";

const BOARD = "127.0.0.5";
const AT_BOARD = `logger@'${BOARD}'`;
const INSERT = "INSERT INTO garden.t (a) VALUES (1)";

for (const { name, start, skip, isMySql } of SERVERS) {
  describe.skipIf(skip)(`a board at another address on ${name}`, () => {
    let db: TestServer;
    beforeAll(async () => {
      db = await start();
      await createSchema(db, false);
    });
    afterAll(() => db?.stop());

    async function setUpAccounts(sql: string, ...accounts: string[]): Promise<void> {
      await resetAccounts(db);
      for (const account of accounts) await db.query(`CREATE USER ${account} IDENTIFIED BY '${PASSWORD}'`);
      await db.query(sql);
    }
    const diagnoseSql = (sql: string, more: Partial<DoctorOptions> = {}) =>
      runDoctor({ port: db.port, boardIp: BOARD, admin: ADMIN, queries: [sql], ...more });
    const realError = async (sql: string) => (await sendAsBoard(db, BOARD, sql)).errno;

    /** Expects that the server rejects `sql`, that the check names `cause`, and that its suggestion fixes both. */
    async function expectFix(
      sql: string,
      errno: number,
      id: CheckId,
      cause: RegExp,
      more: Partial<DoctorOptions> = {},
    ) {
      expect(await realError(sql)).toBe(errno);
      const before = await diagnoseSql(sql, more);
      expect(before).toMatchObject({ ok: false, [id]: matchResult("fail", cause) });
      await applySuggestion(db, getFirstCode(before[id]));
      expect(await realError(sql)).toBeUndefined();
      expect((await diagnoseSql(sql, more)).ok).toBe(true);
    }

    it("does not pass a table that the admin login cannot see", async () => {
      await setUpAccounts(`GRANT INSERT ON garden.* TO ${AT_BOARD}`, AT_BOARD);
      const sql = "INSERT INTO garden.nosuch (a) VALUES (1)";
      expect(await realError(sql)).toBe(1146);
      expect(await diagnoseSql(sql, { admin: READER })).toMatchObject({
        ok: false,
        database: matchResult("warn", /garden.nosuch probably does not exist \(error 1146\)/),
      });
      expect(await diagnoseSql(INSERT, { admin: READER })).toMatchObject({ ok: true, database: { unknown: true } });
    });

    it("finds an expired password lifetime, and warns before", async () => {
      await setUpAccounts(
        `GRANT INSERT ON garden.* TO ${AT_BOARD}; SET GLOBAL default_password_lifetime = 60`,
        AT_BOARD,
      );
      await agePassword(db, AT_BOARD, 50);
      const { login } = await diagnoseSql(INSERT);
      expect(login).toMatchObject(matchResult("warn", /expires in 10 days/));
      await agePassword(db, AT_BOARD, 61);
      await expectFix(INSERT, isMySql ? 1862 : 1820, "login", /has expired/);
      await db.query(`ALTER USER ${AT_BOARD} PASSWORD EXPIRE DEFAULT`);
      await applySuggestion(db, getFirstCode(login));
      await agePassword(db, AT_BOARD, 1000);
      expect(await realError(INSERT)).toBeUndefined();
    });

    it("uses one of the grants that match a database", async () => {
      await setUpAccounts(`GRANT INSERT ON \`g%\`.* TO ${AT_BOARD}; GRANT SELECT ON garden.* TO ${AT_BOARD}`, AT_BOARD);
      await expectFix(INSERT, 1142, "grants", /INSERT on g%\.\* does not count: .* most specific/);
    });

    it("respects the case of a database's name", async () => {
      await setUpAccounts(`GRANT INSERT ON GARDEN.* TO ${AT_BOARD}`, AT_BOARD);
      await expectFix(INSERT, 1142, "grants", /does not count: upper and lower case/);
    });

    it("counts the grants of a wider account, and keeps them when it adds a row", async () => {
      await setUpAccounts("GRANT INSERT ON garden.t TO logger@'%'", AT_BOARD, "logger@'%'");
      expect(await realError(INSERT)).toBeUndefined();
      expect(await diagnoseSql(INSERT)).toMatchObject({ ok: true, grants: { status: "pass" } });
      await expectFix("SELECT a FROM garden.t", 1142, "grants", /lacks SELECT/, {
        queries: ["SELECT a FROM garden.t", INSERT],
      });
      expect(await realError(INSERT)).toBeUndefined();
    });

    it("finds a read-only server", async () => {
      await setUpAccounts("GRANT SELECT, INSERT ON garden.* TO logger@'%'; SET GLOBAL read_only = ON", "logger@'%'");
      expect((await diagnoseSql("SELECT a FROM garden.t")).ok).toBe(true);
      await expectFix(INSERT, 1290, "database", /read-only.*1290/, { admin: undefined });
    });

    it("finds transactions that are read-only by default", async () => {
      await setUpAccounts(`GRANT INSERT ON garden.* TO ${AT_BOARD}; SET GLOBAL TRANSACTION READ ONLY`, AT_BOARD);
      onTestFinished(async () => void (await db.query("SET GLOBAL TRANSACTION READ WRITE")));
      await expectFix(INSERT, 1792, "database", /read-only.*1792/);
    });

    it.each([ADMIN, undefined])("knows what locks and global settings need, with the admin %j", async (admin) => {
      await setUpAccounts("GRANT INSERT ON garden.* TO logger@'%'", "logger@'%'");
      await expectFix("LOCK TABLES garden.t WRITE", 1044, "grants", /lacks LOCK TABLES.*1044/, { admin });
      const set = "SET GLOBAL time_zone = 'SYSTEM'";
      expect(await realError(set.replace("GLOBAL ", ""))).toBeUndefined();
      await expectFix(set, 1227, "grants", /1227/, { admin });
    });

    it("finds an account that requires a certificate", async () => {
      const sql = "GRANT INSERT ON garden.* TO logger@'%'; ALTER USER logger@'%' REQUIRE X509";
      await setUpAccounts(sql, "logger@'%'");
      // Only MySQL shows a client that its password was right.
      const cause = isMySql
        ? /^The account logger requires TLS with a client certificate/
        : /or the account requires TLS/;
      expect((await diagnoseSql(INSERT, { admin: undefined })).login).toMatchObject(matchResult("fail", cause));
      await expectFix(INSERT, 1045, "login", /^The account .* client certificate/);
    });

    it("takes either of two passwords", async () => {
      const change = isMySql
        ? "BY 'newer' RETAIN CURRENT PASSWORD"
        : `VIA mysql_native_password USING PASSWORD('newer') OR mysql_native_password USING PASSWORD('${PASSWORD}')`;
      await setUpAccounts(
        `GRANT INSERT ON garden.* TO ${AT_BOARD}; ALTER USER ${AT_BOARD} IDENTIFIED ${change}`,
        AT_BOARD,
      );
      expect(await realError(INSERT)).toBeUndefined();
      for (const password of [PASSWORD, "newer"])
        expect((await diagnoseSql(INSERT, { password })).login.status).toBe("pass");
      expect((await diagnoseSql(INSERT, { password: "neither" })).login.status).toBe("fail");
    });

    it("says that it cannot see how much of a limit is used", async () => {
      await setUpAccounts(`ALTER USER ${AT_BOARD} WITH MAX_QUERIES_PER_HOUR 5`, AT_BOARD);
      expect((await diagnoseSql("DO 1")).login).toMatchObject({
        ...matchResult("pass", /MAX_QUERIES_PER_HOUR/),
        unknown: true,
      });
    });

    it("says that it cannot see into a procedure that runs with the caller's privileges", async () => {
      const create = `CREATE PROCEDURE garden.mine() SQL SECURITY INVOKER ${INSERT}`;
      await setUpAccounts(`${create}; GRANT EXECUTE ON garden.* TO logger@'%'`, "logger@'%'");
      expect(await realError("CALL garden.mine()")).toBe(1142);
      expect((await diagnoseSql("CALL garden.mine()")).grants).toMatchObject({ status: "warn", unknown: true });
    });

    it("grants on a table that the sketch has yet to create", async () => {
      await setUpAccounts(`GRANT CREATE ON garden.* TO ${AT_BOARD}`, AT_BOARD);
      const queries = ["CREATE TABLE garden.later (a INT)", "INSERT INTO garden.later VALUES (1)"];
      const { grants } = await diagnoseSql("", { queries });
      expect(grants).toMatchObject(matchResult("fail", /lacks INSERT on garden.later/));
      await applySuggestion(db, getFirstCode(grants));
      for (const sql of queries) expect(await realError(sql)).toBeUndefined();
    });

    it("is not ok when the admin login that was given does not work", async () => {
      await setUpAccounts("DO 0", "logger@'%'");
      expect((await diagnoseSql("DO 1", { admin: { ...ADMIN, password: "no" } })).ok).toBe(false);
    });

    it.each([
      `SELEKT '${PASSWORD}'`,
      `SELECT a FROM garden.t WHERE ? AND b = '${PASSWORD}'`,
      `SELECT a FROM garden.t WHERE b = \`${PASSWORD}\``,
      `CREATE USER x IDENTIFIED '${PASSWORD}'`,
    ])("does not repeat the password in %s", async (sql) => {
      await setUpAccounts("GRANT SELECT ON garden.* TO logger@'%'", "logger@'%'");
      const loop = `char sql[99]; sprintf(sql, "${sql} LIMIT %d", analogRead(A0)); cursor.execute(sql);`;
      for (const more of [{}, { queries: [], loop }]) {
        const diagnosis = await diagnoseSql(sql, more);
        expect(JSON.stringify(diagnosis.checks)).toMatch(/error (1054|1064)/);
        expect(JSON.stringify(diagnosis)).not.toContain(PASSWORD);
      }
    });

    if (!isMySql) return;

    it("knows that a write which the database allows does not see a SELECT on the table", async () => {
      await setUpAccounts(`GRANT UPDATE ON garden.* TO ${AT_BOARD}; GRANT SELECT ON garden.t TO ${AT_BOARD}`, AT_BOARD);
      await expectFix("UPDATE garden.t SET b = 1 WHERE a = 1", 1143, "grants", /ignores a SELECT on just that table/);
    });

    it("finds a server in offline mode", async () => {
      await setUpAccounts(`GRANT INSERT ON garden.* TO ${AT_BOARD}; SET GLOBAL offline_mode = ON`, AT_BOARD);
      await expectFix(INSERT, 3032, "login", /offline mode/);
    });

    it("finds an account whose plugin was removed by an upgrade", async () => {
      await setUpAccounts(
        `GRANT INSERT ON garden.* TO ${AT_BOARD};
         UPDATE mysql.user SET plugin = 'mysql_native_password', authentication_string = '' WHERE User = 'logger';
         FLUSH PRIVILEGES`,
        AT_BOARD,
      );
      await expectFix(INSERT, 1524, "auth-plugin", /has not loaded/);
    });

    it("gives SQL that shows the key's fingerprint on the server", async () => {
      await setUpAccounts("DO 0", "logger@'%'");
      const result = await diagnoseSql("DO 1", { setup: `conn.pin_server_key(F("${"a".repeat(64)}"));` });
      expect(await db.query(getFirstCode(result["auth-plugin"]))).toEqual([{ fingerprint: result.serverKey }]);
    });
  });
}
