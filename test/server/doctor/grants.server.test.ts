import { createConnection } from "mysql2/promise";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import type { TestServer } from "../../testbed/database-server";
import { PASSWORD, SERVERS } from "../sketches";
import { ADMIN, applySuggestion, CREATE_ADMIN, getFirstCode, matchResult, runDoctor } from "./run-doctor";

const SCHEMA = `
  CREATE DATABASE garden; USE garden;
  CREATE TABLE t (a INT PRIMARY KEY, b INT); CREATE TABLE u (a INT); CREATE TABLE spare (a INT); CREATE TABLE other (a INT);
  INSERT INTO t VALUES (1, 1); INSERT INTO spare VALUES (1);
  CREATE PROCEDURE p() SELECT 1;
  CREATE FUNCTION f() RETURNS INT DETERMINISTIC RETURN 1`;

for (const { name, start, skip } of SERVERS) {
  describe.skipIf(skip)(`database and grants on ${name}`, () => {
    let db: TestServer;
    let users = 0;
    beforeAll(async () => {
      db = await start();
      await db.query(`${CREATE_ADMIN}; ${SCHEMA}`);
    });
    afterAll(() => db?.stop());

    async function createAccount(grant: string | undefined, ...queries: string[]) {
      const user = `user${++users}`;
      await db.query(`CREATE USER ${user}@'%' IDENTIFIED BY '${PASSWORD}'`);
      if (grant) await db.query(`GRANT ${grant} TO ${user}@'%'`);
      return { port: db.port, user, database: "garden", queries };
    }

    it.each([
      ["SELECT t.a FROM t JOIN u USING (a)", "SELECT t, SELECT u"],
      ["INSERT INTO u SELECT a FROM t", "INSERT u, SELECT t"],
      ["INSERT INTO t VALUES (1, 1) ON DUPLICATE KEY UPDATE b = 2", "INSERT SELECT UPDATE t"],
      ["UPDATE t SET b = b + 1", "UPDATE SELECT t"],
      ["REPLACE INTO t VALUES (1, 1)", "INSERT DELETE t"],
      ["UPDATE t SET b = 1", "UPDATE t"],
      ["UPDATE t SET b = 1 WHERE a = 1", "UPDATE SELECT t"],
      ["UPDATE t JOIN u ON t.a = u.a SET t.b = 1", "UPDATE SELECT t, SELECT u"],
      ["DELETE FROM u", "DELETE u"],
      ["DELETE u FROM u JOIN t ON t.a = u.a", "DELETE SELECT u, SELECT t"],
      ["CALL p()", "EXECUTE PROCEDURE p"],
      ["SELECT f()", "EXECUTE FUNCTION f"],
      ["SELECT garden.f()", "EXECUTE FUNCTION f"],
      ["TRUNCATE TABLE u", "DROP u"],
      ["CREATE TABLE IF NOT EXISTS fresh (a INT)", "CREATE fresh"],
    ])("grants just what %s needs", async (sql, expectedGrants) => {
      const sketchOptions = await createAccount("SELECT ON garden.other", sql);
      const { grants } = await runDoctor(sketchOptions);
      expect(grants.status).toBe("fail");
      const granted = getFirstCode(grants).replace(/GRANT | ON|`garden`\.| TO .*|[`,]/g, "");
      expect(granted.split("\n").join(", ")).toBe(expectedGrants);
      await applySuggestion(db, getFirstCode(grants));
      expect(await runDoctor(sketchOptions)).toMatchObject({ ok: true, grants: { status: "pass" } });
      const { port, user, database } = sketchOptions;
      const real = await createConnection({
        host: db.host,
        port,
        user,
        database,
        password: PASSWORD,
        allowPublicKeyRetrieval: true,
      });
      await real.query(sql).finally(() => real.end());
    });

    it("runs nothing", async () => {
      const sketchOptions = await createAccount(
        "ALL ON garden.*",
        "DELETE FROM spare",
        "DROP TABLE spare",
        "TRUNCATE spare",
      );
      expect((await runDoctor({ ...sketchOptions, admin: ADMIN })).ok).toBe(true);
      expect(await db.query("SELECT a FROM garden.spare")).toEqual([{ a: 1 }]);
    });

    it("checks the queries that follow a reconnect", async () => {
      const sketchOptions = await createAccount("SELECT ON garden.t");
      const reconnect = `conn.connect(IPAddress(192, 0, 2, 10), ${db.port}, "${sketchOptions.user}", "${PASSWORD}", "garden");`;
      const { grants } = await runDoctor({ ...sketchOptions, loop: `${reconnect} cursor.execute("DELETE FROM t");` });
      expect(grants).toMatchObject(matchResult("fail", /lacks DELETE/));
    });

    it("reports incomplete checks when the server rejects a second connection", async () => {
      const sketchOptions = await createAccount("SELECT ON garden.t", "SELECT a FROM t");
      await db.query(`ALTER USER ${sketchOptions.user}@'%' WITH MAX_CONNECTIONS_PER_HOUR 1`);
      expect(await runDoctor(sketchOptions)).toMatchObject({
        ok: false,
        grants: matchResult("warn", /could not be checked.*max_connections_per_hour/),
      });
    });

    it("honours grants on columns", async () => {
      const sketchOptions = await createAccount("SELECT (a) ON garden.t", "SELECT a FROM t");
      expect((await runDoctor(sketchOptions)).grants.status).toBe("pass");
      expect((await runDoctor({ ...sketchOptions, queries: ["SELECT b FROM t"] })).grants).toMatchObject(
        matchResult("fail", /column 'b'/),
      );
    });

    it("suggests a default role for a role that is inactive at login", async () => {
      await db.query("CREATE ROLE caller; GRANT EXECUTE ON PROCEDURE garden.p TO caller");
      const sketchOptions = { ...(await createAccount("caller", "CALL garden.p()")), database: undefined };
      const { grants } = await runDoctor(sketchOptions);
      expect(getFirstCode(grants)).toMatch(/^SET DEFAULT ROLE/);
      await applySuggestion(db, getFirstCode(grants));
      expect((await runDoctor(sketchOptions)).grants).toMatchObject(matchResult("pass", /has the privileges/));
    });

    it.each([[["INSERT INTO t VALUES (2, 2)"]], [[]]])("opens a denied database for %j", async (queries) => {
      const sketchOptions = await createAccount(undefined, ...queries);
      const { login, database } = await runDoctor(sketchOptions);
      expect(login.status).toBe("pass");
      expect(database).toMatchObject(matchResult("fail", /error 1044/));
      await applySuggestion(db, getFirstCode(database));
      expect(await runDoctor(sketchOptions)).toMatchObject({ ok: true, database: { status: "pass" } });
    });

    it.each([
      "garden:useSSL=true",
      "garden?ssl=0",
      "jdbc:mysql://192.0.2.10:3306/garden",
      "garden.t",
      "`garden`",
      "garden;",
    ])("corrects the database name %s, and neither grants nor creates it", async (database) => {
      const sketchOptions = await createAccount("INSERT ON garden.t", "INSERT INTO garden.t VALUES (2, 2)");
      for (const admin of [undefined, ADMIN]) {
        const check = (await runDoctor({ ...sketchOptions, database, admin })).database;
        expect(check).toMatchObject({ status: "fail", suggestions: [{ code: '"garden"' }] });
        expect((await runDoctor({ ...sketchOptions, database: JSON.parse(getFirstCode(check)), admin })).ok).toBe(true);
      }
    });

    it("points from a database that no query uses to the one that they do", async () => {
      const sketchOptions = await createAccount("INSERT ON garden.t", "INSERT INTO garden.t VALUES (2, 2)");
      const { database } = await runDoctor({ ...sketchOptions, database: "gardn" });
      expect(database.suggestions[0].text).toMatch(/queries use garden, and not this database/);
    });

    it("needs an admin login to tell a missing database from a denied one", async () => {
      const sketchOptions = { ...(await createAccount(undefined)), database: "orchard" };
      expect((await runDoctor(sketchOptions)).database.message).toMatch(/1044/);
      const { database } = await runDoctor({ ...sketchOptions, admin: ADMIN });
      expect(getFirstCode(database)).toBe("CREATE DATABASE `orchard`;");
    });

    it.each([
      ["SELECT a FROM missing", /Line 18: Table 'garden.missing'/],
      ["SELECT c FROM t", /Unknown column 'c'/],
      ["CALL missing()", /PROCEDURE garden.missing does not exist/],
    ])("finds what %s misses", async (sql, message) => {
      const { database } = await runDoctor(await createAccount("SELECT, EXECUTE ON garden.*", sql));
      expect(database).toMatchObject(matchResult("fail", message));
    });

    it("finds a table without a database, and follows USE", async () => {
      const sketchOptions = { ...(await createAccount("SELECT ON garden.*", "SELECT a FROM t")), database: undefined };
      expect((await runDoctor(sketchOptions)).database).toMatchObject(matchResult("fail", /No database selected/));
      expect((await runDoctor({ ...sketchOptions, queries: ["USE garden", "SELECT a FROM t"] })).database.status).toBe(
        "pass",
      );
    });

    it("accepts a table that the sketch creates", async () => {
      const sketchOptions = await createAccount(
        "CREATE, INSERT ON garden.*",
        "CREATE TABLE own (a INT)",
        "INSERT INTO own VALUES (1)",
      );
      expect(await runDoctor(sketchOptions)).toMatchObject({
        database: { status: "pass" },
        grants: { status: "pass" },
      });
    });

    it("does not pass a query that it could not check", async () => {
      const { grants } = await runDoctor(await createAccount("SELECT ON garden.*", "FLUSH LOGS"));
      expect(grants).toMatchObject(matchResult("warn", /not every query could be checked \(line 18\)/));
    });

    it("fails a statement that the server cannot read", async () => {
      const { grants } = await runDoctor(await createAccount("SELECT ON garden.*", "SELEKT 1"));
      expect(grants).toMatchObject(matchResult("fail", /Line 18: .*syntax/));
    });

    it.each(["ALL ON garden.*", "SELECT, INSERT ON *.*"])(
      "warns of %s, and gives an account that is enough",
      async (grant) => {
        const sketchOptions = await createAccount(grant, "INSERT INTO u VALUES (1)", "SELECT a FROM t");
        const { grants } = await runDoctor(sketchOptions);
        expect(grants).toMatchObject(matchResult("warn", /It also has/));
        await applySuggestion(db, getFirstCode(grants));
        const narrow = await runDoctor({ ...sketchOptions, user: `${sketchOptions.user}_board`, admin: ADMIN });
        expect(narrow).toMatchObject({ ok: true, host: { status: "pass" }, grants: { status: "pass" } });
      },
    );
  });
}
