import { readdirSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import type { ErrorResult, Sandbox, StatementHooks, StatementResult } from "../../extension/src/sandbox/contract";
import { connectToListener } from "../../extension/src/sandbox/query-endpoint";
import { createTempDirectory } from "../testbed/files";
import { BACKENDS, connectClient, startTestSandbox } from "../testbed/sandbox";

const SCHEMA = `CREATE TABLE log (id INT AUTO_INCREMENT PRIMARY KEY, v DECIMAL(3,1), at DATETIME DEFAULT NOW(), twice INT AS (v * 2));
INSERT INTO log (id, v) VALUES (4, 1), (9, 2);
DELETE FROM log WHERE id = 9;
CREATE TABLE room (id INT PRIMARY KEY);
CREATE TABLE lamp (room INT, FOREIGN KEY (room) REFERENCES room (id) ON DELETE CASCADE);
CREATE TABLE door (open INT);
CREATE TABLE audit (open INT);
CREATE VIEW rooms AS SELECT id FROM room;
INSERT INTO room VALUES (1);
INSERT INTO lamp VALUES (1);
INSERT INTO door VALUES (0);
CREATE TRIGGER watch AFTER INSERT ON door FOR EACH ROW INSERT INTO audit VALUES (NEW.open);
CREATE PROCEDURE wipe() DELETE FROM log;`;

async function dumpContents(sandbox: Sandbox) {
  const contents = [];
  for (const { database, name } of await sandbox.listTables()) {
    for (const verb of ["SHOW CREATE TABLE", "SELECT * FROM"])
      contents.push(await sandbox.query(`${verb} ${database}.${name}`));
  }
  return contents;
}

describe.each(BACKENDS)("the %s server", (kind) => {
  const start = () => startTestSandbox(kind, ["INSERT INTO garden.log (v) VALUES (1)"], { "schema.sql": SCHEMA });

  it("calls the hooks for each statement, and gives each client a session of its own", async () => {
    const sandbox = await start();
    expect(sandbox).toMatchObject({ title: expect.stringContaining(kind), problems: [] });
    const seen: unknown[] = [];
    const hooks: StatementHooks = {
      now: () => 86_400_000,
      before: async ({ sql }) =>
        sql.includes("7.7") ? { kind: "error", errno: 1213, message: "Deadlock" } : undefined,
      after: async (request, result) =>
        void seen.push([request.database, result, await sandbox.query("SELECT COUNT(*) FROM garden.log")]),
    };
    const listener = await sandbox.listen({ hooks, login: "mysql-9", checksForeignKeys: false });
    // The second login finds the first in the cache, and needs no key.
    const [a, b] = [
      await connectClient(listener, { database: "garden" }),
      await connectClient(listener, { allowPublicKeyRetrieval: false }),
    ];
    await a.query("INSERT INTO log (v) VALUES (1.25)");
    await expect(a.query("INSERT INTO log (v) VALUES (7.7)")).rejects.toMatchObject({ errno: 1213 });
    await b.query("USE garden");
    await b.query("UPDATE log SET v = 1 WHERE id = 4");
    expect(seen).toMatchObject([
      ["garden", { insertId: "10", affectedRows: 1, warnings: [{ level: "Note", errno: 1265 }] }, { rows: [["2"]] }],
      ["garden", { errno: 1213 }, { rows: [["2"]] }],
      [undefined, { kind: "ok" }, {}],
      ["garden", { matchedRows: 1 }, {}],
    ]);
    for (const client of [a, b]) await client.query("BEGIN");
    await a.query("INSERT INTO lamp VALUES (@mine := 55)");
    await b.query("INSERT INTO lamp VALUES (66)");
    await b.query("COMMIT");
    expect((await b.query("SELECT @mine mine, LAST_INSERT_ID() id, MAX(room) last, COUNT(*) n FROM lamp"))[0]).toEqual([
      { mine: null, id: 0, last: 66, n: 2 },
    ]);
    await expect(sandbox.reset()).rejects.toThrow("while a listener is open");
    await listener.close();
    expect(await sandbox.query("SELECT room FROM garden.lamp FOR UPDATE")).toMatchObject({ rows: [["1"], ["66"]] });
    expect(await sandbox.query("SELECT v, at FROM garden.log WHERE id = 10")).toEqual({
      kind: "rows",
      columns: ["v", "at"],
      rows: [["1.3", "1970-01-02 00:00:00"]],
    });
  });

  it("undoes every kind of change in a reset", async () => {
    const sandbox = await start();
    const before = await dumpContents(sandbox);
    for (const sql of [
      "INSERT INTO `log` (v) VALUES (3)",
      "ALTER TABLE garden.log AUTO_INCREMENT = 70000",
      "DELETE FROM room",
      "INSERT INTO rooms VALUES (2)",
      "INSERT INTO door VALUES (1)",
      "CALL wipe()",
      "TRUNCATE log",
      "ALTER TABLE log ADD more INT",
      "CREATE DATABASE mine; CREATE TABLE mine.t (a INT)",
      "SELECT 1; DELETE FROM log",
      "DROP DATABASE garden",
    ]) {
      const listener = await sandbox.listen();
      await (await connectClient(listener, { database: "garden", multipleStatements: true })).query(sql);
      await listener.close();
      expect(await dumpContents(sandbox), sql).not.toEqual(before);
      await sandbox.reset();
      expect(await dumpContents(sandbox), sql).toEqual(before);
    }
  });

  it("keeps a client from files, accounts and settings, and reports its own limits", async () => {
    const directory = createTempDirectory({ "private.txt": "private" });
    const sandbox = await start();
    const results: StatementResult[] = [];
    const listener = await sandbox.listen({ hooks: { after: async (_, result) => void results.push(result) } });
    const client = await connectClient(listener, { database: "garden" });
    const catchError = (sql: string) =>
      client.query(sql).then(
        () => undefined,
        () => results.at(-1) as ErrorResult,
      );
    const limits = {
      [`SELECT 1 INTO OUTFILE '${join(directory, "out.txt")}'`]: "no accounts, files",
      [`LOAD DATA INFILE '${join(directory, "private.txt")}' INTO TABLE door`]: "no accounts, files",
      [`LOAD DATA LOCAL INFILE '${join(directory, "private.txt")}' INTO TABLE door`]: "no accounts, files",
      "SET GLOBAL max_connections = 20": "no accounts, files",
      "CREATE USER more": "no accounts, files",
      "DELETE FROM mysql.proc": "no accounts, files",
      "INSTALL SONAME 'ha_federatedx'": "no accounts, files",
      SHUTDOWN: "no accounts, files",
      "INSERT INTO door VALUES (1) AS new ON DUPLICATE KEY UPDATE open = new.open": "only MySQL",
      "SELECT UUID_TO_BIN(UUID())": "If your server does",
      "SELECT * FROM Door": "spells it garden.door",
      "SELECT * FROM shed.tools": "no schema for shed.tools. Run",
    };
    for (const [sql, limit] of Object.entries(limits))
      expect.soft((await catchError(sql))?.limit, sql).toContain(limit);
    for (const sql of [
      "SELECT * FROM dor",
      "SELECT opne FROM door",
      "SELECT 'it's'",
      "INSERT INTO door VALUES (1,)",
      "INSERT INTO lamp VALUES (5)",
    ]) {
      expect
        .soft(await catchError(sql), sql)
        .toEqual({ kind: "error", errno: expect.any(Number), message: expect.any(String) });
    }
    expect((await client.query("SELECT LOAD_FILE(?) text", [join(directory, "private.txt")]))[0]).toEqual([
      { text: null },
    ]);
    await catchError(`CREATE TABLE away (a INT) ENGINE=MyISAM DATA DIRECTORY='${directory}'`);
    await catchError(`CREATE TABLE afar (a INT) ENGINE=InnoDB DATA DIRECTORY='${directory}'`);
    expect(readdirSync(directory)).toEqual(["private.txt"]);
  });
});

it.each(BACKENDS)(
  "the %s server survives clients that send malformed data or disconnect, executes their complete statements, and cancels running ones",
  async (kind) => {
    const sandbox = await startTestSandbox(kind, [], { "schema.sql": "CREATE TABLE t (a INT)" });
    const listener = await sandbox.listen();
    for (const bytes of [
      "",
      "\x05\0",
      "\0\0\0\x01",
      "\x03\0\0\x01abc",
      `\x28\0\0\x01${"\xff".repeat(40)}`,
      "GET / HTTP/1.0\r\n\r\n",
    ]) {
      await new Promise((closed) => connectToListener(listener).end(bytes, "latin1").resume().on("close", closed));
    }
    const [disconnectingClient, slow] = [await connectClient(listener), await connectClient(listener)];
    const sleeping = slow
      .query("SELECT COUNT(*) FROM sandbox.seq_1_to_999999999999 WHERE seq % 7 = seq % 5")
      .catch(() => "canceled");
    disconnectingClient.query("INSERT INTO sandbox.t VALUES (1)").catch(() => {});
    disconnectingClient.destroy();
    await listener.close();
    expect(await sleeping).toBe("canceled");
    expect(await sandbox.query("SELECT * FROM sandbox.t")).toMatchObject({ rows: [["1"]] });
  },
);

it("greets only a client that sends this listener's access token", async () => {
  const sandbox = await startTestSandbox("installed", []);
  const [listener, otherListener] = [await sandbox.listen(), await sandbox.listen()];
  const readGreeting = async (preamble) =>
    Buffer.concat(await connect(listener.port, listener.host).end(preamble).toArray()).toString("latin1");
  expect(await readGreeting(listener.accessToken)).toContain("MariaDB");
  for (const preamble of ["", listener.accessToken.slice(0, -1), otherListener.accessToken]) {
    expect(await readGreeting(preamble)).toBe("");
  }
});
