import { createConnection } from "mysql2/promise";
import { takeSchemaSnapshot } from "../../../extension/src/server/save-schema/snapshot";
import { checkSql } from "../../../extension/src/sql/check/check-sql";
import { parseSchema } from "../../../extension/src/sql/schema/parse-schema";
import { createLoopbackNetwork, createMemoryKeyStore } from "../../server/loopback";
import type { TestServer } from "../../testbed/database-server";
import { createRandomStatement } from "./random-statements";
import { createRandomTables, formatCreateTable } from "./random-tables";
import { SeededRandom } from "./seeded-random";

export interface ComparisonResult {
  sent: number;
  rejected: number;
  falseErrors: string[];
  misses: string[];
  /** The count of statements for which a diagnostic has the server's error number. */
  matchingErrnoCount: number;
  fixesOffered: number;
}

/** Sends `count` statements for each seed's tables, and compares the server's answers with ours. */
export async function compareWithServer(db: TestServer, seeds: number[], count: number): Promise<ComparisonResult> {
  const total: ComparisonResult = {
    sent: 0,
    rejected: 0,
    falseErrors: [],
    misses: [],
    matchingErrnoCount: 0,
    fixesOffered: 0,
  };
  await db.query("CREATE USER IF NOT EXISTS judge IDENTIFIED BY 'judge'; GRANT ALL ON *.* TO judge");
  for (const seed of seeds) {
    const random = new SeededRandom(seed);
    const tables = createRandomTables(random, 3);
    await db.query(
      `DROP DATABASE IF EXISTS shop; CREATE DATABASE shop; USE shop; ${tables.map(formatCreateTable).join("")} ${PROCEDURE}`,
    );
    const schema = parseSchema([await saveSchema(db, tables)]);
    const connection = await createConnection({
      host: db.host,
      port: db.port,
      user: "judge",
      password: "judge",
      database: "shop",
      flags: ["-IGNORE_SPACE"],
      allowPublicKeyRetrieval: true,
    });
    for (let index = 0; index < count; index++) {
      const sql = createRandomStatement(random, tables);
      await connection.query("BEGIN");
      const response = await connection.query(sql).then(
        ([result]) => ({ errno: 0, message: "", isIdle: result.affectedRows === 0 }),
        (error) => error,
      );
      await connection.query("ROLLBACK");
      const problems = checkSql(sql, { schema, database: "shop", holes: [], speaksUtf8: true }).problems.filter(
        ({ severity }) => severity !== "info",
      );
      // A write that matches no row does not validate its values.
      const errors = problems.filter(
        ({ severity, topic }) => severity === "error" && !(response.isIdle && topic === "value"),
      );
      total.sent++;
      total.rejected += Number(response.errno !== 0);
      total.matchingErrnoCount += Number(problems.some(({ errno }) => errno === response.errno));
      total.fixesOffered += Number(response.errno !== 0 && problems.some(({ fix }) => fix));
      if (response.errno === 0 && errors.length > 0) total.falseErrors.push(`${sql} => ${errors[0].cause}`);
      if (response.errno !== 0 && problems.length === 0)
        total.misses.push(`${sql} => ${response.errno} ${response.message.replace(/You have.*near/, "near")}`);
    }
    await connection.end();
  }
  return total;
}

const PROCEDURE = "CREATE PROCEDURE store(level INT, name VARCHAR(5)) DO level";

async function saveSchema(db: TestServer, tables: { name: string }[]) {
  const objects = { tables, procedures: [{ name: "store" }], databases: ["shop"] };
  const login = { user: "judge", password: "judge" };
  const connectionOptions = {
    address: db,
    replaced: true,
    login,
    network: createLoopbackNetwork(),
    keys: createMemoryKeyStore(),
  };
  return (await takeSchemaSnapshot(connectionOptions, objects, new AbortController().signal)).script;
}
