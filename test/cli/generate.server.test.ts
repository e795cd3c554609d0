import { createHash, createPublicKey } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { READINGS_SQL } from "../generate/fixtures";
import { runCli } from "../testbed/cli";
import type { TestServer } from "../testbed/database-server";
import { createTempDirectory } from "../testbed/files";
import { startMariaDb } from "../testbed/mariadb";
import { shouldSkipMySql, startMySql } from "../testbed/mysql";

const FROM_FILE = ["generate", "insert", "--table", "garden.readings", "--schema", "tables.sql", "--out", "logger"];
const read = (cwd: string, name: string) => readFileSync(join(cwd, "logger", name), "utf8");

it("writes a sketch that check finds clean", async () => {
  const cwd = createTempDirectory({ "tables.sql": READINGS_SQL });
  const { status, stdout } = await runCli([...FROM_FILE, "--json"], { cwd });
  expect(status).toBe(0);
  expect(JSON.parse(stdout).files.toSorted()).toEqual(readdirSync(join(cwd, "logger")).toSorted());
  const checked = JSON.parse((await runCli(["check", "logger", "--json"], { cwd })).stdout);
  expect(checked.diagnostics).toEqual([]);
  expect(checked.queries).toMatchObject([{ sql: expect.stringContaining("(`place`, `celsius`, `light`)") }]);
});

it("replaces no file unless forced, and only adds to a .gitignore", async () => {
  const cwd = createTempDirectory({
    "tables.sql": READINGS_SQL,
    "logger/schema.sql": "mine",
    "logger/.gitignore": "build",
  });
  expect(await runCli(FROM_FILE, { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/schema\.sql.*--force/),
  });
  expect(readdirSync(join(cwd, "logger")).toSorted()).toEqual([".gitignore", "schema.sql"]);
  expect(read(cwd, "schema.sql")).toBe("mine");
  expect((await runCli([...FROM_FILE, "--force"], { cwd })).status).toBe(0);
  expect(read(cwd, ".gitignore")).toMatch(/^build\n.*\narduino_secrets\.h\n/);
});

it("gives a named user a password, and notes a folder name that the Arduino IDE refuses", async () => {
  const cwd = createTempDirectory();
  const { stdout } = await runCli(
    ["generate", "insert", "--table", "g.r", "--readings", "a", "--user", "shed", "--out", "café 1"],
    { cwd },
  );
  expect(stdout).toContain('does not accept a sketch named "café 1"');
  expect(readFileSync(join(cwd, "café 1", "arduino_secrets.h"), "utf8")).toMatch(/"shed"\n.*PASSWORD ".{20}"/);
});

const SAVED = "-- Größen\r\nCREATE TABLE garden.readings (\r\n\t`größe` INT -- in °\r\n);\r\n";
it.each([
  ["UTF-8 with a mark", Buffer.from(`\uFEFF${SAVED}`)],
  ["UTF-16", Buffer.from(`\uFEFF${SAVED}`, "utf16le")],
  ["Windows-1252", Buffer.from(SAVED, "latin1")],
  ["CR line ends", Buffer.from(SAVED.replaceAll("\n", ""))],
])("reads a schema saved as %s", async (_, bytes) => {
  const cwd = createTempDirectory({ "tables.sql": bytes });
  await runCli(FROM_FILE, { cwd });
  expect(read(cwd, "schema.sql")).toContain("(\n  `größe` INT\n);");
});

it.each([
  [["--table", "garden.tanks", "--schema", "tables.sql"], /Its tables are: garden\.readings/],
  [["--table", "garden.readings", "--schema", "gone.sql"], /does not exist/],
  [["--table", "garden.readings"], /--schema FILE\.sql, --server/],
  [["--table", "readings", "--readings", "a"], /database too/],
  [["--table", "g.r", "--readings", "a", "--network", "ethernet-static"], /own address/],
])("explains %j and writes nothing", async (options, message) => {
  const cwd = createTempDirectory({ "tables.sql": READINGS_SQL });
  const result = await runCli(["generate", "insert", "--out", "logger", ...options], { cwd });
  expect(result).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(existsSync(join(cwd, "logger"))).toBe(false);
});

describe("from a server", () => {
  let db: TestServer;
  beforeAll(async () => {
    db = await startMariaDb();
    await db.query(`CREATE DATABASE garden; ${READINGS_SQL};
      CREATE USER maker@'%' IDENTIFIED BY 'hunter"2', root@'%' IDENTIFIED BY 'hunter"2';
      GRANT ALL ON garden.* TO maker@'%', root@'%'`);
  });
  afterAll(() => db?.stop());

  async function generate(user: string, table = "garden.readings") {
    const cwd = createTempDirectory();
    const args = ["generate", "select", "--table", table, "--server", db.address, "--user", user, "--out", "logger"];
    return { cwd, ...(await runCli(args, { cwd, env: { MYSQL_PWD: 'hunter"2', XDG_CONFIG_HOME: cwd } })) };
  }

  it("takes the table and the login, but not a loopback address", async () => {
    const { cwd, stdout } = await generate("maker");
    expect(read(cwd, "logger.ino")).toContain("SELECT `id`, `place`, `celsius`, `light`, `taken`");
    expect(read(cwd, "logger.ino")).toContain("server(192, 0, 2, 10)");
    expect(read(cwd, "arduino_secrets.h")).toContain('"hunter\\"2"');
    expect(stdout).not.toContain("hunter");
    // MariaDB's login uses no key.
    expect(read(cwd, "logger.ino") + stdout).not.toMatch(/server.key|server's (RSA )?key/);
  });

  it("makes a new account in place of root", async () => {
    const { cwd } = await generate("root");
    expect(read(cwd, "arduino_secrets.h") + read(cwd, "schema.sql")).not.toContain("hunter");
  });

  it("says when the table is not there", async () => {
    expect(await generate("maker", "garden.tanks")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("no table garden.tanks"),
    });
  });
});

it.skipIf(shouldSkipMySql())(
  "writes MySQL's key into the sketch with or without a login, or says why not",
  async () => {
    const db = await startMySql();
    onTestFinished(() => db.stop());
    await db.query(`CREATE DATABASE garden; ${READINGS_SQL};
    CREATE USER maker IDENTIFIED BY 'maker-pw'; GRANT ALL ON garden.* TO maker`);
    const publicKey = createPublicKey(readFileSync(join(db.directory, "data", "public_key.pem")));
    const fingerprint = createHash("sha256")
      .update(publicKey.export({ type: "spki", format: "der" }))
      .digest("hex");
    const cwd = createTempDirectory();
    async function generateSketch(...options: string[]): Promise<string> {
      const args = ["generate", "insert", "--table", "garden.readings", "--server", db.address, "--out", "logger"];
      const env = { MYSQL_PWD: "maker-pw", XDG_CONFIG_HOME: cwd };
      const { status, stdout } = await runCli([...args, "--force", ...options], { cwd, env });
      expect(status).toBe(0);
      return stdout + read(cwd, "logger.ino");
    }

    expect(await generateSketch("--user", "maker")).toContain("conn.set_server_key(serverKey);");
    expect(await generateSketch("--readings", "celsius", "--board", "esp32")).toContain(
      `conn.pin_server_key(F("${fingerprint}"));`,
    );
    await db.halt();
    expect(await generateSketch("--readings", "celsius")).toMatch(/key could not be read[\s\S]*needs the server's key/);
  },
);
