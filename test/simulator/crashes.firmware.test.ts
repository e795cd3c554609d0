import { beforeAll, describe, expect, it } from "vitest";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { compileSketch } from "../../extension/src/simulator/compile/compile";
import { AvrSymbols } from "../../extension/src/simulator/diagnostics/avr-symbols";
import { diagnoseRun } from "../../extension/src/simulator/diagnostics/diagnose-run";
import { SourceLocator } from "../../extension/src/simulator/diagnostics/source-locator";
import { parseFirmware } from "../../extension/src/simulator/firmware";
import { VirtualBoard } from "../../extension/src/simulator/virtual-board";
import { getCacheDirectory } from "../testbed/cache";
import { findArduinoBuilder } from "../testbed/toolchain";

const SKETCH = `void* volatile held;
volatile int zero;
struct Reading { long values[10]; Reading() { values[0] = millis(); } };

int descend(int depth) {
  volatile char frame[40]; frame[0] = depth; return depth ? descend(depth + 1) + frame[0] : 0; // deep
}

void record() {
  held = new Reading(); // leak
  static void* volatile buffer;
  free(buffer);
  buffer = malloc(8);
}

__attribute__((noinline)) void format() {
  char text[8];
  sprintf(text, "%s %d", "a little too long", zero); // sprintf
  held = text; }  // overrun

#define ALONE __attribute__((noinline))
ALONE void report() { char room[60]; held = room; format(); zero++; }
ALONE void writeNull() { *(volatile char*)zero = 1; } // null
ALONE void writeWild() { *(volatile char*)(zero + 0x7000) = 1; } // wild
ALONE void callNull() { ((void (*)())zero)(); zero++; } // restart
ALONE void callWild() { ((void (*)())(zero + 0x3f00))(); zero++; } // jump
ALONE void useBig() { *(volatile char*)malloc(9000) = 1; } // big
ALONE void giveUp() { abort(); } // abort

void setup() {
  Serial.begin(115200);
  while (!Serial.available()) {}
}

void loop() {
  switch (Serial.peek()) {
    case 'd': zero = descend(1); break;
    case 'l': record(); break;
    case 'o': report(); break;
    case 'n': writeNull(); break;
    case 'w': writeWild(); break;
    case 'r': callNull(); break;
    case 'j': callWild(); break;
    case 'b': useBig(); break;
    case 'a': giveUp(); break;
    case 'i': TIMSK2 = 1; break;
    case 'e': exit(0);
  }
  delay(10000);
}`;

const findLine = (mark: string) => SKETCH.split("\n").findIndex((line) => line.endsWith(`// ${mark}`)) + 1;

describe.each([
  { fqbn: "arduino:avr:uno", chip: "atmega328p" },
  { fqbn: "arduino:avr:mega:cpu=atmega2560", chip: "atmega2560" },
] as const)("on $fqbn", ({ fqbn, chip }) => {
  let runCase;

  beforeAll(async () => {
    const sources = { main: "ends.ino", files: [{ path: "ends.ino", text: SKETCH }] };
    const location = {
      kind: "loose",
      directory: getCacheDirectory("no-sketch"),
      main: sources.main,
      foreign: [],
    } as const;
    const toolchain = await findArduinoBuilder();
    const { binary, output } = await compileSketch({ toolchain, location, sources, fqbn, libraryDirectories: [] });
    if (!binary) throw new Error(output);
    const firmware = parseFirmware(binary.elf);
    const { model } = (await loadAnalyzer())({ sources });
    const locator = new SourceLocator(new AvrSymbols(binary, firmware), model);
    const context = { model, locator, server: undefined, hasEnded: true };
    runCase = async (serial: string, seconds = 5) => {
      const outcome = await new VirtualBoard(
        { program: { engine: "avr", chip, firmware }, seconds, controls: { serial } },
        () => {},
      ).run();
      return { stop: outcome.stop, diagnostics: await diagnoseRun(outcome, context) };
    };
  });

  it("stops when the stack meets the globals, and names the function", async () => {
    const { stop, diagnostics } = await runCase("d");
    expect(stop).toBe("out-of-memory");
    expect(diagnostics[0].message).toMatch(
      /^The board ran out of memory after .*: the stack ran into .* in descend\(\)\./,
    );
  });

  it("reports a leak with its rate, its line and the time that is left", async () => {
    const { stop, diagnostics } = await runCase("l", 100);
    expect(stop).toBe("time");
    expect(diagnostics).toMatchObject([{ rule: "leak", location: { file: "ends.ino", line: findLine("leak") } }]);
    const minutes = chip === "atmega328p" ? "5\\.\\d" : "30";
    expect(diagnostics[0].message).toMatch(
      new RegExp(`42 bytes per pass .* in record\\(\\)\\. .* about ${minutes} minutes`),
    );
  });

  it("stops when the leak has filled the heap", async () => {
    const { stop, diagnostics } = await runCase("l", 3600);
    expect(stop).toBe("out-of-memory");
    expect(diagnostics.map(({ rule }) => rule)).toEqual(["out-of-memory", "leak"]);
    expect(diagnostics[0].message).toContain("in record(). There was no room for 40 more bytes.");
  });

  it("reports the use of a failed allocation as out of memory", async () => {
    const { stop, diagnostics } = await runCase("b");
    expect(stop).toBe("out-of-memory");
    expect(diagnostics).toMatchObject([
      { location: { line: findLine("big") }, message: expect.stringContaining("9,000") },
    ]);
  });

  it("reports an overwritten return address, and the write that caused it", async () => {
    expect(await runCase("o")).toMatchObject({
      stop: "crash",
      diagnostics: [
        {
          location: { line: findLine("overrun") },
          message: expect.stringContaining("over the return address in format()"),
        },
        { location: { line: findLine("sprintf") }, message: expect.stringContaining("past the 8 bytes of text") },
      ],
    });
  });

  it.each([
    ["n", "null", "NULL pointer in writeNull()"],
    ["w", "wild", "outside the board's SRAM in writeWild()"],
    ["r", "restart", "restarts the sketch, in callNull()"],
    ["j", "jump", "no code in callWild()"],
    ["a", "abort", "in abort(), called from giveUp()"],
  ])("reports a crash: %s %s", async (mode, mark, text) => {
    const { stop, diagnostics } = await runCase(mode);
    expect(stop).toBe("crash");
    expect(diagnostics).toMatchObject([{ location: { line: findLine(mark) }, message: expect.stringContaining(text) }]);
  });

  it("reports an interrupt that has no handler", async () => {
    expect(await runCase("i")).toMatchObject({
      stop: "crash",
      diagnostics: [{ message: expect.stringContaining("no handler") }],
    });
  });

  it("reports nothing for a sketch that exits", async () => {
    expect(await runCase("e", 86_400)).toEqual({ stop: "time", diagnostics: [] });
  });
});
