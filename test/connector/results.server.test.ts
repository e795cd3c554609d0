import fc from "fast-check";
import { expect, test } from "vitest";
import { describeOnEachServer, expectProtocolInSync, INTEGER_RANGES, PROPERTY_OPTIONS } from "./database-fixture";
import { useHostDriver } from "./host/host";
import { COLUMN_COUNT, createNumbersTable } from "./number-cases";

const host = useHostDriver();

const readExpression = async (expression: string, type: string | number) => {
  await host.call("query", `SELECT ${expression}, 'next'`);
  await host.call("next_row");
  const answer = await host.call<[boolean, string]>("read", type);
  const error = await host.call("error_number");
  expect(await host.call("read", 5)).toEqual([true, "next"]);
  return [...answer, error];
};

describeOnEachServer(host, (server) => {
  test.each(INTEGER_RANGES)("%s takes its whole range, and no more", async (type, min, max) => {
    for (const value of [min, max, 0n, ...fc.sample(fc.bigInt(min, max), { seed: 4, numRuns: 20 })]) {
      expect(await readExpression(String(value), type)).toEqual([true, String(value), 0]);
    }
    for (const value of [min - 1n, max + 1n])
      expect(await readExpression(String(value), type)).toEqual([false, "77", 2903]);
  });

  test.each([
    ["NULL", "int16", [false, "77", 0]],
    ["NULL", "float", [false, "77", 0]],
    ["NULL", 8, [false, "", 0]],
    ["NULL", "String", [false, "", 0]],
    ["'NULL'", 8, [true, "NULL", 0]],
    ["''", 1, [true, "", 0]],
    ["'a'", 1, [false, "", 2903]],
    ["'1234567'", 8, [true, "1234567", 0]],
    ["'12345678'", 8, [false, "1234567", 2903]],
    ["'abcd🌱'", 8, [false, "abcd", 2903]],
    ["'text'", "String", [true, "text", 0]],
    ["-21.75", "int16", [true, "-21", 0]],
    ["-0.5", "uint16", [true, "0", 0]],
    ["40000", "int16", [false, "77", 2903]],
    ["1.5e20", "int64", [false, "77", 2903]],
    ["DATE '2026-01-02'", "int32", [false, "77", 2903]],
    ["''", "int32", [false, "77", 2903]],
    ["0", "bool", [true, "0", 0]],
    ["0x35", "uint8", [true, "53", 0]],
    ["'A'", "char", [true, "65", 0]],
    ["-21.75", "float", [true, "-21.75", 0]],
    ["1e300", "float", [false, "77", 2903]],
    ["1.25e-3", "double", [true, "0.00125", 0]],
    [`1234567890123.5${"0".repeat(28)}`, "double", [true, "1234567890123.5", 0]],
    ["'12 cm'", "double", [false, "77", 2903]],
  ])("%s into %s", async (expression, type, expected) =>
    expect(await readExpression(expression, type)).toEqual(expected),
  );

  test("every column type gives its exact value, or false", async () => {
    const expectedReads = await createNumbersTable(server(), 40);
    const parsers = { float: Number, double: Number, int64: BigInt, bool: (text: string) => text === "1" };
    for (const type of ["float", "double", "int64", "bool"] as const) {
      await host.call("query", "SELECT * FROM numbers");
      for (const [index, expected] of expectedReads.entries()) {
        if (index % COLUMN_COUNT === 0) await host.call("next_row");
        const [isRead, text] = await host.call<[boolean, string]>("read", type);
        expect(isRead ? parsers[type](text) : undefined, `${expected.label} into ${type}`).toBe(expected[type]);
      }
    }
  });

  test("a BIT is never taken for digits, nor digits for a BIT", async () => {
    await server().query(`CREATE TABLE garden.bits (flag BIT, digit BIT(8), small BIT(8), word BIT(16));
      INSERT INTO garden.bits VALUES (1, 53, 5, 12594)`);
    const readRow = async (columns: string, ...firstCalls: string[]) => {
      await host.call("query", `SELECT ${columns} FROM bits`);
      for (const call of [...firstCalls, "next_row"]) await host.call(call);
      expect([await host.call("rows_affected"), await host.call("insert_id")]).toEqual(["0", "0"]);
      const values: (number | undefined)[] = [];
      for (let count = await host.call<number>("column_count"); count; count--) {
        const [isRead, text] = await host.call<[boolean, string]>("read", "uint16");
        values.push(isRead ? Number(text) : undefined);
      }
      return values;
    };
    const stored = { flag: 1, digit: 53, small: 5, word: 12594 };
    for (const calls of [[], ["column_name"], ["get_columns"]]) {
      expect(await readRow("*", ...calls)).toEqual(Object.values(stored));
    }
    expect(await readRow("word = 0, digit")).toEqual([0, 53]);
    expect(await readRow("digit, small")).toEqual([53, 5]);
    expect(await readRow("small + 0, digit + 0")).toEqual([5, 53]);
    // The servers send these as bytes or as digits, with the same definition.
    for (const form of ["MAX(#)", "COALESCE(#)", "IF(1, #, #)", "FIRST_VALUE(#) OVER ()"]) {
      const values = await readRow(`${Object.keys(stored).map((name) => form.replaceAll("#", name))}`);
      expect(values[0], form).toBe(1);
      for (const [index, value] of Object.values(stored).entries())
        expect([value, undefined], form).toContain(values[index]);
    }
    // Past the recorded columns.
    expect((await readRow(`${"7, ".repeat(30)}flag, 7`)).slice(-2)).toEqual([undefined, 7]);
    expect((await readRow(`${"7, ".repeat(30)}digit`)).at(-1)).toBeUndefined();
  });

  test("a value of a megabyte streams with no allocation", async () => {
    await host.call("query", "SELECT REPEAT('ab', 500000)");
    await host.call("next_row");
    expect(await host.call("value_length")).toBe(1_000_000);
    expect(await host.call("read", "Serial")).toEqual([true, ""]);
    expect(await host.call("serial")).toBe("ab".repeat(500_000));
    expect(await host.call("allocations")).toBe(0);
  });

  test("there is no value before next_row or after the last column", async () => {
    await host.call("query", "SELECT 1");
    expect(await host.call("read", "int32")).toEqual([false, "77"]);
    expect(await host.call("error_number")).toBe(2904);
    await host.call("next_row");
    expect(await host.call("read", "int32")).toEqual([true, "1"]);
    expect(await host.call("read", "int32")).toEqual([false, "77"]);
  });

  test("column names come before the rows", async () => {
    await host.call("query", "SELECT name, size AS square_metres FROM beds");
    for (const column of ["name", "square_", null]) expect(await host.call("column_name")).toBe(column);
    expect(await host.call("rows")).toEqual([
      ["north", "4"],
      ["NULL", null],
      ["", "9"],
    ]);
  });

  test("300 columns", async () => {
    const numbers = Array.from({ length: 300 }, (_, index) => String(index));
    expect(await host.select(`SELECT ${numbers}`)).toEqual([numbers]);
  });

  test("a procedure's results come one after another", async () => {
    expect(await host.select("CALL two()")).toEqual([["1"]]);
    expect(await host.call("next_result")).toBe(true);
    expect(await host.call("rows")).toEqual([["2", "3"]]);
    expect(await host.call("next_result")).toBe(false);
    expect(await host.call("error_number")).toBe(0);
  });

  test("a procedure that fails after its first result", async () => {
    expect(await host.select("CALL fails()")).toEqual([["1"]]);
    expect(await host.call("next_result")).toBe(false);
    expect(await host.call("error_number")).toBe(1146);
    await expectProtocolInSync(host);
  });

  test("any order of calls leaves the protocol in sync", () => {
    const queries = ["SELECT * FROM beds", "CALL two()", "CALL fails()", "DO 1", "DO 1; SELECT 2", "wrong"];
    const reads = ["next_row", "next_result", "is_null", "column_name", "get_columns", "get_next_row", "ping"];
    const step = fc.constantFrom<[string, ...string[]]>(
      ...queries.map((sql): [string, string] => ["query", sql]),
      ...[...reads, "show_results", "clear_ok_packet", "cursor.close"].map((call): [string] => [call]),
      ["read", "int8"],
      ["read", "3"],
    );
    return fc.assert(
      fc.asyncProperty(fc.array(step, { maxLength: 12 }), async (steps) => {
        await Promise.all(steps.map((call) => host.call(...call)));
        expect(await host.call("connected")).toBe(true);
        await expectProtocolInSync(host);
      }),
      { ...PROPERTY_OPTIONS, numRuns: 400 },
    );
  });
});
