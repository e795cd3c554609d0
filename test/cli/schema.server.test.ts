import { appendFileSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { parseSchema } from "../../extension/src/sql/schema/parse-schema";
import { quoteIdentifier } from "../../extension/src/sql/tokens";
import { runCli } from "../testbed/cli";
import type { TestServer } from "../testbed/database-server";
import { createTempDirectory } from "../testbed/files";
import { startMariaDb } from "../testbed/mariadb";
import { shouldSkipMySql, startMySql } from "../testbed/mysql";
import { createSketchText } from "../testbed/sketches";

const UNUSUAL_NAMES = [
  "two\nlines",
  "a`b, 'c'\\",
  "x\nDELIMITER $$\n-- sql_mode: ORACLE",
  "y\nINSERT INTO z VALUES ('",
  "u\u2028v\rw",
];
const SETUP = `CREATE DATABASE d CHARSET utf8mb4; USE d;
  CREATE TABLE log (id INT AUTO_INCREMENT PRIMARY KEY, level TINYINT NOT NULL, room CHAR(4) NOT NULL COMMENT 'a;\n'' b');
  INSERT INTO log VALUES (41, 1, 'row');
  CREATE TABLE filled (a INT, b INT NOT NULL); CREATE TRIGGER fill BEFORE INSERT ON filled FOR EACH ROW SET NEW.b = 1;
  CREATE VIEW latest AS SELECT level FROM log; CREATE PROCEDURE store(level INT) SELECT 'the body';
  CREATE FUNCTION twice(a INT) RETURNS INT DETERMINISTIC RETURN 2 * a;
  CREATE DATABASE odd; USE odd; ${UNUSUAL_NAMES.map(quoteIdentifier)
    .map((name) => `CREATE TABLE ${name} (${name} INT);`)
    .join("")}
  CREATE TABLE plain (a INT);
  CREATE USER logger IDENTIFIED BY 's3cret', writer IDENTIFIED BY 's3cret', narrow IDENTIFIED BY 's3cret';
  GRANT ALL ON d.* TO logger; GRANT SELECT ON odd.* TO logger;
  GRANT INSERT ON d.log TO writer; GRANT INSERT ON d.filled TO writer; GRANT INSERT (level) ON d.log TO narrow`;

describe.each([
  ["MariaDB", startMariaDb, false],
  ["MySQL", startMySql, shouldSkipMySql()],
])("schema on %s", (_, start, skipped) => {
  let db: TestServer;
  beforeAll(async () => {
    if (skipped) return;
    db = await start();
    await db.query(SETUP);
  });
  afterAll(() => db?.stop());
  const test = it.skipIf(skipped);

  function setUpSketch(queries: string[], files = {}) {
    const code = queries.map((sql) => `MySQL_Cursor(&conn).execute("${sql}");`).join("\n");
    const cwd = createTempDirectory({ "s/s.ino": createSketchText(code), ...files });
    const env = { XDG_CONFIG_HOME: cwd };
    return {
      cwd,
      save: (...args: string[]) => runCli(["schema", "s", "--server", db.address, ...args], { cwd, env }),
      saved: (path = "s/saved-schema.sql") => readFileSync(join(cwd, path), "utf8"),
      findings: async () =>
        JSON.parse((await runCli(["check", "s", "--json"], { cwd })).stdout)
          .diagnostics.filter(({ rule }) => /^sql-|no-schema/.test(rule))
          .map(({ severity, message }) => `${severity}: ${message}`),
    };
  }

  test("saves what the sketch uses where check finds it, ahead of an older definition", async () => {
    const own = "CREATE TABLE log (old INT); CREATE USER logger IDENTIFIED BY 's3cret';";
    const sketch = setUpSketch(
      [
        "INSERT INTO d.log (level, room) VALUES (300, 'a')",
        "CALL d.store(1, 2)",
        "SELECT d.twice(level) FROM d.latest",
        "DELETE FROM d.filed WHERE a = 1",
      ],
      { "s/schema.sql": own },
    );
    const { status, stdout } = await sketch.save("--json");
    expect([status, JSON.parse(stdout)]).toEqual([
      0,
      {
        file: "s/saved-schema.sql",
        tables: ["d.filled", "d.log"],
        procedures: ["d.store"],
        notes: [expect.stringContaining("d.filed is not on the server"), expect.stringContaining("d.latest is a view")],
      },
    ]);
    expect(sketch.saved("s/schema.sql")).toBe(own);
    expect(sketch.saved()).not.toMatch(/s3cret|the body|'row'|AUTO_INCREMENT=/);
    expect(parseSchema([sketch.saved()])).toMatchObject({
      server: { flavor: db.flavor, sqlMode: expect.arrayContaining(["STRICT_TRANS_TABLES"]), isCaseSensitive: true },
      completeDatabases: ["d"],
      functions: [{ name: "twice" }],
      tables: [{ hasTrigger: true }, { hasTrigger: false, mayHaveTrigger: false }],
    });
    expect(await sketch.findings()).toEqual([
      expect.stringMatching(/^error: .*300.*1264/),
      expect.stringMatching(/^error: store takes 1 value/),
      expect.stringMatching(/^error: .*Did you mean filled/),
    ]);
  });

  test("claims no more than a login that may only insert can see", async () => {
    const sketch = setUpSketch(["INSERT INTO d.filled (a) VALUES (1)", "INSERT INTO d.log (level) VALUES (1)"]);
    await sketch.save("--user", "writer");
    expect(sketch.saved()).not.toContain("Every table");
    const unsure = expect.stringMatching(/^warning: Every new row.*If a trigger sets this value/);
    const sure = expect.stringMatching(/^error: Every new row of log/);
    expect(await sketch.findings()).toEqual(db.flavor === "mysql" ? [unsure, unsure] : [sure]);
    await sketch.save();
    expect(await sketch.findings()).toEqual([sure]);
  });

  test("saves no table of which it sees only some columns", async () => {
    const sketch = setUpSketch(["INSERT INTO d.log (level, room) VALUES (1, 'a')"]);
    expect((await sketch.save("--user", "narrow")).stdout).toContain("narrow may not see all of d.log");
    expect(await sketch.findings()).toEqual([]);
  });

  test("keeps odd names as text, whatever the server's mode", async ({ onTestFinished }) => {
    await db.query("SET GLOBAL sql_mode = 'ANSI_QUOTES,NO_BACKSLASH_ESCAPES'");
    onTestFinished(async () => void (await db.query("SET GLOBAL sql_mode = DEFAULT")));
    for (const [sql, where] of [
      ["USE odd", "tables"],
      ["SELECT a FROM odd.plain", "otherTables"],
    ]) {
      const sketch = setUpSketch([sql]);
      await sketch.save();
      const schema = parseSchema([sketch.saved()]);
      expect(schema[where].map(({ name }) => name)).toEqual(expect.arrayContaining(UNUSUAL_NAMES));
      expect(schema).toMatchObject({ problems: [], server: { sqlMode: ["ANSI_QUOTES", "NO_BACKSLASH_ESCAPES"] } });
    }
  });

  test("replaces only its own file, unedited, unless it is forced", async () => {
    const sketch = setUpSketch(["DELETE FROM d.log WHERE id = 1"], { "mine.sql": "-- mine" });
    expect(await sketch.save("--out", "mine.sql")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("--force"),
    });
    expect(sketch.saved("mine.sql")).toBe("-- mine");
    await sketch.save();
    renameSync(join(sketch.cwd, "s/saved-schema.sql"), join(sketch.cwd, "s/renamed.sql"));
    expect((await sketch.save()).stdout).toMatch(/^Saved d\.log in s[/\\]renamed\.sql\.\n$/);
    appendFileSync(join(sketch.cwd, "s/renamed.sql"), "-- my note");
    expect((await sketch.save()).stdout).toMatch(/^Saved d\.log in s[/\\]saved-schema\.sql\.\n$/);
    appendFileSync(join(sketch.cwd, "s/saved-schema.sql"), "-- my note");
    expect((await sketch.save()).stderr).toContain("was edited after it was saved");
    await sketch.save("--force");
    expect(sketch.saved()).not.toContain("my note");
    expect(sketch.saved("s/renamed.sql")).toContain("my note");
  });

  test("writes nothing when the login sees nothing", async () => {
    const sketch = setUpSketch(["DELETE FROM none.t WHERE id = 1"]);
    expect(await sketch.save()).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("logger sees no table in none"),
    });
    expect(readdirSync(join(sketch.cwd, "s"))).toEqual(["s.ino"]);
  });
});
