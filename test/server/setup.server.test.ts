import { execFile, spawnSync } from "node:child_process";
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { formatAccountDocument } from "../../extension/src/server/accounts/account-document";
import { findPasswordMismatches, replacePasswords } from "../../extension/src/server/setup/passwords";
import { SetupProgress } from "../../extension/src/server/setup/progress";
import { formatSetupScript } from "../../extension/src/server/setup/report";
import { verifyServerLogin } from "../../extension/src/server/verify-login";
import { getSecrets } from "../../extension/src/sketch/secrets";
import { analyzeFiles } from "../generate/analyze-files";
import { generateSketchFiles, getSetupSql } from "../generate/fixtures";
import type { TestServer } from "../testbed/database-server";
import { createTempDirectory } from "../testbed/files";
import { getSidCommand } from "../testbed/sid";
import { applySuggestion, runDoctor } from "./doctor/run-doctor";
import { tryQuery } from "./query/try-query";
import { runSetupCommand, type SetupOptions } from "./run-setup";
import { loadTestSketch, PASSWORD, SERVERS, type SketchOptions } from "./sketches";

const GENERATED = generateSketchFiles({ login: { user: "logger", password: PASSWORD } });
const SKETCH_OPTIONS = {
  port: 3306,
  database: "garden",
  queries: ["INSERT INTO readings (place) VALUES ('shed')"],
  setup: "conn.allow_public_key_retrieval();",
};
const TABLE = "CREATE TABLE readings (place VARCHAR(9))";

/** The statements of a schema.sql that the first release generated, with the password at that time. */
const RELEASED_SCHEMA = `-- It holds the sketch's password, so git ignores it.
SET NAMES utf8mb4;
CREATE DATABASE IF NOT EXISTS \`garden\` CHARACTER SET utf8mb4;
USE \`garden\`;
CREATE TABLE IF NOT EXISTS \`garden\`.\`readings\` (
  \`id\` INT UNSIGNED NOT NULL AUTO_INCREMENT PRIMARY KEY,
  \`recorded_at\` TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP,
  \`place\` VARCHAR(20)
);

CREATE USER IF NOT EXISTS 'logger'@'%' IDENTIFIED BY 'xvk8DsbjCo3KV_VM-Ax7';
GRANT INSERT ON \`garden\`.\`readings\` TO 'logger'@'%';
`;

const DUMP = `-- Database: \`garden\`
SET AUTOCOMMIT = 0;
START TRANSACTION;
/*!40101 SET NAMES latin1 */;
DROP TABLE IF EXISTS readings;
CREATE TABLE \`readings\` (id INT NOT NULL, place VARCHAR(20));
LOCK TABLES readings WRITE;
INSERT INTO \`readings\` VALUES (1, 'Gewächshaus; -- x');
UNLOCK TABLES;
ALTER TABLE readings ADD PRIMARY KEY (id), MODIFY id INT NOT NULL AUTO_INCREMENT;
DELETE FROM other;
DELIMITER //
CREATE PROCEDURE water() BEGIN DO 1; DO 2; END//
DELIMITER ;`;

