import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { readSchemaText } from "../../extension/src/project/schema-file";
import { parseSchema } from "../../extension/src/sql/schema/parse-schema";
import { getPositionInDump } from "../../extension/src/sql/schema/strip-rows";
import { createTempDirectory } from "../testbed/files";

const ROWS = 120_000;
const DUMP = `CREATE TABLE a (x INT);\r\n${"INSERT INTO `a` VALUES (1,'süß; \\'');\r\n".repeat(ROWS)}CREATE TABLE größe (y INT);`;
const createDumpFile = (content) => join(createTempDirectory({ "dump.sql": content }), "dump.sql");

it.each([
  ["UTF-8", Buffer.from(`\ufeff${DUMP}`)],
  ["UTF-16, as PowerShell writes it", Buffer.from(`\ufeff${DUMP}`, "utf16le")],
  ["big-endian UTF-16", Buffer.from(DUMP, "utf16le").swap16()],
  ["Windows-1252", Buffer.from(DUMP, "latin1")],
  ["UTF-8 with the bytes of a BLOB", Buffer.from(DUMP).fill(0xff, 54, 55)],
])("reads a large dump in %s without its rows", async (_, bytes) => {
  const { text, isAbridged } = await readSchemaText(createDumpFile(bytes));
  expect([text.length < 200, isAbridged]).toEqual([true, true]);
  const { tables, locations: places } = parseSchema([text]);
  expect(tables).toMatchObject([{ hasMultipleRows: true }, { name: "größe" }]);
  expect(getPositionInDump(text, places.get(tables[1].columns[0]).offset)).toEqual({ line: ROWS + 2, column: 21 });
});

it("reads a large file again only when it has changed", async () => {
  const path = createDumpFile(DUMP);
  const first = await readSchemaText(path);
  expect(await readSchemaText(path)).toBe(first);
  appendFileSync(path, "CREATE TABLE later (z INT);");
  expect((await readSchemaText(path)).text).toContain("later");
});

it.each([
  [Buffer.alloc(17 * 2 ** 20, "-- x\n"), "even without its rows"],
  [Buffer.from([0x1f, 0x8b, 8, 0, 0]), "Unpack it"],
])("refuses a file that is not a dump, and says why", async (bytes, expectedMessage) => {
  await expect(readSchemaText(createDumpFile(bytes))).rejects.toThrow(expectedMessage);
});
