import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { findBoard } from "../../extension/src/targets/find-board";
import { runCli } from "../testbed/cli";
import type { TestServer } from "../testbed/database-server";
import { createTempDirectory } from "../testbed/files";
import { runSketch } from "../testbed/firmware";
import { shouldSkipMySql, startMySql } from "../testbed/mysql";
import { analyzeFiles, listErrorsAndWarnings } from "./analyze-files";
import { compileForSimulatedCore } from "./compilers";
import { getSetupSql } from "./fixtures";

const READINGS = ["--readings", "temperature, light: integer, open: boolean, place: text(6)"];
const FILES = ["logger.ino", "arduino_secrets.h", "schema.sql"];

beforeAll(async () => void (await loadAnalyzer()));

async function generateLogger(parent: string, ...args: string[]) {
  const directory = join(parent, "logger");
  const result = await runCli(["generate", "insert", "--queue", "--table", "garden.log", "--out", directory, ...args], {
    env: { XDG_CONFIG_HOME: parent },
  });
  const files = () => Object.fromEntries(FILES.map((name) => [name, readFileSync(join(directory, name), "utf8")]));
  return { ...result, directory, files };
}

test("a queued logger for an ESP32 is clean, and compiles", async () => {
  const files = (await generateLogger(createTempDirectory(), ...READINGS, "--board", "esp32")).files();
  expect(listErrorsAndWarnings(analyzeFiles(files, "esp32", "bundled"))).toEqual([]);
  await compileForSimulatedCore(findBoard("esp32"), files);
});

test("a table that cannot take a queue gets the statement that makes it fit", async () => {
  const schema = join(createTempDirectory(), "schema.sql");
  writeFileSync(schema, "CREATE TABLE garden.log (card BIGINT UNIQUE, level FLOAT);");
  const { status, stderr } = await generateLogger(createTempDirectory(), "--schema", schema);
  expect(status).toBe(2);
  writeFileSync(schema, `${readFileSync(schema)} ${/ALTER.*/.exec(stderr)?.[0]}`);
  const sketch = (await generateLogger(createTempDirectory(), "--schema", schema)).files()["logger.ino"];
  expect(sketch).toContain("(`reading_id`, `measured_at`, `card`, `level`) VALUES (?, ?, ?, ?)");
});

describe.skipIf(shouldSkipMySql())("on an Uno with MySQL 9", () => {
  let db: TestServer;
  let logger: Awaited<ReturnType<typeof generateLogger>>;
  beforeAll(async () => {
    db = await startMySql({ args: ["--connect-timeout=600"] });
    // A server without any account for this host refuses it before the handshake.
    await db.query("CREATE USER other IDENTIFIED BY 'other-pw'");
    logger = await generateLogger(db.directory, ...READINGS, "--server", db.address);
    await db.query(getSetupSql(logger.files()));
  });
  afterAll(() => db?.stop());

  async function runDoctorCheck(id: string) {
    const { stdout } = await runCli(["doctor", logger.directory, "--server", db.address, "--json"]);
    return JSON.parse(stdout).checks.find((check) => check.id === id);
  }

  test("it is clean, keeps its readings through an outage, and takes the stack that the budget says", async () => {
    const files = logger.files();
    const analysis = analyzeFiles(files, "uno", "bundled");
    expect(listErrorsAndWarnings(analysis)).toEqual([]);
    const waiting: number[] = [];
    const { memory } = await runSketch(
      { files },
      {
        server: db,
        aliases: [{ port: db.port }],
        seconds: 90,
        replyTimeoutMs: 60_000,
        onLine: (line, board) => {
          if (!line.startsWith("Readings that wait")) return;
          const count = waiting.push(Number(line.split(": ")[1]));
          if (count === 1 || count === 3) board.control({ link: { connected: count === 3 } });
          if (count === 4) board.stop();
        },
      },
    );
    expect(waiting).toEqual([0, 1, 2, 0]);
    const rows = await db.query<{ at: string }>("SELECT UNIX_TIMESTAMP(recorded_at) AS at FROM garden.log ORDER BY id");
    expect(rows).toHaveLength(4);
    expect(Number(rows[3].at) - Number(rows[1].at)).toBeGreaterThanOrEqual(19);
    const spareBytes = analysis.budget.stack - memory.stack;
    expect(spareBytes >= 0 && spareBytes < 60, `${spareBytes} bytes to spare`).toBe(true);
  });

  test("the doctor accepts the generated key, and sees when it is out of date", async () => {
    const path = join(logger.directory, "logger.ino");
    const sketch = readFileSync(path, "utf8");
    expect(await runDoctorCheck("auth-plugin")).toMatchObject({
      status: "pass",
      message: expect.stringContaining("in the sketch"),
    });

    writeFileSync(path, sketch.replace(/0x\w\w,\s+\}/, "0x7f,\n}"));
    const { status, remedies } = await runDoctorCheck("auth-plugin");
    writeFileSync(path, sketch);
    expect(status).toBe("fail");
    expect(sketch.replace(/\s/g, "")).toContain(remedies.at(-1).code.replace(/\s/g, ""));
  });

  test("the doctor finds a missing key, and its suggestion fixes it", async () => {
    await db.query("ALTER TABLE garden.log DROP INDEX reading_id");
    const { status, remedies } = await runDoctorCheck("database");
    expect(status).toBe("fail");
    await db.query(remedies[0].code);
    expect((await runDoctorCheck("database")).status).toBe("pass");
  });
});
