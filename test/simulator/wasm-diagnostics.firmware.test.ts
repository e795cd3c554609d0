import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { getPackagePath } from "../../extension/src/project/package-root";
import { BoardThread } from "../../extension/src/simulator/board-thread";
import type { CompiledSketch } from "../../extension/src/simulator/build-for-board";
import { buildRunnable, runBuilt } from "../testbed/wasm-sketch";

const directory = getPackagePath("test", "simulator", "fixtures", "faults");
const lines = readFileSync(join(directory, "faults.ino"), "utf8").split("\n");
let nodemcu: CompiledSketch;
let esp32: CompiledSketch;

beforeAll(async () => {
  nodemcu = await buildRunnable({ directory }, { board: "nodemcu" });
  esp32 = await buildRunnable({ directory }, { board: "esp32" });
});

it.each([
  ["a", "null read", "crash", "read through a NULL pointer in loop()"],
  ["b", "null write", "crash", "wrote through a NULL pointer in loop()"],
  ["c", "overrun", "crash", "outside a variable or a block of the heap in sprintf(), called from fill()"],
  ["d", "overrun", "crash", "in sprintf(), called from fill()"],
  ["e", "overrun", "crash", "in sprintf(), called from fill()"],
  ["f", "index", "bad-access", "An index was outside its array in loop()"],
  ["g", "no return", "crash", "ended without one in sign()"],
  ["h", "big frame", "out-of-memory", "the stack overflowed in big()"],
  ["i", "recursion", "out-of-memory", "the stack overflowed in deep()"],
  ["j", "new", "out-of-memory", "in loop(). There was no room for 400,000 more bytes"],
  ["k", "malloc", "failed-allocation", "requests in loop(), and the sketch continued"],
  ["l", "leak", "leak", "leaks 104 bytes per pass of loop(), allocated in loop(). At this rate"],
  ["m", "spin", "reset", "The watchdog reset the board 1 time in loop()"],
  ["n", "freed", "crash", "memory that had been freed in loop()"],
  ["o", "twice", "crash", "freed a block twice"],
  ["p", "divide", "crash", "divided by zero in loop()"],
  ["q", "callback", "crash", "a function that does not exist in loop()"],
  ["r", "cursor", "crash", "NULL pointer in MySQL_Cursor::execute(), called from loop()"],
  ["s", "growing", "leak", "leaks 48 bytes per pass"],
  ["t", "atol", "crash", "NULL pointer in atol(), called from loop()"],
])("%s: names the line of the fault '%s'", async (serialInput, comment, rule, text) => {
  const { diagnostics } = await runBuilt(nodemcu, { serialInput, seconds: 12 });
  const line = lines.findIndex((source) => source.endsWith(`// ${comment}`)) + 1;
  expect(diagnostics).toMatchObject([
    { rule, message: expect.stringContaining(text), location: { file: "faults.ino", line } },
  ]);
});

it("reports nothing for a valid loop, and gives the heap the chip's size", async () => {
  const [small, large] = [await runBuilt(nodemcu, { seconds: 60 }), await runBuilt(esp32, { seconds: 60 })];
  expect([small.diagnostics, large.diagnostics, small.lines.length]).toEqual([[], [], 60]);
  expect(small.memory.static).toBeGreaterThan(60);
  expect(small.memory.free).toBe(50 * 1024 - small.memory.static - small.memory.heap);
  expect(large.memory.free).toBeGreaterThan(230_000);
});

it("runs out of memory when the leak's rate says so", async () => {
  const { leak } = await runBuilt(nodemcu, { serialInput: "l", seconds: 20 });
  const { stop, ms } = await runBuilt(nodemcu, { serialInput: "l", seconds: 1000 });
  expect(stop).toBe("out-of-memory");
  expect(Math.abs(ms / 1000 - 20 - leak.secondsLeft)).toBeLessThan(3);
});

it("gives an ESP32 the larger stack, and no watchdog on loop()", async () => {
  for (const serialInput of "hm") expect((await runBuilt(esp32, { serialInput })).diagnostics).toEqual([]);
});

it("stops an endless loop", async () => {
  let running: () => void;
  const isRunning = new Promise<void>((resolve) => {
    running = resolve;
  });
  const stops: string[] = [];
  const thread = new BoardThread({ program: esp32.program, controls: { serial: "u" } }, ({ outcome }) => {
    stops.push(outcome.stop);
    if (outcome.ms > 100) running();
  });
  await isRunning;
  const before = stops.length;
  await thread.stop();
  // A thread that had to be terminated sends no last status.
  expect(stops.slice(before).at(-1)).toBe("time");
});
