import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseStatements } from "../../extension/src/sql/statement";

const parseFirst = (sql: string) => parseStatements(sql)[0];

describe("splitting", () => {
  it.each([
    ["SELECT 1;", ["SELECT 1"]],
    ["USE a; SELECT ';' -- ;\n;;", ["USE a", "SELECT ';'"]],
    [" /* nothing */ ", []],
    ["CREATE PROCEDURE p() BEGIN SELECT 1; END", ["CREATE PROCEDURE p() BEGIN SELECT 1; END"]],
    ["CREATE TABLE t (event INT, begin INT); DO 1", ["CREATE TABLE t (event INT, begin INT)", "DO 1"]],
  ])("%s", (sql, expected) => {
    expect(parseStatements(sql).map(({ start, end }) => sql.slice(start, end))).toEqual(expected);
  });
});

describe("kind and reply", () => {
  it.each([
    ["(select 1) union (select 2)", "select", true],
    ["SELECT a INTO @a FROM t", "select", false],
    ["WITH c AS (SELECT 1) DELETE FROM t", "delete", false],
    ["INSERT INTO t VALUES (1) RETURNING id", "insert", true],
    ["CALL p()", "call", undefined],
    ["TRUNCATE t", "ddl", false],
    ["describe t", "show", true],
    ["SELEKT 1", "other", undefined],
  ])("%s", (sql, kind, returnsRows) => {
    expect(parseFirst(sql)).toMatchObject({ kind, returnsRows });
  });

  it("names the procedure and the database", () => {
    expect(parseFirst("CALL `a b`.p(1)").procedure).toMatchObject({ database: "a b", name: "p" });
    expect(parseFirst("use garden").usedDatabase).toBe("garden");
  });
});

describe("tables", () => {
  it.each([
    ["SELECT * FROM d.t x, `u` AS y LEFT JOIN v ON y.a = v.a, w WHERE a IN (1, 2) ORDER BY a, b", "d.t=x u=y v w"],
    ["SELECT EXTRACT(YEAR FROM taken), t.from FROM t USE INDEX FOR JOIN (i)", "t"],
    ["SELECT (SELECT 1 FROM a) FROM (SELECT 1 FROM b) s, (c JOIN d USING (id))", "(a) (b) c d"],
    ["WITH c (n) AS (SELECT 1 FROM a), e AS (SELECT 2) SELECT * FROM c, e", "(a)"],
    ["SELECT 1 FROM DUAL UNION SELECT a FROM t FOR UPDATE", "t"],
    ["SELECT * FROM JSON_TABLE('[]', '$' COLUMNS (a INT PATH '$')) j", ""],
    ["INSERT IGNORE INTO d.t (a, b) VALUES (1, (SELECT 1 FROM u))", "!d.t (u)"],
    ["INSERT t SELECT a FROM u ON DUPLICATE KEY UPDATE a = 1, b = 2", "!t u"],
    ["REPLACE INTO t SET a = REPLACE(b, 'x', 'y')", "!t"],
    ["UPDATE LOW_PRIORITY t JOIN u ON t.a = u.a SET a = 1, b = (SELECT 1 FROM v)", "!t !u (v)"],
    ["DELETE FROM t WHERE a IN (SELECT a FROM u)", "!t (u)"],
    ["DELETE x FROM t x JOIN u USING (a)", "!t=x !u"],
    ["DELETE FROM x USING t x, u", "!t=x !u"],
    ["CREATE TABLE IF NOT EXISTS d.t (a INT, b INT)", "!d.t"],
    ["DROP TABLE IF EXISTS a, b", "!a !b"],
    ["TRUNCATE TABLE a", "!a"],
    ["SHOW TABLES FROM d", ""],
    ["SHOW COLUMNS FROM t", "t"],
    ["SET @a = (SELECT 1 FROM t)", "(t)"],
  ])("%s", (sql, expected) => {
    const shown = parseFirst(sql).tables.map(({ database, name, alias, written, nested }) => {
      const text = `${written ? "!" : ""}${database ? `${database}.` : ""}${name}${alias ? `=${alias}` : ""}`;
      return nested ? `(${text})` : text;
    });
    expect(shown.join(" ")).toBe(expected);
  });
});

describe("the tree", () => {
  it("has a SELECT list", () => {
    expect(
      parseFirst("SELECT DISTINCT *, t.*, d.t.a x, COUNT(*) AS 'n', a IS NULL, NULL FROM t").body.items,
    ).toMatchObject([
      { value: { kind: "star", table: undefined } },
      { value: { kind: "star", table: { text: "t" } } },
      { value: { kind: "column", table: { text: "t" }, name: { text: "a" } }, alias: { text: "x" } },
      { value: { kind: "call" }, alias: { text: "n" } },
      { value: { kind: "operation", operator: "IS" }, alias: undefined },
      { value: { kind: "literal", type: "null" } },
    ]);
  });

  it.each([
    ["INSERT INTO t (a, `b`) VALUES (1, CONCAT('a', ',')), (2)", ["a", "b"], [2, 1]],
    ["INSERT INTO t VALUE ()", undefined, [0]],
    ["INSERT INTO t SET a = 1, t.b = f(1, 2) ON DUPLICATE KEY UPDATE c = 3", ["a", "b"], [2]],
    ["INSERT INTO t (SELECT 1)", undefined, []],
  ])("%s", (sql, columns, counts) => {
    const { body } = parseFirst(sql);
    expect(body.columns?.map(({ name }) => name.text)).toEqual(columns);
    expect(body.rows.map(({ values }) => values.length)).toEqual(counts);
  });
});

it("keeps every range inside any text", () => {
  const piece = fc.constantFrom(
    ..."SELECT INSERT INTO WITH AS FROM JOIN SET VALUES DELETE USING t . , ( ) ; ' `".split(" "),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 30, size: "max" }), (pieces) => {
      const sql = pieces.join(" ");
      for (const statement of parseStatements(sql)) {
        for (const { start, end } of [statement, ...statement.tables]) {
          expect(start).toBeLessThan(end);
          expect(end).toBeLessThanOrEqual(sql.length);
        }
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});
