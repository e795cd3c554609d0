import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { getPackagePath } from "../../extension/src/project/package-root";
import type { CompiledSketch } from "../../extension/src/simulator/build-for-board";
import { buildRunnable, runBuilt, runOnBoard } from "../testbed/wasm-sketch";

const directory = getPackagePath("test", "simulator", "fixtures", "core_rules");
const sourceLines = readFileSync(join(directory, "core_rules.ino"), "utf8").split("\n");
const builds = new Map<string, Promise<CompiledSketch>>();

async function runCase(board: string, serialInput: string) {
  if (!builds.has(board)) builds.set(board, buildRunnable({ directory }, { board }));
  return runBuilt(await builds.get(board), {
    serialInput,
    seconds: 15,
    until: "done",
    onLine: (line, running) => line === "attached" && running.control({ pins: { 4: 0 } }),
  });
}

it.each([
  ["nodemcu", "a", "attach", "crash", "Declare the handler as void IRAM_ATTR"],
  ["nodemcu", "b", "pin", "wrong-interrupt", "This pin has no interrupt"],
  ["nodemcu", "e", "connect", "crash", "a Ticker callback waited for the network"],
  ["nodemcu", "f", "sensor", "crash", "called yield() in DHT::readHumidity(), called from readSensor()"],
  ["nodemcu", "g", "connect", "crash", "an interrupt handler used the network"],
  ["nodemcu", "i", "wait", "crash", "ran until the watchdog reset the board"],
  ["nodemcu", "j", "index", "crash", "read as if it were in RAM"],
  ["nodemcu", "k", "memcpy", "crash", "read as if it were in RAM in memcpy()"],
  ["nodemcu", "m", "disconnect", "wifi-offline", "erased the network's name and password"],
  ["nodemcu", "n", "retry", "wifi-offline", "aborts each attempt to join"],
  ["nodemcu", "o", "sleep", "wifi-offline", "leaves the radio off"],
  ["esp32", "c", "connect", "crash", "before Wi-Fi was started, a socket was opened"],
  ["esp32", "d", "server", "crash", "before Wi-Fi was started, a socket was opened"],
  ["esp32", "g", "connect", "crash", "an interrupt handler used the network"],
  ["esp32", "i", "wait", "crash", "ran until the watchdog reset the board"],
  ["uno-r4-wifi", "g", "connect", "crash", "an interrupt handler used the network"],
  ["uno-r4-wifi", "h", "print", "crash", "an interrupt handler wrote to Serial"],
  ["uno-r4-wifi", "l", "long long", "format-mismatch", "lacks the length modifiers"],
  ["nano-33-iot", "i", "wait", "wrong-interrupt", "millis() does not advance there"],
])(
  "%s, case %s: reports the line '%s', and runs with the suggested fix",
  async (board, letter, comment, rule, text) => {
    const line = sourceLines.findIndex((source) => source.endsWith(`// ${comment}`)) + 1;
    expect((await runCase(board, letter)).diagnostics).toMatchObject([
      { rule, message: expect.stringContaining(text), location: { file: "core_rules.ino", line } },
    ]);
    const fixed = await runCase(board, letter.toUpperCase());
    expect([fixed.diagnostics, fixed.lines.at(-1)]).toEqual([[], "done"]);
  },
);

it.each([
  ["nodemcu", "cdhlp"],
  ["esp32", "abefhjklmn"],
  ["uno-r4-wifi", "aci"],
  ["nano-33-iot", "gh"],
])("%s allows the cases %s", async (board, letters) => {
  for (const letter of letters) {
    const { diagnostics, stop } = await runCase(board, letter);
    expect([letter, diagnostics, stop]).toEqual([letter, [], "time"]);
  }
});

it("rejoins after forceSleepWake(), and lets a scheduled Ticker callback yield", async () => {
  expect((await runCase("nodemcu", "p")).lines).toEqual(["done"]);
});

it("has a signed char only on the Renesas core", async () => {
  const runs = [await runCase("uno-r4-wifi", "q"), await runCase("nano-33-iot", "q")];
  expect(runs.map(({ lines }) => lines[0])).toEqual(["-56", "200"]);
});

it.each([
  ["bluepill", "", "[|7]", ["float-format"]],
  ["bluepill", 'asm(".global _printf_float");', "[1.50|7]", []],
  ["nano-33-iot", "", "[1.50|7]", ["float-format"]],
])("%s with '%s' formats a float as %s", async (board, statement, expected, rules) => {
  const sketch = `char text[20];
    void setup() { ${statement} Serial.begin(9600); sprintf(text, "[%.*f|%d]", 2, 1.5, 7); Serial.println(text); }
    void loop() {}`;
  const { lines, diagnostics } = await runOnBoard(sketch, { board, seconds: 1 });
  expect([lines, diagnostics.map(({ rule }) => rule)]).toEqual([[expected], rules]);
});
