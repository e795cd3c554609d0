import { expect, it } from "vitest";
import { SCENARIOS } from "../../extension/src/rehearsal/scenarios";
import { BASELINE_SCHEMA, BASELINE_SKETCH, editBaselineSketch } from "./baseline-sketch";
import { listFailures, runRehearsal } from "./run-rehearsal";

it.each(["esp32", "uno"])("a valid sketch works in every scenario on the %s", async (board) => {
  const told = [];
  const report = await runRehearsal(BASELINE_SKETCH, { board, onScenario: ({ id }) => told.push(id) });
  expect(listFailures(report)).toEqual([]);
  expect(report.verdict).toBe("works");
  expect(told).toEqual(SCENARIOS.map(({ id }) => id));
  expect(report.scenarios.filter(({ status }) => status !== "works")).toMatchObject([
    { id: "mysql-9-login", status: "skipped" },
  ]);
  expect(report.notes).toContainEqual(expect.stringContaining("default account of MySQL 8 or later"));
  expect(report.message).toContain("MySQL Direct was used instead of MySQL Connector/Arduino 1.2");

  // Each outage of 2.2 minutes begins half a minute after a reading, and so holds two.
  const { lost, doubled, plot } = report.scenarios.find(({ id }) => id === "server-restart");
  expect(plot.faults.length).toBeGreaterThan(1);
  expect({ lost, doubled }).toEqual({ lost: 2 * plot.faults.length, doubled: 0 });
  expect(plot.storedRows.at(-1).value).toBe(2 + 2 * plot.faults.length);
  expect(plot.freeMemory.length).toBeGreaterThan(10);
  expect(report.diagnostics).toMatchObject([
    { rule: "readings-lost", message: expect.stringContaining("MySQL_Queue") },
  ]);
});

it.each(["nodemcu", "uno"])("a scenario repeats exactly on the %s", async (board) => {
  const replay = async () => {
    const events = [];
    const report = await runRehearsal(BASELINE_SKETCH, {
      board,
      only: "cut-within-reply",
      onProgress: (each) => events.push(...each.events),
    });
    return { report, events };
  };
  const first = await replay();
  expect(first.events.filter(({ notice }) => notice?.kind === "scenario").length).toBeGreaterThan(3);
  expect(await replay()).toEqual(first);
});

it("counts a reading that a retry stores twice, and does not fail for it", async () => {
  const retrying = editBaselineSketch(
    ["if (!writer->execute(sql)) Serial.println", "while (!writer->execute(sql)) logIn(), delay(5000), Serial.println"],
    ["  readJob();\n", ""],
  );
  const {
    verdict,
    scenarios: [scenario],
  } = await runRehearsal(retrying, { only: "cut-after-request" });
  expect({ verdict, doubled: scenario.doubled }).toEqual({ verdict: "works", doubled: scenario.plot.faults.length });
});

it.each([
  [
    "backs off for half an hour",
    "esp32",
    "server-restart",
    [["!logIn()) return;", "!logIn()) return delay(1800000);"]],
  ],
  [
    "restarts by a jump to 0",
    "uno",
    "server-restart",
    [
      ["bool logIn", "void (*restart)() = 0;\nbool logIn"],
      ["!logIn()) return;", "!logIn()) restart();"],
    ],
  ],
  [
    "feeds a short watchdog while it waits",
    "uno",
    "good-day",
    [
      ["byte mac", "#include <avr/wdt.h>\nbyte mac"],
      ["  probe.begin();", "  wdt_enable(WDTO_2S);"],
      ["void loop() {", "void loop() {\n  wdt_reset();"],
    ],
  ],
  ["waits for a round millis()", "uno", "good-day", [["millis() - last < 60000", "millis() % 10000 != 0"]]],
  [
    "sends when a button is pressed",
    "nodemcu",
    "wifi-lost",
    [
      ["  probe.begin();", "  pinMode(5, INPUT_PULLUP);"],
      ["millis() - last < 60000) return;", "digitalRead(5)) return;\n  while (!digitalRead(5)) delay(10);"],
    ],
  ],
] as const)("a sketch that %s works", async (_, board, only, edits) => {
  const report = await runRehearsal(editBaselineSketch(...edits), { board, only });
  expect([report.verdict, ...listFailures(report)]).toEqual(["works"]);
});

