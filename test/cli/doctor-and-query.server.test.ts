import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { buildSketchText, PASSWORD, type SketchOptions } from "../server/sketches";
import { runCli } from "../testbed/cli";
import { findFreePort, type TestServer } from "../testbed/database-server";
import { createTempDirectory } from "../testbed/files";
import { startMariaDb } from "../testbed/mariadb";
import { shouldSkipMySql, startMySql } from "../testbed/mysql";

const SET_UP = `
  CREATE DATABASE garden; CREATE TABLE garden.t (a INT, b VARCHAR(9)) ENGINE = MyISAM; INSERT INTO garden.t VALUES (1, NULL), (2, '\u001b[2J');
  CREATE USER logger@'%' IDENTIFIED BY '${PASSWORD}'; GRANT SELECT, INSERT ON garden.t TO logger@'%'`;

let db: TestServer;
beforeAll(async () => {
  db = await startMariaDb();
  await db.query(SET_UP);
});
afterAll(() => db?.stop());

/** `server` is always given, so the sketch's address is never contacted. */
function setUpSketch(options: Partial<SketchOptions> = {}, edit = (text: string) => text) {
  const directory = createTempDirectory({
    "s/s.ino": edit(buildSketchText({ port: 3306, database: "garden", ...options })),
  });
  const run = async (command: string, args: string[] = [], env = {}, server = db.address) => {
    const result = await runCli([command, "s", "--server", server, ...args], {
      cwd: directory,
      env: { XDG_CONFIG_HOME: directory, ...env },
    });
    expect(result.stdout + result.stderr).not.toContain(PASSWORD);
    return { ...result, json: args.includes("--json") && result.stdout ? JSON.parse(result.stdout) : undefined };
  };
  return { directory, run };
}

describe("doctor", () => {
  it("prints the checks of the contract", async () => {
    const { status, json } = await setUpSketch({ queries: ["DELETE FROM t"] }).run("doctor", [
      "--json",
      "--board-ip",
      "192.0.2.77",
    ]);
    expect(status).toBe(1);
    expect(json.ok).toBe(false);
    expect(json.checks.map(({ id, status }) => `${id} ${status}`).join()).toBe(
      "address pass,network warn,handshake pass,login pass,auth-plugin pass,host pass,database pass,grants fail",
    );
    expect(json.checks[0]).toMatchObject({
      unknown: true,
      message: expect.stringContaining("port, 3306, was not tried"),
    });
    expect(json.checks.at(-1).fix).toContain("GRANT DELETE ON `garden`.`t` TO 'logger'@'%';");
    expect(json.accountSql).toContain("CREATE USER 'logger'@'192.0.2.77'");
  });

  it("takes the login from options, the environment or a URL, and asks for what is missing", async () => {
    const { run } = setUpSketch({ user: "nobody" }, (text) => text.replace(`"${PASSWORD}"`, "SECRET_PASS"));
    expect(await run("doctor")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/password is unknown.*MYSQL_PWD/),
    });
    expect(await run("doctor", ["--user", "logger"], { MYSQL_PWD: PASSWORD })).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(
        /^pass {2}login: logger can log in.*not use the sketch's user.*password could not be read/m,
      ),
    });
    expect((await run("doctor", [], {}, ` mysql://logger:${PASSWORD}@${db.address}/ `)).status).toBe(0);
  });

  it("takes a database that the sketch does not show from a URL", async () => {
    const { run } = setUpSketch({ queries: ["SELECT a FROM t"] }, (text) => text.replace('"garden"', "DB_NAME"));
    expect(await run("doctor")).toMatchObject({ status: 2, stderr: expect.stringMatching(/database is unknown/) });
    expect((await run("doctor", [], {}, `mysql://${db.address}/garden`)).stdout).toMatch(/^pass {2}grants/m);
    expect((await run("query", [], {}, `mysql://${db.address}/garden`)).stdout).toMatch(/Returned \d rows/);
  });

  it("refuses invalid arguments", async () => {
    const { run } = setUpSketch();
    expect(await run("doctor", [], {}, `mysql://u:${PASSWORD}@127.0.0.1:x`)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/port/),
    });
    expect((await run("doctor", ["--board-ip", "12"])).status).toBe(2);
    expect((await run("doctor", ["--line", "1"])).status).toBe(2);
  });

  it.skipIf(shouldSkipMySql())("remembers a key between runs", async () => {
    const mysql = await startMySql();
    try {
      await mysql.query(SET_UP);
      const { directory, run } = setUpSketch();
      const doctor = (...args: string[]) => run("doctor", ["--library", "bundled", ...args], {}, mysql.address);
      const { serverKey } = (await doctor("--json")).json;
      expect((await doctor()).stdout).toMatch(/same as last time/);
      writeFileSync(
        join(directory, "arduino-mysql/server-keys-v1.json"),
        JSON.stringify({ [mysql.address]: "0".repeat(64) }),
      );
      expect(await doctor()).toMatchObject({ status: 1, stdout: expect.stringMatching(/has changed.*--trust-key/s) });
      expect((await doctor("--trust-key", serverKey)).status).toBe(0);
    } finally {
      await mysql.stop();
    }
  });
});

