import { execFileSync } from "node:child_process";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { parseSchema } from "../../extension/src/sql/schema/parse-schema";
import type { TestServer } from "../testbed/database-server";
import { startMariaDb } from "../testbed/mariadb";
import { shouldSkipMySql, startMySql } from "../testbed/mysql";

/** Each type with the value that is longest as text. */
const WIDEST = [
  ["TINYINT", "-128"],
  ["MEDIUMINT UNSIGNED", "16777215"],
  ["BIGINT", "-9223372036854775808"],
  ["INT(14) ZEROFILL", "1"],
  ["DECIMAL(4,4)", "-0.1234"],
  ["DECIMAL(9,2) UNSIGNED", "1234567.12"],
  ["FLOAT", "-1.23456e-15"],
  ["DOUBLE", "-1.2345678901234568e-15"],
  ["TIME(2)", "'-838:00:00'"],
  ["DATETIME(6)", "'2020-01-01'"],
  ["YEAR", "2155"],
  ["VARCHAR(3) CHARACTER SET utf8mb4", "'🌱🌱🌱'"],
  ["CHAR(2) CHARACTER SET latin1", "'€€'"],
  ["SET('é','b''c')", "'é,b''c'"],
];
const CREATE = `CREATE TABLE d.t (${WIDEST.map(([type], index) => `c${index} ${type}`)})`;

describe.each([
  ["MariaDB", startMariaDb, false],
  ["MySQL", startMySql, shouldSkipMySql()],
])("%s", (_, start, skipped) => {
  it.skipIf(skipped)(
    "sends the widest value of each type within the bytes that the schema says",
    async ({ onTestFinished }) => {
      const db = await start();
      onTestFinished(() => db.stop());
      await db.query(`CREATE DATABASE d; ${CREATE}; INSERT INTO d.t VALUES (${WIDEST.map(([, value]) => value)})`);
      const [lengths] = await db.query(
        `SELECT ${WIDEST.map((_, index) => `LENGTH(CONVERT(c${index} USING utf8mb4))`)} FROM d.t`,
      );
      const [shown] = await db.query<Record<string, string>>("SHOW CREATE TABLE d.t");
      for (const text of [CREATE, shown["Create Table"]]) {
        const { columns } = parseSchema([text]).tables[0];
        for (const [index, length] of Object.values(lengths).entries()) {
          // MySQL writes a float shorter than MariaDB does.
          if (db.flavor === "mysql" && columns[index].family === "float")
            expect(length).toBeLessThan(columns[index].maxBytes);
          else expect(length, columns[index].type).toBe(columns[index].maxBytes);
        }
      }
    },
  );
});

describe("mariadb-dump", () => {
  let db: TestServer;
  beforeAll(async () => {
    db = await startMariaDb();
    await db.query(`CREATE DATABASE d; ${CREATE}; INSERT INTO d.t (c13) VALUES ('b''c'); CREATE VIEW d.v AS SELECT 1 AS one;
      CREATE USER u@'%'; GRANT ALL ON *.* TO u@'%'`);
    await db.query("CREATE PROCEDURE d.p(a INT) BEGIN DROP TABLE t; SELECT ';'; END");
  });
  afterAll(() => db?.stop());

  it.each([[[]], [["--databases"]], [["--compatible=ansi"]]])("is read, with the options %j", (options) => {
    const login = ["--no-defaults", `--host=${db.host}`, `--port=${db.port}`, "--user=u"];
    const schema = parseSchema([
      execFileSync("mariadb-dump", [...login, "--routines", ...options, "d"], { encoding: "utf8" }),
    ]);
    expect(schema).toMatchObject({ problems: [], tables: [{ database: "d", name: "t" }], procedures: [{ name: "p" }] });
    expect(schema.tables[0].columns).toHaveLength(WIDEST.length);
  });
});