const CLOCK = `static unsigned long tick, seconds;
  while (millis() - tick >= 1000) {
    tick += 1000;
    seconds = (seconds + 1) % 86400;
  }
  digitalWrite(5, seconds > 43200);`;

it.each([
  ["by sending", "esp32", editBaselineSketch(["last = millis();", "last += 60000;"])],
  ["in a loop", "uno", editBaselineSketch(["void loop() {", `void loop() {\n  ${CLOCK}`])],
])("does not report catching up %s as a failure at the wrap", async (_, board, sketch) => {
  const { scenarios } = await runRehearsal(sketch, { board, only: "millis-wrap" });
  expect(scenarios).toMatchObject([
    { status: "skipped", message: expect.stringContaining("makes up for each interval") },
  ]);
});

it("is unsure when a sketch for an Uno uses more of a library than its stub has", async () => {
  const report = await runRehearsal(editBaselineSketch(["  probe.begin();", "  probe.setAlarmHandler(nullptr);"]), {
    board: "uno",
  });
  expect(report).toMatchObject({
    verdict: "unsure",
    diagnostics: [{ message: expect.stringContaining("stub lacks it") }],
  });
});

const ONCE = ["void loop() {", "void loop() {}\nvoid once() {"] as const;
const IN_SETUP = [ONCE, ["  if (millis() - last < 60000) return;\n", ""], ["  probe.begin();", "  once();"]] as const;

it.each([
  ["the schema is missing", { "shed.ino": BASELINE_SKETCH }, "schema-missing", "Save Schema"],
  ["a library is missing", `#include <Weathervane.h>\n${BASELINE_SKETCH}`, "compiler", "install its library"],
  [
    "nothing is sent",
    editBaselineSketch(["  store();\n  readJob();\n", ""]),
    "nothing-sent",
    "logged in, but sent no query",
  ],
  [
    "the queries wait for a web request",
    editBaselineSketch(
      ["  store();\n  readJob();\n", ""],
      ["char sql[90];", "#include <WebServer.h>\nWebServer web(80);\nchar sql[90];"],
      ["  probe.begin();", '  web.on("/store", store);'],
    ),
    "nothing-sent",
    "No web request arrives",
  ],
  [
    "a query is never reached",
    editBaselineSketch(...IN_SETUP, ["  readJob();", "  if (analogRead(A0) == 7) readJob();"]),
    "never-reached",
    "--pin",
  ],
  [
    "the schema has no row for an UPDATE",
    {
      "shed.ino": editBaselineSketch(...IN_SETUP, [
        "  readJob();",
        '  MySQL_Cursor(&conn).execute("UPDATE boards SET seen = NOW() WHERE id = 1");',
      ]),
      "schema.sql": BASELINE_SCHEMA.replace(/INSERT.*/, ""),
    },
    "update-finds-nothing",
    "add its INSERT",
  ],
] as const)("is unsure when %s", async (_, sketch, rule, suggestion) => {
  const { verdict, diagnostics } = await runRehearsal(sketch);
  expect(verdict).toBe("unsure");
  expect(diagnostics[0]).toMatchObject({ rule, severity: "warning", message: expect.stringContaining(suggestion) });
});

it("reaches that query with the user's pin", async () => {
  const sketch = editBaselineSketch(...IN_SETUP, ["  readJob();", "  if (analogRead(A0) == 7) readJob();"]);
  const report = await runRehearsal(sketch, { userInputs: { pins: { 36: 7 } } });
  expect([report.verdict, ...listFailures(report)]).toEqual(["works"]);
});
