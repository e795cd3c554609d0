import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, it } from "vitest";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { applySourceEdits } from "../../extension/src/project/edits";
import { fixSources } from "../../extension/src/project/fix-sources";
import { buildFirmware, runFirmware, runSketch } from "../testbed/firmware";
import { startMariaDb } from "../testbed/mariadb";
import { createAnalysisInput, createSketchText } from "../testbed/sketches";

let server: Awaited<ReturnType<typeof startMariaDb>>;
beforeAll(async () => {
  server = await startMariaDb();
  await server.query(`CREATE DATABASE d; CREATE TABLE d.t (n INT, v FLOAT, s VARCHAR(40));
    CREATE PROCEDURE d.list() SELECT 1; CREATE USER logger@'%' IDENTIFIED BY 's3cret'; GRANT ALL ON d.* TO logger@'%'`);
});
afterAll(() => server?.stop());

async function applySafeFixes(text: string, library: "1.0" | "1.2" | "bundled" = "1.2") {
  const { analysis, applied } = fixSources(await loadAnalyzer(), createAnalysisInput(text, { library }));
  return {
    text: analysis.model.sources.files[0].text,
    analysis,
    rules: [...new Set(applied.map(({ rule }) => rule))].sort(),
  };
}

it("turns a sketch full of faults into one that sends what it meant to", async () => {
  const { text, rules } = await applySafeFixes(readFileSync("test/rules/fixtures/faults.ino", "utf8"));
  expect(rules).toEqual([
    "buffer-overflow",
    "columns-not-read",
    "cursor-leak",
    "float-format",
    "format-mismatch",
    "nan-value",
    "null-result",
    "progmem-mismatch",
    "query-in-ram",
    "unescaped-text",
    "unread-rows",
  ]);
  const deadSensor = "struct DHT { DHT(int, int) {} float readTemperature() { return NAN; } };\n";
  const sketch = { files: { "sketch.ino": `#include "DHT.h"\n${text}`, "DHT.h": deadSensor } };
  const run = await runSketch(sketch, { server, until: "done", pins: { A0: 512 }, serialInput: "it's \\\no'k\n" });
  expect(run.sql).toEqual([
    "INSERT INTO d.t (n, v) VALUES (100000, 5.12)",
    "UPDATE d.t SET n = n WHERE s LIKE 'x%'",
    "INSERT INTO d.t (s, v) VALUES ('it''s \\\\', NULL)",
    "INSERT INTO d.t (s) VALUES ('wo''k')",
    "SELECT MAX(n) FROM d.t",
  ]);
  expect(await server.query("SELECT s FROM d.t WHERE s IS NOT NULL")).toEqual([{ s: "it's \\" }, { s: "wo'k" }]);
  expect(run.lines.slice(-2)).toEqual(["100000", "done"]);
});

it("moves queries to flash without changing them, and saves the bytes that it says", async () => {
  const before = createSketchText(`@global char GLOBAL[] = "DELETE FROM d.t WHERE n = 1";
@global #define MACRO "DELETE FROM d.t WHERE n = 2"
MySQL_Cursor cursor(&conn);
const char *format = "DELETE FROM d.t WHERE n = %d";
char query[60];
Serial.println(GLOBAL);
cursor.execute(GLOBAL);
cursor.execute(MACRO);
snprintf(query, sizeof(query), format, digitalRead(2));
strcat(query, " AND v IS NULL");
cursor.execute(query);
String sql = "DELETE FROM d.t WHERE v = " + String(digitalRead(2)) + " AND s IS NULL";
cursor.execute(sql.c_str());
Serial.println(F("done"));
delay(1000);`);
  const { diagnostics } = (await loadAnalyzer())(createAnalysisInput(before));
  const promised = diagnostics
    .filter(({ rule }) => rule === "query-in-ram")
    .reduce((sum, { fixes }) => sum + (fixes[0].savesBytes ?? 0), 0);
  const builds = [await buildFirmware(before), await buildFirmware((await applySafeFixes(before)).text)];
  const [old, moved] = [
    await runFirmware(builds[0], { server, until: "done" }),
    await runFirmware(builds[1], { server, until: "done" }),
  ];
  expect(old.sql).toHaveLength(4);
  expect([moved.sql, moved.serial]).toEqual([old.sql, old.serial]);
  expect(promised).toBe(142);
  // The optimiser may drop more, such as a table of virtual methods.
  expect(builds[0].static - builds[1].static).toBeGreaterThanOrEqual(promised);
});

it("frees and finishes the results of a 1.0 sketch", async () => {
  const before = createSketchText(
    `conn.cmd_query("CALL d.list()");
conn.get_columns();
while (row_values *row = conn.get_next_row()) {
  Serial.println(row->values[0]);
}
conn.cmd_query("DELETE FROM d.t");
Serial.println("done");
delay(1000);`,
    { preamble: "1.0" },
  );
  const { text, rules } = await applySafeFixes(before, "1.0");
  expect(rules).toEqual(["query-in-ram", "result-not-freed", "unread-rows"]);
  const run = await runSketch(text, { server, until: "done" });
  expect([run.sql, run.lines.slice(-2)]).toEqual([
    ["CALL d.list()", "DELETE FROM d.t"],
    ["1", "done"],
  ]);
});

it("reconnects, so that the sketch outlives a server restart", async () => {
  const analyze = await loadAnalyzer();
  let { sources } = createAnalysisInput(
    createSketchText(`void setup() { Serial.begin(115200); login(); }
void loop() {
  MySQL_Cursor(&conn).execute("DELETE FROM d.t");
  Serial.println(millis() < 20000 ? "pass" : "done");
  delay(10000);
}`),
  );
  const diagnostic = analyze({ sources }).diagnostics.find(({ rule }) => rule === "no-reconnect");
  sources = applySourceEdits(sources, diagnostic?.fixes[0].edits ?? []);
  const onLine = (line: string) => (line === "pass" ? server.restart() : undefined);
  const run = await runSketch(sources.files[0].text, { server, seconds: 60, until: "done", onLine });
  expect(run.statements.filter(({ kind, answer }) => kind === "query" && answer?.kind === "ok")).toHaveLength(3);
});
