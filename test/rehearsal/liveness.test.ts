// The check for a sketch that stops or never starts, on constructed traces.

import { expect, it } from "vitest";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { checkLiveness } from "../../extension/src/rehearsal/checks/liveness";
import { SketchUnderTest } from "../../extension/src/rehearsal/sketch-under-test";
import { TrafficCounter } from "../../extension/src/simulator/network/traffic-counter";

const analyze = await loadAnalyzer();
const DAY_MS = 86_400_000;

/** The sketch hangs on the line of `code` that has the comment `hang`, if there is one. */
async function checkTrace(code: string, { sentCount = 5, endMs = 8 * DAY_MS, ...traceFields } = {}) {
  const text = `#include <MySQL_Direct.h>
MySQL_Connection conn(&client);
int count, level; bool ready;
void store() { if (conn.connected() || conn.connect(server, 3306, "u", "p")) conn.query("INSERT INTO d.t VALUES (?)", analogRead(A0)); }
void setup() {}
${code}`;
  const analysis = analyze({ sources: { main: "a.ino", files: [{ path: "a.ino", text }] } });
  const line = text.split("\n").findIndex((each) => each.includes("// hang")) + 1;
  const locator = { locate: async () => ({ location: { file: "a.ino", line }, sketchFunction: "loop" }) };
  const sketch = new SketchUnderTest(analysis, { locator, stubs: { sensors: [] } }, true, {}, "under Inputs");
  const sent = Array.from({ length: sentCount }, (_, index) => ({
    ...{ ms: 1000 * index, sql: "INSERT INTO d.t VALUES (1)", statementKey: "insert t", queries: [0] },
    ...{ result: { kind: "ok" }, insertedRowCount: 1 },
  }));
  const outcome = { ms: endMs, traffic: new TrafficCounter().traffic, lastTrace: { addresses: [] } };
  const trace = { sent, outcome, lastPassMs: line > 0 ? 0 : endMs, notices: [], restartsMs: [], ...traceFields };
  const diagnostic = await checkLiveness({ sketch, trace, config: { stimulus: { lines: [] } } });
  return `${diagnostic.severity} ${diagnostic.rule}: ${diagnostic.cause} ${diagnostic.suggestion}`;
}

const COUNTED = "void loop() { if (count++ < 5) store(); }";

it.each([
  [COUNTED, "error stops-sending"],
  ["void loop() { level = analogRead(A1); if (level > 9) Serial.println(level); if (count++ < 5) store(); }", "error"],
  ["void loop() { float t = dht.read(); if (isnan(t) || count > 4) return; count++; store(); }", "error"],
  ["void loop() { store(); if (++count == 5)\n while (true) {} // hang\n}", "error hang"],
  ["void loop() { store(); if (++count == 5)\n while (!ready) {} // hang\n}", "error hang"],
  ["void loop() { store();\n while (!conn.connected()) delay(9); // hang\n}", "error hang"],
])("fails %s", async (code, expected) => {
  const result = await checkTrace(code);
  expect(result).toContain(expected);
  expect(result).not.toContain("give that");
});

it.each([
  "void loop() { if (digitalRead(2)) store(); }",
  "void loop() { level = analogRead(A1); if (level < 9) return; store(); }",
  "void loop() { if (digitalRead(2)) ready = true; if (ready) store(); }",
  "bool isPressed() { if (digitalRead(2)) return true; return false; } void loop() { if (isPressed()) store(); }",
  "void measure(int &out) { out = analogRead(A1); } void loop() { measure(level); switch (level) { case 1: store(); } }",
  "void onEdge() { ready = true; } void loop() { attachInterrupt(0, onEdge, RISING); if (ready) store(); }",
  "void loop() { sensor.readInto(&level); if (level) store(); }",
  'void loop() { char line[9]; strcpy(line, Serial.readString().c_str()); if (!strcmp(line, "go")) store(); }',
  "void loop() { store();\n while (true) if (Serial.available()) break; // hang\n}",
  "void loop() { store(); if (digitalRead(2))\n while (true) {} // hang\n}",
])("is unsure of %s, and suggests an input", async (code) => {
  expect(await checkTrace(code)).toMatch(/^warning stops-sending.* give that under Inputs\.$/);
});

it.each([
  ["sends once", COUNTED, { sentCount: 1 }, /^warning stops-sending/],
  ["sends once and halts", "void loop() { store();\n while (true) {} // hang\n}", { sentCount: 1 }, /^warning/],
  ["is asleep", COUNTED, { restartsMs: [5000] }, /^warning stops-sending/],
  ["may only pause", COUNTED, { endMs: DAY_MS / 2, shortening: {} }, /^warning .*work budget ran out/],
  ["is too busy to start", COUNTED, { sentCount: 0, endMs: 17_000, shortening: {} }, /^warning .*work budget ran out/],
  ["halts at its start", "void loop() {\n for (;;) {} // hang\n store(); }", { sentCount: 0 }, /^error hang/],
])("diagnoses a sketch that %s, without suggesting an input", async (_, code, traceFields, expected) => {
  const result = await checkTrace(code, traceFields);
  expect(result).toMatch(expected);
  expect(result).not.toContain("give that");
});

it("does not fail a halt for a device that the simulation may lack", async () => {
  const code = "void loop() { bool ok = display.begin(); if (!ok)\n for (;;) {} // hang\n store(); }";
  expect(await checkTrace(code, { sentCount: 0 })).toMatch(/^warning nothing-sent/);
});
