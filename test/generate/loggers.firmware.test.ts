import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import type { TestServer } from "../testbed/database-server";
import { runSketch } from "../testbed/firmware";
import { startMariaDb } from "../testbed/mariadb";
import { shouldSkipMySql, startMySql } from "../testbed/mysql";
import { sampleCases } from "../testbed/sample-cases";
import { analyzeFiles, listErrorsAndWarnings } from "./analyze-files";
import { compileForSimulatedCore } from "./compilers";
import { createSketchOptions, generateSketchFiles, getSetupSql, parseTable } from "./fixtures";
import { createLoggerTables } from "./random-tables";

beforeAll(async () => void (await loadAnalyzer()));

function generateLogger(definition: string, keyStatements?: string) {
  return generateSketchFiles({
    table: parseTable(definition),
    board: "mega",
    network: "ethernet-static",
    keyStatements,
  });
}

describe.for([
  { flavor: "MariaDB", start: startMariaDb, seed: 1, skip: false },
  { flavor: "MySQL 9", start: startMySql, seed: 2, skip: shouldSkipMySql() },
])("on $flavor", ({ start, seed, skip }) => {
  let db: TestServer;
  beforeAll(async () => {
    if (skip) return;
    db = await start({ args: ["--connect-timeout=600"] });
    await db.query("CREATE DATABASE garden CHARACTER SET utf8mb4");
  });
  afterAll(() => db?.stop());

  it.skipIf(skip).each(sampleCases(createLoggerTables(seed), 2, seed - 1))(
    "a logger stores three rows in $name",
    async ({ name, definition, ansi }) => {
      await db.query(`CREATE TABLE garden.${name} ${definition}; SET sql_mode = '${ansi ? "ANSI_QUOTES" : ""}'`);
      const [shown] = await db.query<Record<string, string>>(`SHOW CREATE TABLE garden.${name}`);
      const files = generateLogger(shown["Create Table"], "conn.allow_public_key_retrieval();");
      await db.query(`SET sql_mode = DEFAULT; DROP TABLE garden.${name}; ${getSetupSql(files)}`);
      expect(listErrorsAndWarnings(analyzeFiles(files, "mega", "bundled"))).toEqual([]);

      let stored = 0;
      const run = await runSketch(
        { files },
        {
          board: "mega",
          server: db,
          seconds: 45,
          onLine: (line, board) => /row/.test(line) && ++stored === 3 && board.stop(),
        },
      );
      expect(
        run.statements.map(({ answer }) => answer),
        definition,
      ).toMatchObject(Array(3).fill({ kind: "ok" }));
      const rows = await db.query(`SELECT * FROM garden.${name}`);
      expect(rows).toHaveLength(3);
      const dates = rows.flatMap(Object.values).filter((value) => value instanceof Date);
      expect(dates.filter((date) => Math.abs(date.getTime() - Date.now()) > 2 * 86_400_000)).toEqual([]);
    },
  );
});

it("the stack of a 40-column logger is estimated as it measures", async () => {
  const db = await startMariaDb();
  onTestFinished(() => db.stop());
  const types = ["FLOAT", "SMALLINT", "VARCHAR(10)", "INT", "DECIMAL(6,2)"];
  const columns = Array.from({ length: 40 }, (_, index) => `c${index} ${types[index % types.length]}`);
  const files = generateLogger(`CREATE TABLE wide (id SERIAL, ${columns})`);
  files["sketch.ino"] = `#define MYSQL_DIRECT_NATIVE_ONLY\n${files["sketch.ino"]}`;
  await db.query(getSetupSql(files));
  const run = await runSketch({ files }, { board: "mega", server: db, until: "Stored a row." });
  expect(Math.abs(analyzeFiles(files, "mega", "bundled").budget.stack / run.memory.stack - 1)).toBeLessThan(0.05);
});

it("loggers for such tables compile for an ESP32", async () => {
  const choices = { board: "esp32", network: "esp32" } as const;
  const files = createLoggerTables(3).map(({ name, definition }) =>
    generateSketchFiles({ ...choices, name, table: parseTable(`CREATE TABLE ${name} ${definition}`) }),
  );
  await compileForSimulatedCore(createSketchOptions(choices).board, Object.assign({}, ...files));
});
