// The JSON keys of each command are a released interface. A key may be added here, but never renamed or removed.

import { expect, it } from "vitest";
import { toCheckJson } from "../../extension/src/cli/json/check";
import { toDoctorJson } from "../../extension/src/cli/json/doctor";
import { toGenerateJson } from "../../extension/src/cli/json/generate";
import { toInstallConnectorJson } from "../../extension/src/cli/json/install-connector";
import { toQueryJson } from "../../extension/src/cli/json/query";
import { toRehearseJson } from "../../extension/src/cli/json/rehearse";
import { toCompileFailureJson, toRunJson } from "../../extension/src/cli/json/run";
import { toSchemaJson } from "../../extension/src/cli/json/schema";
import { loadSketch } from "../../extension/src/cli/load-sketch";
import { createTempDirectory } from "../testbed/files";
import { createCursorSketch, OVERFLOW } from "../testbed/sample-sketches";

/** The keys of `json` as printed, in order: `a b{c d}`. An array has the distinct key lists of its items, joined by `|`. */
function formatKeys(json: object): string {
  const formatValue = (value: unknown): string => {
    if (Array.isArray(value)) return [...new Set(value.map(formatValue))].join(" | ");
    if (typeof value !== "object" || value === null) return "";
    return Object.entries(value)
      .map(([key, child]) => (formatValue(child) ? `${key}{${formatValue(child)}}` : key))
      .join(" ");
  };
  return formatValue(JSON.parse(JSON.stringify(json)));
}

/** Adds a field to every object in `value`. It shows in the output if a serializer spreads or passes on that object. */
function addInternalFields(value) {
  if (Array.isArray(value)) return value.map(addInternalFields);
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value).map(([key, child]) => [key, addInternalFields(child)]);
  return { ...Object.fromEntries(entries), internalField: true };
}

function loadTestSketch() {
  const code = `${OVERFLOW}
  cursor.execute("SELECT missing FROM garden.log");
  cursor.execute(readQueryFromLibrary());`;
  const directory = createTempDirectory({
    "sketch.ino": createCursorSketch(code),
    "schema.sql": "CREATE TABLE garden.log (level INT);",
  });
  return loadSketch(directory, {}, { sketchbook: directory });
}

const LOCATION_KEYS = "file line column";
const DIAGNOSTIC_KEYS = `rule severity ${LOCATION_KEYS} message`;
const DIAGNOSTIC = { rule: "crash", severity: "error", file: "sketch.ino", line: 1, column: 1, message: "text" };
const LIBRARY = { id: "1.2", name: "name" };
const TRANSCRIPT = {
  serial: "text",
  exchanges: [
    { kind: "ok", affectedRows: 1, insertId: "1", warnings: 0 },
    { kind: "rows", columns: 1, rows: 1 },
    { kind: "error", errno: 1054, message: "text" },
    { kind: "closed" },
    { kind: "stopped" },
  ].map((answer, id) => ({ id, kind: "query", text: "SELECT 1", sentMs: 1, answeredMs: 2, answer })),
  notices: [{ kind: "reset", message: "text", ms: 1 }],
};
const EXCHANGE_KEYS = ["kind affectedRows insertId warnings", "kind columns rows", "kind errno message", "kind"]
  .map((answerKeys) => `id kind text sentMs answeredMs answer{${answerKeys}}`)
  .join(" | ");
const TRANSCRIPT_KEYS = `serial exchanges{${EXCHANGE_KEYS}} notices{kind message ms}`;

it("check", async () => {
  const json = toCheckJson(await loadTestSketch(), addInternalFields([{ rule: "rule", title: "title" }]));
  expect(formatKeys(json)).toBe(
    [
      "board{id name chip origin} library",
      `diagnostics{${DIAGNOSTIC_KEYS} | ${DIAGNOSTIC_KEYS} errno}`,
      `unchecked{${LOCATION_KEYS} reason} checkedQueries`,
      "memory{sram static heap stack free verdict items{owner label bytes unmeasured}",
      "countsRsaLogin freeWithoutRsaLogin assumptions notCounted}",
      `queries{${LOCATION_KEYS} sql variants minBytes maxBytes} fixed{rule title} notices`,
    ].join(" "),
  );
});

it("doctor", () => {
  const checks = [{ id: "login", status: "fail", message: "text", suggestions: [{ text: "text" }] }];
  expect(formatKeys(toDoctorJson(addInternalFields({ ok: false, checks, accountSql: "sql" })))).toBe(
    "ok checks{id status unknown message fix remedies{text code}} accountSql serverKey",
  );
});

