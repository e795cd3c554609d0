import { expect, it } from "vitest";
import { checkSqlCached } from "../../extension/src/sketch/sql/check-cache";
import { parseSchema } from "../../extension/src/sql/schema/parse-schema";
import { parseStatements } from "../../extension/src/sql/statement";

it("caches a result until the sketch context changes", () => {
  const schema = parseSchema(["CREATE TABLE d.t (id INT PRIMARY KEY)"]);
  const sql = "INSERT INTO t VALUES (1)";
  const check = (repeats: boolean) =>
    checkSqlCached(
      sql,
      { schema, database: "d", holes: [], speaksUtf8: true, insertsRepeatedly: () => repeats },
      parseStatements(sql),
    );
  const first = check(false);
  expect(check(false)).toBe(first);
  expect([first.problems, check(true).problems]).toMatchObject([[], [{ errno: 1062 }]]);
});
