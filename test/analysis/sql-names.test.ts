import { beforeAll, expect, it } from "vitest";
import { findSqlNameAt } from "../../extension/src/analysis/sql-names";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { analyzeFiles, parseSelectionMarkers } from "../generate/analyze-files";
import { createSketchText } from "../testbed/sketches";

beforeAll(async () => void (await loadAnalyzer()));

const SCHEMA = `USE d;\r
CREATE TABLE nodes (id INT, level TINYINT);\r
INSERT INTO nodes VALUES\r
(1, 2),\r
(3, 4);\r
DELIMITER $$\r
CREATE TABLE log (\r
  id INT NOT NULL,\r
  level SMALLINT UNSIGNED NOT NULL DEFAULT 7,\r
  temp DECIMAL(4,1), state ENUM('open','shut') NOT NULL, room VARCHAR(6) DEFAULT 's3cret'\r
)$$\r
DELIMITER ;\r
ALTER TABLE log MODIFY id INT AUTO_INCREMENT PRIMARY KEY, ADD taken DATE;`;

function findNameAtMarker(code: string) {
  const { text, at } = parseSelectionMarkers(createSketchText(`@global MySQL_Cursor c(&conn);\n${code}`));
  const files = { "a.ino": text, "empty.sql": "", "d.sql": SCHEMA };
  const name = findSqlNameAt(analyzeFiles(files), at);
  if (!name) return undefined;
  const { file, line, column } = name.definition;
  return {
    on: text.slice(name.span.start, name.span.end),
    says: [name.title, ...name.lines].join(" "),
    leadsTo: files[file].split("\n")[line - 1].slice(column - 1),
  };
}

it.each([
  [
    "SELECT le‸vel FROM d.log",
    "level",
    "log.level: SMALLINT UNSIGNED From 0 to 65,535. Never NULL. Default: 7. Defined in d.sql.",
    "level SMALLINT",
  ],
  [
    "SELECT n.‸level FROM d.log JOIN d.nodes n",
    "level",
    "From -128 to 127. May be NULL. Default: NULL.",
    "level TINYINT",
  ],
  ["SELECT ‸n.level FROM d.nodes n", "n", "Table d.nodes id: INT level: TINYINT", "nodes ("],
  ["INSERT INTO d.l‸og (temp) VALUES (1)", "d.log", "Primary key: id.", "log ("],
  ["INSERT INTO d.log (‸temp) VALUES (1,", "temp", "From -999.9 to 999.9.", "temp DECIMAL"],
  ["UPDATE d.log SET `st‸ate` = 1", "`state`", "One of 'open', 'shut'. Never NULL. No default.", "state ENUM"],
  ["USE d; DELETE FROM log WHERE i‸d = 1", "id", "AUTO_INCREMENT). The primary key.", "id INT NOT NULL"],
  ["SELECT ‸taken FROM d.log", "taken", "A date such as", "taken DATE"],
  ["TRUNCATE d.‸log", "d.log", "Table d.log", "log ("],
])("explains and finds %s", (sql, on, says, leadsTo) => {
  const found = findNameAtMarker(`c.execute("${sql}");`);
  expect(found).toMatchObject({ on, says: expect.stringContaining(says) });
  expect(found.leadsTo.slice(0, leadsTo.length)).toBe(leadsTo);
});

it("follows a piece into the statement that it is joined to", () => {
  const code =
    '@global #define COLUMN "te‸mp"\nString q = "SELECT " COLUMN; q += " FROM d.log LIMIT "; q += millis(); c.execute(q.c_str());';
  expect(findNameAtMarker(code)).toMatchObject({ on: "temp", says: expect.stringContaining("DECIMAL(4,1)") });
});

it.each([
  'c.execute("CREATE TABLE d.own (a INT, " "b CHAR(2), UNIQUE (b))");',
  "// The table own:\n// CREATE TABLE d.own (\n//   a INT, -- not b\n//   b CHAR(2)\n// );",
  "/*\n * CREATE TABLE `d`.`own` (a INT,\n *   b CHAR(2));\n */",
])("leads to a definition in the sketch: %s", (definition) => {
  expect(findNameAtMarker(`${definition}\nc.execute("SELECT ‸b FROM d.own");`).leadsTo).toMatch(/^b CHAR\(2\)/);
  expect(findNameAtMarker(`${definition}\nc.execute("SELECT b FROM d.‸own");`).leadsTo).toMatch(/^(d\.)?own`? \(/);
});

it("hides the sketch's password in a default", () => {
  expect(findNameAtMarker('c.execute("SELECT ‸room FROM d.log");').says).toMatch(
    /Up to 6 characters.*Default: '(?!s3cret)/,
  );
});

it.each(["SEL‸ECT id FROM d.log", "SELECT 'i‸d' FROM d.log", "SELECT no‸ne FROM d.log", "SELECT i‸d FROM d.none"])(
  "has nothing for %s",
  (sql) => expect(findNameAtMarker(`c.execute("${sql}");`)).toBeUndefined(),
);
