import { beforeAll, expect, it } from "vitest";
import type { AnalysisInput } from "../../extension/src/analysis/analysis";
import { analyze } from "../../extension/src/analysis/analyze";
import { measureSavings } from "../../extension/src/language-service/memory/measured-savings";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { applySourceEdits } from "../../extension/src/project/edits";
import { fixSources } from "../../extension/src/project/fix-sources";
import { createSavingMeter } from "../../extension/src/project/measure-saving";
import { UNO } from "../../extension/src/targets/boards";

beforeAll(async () => void (await loadAnalyzer()));

const SQL = '"DELETE FROM garden.readings"';
const SQL_BYTES = SQL.length - 1;

function createInput(globals: string, loop: string): AnalysisInput {
  const text = `#include <Ethernet.h>
#include <MySQL_Cursor.h>
EthernetClient client;
MySQL_Connection conn(&client);
MySQL_Cursor cursor(&conn);
${globals}
void loop() {
  if (!conn.connected() && !conn.connect(IPAddress(192, 0, 2, 10), 3306, "logger", "secret")) return;
  ${loop}
}`;
  return { sources: { main: "a.ino", files: [{ path: "a.ino", text }] }, board: UNO };
}

const listSavings = (input: AnalysisInput) => measureSavings(analyze, input, analyze(input), () => false);

it.each([
  ["one query", "", `cursor.execute(${SQL});`, SQL_BYTES],
  ["a query that is also printed", "", `Serial.println(${SQL}); cursor.execute(${SQL});`, 0],
  ["a query that is never used", `void unused() { cursor.execute(${SQL}); }`, "", 0],
  ["a query that is used twice", "", `cursor.execute(${SQL}); cursor.execute(${SQL});`, SQL_BYTES],
  ["an array that is longer than its query", `char sql[100] = ${SQL};`, "cursor.execute(sql);", 100],
])("moving %s to PROGMEM saves what the edited sketch shows", (_name, globals, loop, expectedBytes) => {
  const input = createInput(globals, loop);
  const measureSaving = createSavingMeter(analyze, input);
  const { analysis, applied } = fixSources(analyze, input);
  expect(applied.length).toBeGreaterThan(0);
  expect(measureSaving({ sources: analysis.model.sources })).toBe(expectedBytes);
  for (const { edits, savesBytes } of analyze(input).diagnostics.flatMap(({ rule, fixes }) =>
    rule === "query-in-ram" ? fixes : [],
  ))
    expect(savesBytes).toBe(measureSaving({ sources: applySourceEdits(input.sources, edits) }));
});

it("offers the bundled connector only with the bytes that installing it frees", async () => {
  const input = createInput("", `cursor.execute(${SQL});`);
  const findOffer = async (changes: Partial<AnalysisInput>) =>
    (await listSavings({ ...input, ...changes })).find(({ kind }) => kind === "install-connector")?.bytes;

  expect(await findOffer({})).toBe(analyze({ ...input, library: "bundled" }).budget.free - analyze(input).budget.free);
  // A setting or a PlatformIO dependency keeps the stock library in the build.
  expect(await findOffer({ library: "1.2" })).toBeUndefined();
  expect(await findOffer({ declaredDependencies: ["1.2"] })).toBeUndefined();
});
