import { expect, it } from "vitest";
import { getRehearsalExitCode } from "../../extension/src/cli/rehearsal-exit-code";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { describeLoginFailure, getLoginSkipReason, getMysql8Note } from "../../extension/src/rehearsal/checks/login";
import { RULE_COVERAGE } from "../../extension/src/rehearsal/rule-coverage";
import { getStaticDiagnostics } from "../../extension/src/rehearsal/static-diagnostics";
import { createReport, createUnbuiltReport } from "../../extension/src/rehearsal/verdict";
import { RULES } from "../../extension/src/rules/all-rules";
import { getLibraryUse } from "../../extension/src/simulator/library-use";
import { NO_SECRETS } from "../../extension/src/sql/mask";
import { findBoard } from "../../extension/src/targets/find-board";
import { BASELINE_SCHEMA, BASELINE_SKETCH, editBaselineSketch } from "./baseline-sketch";

const analyze = await loadAnalyzer();

function analyzeSketch(text: string, serverVersion?: string) {
  const heading = serverVersion ? `-- Server version ${serverVersion}\n` : "";
  return analyze({
    sources: { main: "shed.ino", files: [{ path: "shed.ino", text }] },
    schemaFiles: [{ path: "schema.sql", text: heading + BASELINE_SCHEMA }],
    board: findBoard("esp32"),
  });
}

const createScenario = (status: string, fields = {}) => ({ id: "good-day", status, diagnostics: [], ...fields });

function createReportFor(text: string, scenarios = [createScenario("works")]) {
  const analysis = analyzeSketch(text);
  const library = getLibraryUse(analysis.model, true);
  return createReport({
    scenarios,
    library,
    notes: [],
    otherDiagnostics: [],
    staticDiagnostics: getStaticDiagnostics(analysis),
  });
}

it("classifies every rule, and no other", () => {
  expect(Object.keys(RULE_COVERAGE).sort()).toEqual(RULES.map(({ id }) => id).sort());
});

it.each([
  ["columns-not-read", "fails", [" || !cursor.get_columns()", ""]],
  ["loopback-server", "fails", ["192, 0, 2, 10", "127, 0, 0, 1"]],
  ["lost-fraction", "unsure", ["probe.getTempCByIndex(0);", "probe.getTempCByIndex(0) * (9 / 5);"]],
  ["unread-rows", "unsure", ["while (row_values* row", "if (row_values* row"]],
  ["root-user", "works", ['"logger"', '"root"']],
  ["cursor-leak", "works", ["  delete writer;\n", ""]],
] as const)("with %s and passing scenarios, the verdict is %s", (rule, verdict, edit) => {
  const sketch = editBaselineSketch(edit);
  expect(analyzeSketch(sketch).diagnostics.map((finding) => finding.rule)).toContain(rule);
  const report = createReportFor(sketch);
  expect(report.verdict).toBe(verdict);
  expect(report.diagnostics.some((finding) => finding.rule === rule && finding.isStatic)).toBe(verdict !== "works");
});

it("reports an error once when the server confirmed it", () => {
  const refusal = { rule: "statements-refused", severity: "error", errno: 1054, message: "" };
  const report = createReportFor(editBaselineSketch(["(celsius, light)", "(celsius, lihgt)"]), [
    createScenario("fails", { diagnostics: [refusal] }),
  ]);
  expect(report.diagnostics).toMatchObject([{ rule: "statements-refused" }]);
});

it("says that MySQL Direct was substituted, unless the sketch names it", () => {
  expect(createReportFor(BASELINE_SKETCH)).toMatchObject({
    verdict: "works",
    library: { id: "1.2", substitute: "MySQL Direct" },
    message: expect.stringMatching(/MySQL Direct was used instead of .* 1\.2\.0 crashes this board at login/),
  });
  expect(createReportFor(`#include <MySQL_Direct.h>\n${BASELINE_SKETCH}`).message).not.toContain("was used instead");
});

it.each([
  ["works", {}, 0, 0],
  ["works", { lost: 2 }, 0, 1],
  ["works", { lost: 0, doubled: 1 }, 0, 1],
  ["unsure", {}, 0, 1],
  ["fails", {}, 1, 1],
  ["skipped", {}, 2, 2],
])("a scenario that is %s with %j gives status %i, and %i when strict", (status, fields, ...expected) => {
  const report = createReportFor(BASELINE_SKETCH, [createScenario(status, fields)]);
  expect([false, true].map((isStrict) => getRehearsalExitCode(report, isStrict))).toEqual(expected);
});

it.each([
  [[undefined], false, "fails", 1],
  [[undefined, "model"], false, "fails", 1],
  [["model", undefined], false, "unsure", 2],
  [["missing-library"], false, "unsure", 2],
  [["missing-library"], true, "fails", 1],
])("compiler errors with the causes %j (static error: %s) give %s", (causes, hasStaticError, verdict, status) => {
  const messages = causes.map((externalCause) => ({ severity: "error", message: "", line: 1, externalCause }));
  const staticDiagnostics = hasStaticError ? [{ rule: "sql-syntax", severity: "error", message: "" }] : [];
  const report = createUnbuiltReport(messages, NO_SECRETS, { library: undefined, staticDiagnostics });
  expect([report.verdict, getRehearsalExitCode(report, false)]).toEqual([verdict, status]);
});

const DIRECT = `#include <MySQL_Direct.h>\n${BASELINE_SKETCH}`;
const NATIVE_ONLY = `#define MYSQL_DIRECT_NATIVE_ONLY\n${DIRECT}`;
const WITH_RETRIEVAL = DIRECT.replace("  probe.begin();", "  conn.allow_public_key_retrieval();");

it.each([
  ["a plain sketch", DIRECT, undefined, "noted"],
  ["a plain sketch", DIRECT, "10.11.6-MariaDB", "skipped"],
  ["a plain sketch", DIRECT, "5.7.44", "skipped"],
  ["a plain sketch", DIRECT, "8.0.36", "adds the server's RSA key"],
  ["a plain sketch", DIRECT, "8.4.0", "adds the server's RSA key"],
  ["a stock sketch", BASELINE_SKETCH, undefined, "noted"],
  ["a stock sketch", BASELINE_SKETCH, "8.0.36", "1.2 lacks caching_sha2_password"],
  ["a native-only sketch", NATIVE_ONLY, "8.4.0", "skipped"],
  ["a native-only sketch", NATIVE_ONLY, "9.1.0", "MYSQL_DIRECT_NATIVE_ONLY leaves"],
  ["a sketch that allows key retrieval", WITH_RETRIEVAL, "9.1.0", "needs SRAM"],
])("the MySQL 9 login of %s, case %#", (_, text, serverVersion, expected) => {
  const analysis = analyzeSketch(text, serverVersion);
  const sketch = { analysis, model: analysis.model, usesBundledLibrary: true };
  expect(getMysql8Note(sketch) !== undefined).toBe(expected === "noted");
  const isSkipped = getLoginSkipReason(sketch) !== undefined;
  expect(isSkipped).toBe(expected === "noted" || expected === "skipped");
  if (isSkipped) return;
  expect(describeLoginFailure({ sketch, trace: { notices: [] } }, undefined)).toMatchObject({
    severity: serverVersion.startsWith("8.0") ? "warning" : "error",
    suggestion: expect.stringContaining(expected),
  });
});
