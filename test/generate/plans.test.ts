import { describe, expect, it } from "vitest";
import { toCommentText, toCppString } from "../../extension/src/generate/cpp-literal";
import { generateStandaloneCode } from "../../extension/src/generate/insertion";
import { toCamelCase } from "../../extension/src/generate/names";
import { formatPlanSql, getPlanParameters } from "../../extension/src/generate/plan";
import { planFromSql } from "../../extension/src/generate/plan-from-sql";
import { planFromTable, type TableVerb } from "../../extension/src/generate/plan-from-table";
import { createTableFromReadings, READINGS_EXAMPLE } from "../../extension/src/generate/readings-table";
import { parseSchema } from "../../extension/src/sql/schema/parse-schema";
import { createCodeTarget, parseTable, READINGS_SQL, unwrapGenerated } from "./fixtures";

const schema = parseSchema([READINGS_SQL]);
const matchError = (pattern: RegExp) => ({ problem: expect.stringMatching(pattern) });
const planTable = (verb: TableVerb, columns: string) => planFromTable(verb, parseTable(`CREATE TABLE t (${columns})`));
const generateCode = (verb: TableVerb, columns: string, board = "uno") =>
  generateStandaloneCode(unwrapGenerated(planTable(verb, columns)), "buffer", createCodeTarget(board, "1.2"));

it("keeps any text as text in a literal and in a comment", () => {
  expect(toCppString('a"\\\n??/*/é1\0')).toBe(String.raw`"a\"\\\n?\?/*\057\303\2511\000"`);
  expect(toCommentText("a\nb */ ??/ c\\")).toBe("a b * / ? ? / c\\.");
  expect(["Größe_inCM", "2nd", "温度", "door open"].map(toCamelCase)).toEqual([
    "grosseInCm",
    "value2nd",
    "value",
    "doorOpen",
  ]);
});

