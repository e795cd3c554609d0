import { readdirSync } from "node:fs";
import { afterAll, beforeAll, expect, it } from "vitest";
import { loadAnalyzer } from "../../../extension/src/project/analyzer";
import { applySourceEdits } from "../../../extension/src/project/edits";
import { RULES } from "../../../extension/src/rules/all-rules";
import { runSketch } from "../../testbed/firmware";
import { startMariaDb } from "../../testbed/mariadb";
import { createAnalysisInput, PREAMBLES } from "../../testbed/sketches";
import { ADVICE_CASES, type AdviceCase } from "./advice-cases";
import { BADGES_SCHEMA, SCHEMA_FILES } from "./readers";

let server: Awaited<ReturnType<typeof startMariaDb>>;
let output: Map<string, string>;
const diagnostics = new Map<AdviceCase, { before: string[]; after: string[] }>();

/** Applies the fix of the rule's diagnostic, or the edit that its message suggests. Returns the fixed `run()`. */
async function applyAdvice(adviceCase: AdviceCase) {
  const { rule, code, library = "1.2", advice, fix = 0 } = adviceCase;
  const analyze = await loadAnalyzer();
  const start = PREAMBLES[library === "1.0" ? "1.0" : "1.2"];
  const end = `\nvoid setup() {}\nvoid loop() { if (conn.${library === "1.0" ? "is_" : ""}connected() || login()) run(); }`;
  const input = (text: string) =>
    createAnalysisInput(start + text + end, { board: "mega", library, schemaFiles: SCHEMA_FILES });
  const rules = new Set(ADVICE_CASES.map((each) => each.rule));
  const found = (text: string) => analyze(input(text)).diagnostics.filter((diagnostic) => rules.has(diagnostic.rule));
  const before = found(code);
  const edited = applySourceEdits(input(code).sources, advice ? [] : (before[0]?.fixes[fix]?.edits ?? [])).files[0]
    .text;
  const fixedResult = advice ? code.replace(advice.replace, advice.by) : edited.slice(start.length, -end.length);
  diagnostics.set(adviceCase, {
    before: before.map((diagnostic) =>
      diagnostic.message.includes(advice?.says ?? "") ? diagnostic.rule : diagnostic.message,
    ),
    after: found(fixedResult).map(({ message }) => `${rule}: ${message}`),
  });
  return fixedResult;
}

// All go into one sketch, each in a namespace and on a connection of its own.
beforeAll(async () => {
  server = await startMariaDb();
  await server.query(`${BADGES_SCHEMA}
    INSERT INTO badges VALUES
      (40000, 'K7', 'Wilhelmina Featherstonehaugh', 3, NULL, 20.5, 'ON', '2024-05-06 07:08:09', 1, '7', NULL),
      (40001, 'B9', 'Журавль', 0, 5, 0.9, 'OFF', '2024-05-06 07:08:10', 0, '8', NULL);
    INSERT INTO presses VALUES (104250);
    CREATE PROCEDURE list() SELECT 7; CREATE USER logger@'%' IDENTIFIED BY 's3cret'; GRANT ALL ON d.* TO logger@'%'`);
  const parts: { name: string; code: string; adviceCase: AdviceCase }[] = [];
  for (const [itemIndex, adviceCase] of ADVICE_CASES.entries()) {
    parts.push({ name: `fixed${itemIndex}`, code: await applyAdvice(adviceCase), adviceCase });
    if (adviceCase.faultyOutput !== undefined)
      parts.push({ name: `faulty${itemIndex}`, code: adviceCase.code, adviceCase });
  }
  const header = parts.map(({ name, code, adviceCase }) => {
    const own = adviceCase.library === "1.0" ? "Connector &conn = old;" : "MySQL_Connection &conn = current;";
    return `namespace ${name} {\n${own}\n${code}\n}`;
  });
  const calls = parts.map(
    ({ name, adviceCase }) => `check(F("${name}"), ${name}::conn, ${name}::run, ${adviceCase.isLatin1 ?? false});`,
  );
  const sketch = `#include <Ethernet.h>
#include <MySQL_Cursor.h>
#include <mysql.h>
EthernetClient client;
MySQL_Connection current(&client);
Connector old;
IPAddress server(192, 0, 2, 10);
char user[] = "logger", password[] = "s3cret";
#include "remedies.h"
void setup() {
  byte mac[] = {2, 0, 0, 0, 0, 1};
  Serial.begin(115200);
  Ethernet.begin(mac);
  ${calls.join("\n  ")}
  Serial.println(F("done"));
}
void loop() {}`;
  header.push(`void check(const __FlashStringHelper *name, MySQL_Connection &conn, void (*run)(), bool isLatin1) {
  conn.set_log(nullptr);
  conn.set_charset(isLatin1 ? MYSQL_LATIN1 : MYSQL_UTF8MB4);
  conn.connect(server, 3306, user, password);
  Serial.print(name);
  Serial.print(':');
  run();
  Serial.println();
  conn.close();
}`);
  const files = { "sketch.ino": sketch, "remedies.h": header.join("\n") };
  const run = await runSketch({ files }, { server, board: "mega", seconds: 30, until: "done" });
  output = new Map(run.lines.map((line) => [line.split(":")[0], line.slice(line.indexOf(":") + 1)]));
});
afterAll(() => server?.stop());

it.for(ADVICE_CASES.map((adviceCase, itemIndex) => ({ adviceCase, itemIndex })))(
  "$adviceCase.rule: $adviceCase.name",
  ({ adviceCase, itemIndex }) => {
    expect(diagnostics.get(adviceCase)).toEqual({ before: [adviceCase.rule], after: [] });
    expect([output.get(`faulty${itemIndex}`), output.get(`fixed${itemIndex}`)]).toEqual([
      adviceCase.faultyOutput,
      adviceCase.fixedOutput,
    ]);
  },
);

it("covers every rule about results", () => {
  const files = readdirSync("extension/src/rules/results");
  const rules = RULES.map(({ id }) => id).filter((id) => files.includes(`${id}.ts`));
  expect([...new Set(ADVICE_CASES.map(({ rule }) => rule))].sort()).toEqual(rules.sort());
});
