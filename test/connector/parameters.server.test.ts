import fc from "fast-check";
import { expect, test } from "vitest";
import { describeOnEachServer, expectProtocolInSync, INTEGER_RANGES, PROPERTY_OPTIONS } from "./database-fixture";
import { useHostDriver } from "./host/host";
import { FLOATS_TABLE, findChangedFloats, sampleFloats } from "./number-cases";
import { PASSWORD, USER } from "./servers";

const host = useHostDriver();

const echoParameter = async (type: string, value: string | bigint | number | Uint8Array, sql = "SELECT ?") => {
  expect(await host.call("query_typed", sql, type, value)).toBe(true);
  return (await host.call<(string | null)[][]>("rows"))[0]?.[0];
};

describeOnEachServer(host, (server) => {
  const specialText = fc.string({
    unit: fc.constantFrom("'", '"', "\\", "\0", "\n", "\x1a", "%", "?", "`", "-- ", "/*", ";", "é", "🌱", "a"),
    maxLength: 400,
    size: "max",
  });

  test.each(["", "NO_BACKSLASH_ESCAPES", "ANSI_QUOTES"])("any text stays text with sql_mode '%s'", async (mode) => {
    await host.call("query", "SET sql_mode = ?", mode);
    await fc.assert(
      fc.asyncProperty(specialText, async (text) => void expect(await echoParameter("String", text)).toBe(text)),
      PROPERTY_OPTIONS,
    );
  });

  test("the server's default mode counts from the first query", async () => {
    await server().query("SET GLOBAL sql_mode = 'NO_BACKSLASH_ESCAPES'");
    await host.call("connect", server().port, USER, PASSWORD);
    await server().query("SET GLOBAL sql_mode = DEFAULT");
    expect(await host.select("SELECT ?", "a\\'b\\")).toEqual([["a\\'b\\"]]);
  });

  test("a mode that a procedure sets for itself does not outlast it", async () => {
    await server().query("CREATE PROCEDURE garden.plain() SET sql_mode = 'NO_BACKSLASH_ESCAPES'");
    await host.call("query", "CALL plain()");
    expect(await host.select("SELECT ?", "\\', 'injected' -- ")).toEqual([["\\', 'injected' -- "]]);
  });

  test("bytes arrive as they are", async () => {
    const bytes = Buffer.from(Array.from({ length: 256 }, (_, index) => index));
    expect(await echoParameter("bytes", bytes, "SELECT HEX(?)")).toBe(bytes.toString("hex").toUpperCase());
  });

  test.each(INTEGER_RANGES)("%s over its whole range", async (type, min, max) => {
    for (const value of [min, max, 0n, ...fc.sample(fc.bigInt(min, max), { seed: 4, numRuns: 20 })]) {
      expect(await echoParameter(type, value)).toBe(String(value));
    }
  });

  test("a float arrives unchanged in FLOAT, DOUBLE and DECIMAL columns", async () => {
    await server().query(FLOATS_TABLE);
    const values = sampleFloats(400);
    for (const value of values) {
      await host.call(
        "query_typed",
        "INSERT INTO floats (f, d, whole) SELECT v, v, v FROM (SELECT ? v) t",
        "float",
        value,
      );
    }
    expect(await findChangedFloats(server(), values)).toEqual([]);
  });

  test("a double reads back unchanged, from as few digits as JavaScript prints", () => {
    const countDigits = (text: string) => text.replace(/e.*|\D/g, "").length;
    return fc.assert(
      fc.asyncProperty(fc.double({ noNaN: true, noDefaultInfinity: true }), async (value) => {
        await host.call("writes");
        await host.call("query_typed", "SELECT ?", "double", value);
        const literal = (await host.bytes("writes"))[0].toString("latin1").split("SELECT ")[1];
        await host.call("next_row");
        const [isRead, text] = await host.call<[boolean, string]>("read", "double");
        expect([isRead, Number(text) === value]).toEqual([true, true]);
        if (Number.isInteger(value) && Math.abs(value) < 2 ** 64)
          expect(literal.split(/[.e]/)[0]).toBe(`${BigInt(value)}`);
        else expect(countDigits(literal)).toBe(countDigits(value.toExponential()));
      }),
      {
        ...PROPERTY_OPTIONS,
        examples: [Number.MAX_VALUE, Number.MIN_VALUE, 2 ** -1022, 2 ** 60, 1e23, 0.1 + 0.2].map((value) => [value]),
      },
    );
  });

  test("a whole float divides as a DOUBLE", async () => {
    expect(await echoParameter("float", 1, "SELECT ? / 3")).toBe("0.3333333333333333");
  });

  test.each([
    ["float", "21.3", "21.3"],
    ["float", "-0.001", "-0.001"],
    ["float", "nan", null],
    ["double", "-inf", null],
    ["double", "51.4778123", "51.4778123"],
    ["bool", "1", "1"],
    ["char", "'", "'"],
    ["flash", "it's", "it's"],
    ["nullptr", "", null],
    ["null text", "", null],
  ])("%s %s is %s", async (type, value, expected) => expect(await echoParameter(type, value)).toBe(expected));

  test.each([
    ["SELECT '?', ?", ["?", "x"]],
    ["SELECT 'it''s?', ?", ["it's?", "x"]],
    ["SELECT 'a\\'?', ?", ["a'?", "x"]],
    ['SELECT "?", ? AS `?\\`', ["?", "x"]],
    ["SELECT /* ? **/ ? -- ?", ["x"]],
    ["SELECT /*/ ' */ # ?\n ?", ["x"]],
    ["SELECT 5--2, 6/2 > 0, ?", ["7", "1", "x"]],
  ])("%j has one placeholder", async (sql, row) => expect(await host.select(sql, "x")).toEqual([row]));

  test.each([["SELECT ?, ?"], ["SELECT '?'"], [`SELECT '${"a".repeat(900)}'`]])(
    "a wrong count of values sends nothing (%#)",
    async (sql) => {
      await host.call("writes");
      expect(await host.call("query", sql, "x")).toBe(false);
      expect(await host.call("error_number")).toBe(2034);
      expect(await host.call("writes")).toEqual([]);
      expect(await host.call("connected")).toBe(true);
      await expectProtocolInSync(host);
    },
  );

  test("a statement of any length goes out in full buffers", async () => {
    for (const length of [0, ...Array.from({ length: 12 }, (_, step) => 492 + step), 1010, 70_000]) {
      await host.call("writes");
      expect(await host.select("SELECT ?", "a".repeat(length))).toEqual([["a".repeat(length)]]);
      expect(await host.call("writes")).toHaveLength(Math.ceil((length + 14) / 512));
    }
  });

  test("a client that takes a few bytes at a time gets them all", async () => {
    await host.call("limit_writes", 7);
    await expectProtocolInSync(host);
  });
});
