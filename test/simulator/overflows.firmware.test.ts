import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { getPackagePath } from "../../extension/src/project/package-root";
import { compileSketch } from "../../extension/src/simulator/compile/compile";
import { AvrSymbols } from "../../extension/src/simulator/diagnostics/avr-symbols";
import { diagnoseRun } from "../../extension/src/simulator/diagnostics/diagnose-run";
import { SourceLocator } from "../../extension/src/simulator/diagnostics/source-locator";
import { parseFirmware } from "../../extension/src/simulator/firmware";
import { VirtualBoard } from "../../extension/src/simulator/virtual-board";
import { getCacheDirectory } from "../testbed/cache";
import { findArduinoBuilder } from "../testbed/toolchain";

const SKETCH = readFileSync(getPackagePath("test/simulator/fixtures/overflows/overflows.ino"), "utf8");
const findLine = (mark) => SKETCH.split("\n").findIndex((line) => line.endsWith(`// ${mark}`)) + 1;

describe.each([
  { fqbn: "arduino:avr:uno", chip: "atmega328p" },
  { fqbn: "arduino:avr:mega:cpu=atmega2560", chip: "atmega2560" },
] as const)("buffer overflows on $fqbn", ({ fqbn, chip }) => {
  let runCase;

  beforeAll(async () => {
    const sources = { main: "overflows.ino", files: [{ path: "overflows.ino", text: SKETCH }] };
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
    runCase = async (name, length) => {
      const setup = {
        program: { engine: "avr", chip, firmware },
        seconds: 1,
        controls: { serial: `${name} ${length}\n` },
      };
      return diagnoseRun(await new VirtualBoard(setup, () => {}).run(), context);
    };
  });

  it.each([
    ["a", "buffer"],
    ["b", "buffer"],
    ["c", "buffer"],
    ["d", "buffer"],
    ["e", "buffer"],
    ["f", "buffer"],
    ["g", "buffer"],
    ["h", "buffer"],
    ["i", "globalBuffer"],
    ["j", "a buffer"],
  ])("case %s may fill %s, and is reported for one byte more", async (name, variable) => {
    expect(await runCase(name, 12)).toEqual([]);
    expect(await runCase(name, 13)).toMatchObject([
      {
        rule: "bad-access",
        location: { line: findLine(name) },
        message: expect.stringContaining(`past the 12 bytes of ${variable}`),
      },
    ]);
  });

  it.each([5, 12, 13, 30])("accepts adjacent variables and shared slots with a text of %i bytes", async (length) => {
    expect(await runCase("v", length)).toEqual([]);
  });
});