describe("query", () => {
  const queries = ["SELECT a, b FROM t WHERE a < 3", "INSERT INTO t (a) VALUES (3)", "SELECT c FROM t"];

  it("prints the results of the contract", async () => {
    const { status, json } = await setUpSketch({ queries }).run("query", ["--json"]);
    expect(status).toBe(1);
    expect(json.results).toMatchObject([
      {
        line: 18,
        sql: queries[0],
        ok: true,
        executed: true,
        errno: null,
        columns: ["a", "b"],
        rows: [
          ["1", null],
          ["2", "\u001b[2J"],
        ],
      },
      { line: 19, ok: true, executed: false, message: expect.stringMatching(/MyISAM/), rows: [] },
      { line: 20, ok: false, errno: 1054, errorAt: { line: 20, column: 26 } },
    ]);
    expect(json.results[0].rowBytes).toBeGreaterThan(0);
  });

  it("keeps a server's control characters from the terminal", async () => {
    const { status, stdout } = await setUpSketch({ queries }).run("query", ["--line", "18"]);
    expect(status).toBe(0);
    expect(stdout).toContain("1\tNULL\n  2\t\\x1b[2J");
  });

  it("shows no password of a statement, not even where the server quotes it", async () => {
    const { run } = setUpSketch({ queries: [`CREATE USER a b IDENTIFIED BY '${PASSWORD}'`] });
    const sql = "CREATE USER a b IDENTIFIED BY '***'";
    expect((await run("query", ["--json"])).json.results).toMatchObject([{ sql, errno: 1064, errorAt: { line: 18 } }]);
    expect((await run("query")).stdout).toContain(sql);
    expect((await run("check", ["--json"])).json.queries).toMatchObject([{ sql }]);
  });

  it("commits only with --commit, and only values that exist", async () => {
    const { run } = setUpSketch({
      loop: 'int level = analogRead(A0); conn.query(F("INSERT INTO t (a) VALUES (?)"), level);',
    });
    const stored = () => db.query("SELECT a FROM garden.t WHERE a = 77");
    expect((await run("query", ["--value", "level=77"])).stdout).toMatch(/Add --commit/);
    expect(await run("query", ["--commit", "--value", "levle=77"])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/They have: level/),
    });
    expect(await stored()).toEqual([]);
    expect((await run("query", ["--commit", "--value", "level=77"])).status).toBe(0);
    expect(await stored()).toEqual([{ a: 77 }]);
  });

  it("commits nothing when a later query lacks its login", async () => {
    const { run } = setUpSketch({
      queries: ["INSERT INTO t (a) VALUES (78)"],
      loop: `MySQL_Connection other(&client); other.connect(IPAddress(192, 0, 2, 10), 3306, "logger", SECRET_PASS);
        MySQL_Cursor second(&other); second.execute("SELECT 1");`,
    });
    expect(await run("query", ["--commit"])).toMatchObject({ status: 2, stderr: expect.stringMatching(/MYSQL_PWD/) });
    expect(await db.query("SELECT a FROM garden.t WHERE a = 78")).toEqual([]);
  });

  it("names a line without a query, a wrong password and an unreachable server", async () => {
    const { run } = setUpSketch({ queries });
    expect(await run("query", ["--line", "2"])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/lines 18, 19, 20/),
    });
    expect((await run("query", ["--json"], { MYSQL_PWD: "no" })).json.results[0]).toMatchObject({
      ok: false,
      errno: 1045,
    });
    const dead = await run("query", [], {}, `127.0.0.1:${await findFreePort()}`);
    expect(dead).toMatchObject({ status: 1, stdout: expect.stringMatching(/refused the connection/) });
  });
});
