import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { fillQuery, type SampleChoice } from "../../../extension/src/server/query/fill-query";
import { countUtf8Bytes } from "../../../extension/src/sketch/string-template";
import { tokenizeSql } from "../../../extension/src/sql/tokens";
import { loadTestSketch } from "../sketches";

async function analyzeQuery(loop: string) {
  const { model } = await loadTestSketch({ port: 3306, loop });
  return model.queries[0];
}

async function fillFirstQuery(loop: string, choice: SampleChoice = {}) {
  const query = await analyzeQuery(loop);
  return fillQuery(query, query.variants[0], choice);
}

const printed = (format: string, values: string, before = "") =>
  `char sql[200], name[5]; Serial.readBytes(name, 4); ${before} sprintf(sql, "${format}", ${values}); cursor.execute(sql);`;

describe.each([
  [printed("SELECT %d, %ld", "analogRead(A0), (long)Serial.parseInt()"), "SELECT 1, 1", "SELECT 1023, -2147483648"],
  [printed("SELECT '%02d:%3d'", "digitalRead(2), digitalRead(3)"), "SELECT '01:  1'", "SELECT '01:  1'"],
  [printed("SELECT 0x%02X", "(byte)Serial.read()"), "SELECT 0x00", "SELECT 0x11"],
  [printed("SELECT '%s', %s", "name, name"), "SELECT 'samp', 1", "SELECT 'WWWW', 9999"],
  [
    printed("SELECT %s", "text", "char text[9]; dtostrf(analogRead(A0) / 10.0, 4, 1, text);"),
    "SELECT  1.5",
    "SELECT 102.3",
  ],
  [
    'char name[5]; Serial.readBytes(name, 4); conn.query(F("SELECT ?, ?"), name, analogRead(A0));',
    "SELECT 'samp', 1",
    "SELECT 'WWWW', 1023",
  ],
])("%s", (loop, typical, widest) => {
  it("has typical and widest samples within the model's bounds", async () => {
    const { minBytes, maxBytes } = await analyzeQuery(loop);
    const texts = [(await fillFirstQuery(loop)).sql, (await fillFirstQuery(loop, { widest: true })).sql];
    expect(texts).toEqual([typical, widest]);
    for (const bytes of texts.map(countUtf8Bytes)) expect(bytes >= minBytes && bytes <= maxBytes).toBe(true);
  });
});

it("gives placeholders with the same name their own values", async () => {
  const { sql } = await fillFirstQuery(printed("SELECT '%s', '%s'", "name, name"), {
    values: { name: "a", "name (2)": "b" },
  });
  expect(sql).toBe("SELECT 'a', 'b'");
});

it.each(["SELECT * FROM %s", "SELECT * FROM t %s", "%s"])("does not guess the SQL in %s", async (format) => {
  expect((await fillFirstQuery(printed(format, "name"))).problem).toMatch(/is a piece of SQL/);
});

it("refuses text for a number", async () => {
  const { problem } = await fillFirstQuery(printed("SELECT %d", "analogRead(A0)"), {
    values: { "analogRead(A0)": "1; DROP TABLE t" },
  });
  expect(problem).toMatch(/must be a whole number/);
});

it("keeps any text inside one value of a streamed query", async () => {
  const query = await analyzeQuery('String name = Serial.readString(); conn.query(F("SELECT ?"), name);');
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(..."'\\\";-# a") }), fc.boolean(), (name, backslashEscapes) => {
      const tokens = tokenizeSql(fillQuery(query, query.variants[0], { values: { name } }).sql, backslashEscapes);
      const outside = tokens.filter(({ kind, unclosed }) => kind !== "string" || unclosed).map(({ text }) => text);
      expect(outside.join(" ")).toMatch(/^SELECT( CONCAT \(( , _ascii X ,)+ \))?$/);
    }),
    { seed: 1 },
  );
});

it("formats a streamed float as the library does", async () => {
  const query = await analyzeQuery('float level = Serial.parseFloat(); conn.query(F("SELECT ?"), level);');
  const formatValue = (level: string) => fillQuery(query, query.variants[0], { values: { level } }).sql.slice(7);
  const values = ["21.30", "-16777216", "0.25", "0", "3.4e38", "9007199254740992", "nan", "-inf"];
  const expected = ["21.3e0", "-16777216e0", "2.5e-1", "0e0", "3.4e38", "9007199254740992.", "NULL", "NULL"];
  expect(values.map(formatValue)).toEqual(expected);
});
