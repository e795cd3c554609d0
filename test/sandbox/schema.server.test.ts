import { describe, expect, it } from "vitest";
import type { Sandbox } from "../../extension/src/sandbox/contract";
import { MAX_DUMP_BYTES } from "../../extension/src/sandbox/schema/read-script";
import { BACKENDS, connectClient, createSandboxPlan, startTestSandbox } from "../testbed/sandbox";

const DUMP = Buffer.concat([
  Buffer.from(`-- MySQL dump 10.13
-- Host: localhost    Database: garden
-- Server version\t8.4.0
/*!50503 SET NAMES utf8mb4 */;
SET @@GLOBAL.GTID_PURGED='';
SET @@SESSION.SQL_LOG_BIN= 0;
DROP TABLE IF EXISTS \`plants\`;
CREATE TABLE \`plants\` (
  \`id\` int NOT NULL AUTO_INCREMENT, \`bed\` int, \`name\` varchar(40) COLLATE utf8mb4_0900_as_cs, \`photo\` blob,
  PRIMARY KEY (\`id\`), FOREIGN KEY (\`bed\`) REFERENCES \`beds\` (\`id\`)
) ENGINE=InnoDB AUTO_INCREMENT=8 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_0900_ai_ci;
LOCK TABLES \`plants\` WRITE;
INSERT INTO \`plants\` VALUES (1,1,'Ciboulette é; COLLATE utf8mb4_0900_ai_ci',_binary '`),
  Buffer.of(0xff, 0xd8, 0x80),
  Buffer.from(`\\0');
UNLOCK TABLES;
CREATE TABLE \`beds\` (\`id\` int PRIMARY KEY);
/*!50001 CREATE ALGORITHM=UNDEFINED */ /*!50013 DEFINER=\`root\`@\`localhost\` SQL SECURITY DEFINER */ /*!50001 VIEW \`names\` AS SELECT name FROM plants */;
DELIMITER ;;
CREATE DEFINER=\`root\`@\`%\` PROCEDURE \`tally\`() BEGIN SELECT COUNT(*) AS déjà FROM plants; END ;;
DELIMITER ;
CREATE USER 'logger'@'%' IDENTIFIED BY 's3cret';
GRANT ALL ON *.* TO 'logger'@'%';
SET GLOBAL max_connections = 1;
SHUTDOWN;
`),
]);

const queryRows = async (sandbox: Sandbox, sql: string) => {
  const result = await sandbox.query(sql);
  return result.kind === "rows" ? result.rows : result;
};

describe.each(BACKENDS)("the %s server", (kind) => {
  it("loads a dump of MySQL 8, and files in other encodings", async () => {
    const sandbox = await startTestSandbox(kind, ["SELECT * FROM garden.plants"], {
      "dump.sql": DUMP,
      "western.sql": Buffer.from("CREATE TABLE été (a TEXT);\r\nINSERT INTO été VALUES ('déjà');", "latin1"),
      "wide.sql": Buffer.from("\ufeffUSE shed; CREATE TABLE t (a TEXT); INSERT INTO t VALUES ('€');", "utf16le"),
    });
    expect(sandbox.problems).toEqual([]);
    expect(
      await queryRows(
        sandbox,
        "SELECT name, HEX(photo), e.a, t.a FROM garden.names JOIN garden.plants USING (name), garden.été e, shed.t",
      ),
    ).toEqual([["Ciboulette é; COLLATE utf8mb4_0900_ai_ci", "FFD88000", "déjà", "€"]]);
    expect(await queryRows(sandbox, "CALL garden.tally()")).toEqual([["1"]]);
    expect(await sandbox.query("INSERT INTO garden.plants () VALUES ()")).toMatchObject({ insertId: "8" });
  });
});

it.each(["utf8", "latin1"] as const)("reads no-break spaces as check does, in %s", async (encoding) => {
  const copied = "CREATE~TABLE t (\n~~à~TEXT, `b~c` INT);\n~INSERT INTO t VALUES ('1~kg', 2);";
  const sandbox = await startTestSandbox("installed", [], {
    "schema.sql": Buffer.from(copied.replaceAll("~", "\u00a0"), encoding),
  });
  expect(sandbox.problems).toEqual([]);
  expect(await queryRows(sandbox, "SELECT à, `b\u00a0c` FROM sandbox.t")).toEqual([["1\u00a0kg", "2"]]);
});

