// Each fault of `faults.ts` is a function of one sketch. That is compiled twice, as written and with each rule's fix or
// advice followed, and the serial port picks the function to run.

import { afterAll, beforeAll, expect, it } from "vitest";
import type { Diagnostic } from "../../../extension/src/base/diagnostic";
import { loadAnalyzer } from "../../../extension/src/project/analyzer";
import { applySourceEdits } from "../../../extension/src/project/edits";
import { buildFirmware, runFirmware, type TestFirmware } from "../../testbed/firmware";
import { startMariaDb } from "../../testbed/mariadb";
import { createAnalysisInput, PREAMBLES } from "../../testbed/sketches";
import { FAILING_SENSOR_STUBS, FAULTS, SCHEMA } from "./faults";

const faults = Object.entries(FAULTS);
const SKETCH = `#include "sensors.h"
${PREAMBLES["1.2"]}MySQL_Cursor cursor(&conn);
${faults.map(([, { globals = "", code }], n) => `${globals}\nvoid fault${n}() {\n${code}\n}\n`).join("")}
void setup() {
  Serial.begin(115200);
  while (!login());
}
void loop() {
  if (!conn.connected() && !login()) return;
  switch (Serial.read() - 'A') {
${faults.map((_, n) => `    case ${n}: fault${n}(); break;`).join("\n")}
  }
  Serial.println("done");
  delay(100);
}
`;
const DESCRIBE = `#include <stdio.h>
void describe(char *out, int room, float level) { snprintf(out, room, "INSERT INTO d.t (v) VALUES (%.1f)", level); }
`;

let server: Awaited<ReturnType<typeof startMariaDb>>;
let before: TestFirmware;
let after: TestFirmware;
let remaining: string[];

function getSuggestedEdits(diagnostics: readonly Diagnostic[], n: number) {
  const [name, { rule, advice, file = "sketch.ino" }] = faults[n];
  const endOf = (fault: number) => (fault < 0 ? 0 : SKETCH.indexOf("\n}\n", SKETCH.indexOf(`void fault${fault}()`)));
  const isOwn = ({ span }: Diagnostic) =>
    span.file === file && (file !== "sketch.ino" || (endOf(n - 1) < span.start && span.start < endOf(n)));
  const diagnostic = diagnostics.find((each) => each.rule === rule && isOwn(each));
  if (!diagnostic || !(advice ? diagnostic.message.includes(advice.says) : diagnostic.fixes[0]))
    throw new Error(`No remedy for ${name}: ${diagnostic?.message ?? "no finding"}`);
  if (!advice) return diagnostic.fixes[0].edits;
  return Object.entries(advice.change).map(([from, text]) => {
    const start = SKETCH.indexOf(from, endOf(n - 1));
    return { span: { file, start, end: start + from.length }, text };
  });
}

beforeAll(async () => {
  const starting = startMariaDb();
  const analyze = await loadAnalyzer();
  const input = createAnalysisInput(SKETCH, {
    board: "mega",
    library: "1.2",
    files: { "describe.cpp": DESCRIBE, "sensors.h": "" },
    schemaFiles: [{ path: "schema.sql", text: SCHEMA }],
  });
  const { diagnostics } = analyze(input);
  const edits = faults.flatMap((_, n) => getSuggestedEdits(diagnostics, n));
  const sources = applySourceEdits(input.sources, edits);
  remaining = analyze({ ...input, sources })
    .diagnostics.filter(({ rule, severity }) => severity !== "info" && faults.some(([, fault]) => fault.rule === rule))
    .map(({ message }) => message);

  const build = ({ files }: typeof sources) =>
    buildFirmware(
      {
        files: {
          ...Object.fromEntries(files.map(({ path, text }) => [path, text])),
          "sensors.h": FAILING_SENSOR_STUBS,
        },
      },
      { board: "mega" },
    );
  server = await starting;
  before = await build(input.sources);
  after = await build(sources);
  await server.query(`${SCHEMA} CREATE USER logger@'%' IDENTIFIED BY 's3cret'; GRANT ALL ON d.* TO logger@'%'`);
}, 180_000);
afterAll(() => server?.stop());

/** The rows that the function leaves, what the server refused, and whether the board got to the end. */
async function runFault(firmware: TestFirmware, n: number, seconds: number) {
  const { input = "", isServerSilent } = faults[n][1];
  await server.query("DELETE FROM d.t; DELETE FROM d.required");
  const run = await runFirmware(firmware, {
    server,
    seconds,
    until: "done",
    pins: { A0: 512 },
    serialInput: String.fromCharCode(65 + n) + input,
    onLine: (line, board) => isServerSilent && line === "asking" && board.control({ link: { delayMs: 600_000 } }),
  });
  const rows = await server.query(
    "SELECT CONCAT_WS('|', n, v, s) AS line FROM d.t UNION ALL SELECT v FROM d.required ORDER BY line",
  );
  return {
    seconds: run.ms / 1000,
    rows: rows.map(({ line }) => line),
    refused: run.statements.filter(({ answer }) => answer?.kind === "error").length,
    isDone: run.lines.includes("done"),
  };
}

it("leaves no warning of these rules once every fix and advice is followed", () => {
  expect(remaining).toEqual([]);
});

it.each(faults.map(([name, { rule, rows }], n) => ({ name, rule, rows, n })))("$rule: $name", async ({ rows, n }) => {
  const sound = { rows, refused: 0, isDone: true };
  const fixedResult = await runFault(after, n, 10);
  expect(fixedResult).toMatchObject(sound);
  // A board that hangs is costly to simulate, so it gets little more time than the fixed one took.
  if (!faults[n][1].isOfStockLibrary)
    expect(await runFault(before, n, fixedResult.seconds + 0.5)).not.toMatchObject(sound);
});
