import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { listSchemaObjects, readSchema } from "../../../extension/src/server/read-schema";
import type { TestServer } from "../../testbed/database-server";
import { loadTestSketch, PASSWORD, SERVERS } from "../sketches";
import { tryQuery } from "./try-query";

const WIDEST = {
  "TINYINT(1)": "-128",
  "INT UNSIGNED": "4294967295",
  BIGINT: "-9223372036854775808",
  "DECIMAL(6,2)": "-9999.99",
  "DATETIME(3)": "'2024-01-15 12:30:00.123'",
  TIME: "'-838:59:59'",
  "VARCHAR(5)": "REPEAT('😀', 5)",
  TINYTEXT: "REPEAT('x', 255)",
  "VARBINARY(7)": "REPEAT('x', 7)",
  "BIT(9)": "511",
};

const SCHEMA = `
  CREATE DATABASE garden CHARACTER SET utf8mb4; USE garden;
  CREATE TABLE readings (id INT PRIMARY KEY AUTO_INCREMENT, sensor VARCHAR(8), kind ENUM('soil', 'air'), taken DATETIME, value DECIMAL(5,1));
  CREATE VIEW latest AS SELECT sensor FROM readings;
  CREATE TABLE notes (body VARCHAR(300)); INSERT INTO notes VALUES ('short'), ('a little longer');
  CREATE TABLE widest (${Object.keys(WIDEST).map((type, at) => `c${at} ${type}`)}); INSERT INTO widest VALUES (${Object.values(WIDEST)});
  CREATE TABLE digits (d INT); INSERT INTO digits VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9);
  CREATE PROCEDURE two(IN n INT) BEGIN SELECT n; SELECT 'b', 'c'; END;
  SET GLOBAL max_allowed_packet = 256 * 1024 * 1024;
  CREATE USER logger@'%' IDENTIFIED BY '${PASSWORD}'; GRANT SELECT, INSERT, EXECUTE ON garden.* TO logger@'%'`;

const INSERT = `
  char sensor[13], kind[5], taken[20], sql[160];
  Serial.readBytes(sensor, 12); Serial.readBytes(kind, 4); Serial.readBytes(taken, 19);
  sprintf(sql, "INSERT INTO readings (sensor, kind, taken, value) VALUES ('%s', '%s', '%s', %d)", sensor, kind, taken, analogRead(A0));
  cursor.execute(sql);`;