for (const { name, start, skip, isMySql } of SERVERS) {
  describe.skipIf(skip)(name, () => {
    let db: TestServer;
    beforeAll(async () => {
      db = await start();
      await db.query(`CREATE USER boss IDENTIFIED BY 'boss-pw'; GRANT ALL ON *.* TO boss WITH GRANT OPTION;
        CREATE USER builder IDENTIFIED BY 'boss-pw'; GRANT ALL ON garden.* TO builder`);
    });
    beforeEach(async () => {
      await db.query(`DROP DATABASE IF EXISTS garden; SET GLOBAL sql_mode = DEFAULT;
        DROP USER IF EXISTS logger, other, logger@'127.0.0.1', logger@'192.0.2.0/255.255.255.0'`);
    });
    afterAll(() => db?.stop());

    async function create(
      script: string | string[],
      options: SetupOptions & { sketchOptions?: Partial<SketchOptions> } = {},
    ) {
      const { analysis } = await loadTestSketch({ ...SKETCH_OPTIONS, ...options.sketchOptions });
      const outcome = await runSetupCommand(db, [script].flat(), analysis, options);
      return { ...outcome, text: formatSetupScript(outcome.steps, getSecrets(analysis), outcome.results) };
    }

    const listAccounts = async () =>
      (await db.query("SELECT User AS user FROM mysql.user WHERE User IN ('logger', 'other')")).map(({ user }) => user);
    const showTable = (table: string) => db.query(`SHOW CREATE TABLE garden.${table}`);

    it("creates a generated sketch's table and its account with the sketch's password, also twice", async () => {
      await loadAnalyzer();
      const analysis = analyzeFiles(GENERATED, "uno", "bundled");
      const first = await runSetupCommand(db, [GENERATED["schema.sql"]], analysis);
      expect(first.message).toMatch(
        /Done: .*table garden.readings.*account 'logger'@'%'.*grant INSERT ON garden.readings/,
      );
      // On MySQL the sketch is refused until it has the server's key.
      expect([first.status, first.keyEdits !== undefined]).toEqual(isMySql ? ["refused", true] : ["ready", false]);
      expect(formatSetupScript(first.steps, getSecrets(analysis))).toContain("IDENTIFIED BY '***';");
      expect(await tryQuery({ ...SKETCH_OPTIONS, server: db.address })).toMatchObject({ ok: true, affectedRows: 1 });
      expect(await create(GENERATED["schema.sql"])).toMatchObject({
        status: "ready",
        message: expect.stringMatching(/there already: .*garden.readings.*account 'logger'/),
      });
    });

    it("prefers the sketch's password to the one in a schema.sql of the first release", async () => {
      const { status, text } = await create(RELEASED_SCHEMA);
      expect(status).toBe("ready");
      expect(text).not.toMatch(/xvk8|s3cret/);
      expect((await tryQuery({ ...SKETCH_OPTIONS, server: db.address })).ok).toBe(true);
    });

    it("keeps an existing account's password and options, and replaces the password only on request", async () => {
      await db.query("CREATE USER logger IDENTIFIED BY 'earlier-pw', other IDENTIFIED BY 'earlier-pw'");
      const showAccounts = () => db.query("SHOW CREATE USER logger; SHOW CREATE USER other");
      const before = await showAccounts();
      const script = `${TABLE}; GRANT INSERT ON garden.* TO logger IDENTIFIED BY 'x', 'other'@'%' IDENTIFIED BY 'y'
        REQUIRE SSL WITH MAX_QUERIES_PER_HOUR 1`;
      const { status, message, steps, adminAccess } = await create(script);
      expect([status, await showAccounts()]).toEqual(["refused", before]);
      expect(message).toContain("The password is wrong for 'logger'@'%'");

      const { signal } = new AbortController();
      const verifiedLogin = await verifyServerLogin(adminAccess, signal);
      const mismatches = await findPasswordMismatches(
        verifiedLogin,
        steps,
        { user: "logger", password: PASSWORD },
        signal,
      );
      expect(mismatches).toMatchObject([{ user: "logger", host: "%" }]);
      await replacePasswords(verifiedLogin, mismatches, PASSWORD, signal);
      expect((await create(script)).status).toBe("ready");
    });

    it("creates no account without a password", async () => {
      await db.query("SET GLOBAL sql_mode = ''");
      const withoutPassword = await create(`${TABLE}; CREATE USER other; GRANT SELECT ON garden.* TO other`);
      expect(withoutPassword.status).toBe("stopped");
      expect(withoutPassword.text).toContain("Left out, because it sets no password");
      expect(await create(TABLE, { sketchOptions: { password: "" } })).toMatchObject({
        status: "refused",
        message: expect.stringContaining("password is empty"),
      });
      expect(await listAccounts()).toEqual([]);
    });

    it("adds no index, trigger or event to an existing table", async () => {
      const script = `${TABLE}; CREATE UNIQUE INDEX by_place USING BTREE ON readings (place);
        CREATE TRIGGER shout BEFORE INSERT ON garden.readings FOR EACH ROW SET NEW.place = UPPER(NEW.place);
        CREATE EVENT sweep ON SCHEDULE EVERY 1 DAY DISABLE DO DELETE FROM readings;
        CREATE INDEX foreign_index ON other (a)`;
      const countPrograms = async () =>
        (await db.query("SHOW TRIGGERS FROM garden")).length + (await db.query("SHOW EVENTS FROM garden")).length;
      await db.query(`CREATE DATABASE garden; USE garden; ${TABLE}; CREATE TABLE other (a INT)`);
      const before = [await showTable("readings"), await showTable("other")];
      expect(await create(script)).toMatchObject({
        status: "warning",
        message: expect.stringContaining("garden.readings lacks the unique key (place)"),
      });
      expect([await showTable("readings"), await showTable("other"), await countPrograms()]).toEqual([...before, 0]);

      await db.query("DROP TABLE garden.readings");
      expect((await create(script)).status).toBe("ready");
      expect([JSON.stringify(await showTable("readings")).includes("by_place"), await countPrograms()]).toEqual([
        true,
        2,
      ]);
    });

    it.each([
      ["(location VARCHAR(9))", "refused", /Unknown column 'place'.*lacks the column place/],
      ["(place VARCHAR(9), owner INT NOT NULL)", "refused", /Line \d+: .*owner/],
      ["(place INT)", "refused", /lacks the type VARCHAR\(9\) for place/],
      ["(place VARCHAR(5))", "warning", /lacks the type VARCHAR\(9\) for place/],
      ["(place TEXT, note INT)", "ready", /^The server accepts/],
    ])("reports the existing table %s as %s", async (definition, status, message) => {
      await db.query(`CREATE DATABASE garden; CREATE TABLE garden.readings ${definition}`);
      expect(await create(TABLE)).toMatchObject({ status, message: expect.stringMatching(message) });
    });

    it("completes the tables of a phpMyAdmin dump that failed half-way", async () => {
      const buildDump = (type: string) => `CREATE TABLE readings (id INT NOT NULL, place VARCHAR(20));
        INSERT INTO readings VALUES (1, 'first');
        CREATE TABLE latest (id INT);
        CREATE TABLE tags (name ${type});
        INSERT INTO tags VALUES ('a'); INSERT INTO tags VALUES ('a');
        DROP TABLE IF EXISTS latest; CREATE VIEW latest AS SELECT MAX(id) AS id FROM readings;
        ALTER TABLE readings ADD PRIMARY KEY (id);
        ALTER TABLE readings MODIFY id INT NOT NULL AUTO_INCREMENT;`;
      const progress = new SetupProgress();
      expect((await create(buildDump("WIBBLE"), { progress })).status).toBe("stopped");
      expect((await create(buildDump("TEXT"), { progress })).status).toBe("ready");
      await db.query("INSERT INTO garden.readings (place) VALUES ('second')");
      expect(await db.query("SELECT id, (SELECT COUNT(*) FROM garden.tags) AS tags FROM garden.latest")).toEqual([
        { id: 2, tags: 2 },
      ]);

      // Without the progress, as after the window is reloaded, the incomplete table is reported.
      await db.query("DROP DATABASE garden");
      await create(buildDump("WIBBLE"));
      expect(await create(buildDump("TEXT"))).toMatchObject({
        status: "refused",
        message: expect.stringContaining("lacks AUTO_INCREMENT on id and the primary key (id)"),
      });
    });

    it("runs a migration, and grants EXECUTE on the stored functions that the sketch calls", async () => {
      const schema = `${TABLE}; CREATE FUNCTION to_kelvin(c INT) RETURNS INT DETERMINISTIC RETURN c + 273`;
      const queries = ["INSERT INTO readings (kelvin) VALUES (ABS(to_kelvin(1)))"];
      const { status } = await create([schema, "ALTER TABLE readings ADD kelvin INT"], { sketchOptions: { queries } });
      expect(status).toBe("ready");
      expect((await tryQuery({ ...SKETCH_OPTIONS, queries, server: db.address })).ok).toBe(true);
    });

    it("Generate Least-Privilege Account gives an account that passes Test Connection, or can be repaired by it", async () => {
      await db.query(`CREATE DATABASE garden; USE garden; ${TABLE};
        CREATE FUNCTION label() RETURNS TEXT DETERMINISTIC RETURN 'shed'`);
      const queries = ["INSERT INTO readings (place) VALUES (UPPER(label()))"];
      const placeholder = await loadTestSketch({ ...SKETCH_OPTIONS, queries });
      expect(formatAccountDocument(placeholder.analysis, "127.0.0.1", []).match(/CREATE USER \S+/g)).toEqual([
        "CREATE USER 'logger'@'%'",
      ]);

      const sketchOptions = { ...SKETCH_OPTIONS, queries, host: "192.0.2.7", server: db.address };
      const script = formatAccountDocument((await loadTestSketch(sketchOptions)).analysis, "127.0.0.1", []);
      await db.query(script.replaceAll("<password>", "'mistyped'"));
      const [, setPassword, createAccount] = (await runDoctor(sketchOptions)).login.suggestions;
      await applySuggestion(db, createAccount.code);
      await db.query("DROP USER logger@'127.0.0.1', logger@'192.0.2.0/255.255.255.0'");
      await db.query(script.replaceAll("<password>", "'mistyped'"));
      await applySuggestion(db, setPassword.code);
      const { login, grants } = await runDoctor(sketchOptions);
      expect([login.status, grants.status]).toEqual(["pass", "pass"]);
    });

    it("creates and changes no account when the password placeholder is left in the SQL", async () => {
      await db.query(`CREATE DATABASE garden; USE garden; ${TABLE}; CREATE USER other IDENTIFIED BY 'earlier-pw'`);
      const script = formatAccountDocument((await loadTestSketch(SKETCH_OPTIONS)).analysis, undefined, []);
      const [, setPassword] = (await runDoctor({ ...SKETCH_OPTIONS, user: "other", server: db.address })).login
        .suggestions;
      // XAMPP's MariaDB has such a mode, in which GRANT creates a missing account without a password.
      await db.query("SET sql_mode = ''");
      const errnos = [];
      for (const sql of `${script}${setPassword.code}`.split("\n").filter((line) => !line.startsWith("--"))) {
        await db.query(sql).catch(({ errno }) => sql.includes("<password>") && errnos.push(errno));
      }
      await db.query("SET sql_mode = DEFAULT");
      expect(errnos).toEqual(`${script}${setPassword.code}`.match(/BY <password>/g).map(() => 1064));
      expect(await listAccounts()).toEqual(["other"]);
    });

    it("gives a bare table the sketch's database, and the sketch an account with only the required privileges", async () => {
      const { text } = await create(TABLE);
      expect(text).not.toContain(PASSWORD);
      expect(await tryQuery({ ...SKETCH_OPTIONS, server: db.address })).toMatchObject({ ok: true, affectedRows: 1 });
      expect(
        (await tryQuery({ ...SKETCH_OPTIONS, queries: ["DELETE FROM readings"], server: db.address })).error.errno,
      ).toBe(1142);
    });

    it("loads a dump, and never changes existing data", async () => {
      await db.query("CREATE DATABASE garden; CREATE TABLE garden.other (a INT); INSERT INTO garden.other VALUES (1)");
      const { status, text } = await create(DUMP);
      expect(status).toBe("ready");
      expect(text).toMatch(/Left out.*\n-- +DROP TABLE[\s\S]*Left out.*\n-- +DELETE FROM other/);
      await db.query("INSERT INTO garden.readings (place) VALUES ('mine'); CALL garden.water()");
      expect((await create(DUMP.replace("CREATE TABLE", "CREATE OR REPLACE TABLE"))).status).toBe("ready");
      expect(await db.query("SELECT place FROM garden.readings")).toEqual([
        { place: "Gewächshaus; -- x" },
        { place: "mine" },
      ]);
      expect(await db.query("SELECT a FROM garden.other")).toHaveLength(1);
    });

    it("says what was done when it stops half-way, and finishes at the next try", async () => {
      const { status, message, text } = await create(GENERATED["schema.sql"], { admin: "builder" });
      expect(status).toBe("stopped");
      expect(message).toMatch(
        /^Stopped at "create the account .*error 1227.* Done: .*table garden.readings\. Not done: grant INSERT/,
      );
      expect(text).toMatch(/-- Done.\nCREATE TABLE[\s\S]*-- FAILED: .*\nCREATE USER.*\n\n-- Not run.\nGRANT/);
      expect(await create(GENERATED["schema.sql"])).toMatchObject({
        status: "ready",
        message: expect.stringMatching(/Done: create the account/),
      });
    });

    it("reports an unknown outcome for a canceled step", async () => {
      const cancel = new AbortController();
      const running = create("CREATE TABLE a (v INT); CREATE TABLE b SELECT SLEEP(100) v", { signal: cancel.signal });
      await expect
        .poll(() => db.query("SELECT 1 FROM information_schema.PROCESSLIST WHERE INFO LIKE 'CREATE TABLE b%'"))
        .toHaveLength(1);
      cancel.abort();
      expect((await running).message).toMatch(/garden\.b.*may or may not be done\. Done: .*garden\.a/);
    });

    it("the manual steps in schema.sql work with the server's own client", async () => {
      const command = isMySql ? getSidCommand("usr/bin/mysql") : ["mariadb"];
      const printed = /^-- +(mysql .*)$/m.exec(GENERATED["schema.sql"])[1];
      // Words and double quotes mean the same in cmd, PowerShell and sh.
      expect(printed).toMatch(/^[\w .-]+ "[\w .]+"$/);
      const program = command.map((word) => `'${word}'`).join(" ");
      const cwd = createTempDirectory({
        "schema.sql": GENERATED["schema.sql"],
        mysql: `#!/bin/sh\nexec ${program} --no-defaults -h127.0.0.1 -P${db.port} "$@"`,
      });
      chmodSync(join(cwd, "mysql"), 0o755);
      await promisify(execFile)("sh", ["-c", `./${printed.replace("root -p", "boss -pboss-pw")}`], { cwd });
      expect([(await db.query("SHOW TABLES FROM garden")).length, await listAccounts()]).toEqual([1, []]);

      // XAMPP's MariaDB has such a mode, in which GRANT creates a missing account without a password.
      await db.query("SET GLOBAL sql_mode = ''");
      const enterStatements = (input: string) =>
        spawnSync("./mysql", ["-uboss", "-pboss-pw", "--force"], { cwd, input, encoding: "utf8" }).stderr;
      const unedited = GENERATED["schema.sql"].replace(/^-- +(?=(SET|CREATE USER|GRANT) )/gm, "");
      expect(enterStatements(unedited)).toMatch(/ERROR 1064.*SECRET_DB_PASSWORD/);
      expect(await listAccounts()).toEqual([]);
      expect(enterStatements(getSetupSql(GENERATED))).not.toContain("ERROR");
      expect((await tryQuery({ ...SKETCH_OPTIONS, server: db.address })).ok).toBe(true);
    });
  });
}