describe("from a table", () => {
  it("leaves to the server what it fills", () => {
    const columns = "id SERIAL, a INT, b INT AS (a + 1), c TIMESTAMP DEFAULT NOW()";
    expect(formatPlanSql(unwrapGenerated(planTable("insert", columns)))).toBe(
      "INSERT INTO `garden`.`t` (`a`) VALUES (?)",
    );
    expect(formatPlanSql(unwrapGenerated(planTable("insert", "a INT, at DATETIME NOT NULL")))).toContain(
      "VALUES (?, NOW())",
    );
  });

  it("updates by the whole key", () => {
    const plan = unwrapGenerated(planTable("update", "a INT, b INT, c INT, PRIMARY KEY (a, c)"));
    expect(formatPlanSql(plan)).toBe("UPDATE `garden`.`t` SET `b` = ? WHERE `a` = ? AND `c` = ?");
    expect(planTable("update", "a INT")).toEqual(matchError(/no primary key/));
  });

  it("compares a DECIMAL key without rounding it to the column's scale", () => {
    const { code } = unwrapGenerated(generateCode("update", "price DECIMAL(4,1) PRIMARY KEY, stock INT"));
    expect(code).toContain("sqlFloat(priceText, price);");
  });

  it("marks text as UTF-8 on a stock library's latin1 connection", () => {
    expect(unwrapGenerated(generateCode("insert", "name VARCHAR(8), day DATE, at DATETIME")).code).toContain(
      "(_utf8mb4'%s', '%s'",
    );
  });

  it("says which columns the board cannot hold", () => {
    expect(unwrapGenerated(planTable("insert", "a INT, photo BLOB")).notes).toEqual([
      expect.stringMatching(/photo is BLOB.*left out/),
    ]);
    expect(planTable("insert", "spot POINT NOT NULL")).toEqual(matchError(/spot is POINT.*every new row needs it/));
    expect(unwrapGenerated(generateCode("insert", "a DOUBLE, b TEXT")).notes.join(" ")).toMatch(
      /b is limited to \d+ bytes.*a has 15 digits/,
    );
    expect(unwrapGenerated(generateCode("insert", "a DOUBLE", "esp32")).notes).toEqual([]);
  });

  it("never dereferences the null pointer that a fork returns for an empty text", () => {
    const plan = unwrapGenerated(planTable("select", "name VARCHAR(8) NOT NULL"));
    const { code } = unwrapGenerated(generateStandaloneCode(plan, "buffer", createCodeTarget("esp32", "esp32")));
    expect(code).toContain('name = (row->values[0] ? row->values[0] : "");');
  });

  it("refuses what is too wide for the board or the library", () => {
    const columns = (count: number) => Array.from({ length: count }, (_, index) => `c${index} BIGINT`).join();
    expect(generateCode("insert", columns(12))).toEqual(matchError(/needs at least \d+ bytes.*Uno/));
    expect(generateCode("insert", columns(12), "mega")).toHaveProperty("code");
    expect(generateCode("select", columns(33), "mega")).toEqual(matchError(/33 columns/));
  });

  it("stays within the 254 bytes that 1.0 can send", () => {
    const code = (columns: string) =>
      generateStandaloneCode(unwrapGenerated(planTable("insert", columns)), "buffer", createCodeTarget("mega", "1.0"));
    expect(Number(/char sql\[(\d+)/.exec(unwrapGenerated(code("a TEXT")).code)?.[1])).toBeLessThanOrEqual(255);
    expect(code([..."abcdefghij"].map((name) => `${name} BIGINT`).join())).toEqual(matchError(/sends at most 254/));
  });

  it("sizes the buffer to the longest statement, for the board's types", () => {
    const longest = "INSERT INTO `garden`.`t` (`a`, `b`) VALUES (-32768, -2147483648)";
    const { code } = unwrapGenerated(generateCode("insert", "a SMALLINT, b INT"));
    expect(code).toContain(
      `// Bytes: 47 of SQL + 6 a + 11 b + 1 NUL = ${longest.length + 1}\n  char sql[${longest.length + 1}];`,
    );
    expect(code).toContain("(int a, long b)");
    expect(unwrapGenerated(generateCode("insert", "a SMALLINT, b INT", "esp32")).code).toContain("(int a, int b)");
  });
});

describe("from SQL", () => {
  it.each([
    [
      "INSERT INTO garden.readings (place, celsius, taken) VALUES ('a''b', -1.5, NOW());",
      "VALUES (?, ?, NOW())",
      ["place varchar a'b", "celsius decimal -1.5"],
    ],
    [
      "INSERT INTO other VALUES (1, 2.5, 99999999999)",
      "VALUES (?, ?, ?)",
      ["value int 1", "value float 2.5", "value bigint 99999999999"],
    ],
    [
      "SELECT 1 FROM readings WHERE light BETWEEN 1 AND 2.5 LIMIT 3",
      "BETWEEN ? AND ? LIMIT 3",
      ["light int 1", "light float 2.5"],
    ],
    [
      "DELETE FROM readings WHERE id IN (?, ?) AND place = 'x' LIMIT ?",
      "= 'x' LIMIT ?",
      ["id int", "id int", "limit int"],
    ],
    [
      "UPDATE readings -- why\n  SET light = light + 1 /* ? */ WHERE place LIKE 'a\\%'",
      "readings SET light = light + 1 WHERE",
      ["place varchar a\\%"],
    ],
  ])("finds the values of %j", (sql, piece, parameters) => {
    const plan = unwrapGenerated(planFromSql(sql, schema));
    expect(formatPlanSql(plan)).toContain(piece);
    expect(
      getPlanParameters(plan).map(({ name, type, example }) => [name, type.type, example ?? []].flat().join(" ")),
    ).toEqual(parameters);
  });

  it("fills a ? in SET too, and leaves its literals alone", () => {
    expect(getPlanParameters(unwrapGenerated(planFromSql("SET time_zone = ?", schema)))).toMatchObject([
      { name: "time_zone" },
    ]);
    expect(getPlanParameters(unwrapGenerated(planFromSql("SET time_zone = '+01:00'", schema)))).toEqual([]);
  });

  it("passes the value that was written, where a bool or a float would change it", () => {
    const flags = parseSchema(["CREATE TABLE t (a TINYINT(1), b TINYINT(1))"]);
    const plan = unwrapGenerated(planFromSql("UPDATE t SET a = 5, b = 1, c = 48.1234567, d = 0.00250000000", flags));
    const { code } = unwrapGenerated(generateStandaloneCode(plan, "streamed", createCodeTarget("esp32", "bundled")));
    expect(code).toContain("(int a, bool b, double c, float d)");
    expect(code).toContain("/* a */ 5, /* b */ true, /* c */ 48.1234567");
  });

  it("types a result by the schema, and does not guess at a star", () => {
    expect(
      unwrapGenerated(planFromSql("SELECT r.light AS lux, MAX(celsius), COUNT(*) FROM readings r", schema)).reply,
    ).toMatchObject({
      fields: [{ name: "lux", type: { type: "int" } }, { type: { type: "decimal" } }, { nullable: false }],
    });
    expect(unwrapGenerated(planFromSql("SELECT * FROM readings", schema)).reply).toHaveProperty("fields.length", 5);
    expect(unwrapGenerated(planFromSql("SELECT * FROM other", schema)).reply.kind).toBe("unknown-rows");
  });

  it.each([
    ["", /not an SQL statement/],
    ["delay(5)", /not an SQL statement/],
    ["SELECT 1; SELECT 2", /more than one/],
    ["SELECT 'a", /quote/],
    ["INSERT INTO t VALUES (1", /parentheses/],
  ])("refuses %j", (sql, pattern) => {
    expect(planFromSql(sql, schema)).toEqual(matchError(pattern));
  });
});

describe("from a list of readings", () => {
  it("makes a table with an id and the time", () => {
    const { columns } = unwrapGenerated(createTableFromReadings("d", "t", READINGS_EXAMPLE));
    expect(columns.map(({ name, type, filledBy }) => `${name}: ${filledBy ?? type}`)).toEqual([
      ...["id: auto-increment", "recorded_at: clock"],
      ...["temperature: float", "light: int", "door open: tinyint", "place: varchar"],
    ]);
  });

  it.each([
    ["", /at least one/],
    ["a, A", /already has/],
    ["a: colour", /unknown type/],
    ["a: text(0)", /1 to 255/],
    [": integer", /1 to 64/],
  ])("refuses %j", (readings, pattern) => {
    expect(createTableFromReadings("d", "t", readings)).toEqual(matchError(pattern));
  });
});
