import { describe, expect, it } from "vitest";
import { buildFirmware, runFirmware, runSketch } from "../testbed/firmware";

// With its own main() there is no core and no interrupt, so every byte can be counted by hand.
const KNOWN_USE = `
#include <stdlib.h>
volatile char globals[100];
void* volatile blocks[3];

// Takes 300 bytes of stack the way the compiler does, one half of the stack pointer at a time.
__attribute__((naked, noinline)) void deep() {
  asm volatile("in r30, 0x3d \\n in r31, 0x3e \\n subi r30, lo8(300) \\n sbci r31, hi8(300) \\n"
               "out 0x3e, r31 \\n out 0x3d, r30 \\n subi r30, lo8(-300) \\n sbci r31, hi8(-300) \\n"
               "out 0x3e, r31 \\n out 0x3d, r30 \\n ret");
}

__attribute__((OS_main)) int main() {
  globals[0] = 1;
  blocks[0] = malloc(50);
  blocks[1] = malloc(400);
  free(blocks[1]);
  blocks[2] = malloc(20);
  free(blocks[0]);
  deep();
  for (;;) {}
}`;

describe.each([
  { board: "uno", sram: 2048, returnAddress: 2 },
  { board: "nano", sram: 2048, returnAddress: 2 },
  { board: "mega", sram: 8192, returnAddress: 3 },
] as const)("on the $board", ({ board, sram, returnAddress }) => {
  it("measures globals, heap and stack to the byte", async () => {
    const run = await runSketch(KNOWN_USE, { board, seconds: 0.01 });
    // malloc() has 10 bytes of its own, and puts 2 before each block.
    const statics = 100 + 6 + 10;
    const stack = 2 * returnAddress + 300;
    // The heap had shrunk to two blocks by the time that the stack was deep; the peak came with little stack.
    expect(run.memory).toMatchObject({ static: statics, heap: 52 + 402, stack });
    expect(run.memory.free).toBeLessThan(sram - statics - 454);
    expect(run.memory.free).toBeGreaterThan(sram - statics - 454 - 16);
    expect(run.heapInUse).toBe(22);
  });

  it("measures the minimum free SRAM at a single instant", async () => {
    const run = await runSketch(KNOWN_USE.replace("malloc(400)", "malloc(200)"), { board, seconds: 0.01 });
    expect(run.memory.free).toBe(sram - 116 - (52 + 22) - (2 * returnAddress + 300));
  });
});

const HEAP_USERS = `
char mode;
void* volatile held;
String text;
int pass;

void setup() {
  Serial.begin(115200);
  held = malloc(33);
  while (!Serial.available()) {}
  mode = Serial.read();
}

void loop() {
  pass++;
  switch (mode) {
    case 'l': held = malloc(20); held = malloc(8); break;
    case 't': if (pass % 3 == 0) held = malloc(28); held = malloc(100); free(held); break;
    case 'p': { static unsigned long last; if (millis() - last >= 200) { last += 200; held = malloc(10); } return; }
    case 'f': held = malloc(50); free(held); break;
    case 'w': if (pass < 8) held = malloc(20); break;
    case 's': if (pass % 10 == 0) { text.~String(); new (&text) String(); } else text += "12345678"; break;
    case 'b': if (pass == 1) Serial.println(malloc(5000) ? "got it" : "too big"); break;
  }
  delay(1000);
}`;

describe.each(["uno", "mega"] as const)("leaks on the %s", (board) => {
  const run = async (mode: string, seconds: number, more = {}) =>
    runFirmware(await buildFirmware(`#include <new.h>\n${HEAP_USERS}`, { board }), {
      serialInput: mode,
      seconds,
      ...more,
    });

  it("reports the rate, and an accurate time until the freeze", async () => {
    const early = await run("l", 10.5);
    expect(early.stop).toBe("time");
    expect(early.leak?.bytesPerPass).toBe(22 + 10);
    expect(early.leak?.bytesPerSecond).toBeCloseTo(32, 1);

    const whole = await run("l", 1000);
    expect(whole).toMatchObject({ stop: "out-of-memory", fault: { cause: "heap-full" } });
    expect(Math.abs(whole.ms / 1000 - (10.5 + Number(early.leak?.secondsLeft)))).toBeLessThan(3);
  });

  it("averages a leak that comes every few passes", async () => {
    expect((await run("t", 30)).leak?.bytesPerPass).toBe(10);
  });

  it("counts only the passes that use the heap, in a loop that polls millis()", async () => {
    expect((await run("p", 2)).leak?.bytesPerPass).toBe(12);
  });

  it.each([
    ["frees what it takes", "f"],
    ["stops growing", "w"],
    ["grows and is given back, again and again", "s"],
  ])("finds no leak in a sketch that %s", async (_, mode) => {
    expect(await run(mode, 27.5)).toMatchObject({ stop: "time", leak: undefined });
  });

  it("lets a sketch continue after one request that is too big", async () => {
    const outcome = await run("b", 3);
    const expected = board === "uno" ? { lines: ["too big"], failedAllocations: 1 } : { lines: ["got it"] };
    expect(outcome).toMatchObject({ stop: "time", ...expected });
  });
});

it("finds the passes of a sketch that uses no serial port", async () => {
  const run = await runSketch("void* volatile p; void setup() {} void loop() { p = malloc(5); delay(100); }", {
    seconds: 2,
  });
  expect(run.leak?.bytesPerPass).toBe(7);
});
