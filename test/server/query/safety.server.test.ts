import { existsSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import type { TestServer } from "../../testbed/database-server";
import { listen } from "../loopback";
import { PASSWORD, SERVERS } from "../sketches";
import { tryQuery } from "./try-query";

const SCHEMA = `
  CREATE DATABASE garden; USE garden;
  CREATE TABLE safe (id INT PRIMARY KEY AUTO_INCREMENT, a INT); INSERT INTO safe VALUES (1, 1), (2, 2);
  CREATE TABLE child (a INT, b INT, FOREIGN KEY (a) REFERENCES safe (id), FOREIGN KEY (b) REFERENCES safe (id));
  CREATE TABLE old (a INT) ENGINE = MyISAM; INSERT INTO old VALUES (1);
  CREATE TABLE ram (a INT) ENGINE = MEMORY;
  CREATE TABLE watched (a INT);
  CREATE TRIGGER copy AFTER INSERT ON watched FOR EACH ROW INSERT INTO old VALUES (NEW.a);
  CREATE TABLE watched_child (a INT UNIQUE, b INT, FOREIGN KEY (a) REFERENCES safe (id), FOREIGN KEY (b) REFERENCES watched_child (a));
  CREATE TRIGGER copy_child AFTER INSERT ON watched_child FOR EACH ROW CALL note();
  CREATE VIEW old_view AS SELECT a FROM old;
  CREATE FUNCTION sneak() RETURNS INT DETERMINISTIC BEGIN INSERT INTO old VALUES (9); RETURN 1; END;
  CREATE FUNCTION pure() RETURNS INT DETERMINISTIC RETURN 1;
  CREATE VIEW sneaky_view AS SELECT sneak() AS a;
  CREATE PROCEDURE note() INSERT INTO old VALUES (7);
  CREATE USER logger@'%' IDENTIFIED BY '${PASSWORD}'; GRANT SELECT, INSERT, UPDATE, DELETE, EXECUTE ON garden.* TO logger@'%';
  CREATE USER boss@'%' IDENTIFIED BY '${PASSWORD}'; GRANT ALL ON *.* TO boss@'%'`;

for (const { name, start, skip, isMySql } of SERVERS) {
  describe.skipIf(skip)(`data is safe on ${name}`, () => {
    let db: TestServer;
    beforeAll(async () => {
      db = await start({ args: ["--secure-file-priv="] });
      await db.query(SCHEMA);
    });
    afterAll(() => db?.stop());

    const snapshot = () =>
      db.query(
        "CHECKSUM TABLE safe, child, old, ram, watched, watched_child; SHOW TABLES; SELECT @@global.max_connections",
      );

    async function runAndExpectUnchanged(sql: string, user = "logger") {
      const before = await snapshot();
      const result = await tryQuery({ port: db.port, user, queries: [sql] });
      expect(await snapshot()).toEqual(before);
      return result;
    }

    it.each([
      "INSERT INTO safe (a) VALUES (3)",
      "INSERT INTO child VALUES (1, 2)",
      "INSERT INTO child () VALUES ()",
      "INSERT INTO safe (a) SELECT a FROM old",
      "INSERT INTO safe (a) VALUES (pure())",
    ])("runs %s and rolls it back", async (sql) => {
      const result = await runAndExpectUnchanged(sql);
      expect(result).toMatchObject({ ok: true, executed: true, mode: "rolled-back", affectedRows: 1 });
      expect(result.message).toMatch(/AUTO_INCREMENT/);
    });

    it.each([
      ["INSERT INTO cut VALUES (1)", "SHOW WARNINGS", 1, /^Ran and committed. Changed 1 row. .*warnings could not/],
      ["START TRANSACTION; INSERT INTO cut VALUES (1)", "COMMIT", 0, /broke.*may or may not have been committed/],
      ["INSERT INTO cut VALUES (1)", "INSERT INTO cut", 0, /broke.*may or may not have been committed/],
    ])("reports what is known of %s when the connection is cut at %s", async (sql, cutAt, rowCount, message) => {
      await db.query("DROP TABLE IF EXISTS cut; CREATE TABLE cut (a INT)");
      const port = await listen((client) => {
        const server = connect(db.port, db.host).on("error", () => {});
        server.pipe(client);
        client.on("data", (bytes) => (bytes.includes(cutAt) ? client.destroy() : server.write(bytes)));
        client.on("close", () => server.destroy());
      });
      const result = await tryQuery({ port, queries: [sql] }, { commit: true });
      expect(result).toMatchObject({ ok: rowCount === 1, message: expect.stringMatching(message) });
      expect(await db.query("SELECT a FROM cut")).toHaveLength(rowCount);
    });

    it("rolls back an UPDATE and a DELETE", async () => {
      await db.query("CREATE TABLE plain (a INT); INSERT INTO plain VALUES (1), (2)");
      expect(await runAndExpectUnchanged("UPDATE plain SET a = 2")).toMatchObject({
        mode: "rolled-back",
        affectedRows: 1,
      });
      expect(await runAndExpectUnchanged("DELETE FROM plain")).toMatchObject({ mode: "rolled-back", affectedRows: 2 });
      expect(await db.query("SELECT a FROM plain")).toEqual([{ a: 1 }, { a: 2 }]);
    });

    if (!isMySql) {
      it("does not advance a sequence", async () => {
        await db.query("CREATE SEQUENCE ids; CREATE TABLE numbered (id INT DEFAULT NEXT VALUE FOR ids, a INT)");
        for (const sql of [
          "SELECT NEXTVAL(ids)",
          "INSERT INTO safe (a) VALUES (NEXT VALUE FOR ids)",
          "INSERT INTO numbered (a) VALUES (1)",
        ]) {
          expect(await runAndExpectUnchanged(sql), sql).toMatchObject({ ok: true, executed: false });
        }
        expect(await db.query("SELECT NEXTVAL(ids) AS id")).toEqual([{ id: 1 }]);
      });

      it("undoes a write that is stopped at the row limit", async () => {
        const result = await runAndExpectUnchanged("INSERT INTO safe (a) SELECT seq FROM seq_1_to_500 RETURNING a");
        expect(result).toMatchObject({ mode: "rolled-back", truncated: true });
      });
    }

    describe.each(["logger", "boss"])("as %s", (user) => {
      it.each([
        ["INSERT INTO old VALUES (2)", /MyISAM/],
        ["INSERT INTO ram VALUES (2)", /MEMORY/],
        ["UPDATE safe JOIN old SET old.a = 5", /MyISAM/],
        ["INSERT INTO old_view VALUES (2)", /view/],
        ["INSERT INTO watched VALUES (2)", /trigger/],
        ["INSERT INTO watched_child (b) VALUES (2)", /trigger/],
        ["INSERT INTO safe (a) VALUES (sneak())", /function/],
        ["INSERT INTO safe (a) SELECT a FROM sneaky_view", /view/],
        ["INSERT INTO watched WITH unused AS (SELECT a FROM safe) SELECT 1", /WITH/],
        ["SELECT sneak()", /function/],
        ["SELECT a FROM sneaky_view", /function/],
        ["SET @a = sneak()", /function/],
        ["DO sneak()", /DO/],
        ["CALL note()", /procedure/],
        ["INSERT INTO safe (a) VALUES (3); COMMIT", /several/],
        ["INSERT INTO safe (a) VALUES (1 /*! + sneak() */)", /comment/],
      ])("only validates %s", async (sql, reason) => {
        expect(await runAndExpectUnchanged(sql, user)).toMatchObject({
          ok: true,
          executed: false,
          reason: expect.stringMatching(reason),
        });
      });
    });

    it.each([
      "DROP TABLE ram",
      "TRUNCATE old",
      "CREATE TABLE more (a INT)",
      "SET GLOBAL max_connections = 77",
      "SET @@global.max_connections = 77",
    ])("only validates %s", async (sql) =>
      expect(await runAndExpectUnchanged(sql, "boss")).toMatchObject({ ok: true, executed: false }),
    );

    it.each(["", "NO_BACKSLASH_ESCAPES,ANSI_QUOTES"])("looks up odd names under sql_mode '%s'", async (mode) => {
      const table = `\`it's \\ é? ${mode.length}\``;
      await db.query(`CREATE TABLE ${table} (a INT); SET GLOBAL sql_mode = '${mode}'`);
      onTestFinished(async () => void (await db.query("SET GLOBAL sql_mode = DEFAULT")));
      expect(await runAndExpectUnchanged(`INSERT INTO ${table} VALUES (1)`)).toMatchObject({
        mode: "rolled-back",
        ok: true,
      });
      expect(await db.query(`SELECT a FROM ${table}`)).toEqual([]);
      expect((await runAndExpectUnchanged('INSERT INTO "old" VALUES (1)')).executed).toBe(false);
    });

    it("writes no file", async () => {
      const path = join(db.directory, "out.txt");
      expect((await runAndExpectUnchanged(`SELECT 1 INTO OUTFILE '${path}'`, "boss")).executed).toBe(false);
      expect(existsSync(path)).toBe(false);
    });

    it("does not run a write behind EXPLAIN ANALYZE", async () => {
      expect(
        (await runAndExpectUnchanged(`${isMySql ? "EXPLAIN " : ""}ANALYZE UPDATE old, safe SET old.a = 5`)).executed,
      ).toBe(false);
    });

    it.each([
      ["INSERT INTO old VALUES (1, 2)", 1136],
      ["DROP TABLE ram", 1142],
      ["CALL missing()", 1305],
      ["SELECT 1; SELECT nope FROM safe", 1054],
      ["INSERT INTO old VALUES (?)", 1064],
    ])("finds the error in %s without running it", async (sql, errno) => {
      expect(await runAndExpectUnchanged(sql)).toMatchObject({ ok: false, executed: false, error: { errno } });
    });

    it.each([
      "INSERT INTO old VALUES (4)",
      "CALL note()",
      "SELECT sneak()",
      "DO 1; INSERT INTO old VALUES (4)",
      "INSERT INTO safe (a) VALUES (4)",
      "SET autocommit = 0; INSERT INTO safe (a) VALUES (4)",
    ])("runs %s once when told to commit", async (sql) => {
      const total = async () =>
        (await db.query("SELECT (SELECT COUNT(*) FROM old) + (SELECT COUNT(*) FROM safe) AS n"))[0].n;
      const before = await total();
      expect(await tryQuery({ port: db.port, queries: [sql] }, { commit: true })).toMatchObject({
        ok: true,
        mode: "committed",
      });
      expect(await total()).toBe(before + 1);
    });
  });
}