it("reports what it could not load, without a password, and marks dependent errors as its own limit", async () => {
  const sandbox = await startTestSandbox("installed", ["SELECT * FROM garden.good"], {
    "schema.sql": `CREATE TABLE good (a INT);
CREATE TABLE odd (a WIBBLE);
INSERT INTO odd VALUES (1);
source other.sql;
CREATE EVENT tidy ON SCHEDULE EVERY 1 DAY DO DELETE FROM good;
CREATE TABLE hasty (a INT)
CREATE USER logger IDENTIFIED BY 'tulip-42';`,
  });
  expect(sandbox.problems).toEqual([
    "schema.sql, line 4, was left out: the sandbox reads no other files and runs no commands.",
    "schema.sql, line 5, was left out: the sandbox runs no events.",
    "schema.sql, line 2, could not be loaded: Unknown data type: 'WIBBLE'.",
    "schema.sql, line 6, could not be loaded: You have an error in your SQL syntax at CREATE.",
  ]);
  const results: unknown[] = [];
  const listener = await sandbox.listen({ hooks: { after: async (_, result) => void results.push(result) } });
  await expect((await connectClient(listener)).query("SELECT * FROM garden.odd")).rejects.toThrow("doesn't exist");
  expect(results).toMatchObject([{ limit: sandbox.problems[2] }]);
});

it("lets a saved schema replace a table but keep its rows and trigger, and runs no procedure that was saved without its body", async () => {
  const sandbox = await startTestSandbox("installed", ["CALL garden.water(1)"], {
    "saved-schema.sql": `-- Saved by Arduino MySQL, schema format 1
USE garden;
CREATE TABLE log (v INT, note TEXT);
CREATE PROCEDURE water(IN litres INT) BEGIN END;
CREATE PROCEDURE own() BEGIN END;`,
    "schema.sql": `CREATE TABLE log (v INT, old INT);
INSERT INTO log VALUES (1, 2);
CREATE TRIGGER twice BEFORE INSERT ON log FOR EACH ROW SET NEW.v = NEW.v * 2;
CREATE PROCEDURE own() INSERT INTO log (v) VALUES (5);`,
  });
  await sandbox.query("CALL garden.own()");
  expect(await queryRows(sandbox, "SELECT * FROM garden.log")).toEqual([
    ["1", null],
    ["10", null],
  ]);
  const results: unknown[] = [];
  const listener = await sandbox.listen({ hooks: { after: async (_, result) => void results.push(result) } });
  await expect((await connectClient(listener)).query("CALL garden.water(1)")).rejects.toThrow("does not exist");
  expect(results).toMatchObject([{ limit: expect.stringContaining("does not contain its definition") }]);
});

it("loads a large dump without its rows, in the mode of the server that it came from", async () => {
  const rows = `INSERT INTO t VALUES ('${"x".repeat(1000)}');\n`.repeat(MAX_DUMP_BYTES / 1000);
  const sandbox = await startTestSandbox("installed", [], {
    "dump.sql": `-- Server version\t10.1.48-MariaDB\nCREATE TABLE t (a TEXT, n TINYINT);\n${rows}`,
  });
  expect(sandbox.problems).toEqual(["dump.sql is larger than 8 MB, so its tables are loaded without their rows."]);
  await (await connectClient(await sandbox.listen())).query("INSERT INTO sandbox.t (n) VALUES (300)");
  expect(await queryRows(sandbox, "SELECT n FROM sandbox.t")).toEqual([["127"]]);
});

it("starts with no schema, and does not create what the sketch creates", async () => {
  const statements = [
    "CREATE DATABASE mine",
    "CREATE TABLE mine.a (v INT)",
    "CREATE TABLE given.b (v INT)",
    "INSERT INTO mine.a VALUES (1)",
  ];
  const sandbox = await startTestSandbox("installed", statements);
  expect(await sandbox.listTables()).toEqual([]);
  const client = await connectClient(await sandbox.listen());
  for (const sql of statements) await client.query(sql);
  expect(await sandbox.listTables()).toEqual([
    { database: "given", name: "b" },
    { database: "mine", name: "a" },
  ]);
});

it("plans as plain data, without the password", async () => {
  const plan = await createSandboxPlan(["SELECT * FROM yard.t", "SELECT * FROM garden.plants"], {
    "a.sql": "CREATE TABLE t (a INT); INSERT INTO t VALUES (1);",
    "dump.sql": DUMP,
  });
  expect(structuredClone(plan)).toMatchObject({
    login: { user: "logger" },
    databases: ["yard", "garden"],
    tablesWithRows: [
      { database: "yard", name: "t" },
      { database: "garden", name: "plants" },
    ],
  });
  expect(JSON.stringify(plan)).not.toContain("s3cret");
});