it("query", async () => {
  const sketch = await loadTestSketch();
  const [query] = sketch.analysis.model.queries;
  const resultSet = { columns: [{ name: "level" }], rows: [[{ text: "1" }]] };
  const result = addInternalFields({
    sql: "SELECT 1",
    ok: true,
    executed: true,
    message: "text",
    status: "pass",
    isGuess: false,
    truncated: false,
    affectedRows: 0,
    sets: [resultSet, resultSet],
    costs: [],
    warnings: [{ code: 1, message: "text" }],
    notes: [{ status: "warn", text: "text" }],
    samples: [{ name: "variableName", value: "1" }],
    errorSpan: query.span,
  });
  const resultSetKeys = "columns rows rowBytes worstRowBytes";
  expect(formatKeys(toQueryJson(sketch, [{ query, result }]))).toBe(
    [
      `results{${LOCATION_KEYS} sql ok executed errno message ${resultSetKeys} moreResults{${resultSetKeys}}`,
      "committed status guessed truncated affectedRows warnings{code message} notes{status text} milliseconds",
      `values{variableName} errorAt{${LOCATION_KEYS}}}`,
    ].join(" "),
  );
});

it("rehearse, with and without --scenario", async () => {
  const sketch = await loadTestSketch();
  const report = addInternalFields({
    verdict: "fails",
    message: "text",
    library: LIBRARY,
    scenarios: [{ id: "good-day", status: "fails", message: "text", group: "group", title: "title" }],
    diagnostics: [{ rule: "sql-name", severity: "error", message: "text", errno: 1054, scenarios: ["good-day"] }],
    notes: [],
  });
  const expectedKeys = [
    "verdict message library{id name substitute}",
    "scenarios{id status message group title lost doubled maxLoopMs shortened seconds}",
    `diagnostics{${DIAGNOSTIC_KEYS} errno scenarios} notes`,
  ].join(" ");
  expect(formatKeys(toRehearseJson(sketch, report))).toBe(expectedKeys);
  expect(formatKeys(toRehearseJson(sketch, report, addInternalFields(TRANSCRIPT)))).toBe(
    `${expectedKeys} ${TRANSCRIPT_KEYS}`,
  );
});

it("run, with and without --sandbox, and after a compiler error", () => {
  const report = addInternalFields({
    runnable: { program: { engine: "avr" }, stubs: { names: [] } },
    sramBytes: 2048,
    library: LIBRARY,
    transcript: TRANSCRIPT,
    outcome: {
      stop: "time",
      ms: 1000,
      memory: { static: 1, heap: 1, stack: 1, free: 1 },
      leak: { bytesPerPass: 1, secondsLeft: 1 },
      resets: 0,
      traffic: {
        logins: { accepted: 1, refused: 0 },
        statements: { accepted: 1, refused: 0, unanswered: 0 },
        rowsWritten: 1,
      },
    },
    sandbox: {
      title: "MariaDB",
      problems: [],
      limits: [],
      tables: [{ database: "garden", name: "log", count: 1, columns: ["on"], bitColumns: ["on"], rows: [["1"]] }],
    },
    diagnostics: [DIAGNOSTIC],
  });
  const runKeys = [
    `${TRANSCRIPT_KEYS} stop seconds engine standIns library{id name substitute} flash`,
    "memory{sram static heap stack free isModel} leak{bytesPerPass secondsLeft} resets",
    "logins{accepted refused} statements{accepted refused unanswered} rowsWritten",
  ].join(" ");
  const sandboxKeys = "sandbox{server problems limits tables{database name count columns bitColumns rows}}";
  const diagnosticsKeys = `diagnostics{${DIAGNOSTIC_KEYS}}`;
  expect(formatKeys(toRunJson(report))).toBe(`${runKeys} ${sandboxKeys} ${diagnosticsKeys}`);
  expect(formatKeys(toRunJson({ ...report, sandbox: undefined }))).toBe(`${runKeys} ${diagnosticsKeys}`);
  expect(formatKeys(toCompileFailureJson(report.diagnostics))).toBe(diagnosticsKeys);
});

it("generate", () => {
  const report = addInternalFields({ directory: "logger", files: [], notes: [], steps: [] });
  expect(formatKeys(toGenerateJson(report))).toBe("folder files notes steps");
});

it("schema", () => {
  const snapshot = addInternalFields({ tables: [], procedures: [], notes: [] });
  expect(formatKeys(toSchemaJson("saved-schema.sql", snapshot))).toBe("file tables procedures notes");
});

it("install-connector", () => {
  const report = addInternalFields({
    plan: { destination: { directory: "library" }, conflicts: [{ path: "old", description: "text" }] },
    isInstalled: false,
    moves: [{ from: "old", to: "replaced" }],
    notices: [],
  });
  expect(formatKeys(toInstallConnectorJson(report))).toBe(
    "ok folder copied obstacles{path what} moved{from to} notices",
  );
});
