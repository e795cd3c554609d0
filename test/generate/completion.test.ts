import { beforeAll, expect, it } from "vitest";
import { completeSql } from "../../extension/src/generate/completion";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { analyzeFiles, parseSelectionMarkers } from "./analyze-files";

beforeAll(async () => void (await loadAnalyzer()));

const SCHEMA = `USE garden; CREATE TABLE tanks (name CHAR(4), \`order\` INT, \`fill "%"\` INT);
  CREATE TABLE beds (crop CHAR(9)); CREATE PROCEDURE water(litres INT) DO 0;`;
const TANKS = ["name", "`order`", '`fill \\"%\\"`'];

function completeAtCursor(code: string) {
  const { text, at } = parseSelectionMarkers(`#include <MySQL_Cursor.h>\nconst char *q = ${code};`);
  const { model, schema } = analyzeFiles({ "a.ino": text, "schema.sql": SCHEMA });
  const found = completeSql({ model, schema }, at);
  return {
    texts: found?.items.map((item) => item.text) ?? [],
    replaced: found && text.slice(found.replaces.start, found.replaces.end),
  };
}

it.each([
  ['"SELECT * FROM ‸"', ["garden.tanks", "garden.beds"]],
  ['"insert into garden.‸"', ["tanks", "beds"]],
  ['"INSERT INTO garden.tanks (name, ‸"', TANKS],
  ['"SELECT ‸ FROM tanks"', TANKS],
  ['"SELECT ‸"', [...TANKS, "crop"]],
  ['"SELECT b.‸ FROM tanks t JOIN beds b"', ["crop"]],
  ['"SELECT crop "\n  "FROM beds WHERE ‸"', ["crop"]],
  ['"SELECT ‸ "\n  "FROM beds"', ["crop"]],
  ['R"(UPDATE beds SET ‸)"', ["crop"]],
  ['R"sql(SELECT name\r\n  FROM tanks\r\n  WHERE ‸\r\n)sql"', ["name", "`order`", '`fill "%"`']],
  ['"UPDATE tanks SET ‸ = %d"', ["name", "`order`", '`fill \\"%%\\"`']],
  ['puts("SELECT crop FROM beds WHERE ‸\n', ["crop"]],
  ['"SELECT name FROM tanks WHERE name IN (SELECT ‸ FROM beds)"', ["crop", ...TANKS]],
  ['"INSERT INTO tanks (name) SELECT ‸ FROM beds"', ["crop"]],
  ['"INSERT INTO tanks VALUES (1) ON DUPLICATE KEY UPDATE ‸"', TANKS],
  ['"SELECT * FROM beds, ‸"', ["garden.tanks", "garden.beds"]],
  ['"SELECT * FROM beds WHERE crop = %d ORDER BY ‸"', ["crop"]],
  [
    '0; MySQL_Cursor c(0); void loop() { String s = "DELETE FROM beds WHERE crop = "; s += millis(); s += " AND ‸"; c.execute(s.c_str()); }',
    ["crop"],
  ],
  ['"CALL ‸"', ["garden.water"]],
  ['"USE ‸"', ["garden"]],
])("offers names in %s", (code, texts) => {
  expect(completeAtCursor(code).texts).toEqual(texts);
});

it.each([
  '"Reading from ‸"',
  "\"SELECT * FROM tanks WHERE name = 'a ‸'\"",
  '"INSERT INTO tanks VALUES (‸"',
  '"SELECT name ‸"',
  '"SELECT * FROM "‸',
  '"SELECT * FROM " ‸ "tanks"',
])("offers nothing in %s", (code) => {
  expect(completeAtCursor(code).texts).toEqual([]);
});

it("replaces the whole name under the cursor", () => {
  expect(completeAtCursor('"SELECT cr‸op FROM beds"').replaced).toBe("crop");
  expect(completeAtCursor('"SELECT `c‸` FROM beds"')).toEqual({ texts: ["`crop`"], replaced: "`c`" });
});
