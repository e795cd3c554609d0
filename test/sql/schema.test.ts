import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseSchema } from "../../extension/src/sql/schema/parse-schema";
import { findTable } from "../../extension/src/sql/schema/schema";

const readFixture = (name) => readFileSync(new URL(`fixtures/${name}.sql`, import.meta.url), "utf8");
const table = (sql) => parseSchema([sql]).tables[0];
const column = (definition, options = "") => table(`CREATE TABLE t (c ${definition}) ${options}`).columns[0];
const names = (sql) => table(sql).columns.map(({ name }) => name);

describe.each([
  ["mysqldump", "8.0.36"],
  ["mariadb-dump", "10.11.6"],
  ["phpmyadmin", "10.4.32"],
  ["workbench", undefined],
  ["heidisql", "10.4.32"],
])("a file from %s", (tool, version) => {
  it.each(["\n", "\r\n", "\r"])("gives the same table and procedure with %j line ends", (lineEnd) => {
    const schema = parseSchema([readFixture(tool).replaceAll("\n", lineEnd)]);
    expect(schema.problems).toEqual([]);
    expect(schema.server?.version).toBe(version);
    expect(schema.otherTables).toContainEqual({ database: "garden", name: "latest" });
    expect(schema.tables).toMatchObject([
      {
        database: "garden",
        name: "readings",
        primaryKey: ["id"],
        hasMultipleRows: true,
        hasTrigger: false,
        columns: [
          { name: "id", type: "int", unsigned: true, nullable: false, filledBy: "auto-increment" },
          { name: "place", type: "varchar", maxChars: 20, maxBytes: 80, nullable: false, filledBy: undefined },
          { name: "celsius", type: "decimal", length: 4, scale: 1, maxBytes: 6, nullable: true },
          { name: "taken", type: "timestamp", filledBy: "clock" },
        ],
      },
    ]);
    expect(schema.procedures).toMatchObject([
      { database: "garden", name: "record", parameters: [{ name: "place" }, { mode: "in" }, { mode: "out" }] },
    ]);
  });
});

it.each([
  ["BOOLEAN", { type: "tinyint", length: 1 }],
  ["SERIAL", { type: "bigint", unsigned: true, filledBy: "auto-increment", maxBytes: 20 }],
  ["DOUBLE PRECISION", { type: "double", family: "float" }],
  ["FLOAT(30)", { type: "double" }],
  ["INT(14) ZEROFILL", { unsigned: true, maxBytes: 14 }],
  ["NUMERIC", { type: "decimal", scale: 0, maxBytes: 11 }],
  ["DATETIME(3)", { family: "temporal", maxBytes: 23 }],
  ["CHAR(4) CHARACTER SET ascii", { maxBytes: 4 }],
  ["ENUM('it''s', 'größer')", { members: ["it's", "größer"], maxChars: 6, maxBytes: 8 }],
  ["SET('a', 'bc')", { maxBytes: 4 }],
  ["MEDIUMBLOB", { family: "binary", maxBytes: 16777215 }],
  ["INT DEFAULT -5 NOT NULL", { defaultSql: "-5", nullable: false }],
  ["BIT DEFAULT b'1'", { defaultSql: "b'1'" }],
  ["INT DEFAULT (1 + 2) COMMENT 'x'", { defaultSql: "(1 + 2)" }],
  ["POINT", { family: "other" }],
  ["INT AS (1 + 1) STORED", { filledBy: "expression" }],
  ["INT CHECK (c IS NOT NULL) COMMENT 'AUTO_INCREMENT'", { nullable: true, filledBy: undefined }],
  ["DATETIME NULL ON UPDATE CURRENT_TIMESTAMP", { filledBy: undefined, hasDefault: false }],
])("reads the column type %s", (definition, expected) => {
  expect(column(definition)).toMatchObject(expected);
});

it("takes the character set from the table, else from its database", () => {
  expect(column("CHAR(2)", "DEFAULT CHARACTER SET = ascii").maxBytes).toBe(2);
  expect(table("CREATE DATABASE d /*!40100 CHARSET utf8 */; CREATE TABLE d.t (c CHAR(2))").columns[0].maxBytes).toBe(6);
});

it("preserves names with special characters", () => {
  expect(names('CREATE TABLE t (`a``b` INT, `key` INT, "x y" INT, größe INT, period INT, 2nd INT)')).toEqual([
    "a`b",
    "key",
    "x y",
    "größe",
    "period",
    "2nd",
  ]);
});

it("follows ALTER, LIKE and DROP", () => {
  const start = "CREATE TABLE t (a INT PRIMARY KEY, b INT, c INT);";
  expect(names(`${start} ALTER TABLE t ADD d INT AFTER a, DROP b, DROP INDEX c, ADD e INT FIRST`)).toEqual([..."eadc"]);
  expect(table(`${start} ALTER TABLE t CHANGE a z BIGINT`)).toMatchObject({ primaryKey: ["z"] });
  expect(names(`${start} ALTER TABLE t RENAME COLUMN b TO y`)).toEqual([..."ayc"]);
  expect(table(`${start} ALTER TABLE t RENAME TO u`).name).toBe("u");
  expect(table(`${start} CREATE TABLE u LIKE t; DROP TABLE t`)).toMatchObject({ name: "u", primaryKey: ["a"] });
});

