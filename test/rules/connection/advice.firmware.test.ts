import { readdirSync } from "node:fs";
import { afterAll, beforeAll, expect, it } from "vitest";
import { loadAnalyzer } from "../../../extension/src/project/analyzer";
import { applySourceEdits } from "../../../extension/src/project/edits";
import { RULES } from "../../../extension/src/rules/all-rules";
import { collectSketchStatements, formatAccountScript } from "../../../extension/src/server/accounts/least-privilege";
import { buildFirmware, runFirmware, type TestFirmware } from "../../testbed/firmware";
import { startMariaDb } from "../../testbed/mariadb";
import { createAnalysisInput } from "../../testbed/sketches";
import { ACCEPTED, type AdviceCase, CASES, COMMON, countStoredRows, SCHEMA } from "./advice-cases";

const cases = Object.values(CASES);
const analyze = await loadAnalyzer();
let server: Awaited<ReturnType<typeof startMariaDb>>;
let firmware: TestFirmware;
/** The code of each sketch in the firmware. */
let variants: string[];
/** The SRAM bytes of those sketches' globals. */
let idleHeap: number;

function analyzeCode(code: string, library: AdviceCase["library"] | "bundled" = "bundled") {
  return analyze(
    createAnalysisInput(COMMON + code, { board: "mega", library, schemaFiles: [{ path: "d.sql", text: SCHEMA }] }),
  );
}

function getFaultyCode({ code }: AdviceCase) {
  return code.includes("void setup(") ? code : `void setup() { start(); }\n${code}`;
}

function getFixedCode(given: AdviceCase) {
  const { diagnostics, model } = analyzeCode(getFaultyCode(given), given.library);
  const diagnostic = diagnostics.find(({ rule }) => rule === given.rule);
  if (!diagnostic) throw new Error(`${given.rule} does not report ${given.code}`);
  const [says, from, to] = given.advice ?? [];
  if (says) expect(diagnostic.message).toContain(says);
  const [fix] = diagnostic.fixes;
  const code = says
    ? getFaultyCode(given).replace(from, to)
    : applySourceEdits(model.sources, fix.edits).files[0].text.slice(COMMON.length);
  return { code, library: !says && fix.action === "install-connector" ? undefined : given.library };
}

/** Many sketches in one firmware, since compiling takes longest. A0 picks one, and A1 its number of passes. */
function combineSketches(sketches: string[]) {
  const each = (name: string) => sketches.map((_, at) => `case ${at}: s${at}::${name}(); break;`).join("\n");
  const main = `#include "all.h"
void setup() {
  Serial.begin(1000000);
  switch (analogRead(A0)) { ${each("setup")} }
  for (int pass = analogRead(A1); pass > 0; pass--) switch (analogRead(A0)) { ${each("loop")} }
  Serial.println(F("done"));
}
void loop() {}`;
  const all = COMMON + sketches.map((code, at) => `namespace s${at} {\n${code}\n}\n`).join("");
  return { files: { "sketch.ino": main, "all.h": all } };
}

async function runsCorrectly(given: Partial<AdviceCase>, code: string) {
  const { passes = 1, startsOffline } = given;
  const run = await runFirmware(firmware, {
    server,
    aliases: [{ host: "192.0.2.10", port: 3306 }],
    seconds: 4,
    until: "done",
    pins: { A0: variants.indexOf(code), A1: passes },
    link: { connected: !startsOffline },
    onLine: (line, board) => line === "late" && board.control({ link: { connected: true } }),
  });
  return (
    run.lines.includes("done") &&
    (given.isHealthy?.({ ...run, heapInUse: run.heapInUse - idleHeap }) ?? countStoredRows(run) === passes)
  );
}

const isRunnable = ({ compilerError, skipsFaultyRun }: AdviceCase) => !compilerError && !skipsFaultyRun;

beforeAll(async () => {
  variants = [
    ...ACCEPTED,
    ...cases.filter(isRunnable).map(getFaultyCode),
    ...cases.map((given) => getFixedCode(given).code),
  ];
  [server, firmware] = await Promise.all([startMariaDb(), buildFirmware(combineSketches(variants), { board: "mega" })]);
  idleHeap = (await runFirmware(firmware, { until: "done", pins: { A0: 1023, A1: 0 } })).heapInUse;
  const least = formatAccountScript(
    "least",
    ["%"],
    collectSketchStatements(analyzeCode(getFaultyCode(CASES.root)).model.queries),
  );
  await server.query(`${SCHEMA} INSERT INTO d.many () VALUES (); INSERT INTO d.pair VALUES (1, 2);
    ALTER TABLE d.pair ADD newer INT DEFAULT 9 FIRST;
    CREATE USER logger@'%' IDENTIFIED BY 's3cret'; GRANT ALL ON d.* TO logger@'%';
    ${least.replaceAll("<password>", "'s3cret'")}`);
});
afterAll(() => server?.stop());

it.each(Object.entries(CASES))("fixes %s", async (_, given) => {
  const { code, library } = getFixedCode(given);
  const remaining = analyzeCode(code, library).diagnostics.filter(
    ({ rule, severity }) => rule === given.rule || severity !== "info",
  );
  expect(remaining.map(({ message }) => message)).toEqual([]);
  if (isRunnable(given)) expect(await runsCorrectly(given, getFaultyCode(given)), "before").toBe(false);
  expect(await runsCorrectly(given, code), "after").toBe(true);
});

it.each(ACCEPTED)("is right to accept sketch %#", async (code) => {
  expect(analyzeCode(code).diagnostics.filter(({ severity }) => severity !== "info")).toEqual([]);
  expect(await runsCorrectly({ passes: 6 }, code)).toBe(true);
});

it("is right that the compiler refuses a wrong call", async () => {
  const refused = cases.filter(({ compilerError }) => compilerError);
  const output = await buildFirmware(combineSketches(refused.map(getFaultyCode)), { board: "mega" }).catch(String);
  for (const { compilerError } of refused) expect(`${output}`.replace(/[‘’]/g, "'")).toContain(compilerError);
});

it("has a case for every rule on connections and memory", () => {
  const files = ["connection", "memory"].flatMap((part) => readdirSync(`extension/src/rules/${part}`));
  const ids = RULES.map(({ id }) => id).filter((id) => files.includes(`${id}.ts`));
  // What query-in-ram saves is the size of a whole firmware, which fixes.firmware.test.ts measures.
  // unidentified-server needs MySQL 9: generate/new-sketch.firmware.test.ts adds the suggested key and logs in with it.
  expect(ids.filter((id) => !cases.some(({ rule }) => rule === id))).toEqual(["query-in-ram", "unidentified-server"]);
});