for (const { name, start, skip, isMySql } of SERVERS) {
  describe.skipIf(skip)(`query results on ${name}`, () => {
    let db: TestServer;
    beforeAll(async () => {
      db = await start();
      await db.query(SCHEMA);
    });
    afterAll(() => db?.stop());

    const run = (sql: string, options = {}, sketchOptions = {}) =>
      tryQuery({ port: db.port, queries: [sql], ...sketchOptions }, options);
    const texts = (result) => result.sets[0].rows.map((row) => row.map(({ text }) => text));
    const running = async () => (await db.query("SHOW PROCESSLIST")).filter(({ User }) => User === "logger");

    it("keeps NULL, binary and big numbers intact", async () => {
      const result = await run(
        "SELECT NULL, 'NULL', '', X'00FF', 18446744073709551615, 0.10000000000000000001, '<b>é</b>'",
      );
      expect(texts(result)).toEqual([
        [null, "NULL", "", "0x00FF", "18446744073709551615", "0.10000000000000000001", "<b>é</b>"],
      ]);
    });

    it("fills placeholders with samples that their columns take", async () => {
      const result = await tryQuery({ port: db.port, loop: INSERT });
      expect(result.sql).toBe(
        "INSERT INTO readings (sensor, kind, taken, value) VALUES ('sample', 'soil', '2024-01-15 12:30:00', 1)",
      );
      expect(result).toMatchObject({ ok: true, status: "warn", isGuess: true, mode: "rolled-back" });
    });

    it("shows with the widest values that a column is too narrow", async () => {
      const result = await tryQuery({ port: db.port, loop: INSERT }, { widest: true });
      expect(result.sql).toContain("('WWWWWWWWWWWW', 'soil', '2024-01-15 12:30:00', 1023)");
      expect(result).toMatchObject({ error: { errno: 1406 }, errorText: "sensor" });
    });

    it("sends an edited value raw from sprintf, and escaped from query()", async () => {
      const values = { sensor: "it's\\" };
      expect((await tryQuery({ port: db.port, loop: INSERT }, { values })).error.errno).toBe(1064);
      const loop = 'char sensor[9]; Serial.readBytes(sensor, 8); conn.query(F("SELECT ?"), sensor);';
      expect(texts(await tryQuery({ port: db.port, loop }, { values }))).toEqual([["it's\\"]]);
    });

    it("asks for a value that is a piece of SQL", async () => {
      const loop =
        'String table = Serial.readString(); String sql = "SELECT body FROM " + table; cursor.execute(sql.c_str());';
      const asked = await tryQuery({ port: db.port, loop });
      expect(asked).toMatchObject({ ok: false, executed: false, message: expect.stringMatching(/Give it a value/) });
      expect(
        texts(await tryQuery({ port: db.port, loop }, { values: { [asked.samples[0].name]: "notes" } })),
      ).toHaveLength(2);
    });

    it("shows the server's warnings", async () => {
      const result = await run("INSERT INTO readings (value) VALUES (1.25)");
      expect(result).toMatchObject({
        status: "warn",
        warnings: [{ code: 1265, message: expect.stringMatching(/truncated/) }],
      });
    });

    it.each([
      ["SELECT id FORM readings", "readings"],
      ["SELECT id, valeu FROM readings", "valeu"],
      ['SELECT "a" FROM readings WHERE nope = 1', "nope"],
      ["SELECT id FROM garden.reading", "reading"],
      ["SELECT id FROM readings WHERE", "WHERE"],
      ["DELETE FROM readings", "readings"],
    ])("locates the error in %s", async (sql, errorText) => {
      expect(await run(sql)).toMatchObject({ ok: false, errorText });
    });

    it("knows the widest value of each type", async () => {
      const [{ columns, rows }] = (await run("SELECT * FROM widest")).sets;
      expect(columns.map(({ maxValueBytes }) => maxValueBytes)).toEqual(rows[0].map(({ bytes }) => bytes));
    });

    it("checks rows against the board and the library, and returns the measured widths", async () => {
      const result = await run("SELECT body FROM notes", {}, { library: "1.2" });
      const [cost] = result.costs;
      expect(cost.rows[0]).toBeLessThan(cost.rows[1]);
      expect(cost.widest).toBe(cost.rows[1]);
      expect(cost.worst).toBeGreaterThan(600);
      expect(result.notes[0]).toMatchObject({ status: "warn", text: expect.stringMatching(/body can hold 300 bytes/) });
      expect(result.notes.some(({ text }) => text.includes("needs caching_sha2_password"))).toBe(isMySql);
      expect(result.learned).toEqual({
        sql: "SELECT body FROM notes",
        columns: [{ database: "garden", table: "notes", name: "body", valueBytes: 300 }],
      });
      const wide = await run(`SELECT REPEAT('x', 2000)${", 1".repeat(32)}`, {}, { library: "1.2" });
      expect(wide.notes.map(({ text }) => text).join()).toMatch(/33 columns.*corrupts values.*widest row takes/);
    });

    it("reports a large row only when the sketch holds it", async () => {
      const sql = "SELECT REPEAT('x', 3000)";
      const held = await run(sql, {}, { loop: "cursor.get_columns(); while (cursor.get_next_row()) {}" });
      expect(held).toMatchObject({ ok: true, status: "fail", notes: [{ text: expect.stringMatching(/next_row/) }] });
      const loop = `conn.query(F("${sql}")); while (conn.next_row()) conn.read(Serial);`;
      expect(await tryQuery({ port: db.port, loop })).toMatchObject({ status: "pass", costs: [{ isStreamed: true }] });
    });

    it("sends a stock library's bytes as latin1, unless the sketch sets names", async () => {
      const stock = await run("SELECT CHAR_LENGTH('é') AS `é`", {}, { library: "1.2" });
      expect(texts(stock)).toEqual([["2"]]);
      expect(stock.sets[0].columns[0].name).toBe("é");
      expect(stock.notes[0].text).toMatch(/latin1/);
      const queries = ["SET NAMES utf8mb4", "SELECT CHAR_LENGTH('é')"];
      expect(texts(await tryQuery({ port: db.port, library: "1.2", queries }))).toEqual([["1"]]);
    });

    it("shows every result of a procedure", async () => {
      expect((await run("CALL two(5)", { commit: true })).sets.map(({ rows }) => rows[0].length)).toEqual([1, 2]);
    });

    it("stops a billion rows at the cap", async () => {
      const result = await run(`SELECT a.d FROM ${[..."abcdefghi"].map((alias) => `digits ${alias}`)}`, {
        rowLimit: 50,
      });
      expect(result).toMatchObject({ ok: true, truncated: true });
      expect(texts(result)).toHaveLength(50);
      await expect.poll(running).toEqual([]);
    });

    it("keeps only the start of a 50 MB value, and refuses a far larger one", async () => {
      const [[cell]] = (await run("SELECT REPEAT('x', 50000000)")).sets[0].rows;
      expect(cell).toEqual({ text: "x".repeat(1024), bytes: 50_000_000, cut: true });
      expect((await run("SELECT REPEAT('x', 140000000)")).message).toMatch(/larger than 128 MB/);
    });

    const ENDLESS = "SELECT BENCHMARK(100000000000, SHA2('a', 256))";

    it("stops the statement on the server at the time limit", async () => {
      expect((await run(ENDLESS, { seconds: 1 })).message).toMatch(/did not finish within 1 s/);
      await expect.poll(running).toEqual([]);
    });

    it("stops the statement on the server when cancelled", async () => {
      const controller = new AbortController();
      const result = run(ENDLESS, { signal: controller.signal });
      await expect.poll(async () => (await running()).map(({ Info }) => Info)).toContain(ENDLESS);
      controller.abort();
      await expect(result).rejects.toMatchObject({ name: "AbortError" });
      await expect.poll(running).toEqual([]);
    });

    it("reads tables, views and procedures", async () => {
      const { connectionOptions, signal } = await loadTestSketch({ port: db.port });
      const objects = await listSchemaObjects(connectionOptions, signal);
      const schema = await readSchema(
        connectionOptions,
        [...objects, { kind: "table", database: "garden", name: "gone" }],
        signal,
      );
      expect(schema.tables.map((table) => table.name)).toEqual(["digits", "latest", "notes", "readings", "widest"]);
      expect(schema.tables[1].columns).toMatchObject([{ name: "sensor", maxChars: 8 }]);
      expect(schema.procedures).toMatchObject([{ name: "two", parameters: [{ name: "n", mode: "in", type: "int" }] }]);
    });

    it("reports a server that dies under a query", async () => {
      const result = run("SELECT SLEEP(100)");
      await expect.poll(async () => (await running()).map(({ Info }) => Info)).toContain("SELECT SLEEP(100)");
      await db.stop();
      expect(await result).toMatchObject({
        ok: false,
        message: expect.stringMatching(/connection to the server broke/),
      });
    });
  });
}
