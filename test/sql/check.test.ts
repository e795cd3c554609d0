import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { applySqlEdits, checkSql } from "../../extension/src/sql/check/check-sql";
import { parseSchema } from "../../extension/src/sql/schema/parse-schema";
import { EMPTY_SCHEMA } from "../../extension/src/sql/schema/schema";
import { createRandomStatement } from "./differential/random-statements";
import { createRandomTables, formatCreateTable } from "./differential/random-tables";
import { SeededRandom } from "./differential/seeded-random";

const check = (sql: string, schema = EMPTY_SCHEMA) =>
  checkSql(sql, { schema, database: undefined, holes: [], speaksUtf8: true });
const listErrors = (sql: string, schema = EMPTY_SCHEMA) =>
  check(sql, schema).problems.filter(({ severity }) => severity === "error");

// The labels are from MariaDB 10.11 and MySQL 9.7: valid means that one of them parses the statement.
const LABELED_STATEMENTS = readFileSync(new URL("fixtures/statements.tsv", import.meta.url), "utf8")
  .trim()
  .split("\n")
  .map((line) => line.split("\t"));

it.each(LABELED_STATEMENTS)("%s: %s", (label, sql) => {
  expect(listErrors(sql).length > 0).toBe(label !== "valid");
});

it("offers only fixes that remove their diagnostic", () => {
  const random = new SeededRandom(7);
  const tables = createRandomTables(random, 3);
  const schema = parseSchema(tables.map(formatCreateTable));
  let fixes = 0;
  for (let count = 0; count < 3000; count++) {
    const sql = createRandomStatement(random, tables);
    for (const { fix, cause, start } of listErrors(sql, schema).filter(({ fix }) => fix)) {
      fixes++;
      expect(listErrors(applySqlEdits(sql, fix.edits), schema), sql).not.toContainEqual(
        expect.objectContaining({ cause, start }),
      );
    }
  }
  expect(fixes).toBeGreaterThan(300);
});

it("accepts any text, and keeps every range inside it", () => {
  const schema = parseSchema(["CREATE TABLE t (a INT NOT NULL, b ENUM('x'), c DATE)"]);
  const piece = fc.constantFrom(
    ..."SELECT INSERT UPDATE INTO WITH AS FROM JOIN ON SET VALUES DELETE WHERE CASE WHEN OVER CAST( NOT IN UNION t a b c 1e999 'x' . , * = - ( ) ; ' ` \\ ? @ /* ‘".split(
      " ",
    ),
  );
  const text = fc.oneof(
    fc.array(piece, { maxLength: 25, size: "max" }).map((pieces) => pieces.join(" ")),
    fc.string({ unit: "binary" }),
  );
  fc.assert(
    fc.property(fc.constantFrom("", "SELECT ", "INSERT INTO t ", "UPDATE t SET "), text, (head, rest) => {
      const sql = head + rest;
      for (const { start, end } of check(sql, schema).problems)
        expect(0 <= start && start <= end && end <= sql.length, sql).toBe(true);
    }),
    { seed: 1, numRuns: 3000 },
  );
});

it.each(["(", "NOT ", "-", "1+", "(SELECT ", "f(", "CASE WHEN ", "a JOIN (", "1 UNION SELECT "])(
  "does not overflow on 20,000 times %s",
  (piece) => {
    for (const head of ["SELECT ", "SELECT 1 FROM "])
      expect(() => check(`${head}${piece.repeat(20_000)}1`)).not.toThrow();
  },
);
