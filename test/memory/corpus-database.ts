import { readFileSync } from "node:fs";
import { getPackagePath } from "../../extension/src/project/package-root";
import { getIntegerRange } from "../../extension/src/sql/schema/column-types";
import { parseSchema } from "../../extension/src/sql/schema/parse-schema";
import type { Column } from "../../extension/src/sql/schema/schema";
import type { TestServer } from "../testbed/database-server";

export const CORPUS_SCHEMA = readFileSync(getPackagePath("test", "memory", "fixtures", "garden.sql"), "utf8");

/** The estimate is for the widest row that the schema allows, so the tables are filled with such rows. */
export async function seedCorpusDatabase(server: TestServer): Promise<void> {
  await server.query(
    `${CORPUS_SCHEMA} CREATE USER logger@'%' IDENTIFIED BY 'secret'; GRANT ALL ON garden.* TO logger@'%'`,
  );
  for (const { name, columns } of parseSchema([CORPUS_SCHEMA]).tables) {
    if (columns.some(({ filledBy }) => filledBy)) continue;
    const row = columns.map(getWidestValue);
    await server.query(`INSERT INTO garden.${name} VALUES ?`, [[row, row, row]]);
  }
}

function getWidestValue(column: Column): string {
  if (column.family === "integer") return String(getIntegerRange(column)?.min);
  if (column.family === "temporal") return "2030-12-31 23:59:59".slice(0, column.maxChars);
  return column.family === "decimal" ? "-999.99" : "🌱".repeat(column.maxChars);
}
