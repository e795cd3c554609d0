import { beforeAll, describe, expect, it } from "vitest";
import { getPackagePath } from "../../extension/src/project/package-root";
import type { CompiledSketch } from "../../extension/src/simulator/build-for-board";
import { createTempDirectory } from "../testbed/files";
import { buildOnBoard, buildRunnable, runBuilt, runOnBoard } from "../testbed/wasm-sketch";

describe.each(["nodemcu", "esp32"])("the core of the %s", (board) => {
  const isEsp32 = board === "esp32";
  let built: CompiledSketch;
  beforeAll(async () => {
    built = await buildRunnable({ directory: getPackagePath("test", "simulator", "fixtures", "habits") }, { board });
  });

  it("takes time to join, and rejoins after a Wi-Fi outage", async () => {
    const { lines, notices } = await runBuilt(built, {
      serialInput: "j",
      onLine: (line, running) => running.control({ link: { connected: !line.includes("198.") } }),
    });
    expect(lines).toEqual(["0", "0", "2 198.51.100.2", "lost", "back"]);
    expect(notices).toMatchObject([{ message: expect.stringContaining("wait until WiFi.status() is WL_CONNECTED") }]);
  });

  it("joins in a busy loop only where the system runs beside the sketch", async () => {
    const { lines, resets } = await runBuilt(built, { serialInput: "b" });
    expect([lines, resets]).toEqual(isEsp32 ? [["joined"], 0] : [[], 3]);
  });

  it("keeps over deep sleep what was committed, and no more", async () => {
    const { lines } = await runBuilt(built, { serialInput: "s", seconds: 130 });
    expect(lines).toEqual([1, 2, 3].map((boot) => `1 ${isEsp32 ? boot : 1} ${boot} 255 ${"x".repeat(boot)} 0`));
  });

  it("knows the time once it has asked for it", async () => {
    const { lines } = await runBuilt(built, { serialInput: "t", epochMs: Date.UTC(2031, 4, 6, 7, 8) });
    expect(lines).toEqual(["0", "2031-05-06 08:08", "9"]);
  });

  it("runs tickers and interrupts", async () => {
    const pins = { 4: 0, [isEsp32 ? 36 : "A0"]: 700 };
    const { lines } = await runBuilt(built, { serialInput: "i", onLine: (_, running) => running.control({ pins }) });
    expect(lines).toEqual(["10", "110 700"]);
  });

  it("reaches no file and no other server, and has the chip's sizes", async () => {
    const { lines, notices } = await runBuilt(built, { serialInput: "f" });
    expect(lines).toEqual(["0 0", "0", "4 4 4 200"]);
    expect(notices.map(({ message }) => message.split(". ")[0])).toEqual([
      "Refused a connection to 127.0.0.1:80",
      "Refused a connection to example.com:3307",
    ]);
  });

  if (!isEsp32) return;
  it("resets by the task watchdog, and says that it runs no other task", async () => {
    const { resets, notices } = await runBuilt(built, { serialInput: "w", seconds: 4 });
    expect([resets, notices[0].message]).toEqual([1, expect.stringContaining("FreeRTOS task")]);
  });
});

it("compiles tabs, prototypes, src/, C, an installed library and the C++ library", async () => {
  const libraries = createTempDirectory({
    "Twice/src/Twice.h": '#include "deep/../half.h"\nint twice(int value);\n',
    "Twice/src/half.h": "#define HALF 1\n",
    "Twice/src/Twice.cpp": "#include <Twice.h>\nint twice(int value) { return 2 * HALF * value; }\n",
    "Unused/Unused.h": "",
    "Unused/Unused.cpp": "#error This is not to be compiled.\n",
  });
  const files = {
    "sketch.ino": `#include <Twice.h>\r
#ifdef NEVER\r\n#include <Unused.h>\r\n#endif\r
#include "SRC\\Sum.h"\r
void (*finish)() = bye;\r
struct Point { int x; };\r
#define SHOW(n) show(Point{n})\r
void setup() { Serial.begin(9600); std::vector<int> all{3, 4}; SHOW(twice(sum(all[0], all[1]))); finish(); }\r
void loop() {}\r\n`,
    "b.ino": 'void show(Point point /* in, = */) { printf("%d\\n", point.x); }\nvoid bye() { Serial.println("bye"); }',
    "src/sum.h": 'extern "C" int sum(int a, int b);\n',
    "src/sum.c": "#include <Arduino.h>\nint sum(int a, int b) { return a + b; }\n",
  };
  expect((await runOnBoard({ files }, { board: "esp32", libraries: [libraries] })).lines).toEqual(["14", "bye"]);
});

it("prefers the connector that is installed", async () => {
  const libraries = [createTempDirectory({ "Theirs/MySQL_Connection.h": '#define WHOSE "theirs"\n' })];
  const sketch = "#include <MySQL_Connection.h>\nvoid setup() { puts(WHOSE); }\nvoid loop() {}";
  const build = await buildOnBoard(sketch, { board: "esp32", libraries });
  expect([build.usedBundledConnector, (await runBuilt(build.runnable)).lines]).toEqual([false, ["theirs"]]);
});

it.each([
  ["#include <Rare.h>\nRare rare;\nOther other;", 2, /^Rare\.h was not found: .* no stub for it\./],
  ["#include <ESP8266WiFi.h>", 2, /^ESP8266WiFi\.h is for an ESP8266, but this sketch's board is the ESP32/],
  ["#include <Registers.h>", 2, /^The library Registers does not compile for the virtual board/],
  ['\nint pin = "tulip-42";', 3, /^cannot initialize a variable/],
  ["void gone();\nint call = (gone(), 1);", 1, /^gone\(\) is used, but is defined nowhere/],
])("gives one message for %j", async (code, line, words) => {
  const libraries = [createTempDirectory({ "Registers/Registers.h": "int a = GPIO_A;\nint b = GPIO_B;\n" })];
  const build = await buildOnBoard(`\n${code}\nvoid setup() {}\nvoid loop() {}`, { board: "esp32", libraries });
  expect(build).toMatchObject({ runnable: undefined, messages: [{ line, message: expect.stringMatching(words) }] });
  expect(build.output).not.toContain("tulip");
});