it("follows RENAME TABLE, pair by pair", () => {
  const { tables } = parseSchema([
    "CREATE TABLE a (x INT); CREATE TABLE b (y INT); RENAME TABLE a TO spare, absent TO c, b TO a, spare TO other.b",
  ]);
  expect(tables).toMatchObject([
    { database: undefined, name: "a", columns: [{ name: "y" }] },
    { database: "other", name: "b", columns: [{ name: "x" }] },
  ]);
});

it("says why a table was not read, and reads the others", () => {
  const schema = parseSchema(["CREATE TABLE a (x, y INT); CREATE TABLE b (x INT); CREATE TABLE c (x INT"]);
  expect(schema.tables.map(({ name }) => name)).toEqual(["b"]);
  expect(schema.problems).toEqual([
    expect.stringContaining('"x" is not a column'),
    expect.stringContaining("not closed"),
  ]);
});

it("finds a table only if the name is unambiguous", () => {
  const schema = parseSchema(["CREATE TABLE a.t (x INT); CREATE TABLE b.t (x INT)", "CREATE TABLE u (x INT)"]);
  expect(findTable(schema, { database: "B", name: "T" })?.database).toBe("b");
  expect(findTable(schema, { name: "t" })).toBeUndefined();
  expect(findTable(schema, { database: "c", name: "t" })).toBeUndefined();
  expect(findTable(schema, { database: "c", name: "u" })?.name).toBe("u");
});

it("skips rows, but not the end of a comment that contains one", () => {
  const script = "INSERT INTO `a` VALUES ('x\\';', \"y;\");\n/*\nINSERT INTO `a` VALUES (1) */ CREATE TABLE t (c INT);";
  expect(names(script)).toEqual(["c"]);
});

it("does not throw for a file with any range removed", () => {
  const text = readFixture("mysqldump") + readFixture("phpmyadmin");
  const offset = fc.nat(text.length);
  fc.assert(
    fc.property(offset, offset, (from, to) => {
      expect(() => parseSchema([text.slice(0, from) + text.slice(to)])).not.toThrow();
    }),
    { seed: 1, numRuns: 300 },
  );
});

it("does not parse a column named delimiter as the client's command", () => {
  expect(names("CREATE TABLE t (\n  delimiter CHAR(1),\n  b INT\n);")).toEqual(["delimiter", "b"]);
});

it("ignores a view's placeholder table, even if it is not dropped", () => {
  const schema = parseSchema([
    "CREATE TABLE v (a INT); CREATE TABLE w (); CREATE VIEW d.v AS SELECT 1; CREATE VIEW w AS SELECT 1",
  ]);
  expect(schema).toMatchObject({ tables: [], problems: [] });
});

it.each([
  ["INSERT INTO t VALUES (1, (2), 'a),(b');", false],
  ["INSERT INTO t VALUES (1);\nINSERT INTO u VALUES (1);", false],
  ["INSERT INTO t VALUES (1);\nINSERT INTO u VALUES (1);\nINSERT IGNORE t VALUES (2);", true],
  ["INSERT INTO t VALUES (1), -- Bob's\n(2 -- Ann's\n);", true],
])("counts the rows of %j", (rows, hasMultipleRows) => {
  const { tables, problems } = parseSchema([`CREATE TABLE t (a INT);\n${rows}\nCREATE TABLE last (a INT);`]);
  expect(tables).toMatchObject([{ hasMultipleRows }, { name: "last" }]);
  expect(problems).toEqual([]);
});

it.each([
  ["USE d\nCREATE TABLE t (a INT);", "Table t was not read: the statement before it does not end"],
  [
    "INSERT INTO a VALUES ('it's');\nCREATE TABLE t (a INT);",
    'not closed in the statement that begins "INSERT INTO a"',
  ],
  ["-- Saved by Arduino MySQL, schema format 2\n", "A later version"],
])("says what it could not read of %j", (script, words) => {
  expect(parseSchema([script]).problems).toEqual([expect.stringContaining(words)]);
});

it("gives a saved schema precedence over other files, in any order", () => {
  const saved =
    "-- Saved by Arduino MySQL, schema format 1\nUSE d; CREATE TABLE log (new INT); CREATE PROCEDURE p(a INT) DO 0;";
  const own =
    "CREATE TABLE Log (old INT); CREATE TABLE e.log (other INT); CREATE PROCEDURE p() DO 0; ALTER TABLE d.log DROP new;";
  for (const texts of [
    [saved, own],
    [own, saved],
  ]) {
    const schema = parseSchema(texts);
    expect(schema.tables.map(({ columns }) => columns[0].name)).toEqual(["other", "new"]);
    expect(schema.procedures).toMatchObject([{ parameters: [{ name: "a" }] }]);
  }
});

it("treats a no-break space outside quotes as a space", () => {
  expect(names("CREATE\u00a0TABLE t (\n\u00a0\u00a0a\u00a0INT, `b\u00a0c` INT)")).toEqual(["a", "b\u00a0c"]);
});
