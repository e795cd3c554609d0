import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { locateSketch } from "../../extension/src/project/locate-sketch";
import { loadProject } from "../../extension/src/project/project";
import { readSources } from "../../extension/src/project/read-sources";
import { type CompileRequest, compileSketch } from "../../extension/src/simulator/compile/compile";
import { getLineSpan } from "../../extension/src/simulator/compile/line-span";
import type { Toolchain } from "../../extension/src/simulator/compile/toolchain";
import { parseFirmware } from "../../extension/src/simulator/firmware";
import { createCompileRequest } from "../../extension/src/simulator/sketch-target";
import { getSpanText } from "../../extension/src/sketch/source";
import { type Files, writeFiles } from "../testbed/files";
import { runFirmware } from "../testbed/firmware";
import { shouldSkipSid } from "../testbed/sid";
import { findArduinoBuilder, setUpArduinoCli, TEST_LIBRARIES } from "../testbed/toolchain";

const prints = (expression: string) =>
  `void setup() { Serial.begin(9600); Serial.println(${expression}); }\nvoid loop() {}\n`;
const library = (directory: string, header: string) => ({
  [`${directory}/Greeting/Greeting.h`]: header,
  [`${directory}/Greeting/library.properties`]:
    "name=Greeting\nversion=1.0.0\nauthor=a\nmaintainer=a\nsentence=a\nparagraph=a\ncategory=Other\nurl=a\n",
});

for (const kind of ["arduino-builder", "arduino-cli"]) {
  describe.skipIf(kind === "arduino-cli" && shouldSkipSid(kind))(kind, () => {
    let root: string;
    let toolchain: Toolchain;

    beforeAll(async () => {
      root = mkdtempSync(join(tmpdir(), "arduino-mysql-"));
      toolchain = await (kind === "arduino-cli" ? setUpArduinoCli(root) : findArduinoBuilder());
      vi.stubEnv("XDG_CACHE_HOME", join(root, "cache"));
    });
    afterAll(() => {
      vi.unstubAllEnvs();
      rmSync(root, { recursive: true, force: true });
    });

    // Every sketch has the same directory, so that the core is compiled only a few times.
    async function writeSketch(files: Files) {
      const parent = join(root, "my skétches, old");
      rmSync(parent, { recursive: true, force: true });
      writeFiles(parent, { "first/.keep": "", "second/.keep": "", ...files });
      const location = await locateSketch(join(parent, "app"));
      if (!location) throw new Error("The test has no sketch.");
      return { parent, location };
    }

    async function compile(files: Files, changes: Partial<CompileRequest> = {}) {
      const { parent, location } = await writeSketch(files);
      const sources = { main: location.main, files: (await readSources(location)).files };
      const libraryDirectories = [join(parent, "first"), join(parent, "second"), TEST_LIBRARIES];
      const build = await compileSketch({
        toolchain,
        location,
        sources,
        libraryDirectories,
        fqbn: "arduino:avr:uno",
        ...changes,
      });
      const marked = build.messages.map((each) => getSpanText(sources, getLineSpan(sources, each, each.byteColumn)));
      return { ...build, marked };
    }

    async function runAndReadSerial(files: Files) {
      const { binary, output } = await compile(files);
      if (!binary) throw new Error(output);
      const firmware = parseFirmware(binary.elf);
      expect([binary.flashBytes, binary.staticBytes]).toEqual([firmware.flash.length, firmware.staticBytes]);
      return (await runFirmware({ chip: "atmega328p", firmware }, { seconds: 1 })).lines;
    }

    it("compiles a sketch in place, to firmware that runs and has the reported sizes", async () => {
      const lines = await runAndReadSerial({ "app/app.ino": prints("__FILE__") });
      expect(lines).toEqual([join(root, "my skétches, old", "app", "app.ino")]);
    });

    it("locates errors at their tokens, in tabs, headers and source files", async () => {
      const inTab = await compile({
        "app/app.ino": `#include "a.h"\n${prints("1")}`,
        "app/a.h": "\n\nint first = missing1;\n",
        "app/tab.ino": 'void f() {\r\n  Serial.print("héé secret"); missing2();\r\n}\r\n',
      });
      expect(inTab.binary).toBeUndefined();
      expect(inTab.messages).toMatchObject([
        { severity: "error", file: "a.h", line: 3 },
        { severity: "error", file: "tab.ino", line: 2, message: expect.stringContaining("missing2") },
      ]);
      expect(inTab.marked[0]).toBe("missing1");
      expect(inTab.output).not.toContain("secret");

      const inSource = await compile({ "app/app.ino": prints("1"), "app/src/b.cpp": "\nint second = missing3;\n" });
      expect(inSource.messages).toMatchObject([{ file: "src/b.cpp", line: 2 }]);
    });

    it("reports the linker's errors, and globals that do not fit", async () => {
      const undefinedCall = await compile({ "app/app.ino": `int absent();\n${prints("absent()")}` });
      expect(undefinedCall.messages[0]).toMatchObject({
        file: "app.ino",
        line: 2,
        message: expect.stringMatching(/^undefined/),
      });
      const tooBig = await compile({ "app/app.ino": `volatile char big[3000];\n${prints("big[9]")}` });
      expect(tooBig.messages).toMatchObject([{ message: expect.stringContaining("need more SRAM") }]);
    });

    it("compiles what the tools cannot read in place: UTF-16, CR, .INO and a renamed folder", async () => {
      const utf16 = Buffer.from(`\ufeff${prints("name()")}`.replaceAll("\n", "\r"), "utf16le");
      expect(
        await runAndReadSerial({ "app/Logger.INO": utf16, "app/b.pde": 'const char* name() { return "é"; }' }),
      ).toEqual(["é"]);
      const broken = await compile({ "app/Logger.INO": utf16, "app/b.pde": "\rint name() { return nope; }" });
      expect(broken.messages).toMatchObject([{ file: "b.pde", line: 2 }]);
    });

    it("compiles a PlatformIO project", async () => {
      const files = {
        "app/platformio.ini": "[env:uno]\nboard = uno\n",
        "app/include/config.h": "#define VALUE 42\n",
        "app/src/main.cpp": `#include <Arduino.h>\n#include "config.h"\n${prints("VALUE")}`,
      };
      expect(await runAndReadSerial(files)).toEqual(["42"]);
    });

    async function compileProject(files: Files) {
      const { location } = await writeSketch(files);
      const project = await loadProject(location, { libraryDirectories: [TEST_LIBRARIES] });
      const analysis = (await loadAnalyzer())(project.input);
      return compileSketch(createCompileRequest({ project, input: project.input, analysis }, toolchain));
    }

    it("gives a PlatformIO project its flags, include directories and libraries", async () => {
      const { binary, output } = await compileProject({
        "app/platformio.ini": `[env:uno]
board = uno
build_flags = -D COUNT=7 '-DTEXT="it is {a}, \\"b\\""' -DGONE -UGONE -DSERIAL_RX_BUFFER_SIZE=16
  -I "../shared headers" -Wl,-u,vfprintf -lprintf_flt
lib_deps = symlink://../local`,
        "shared headers/outer.h": "#pragma once\n#define OUTER 3\n",
        "local/src/local.h": "int local();\n",
        "local/src/local.c": "int fromC() { return COUNT; }\n",
        "local/src/local.cpp": 'extern "C" int fromC();\nint local() { return fromC() * COUNT; }\n',
        "app/.pio/libdeps/uno/Down Load/library.json": "{}",
        "app/.pio/libdeps/uno/Down Load/src/download.h": "#define DOWNLOAD 5\n",
        "app/include/config.h": "#pragma once\nconst int config = 2;\n",
        "app/src/net/link.cpp": "#include <config.h>\n",
        "app/src/main.cpp": `#include <Arduino.h>
#include "config.h"
#include <config.h>
#include <outer.h>
#include <local.h>
#include <download.h>
#ifdef GONE
#error
#endif
void setup() {
  char text[60];
  snprintf(text, sizeof text, "%s %d %d %d %d %.1f %d", TEXT, config, OUTER, local(), DOWNLOAD, 1.5, SERIAL_RX_BUFFER_SIZE);
  Serial.begin(9600);
  Serial.println(text);
}
void loop() {}`,
      });
      if (!binary) throw new Error(output);
      const run = await runFirmware({ chip: "atmega328p", firmware: parseFirmware(binary.elf) }, { seconds: 1 });
      expect(run.lines).toEqual(['it is {a}, "b" 2 3 49 5 1.5 16']);
    });

    it("keeps a flag's value out of its messages, and names what lib_deps has yet to download", async () => {
      const ini = '[env:uno]\nboard = uno\nbuild_flags = -DPASS="hunter2"\nlib_deps = someone/Greeting @ ^1';
      const main = (code: string) => ({
        "app/platformio.ini": ini,
        "app/src/main.cpp": `#include <Arduino.h>\n${code}`,
      });
      const unquoted = await compileProject(main(prints("PASS")));
      expect(unquoted.messages).toMatchObject([
        { file: "src/main.cpp", line: 2, message: expect.stringContaining("In a value from build_flags") },
      ]);
      expect(JSON.stringify(unquoted)).not.toContain("hunter2");
      const { messages } = await compileProject(main(`#include <Greeting.h>\n${prints("1")}`));
      expect(messages).toMatchObject([{ message: expect.stringMatching(/pio pkg install.*download Greeting\./) }]);
    });

    it("does not substitute another board for one that the core lacks", async () => {
      const build = compile({ "app/app.ino": prints("1") }, { fqbn: "arduino:avr:unoo" });
      await expect(build).rejects.toThrow("no board or menu choice as in arduino:avr:unoo");
    });

    it("names a library that is missing, at its #include", async () => {
      const { messages } = await compile({ "app/app.ino": `\n#include <Greeting.h>\n${prints("1")}` });
      expect(messages).toMatchObject([
        { file: "app.ino", line: 2, message: expect.stringMatching(/^Greeting.h was not found/) },
      ]);
    });

    it("prefers the earlier library directory, and puts a library's error at the #include", async () => {
      const files = { "app/app.ino": `\n#include <Greeting.h>\n${prints("N")}`, ...library("second", "#define N 2") };
      expect(await runAndReadSerial({ ...files, ...library("first", "#define N 1") })).toEqual(["1"]);
      const { messages } = await compile({ ...files, ...library("first", "#define N 1\nint x = y;") });
      expect(messages).toMatchObject([
        { file: "app.ino", line: 2, message: expect.stringMatching(/^In Greeting.h, line 2/) },
      ]);
    });

    it("falls back on the bundled connector", async () => {
      const build = await compile({
        "app/app.ino": `#include <MySQL_Connection.h>\n${prints("sizeof(MySQL_Connection)")}`,
      });
      expect(build).toMatchObject({ usedBundledConnector: true, messages: [], binary: { elf: expect.any(Buffer) } });
    });

    it("says how to get a core that is not installed", async () => {
      const build = compile({ "app/app.ino": prints("1") }, { fqbn: "esp32:esp32:esp32" });
      await expect(build).rejects.toThrow("core install esp32:esp32");
    });

    it("leaves no process behind when it is cancelled", async () => {
      const processes = () =>
        execFileSync("ps", ["-eww", "-o", "args"], { encoding: "utf8" })
          .split("\n")
          .filter((line) => line.includes(root));
      const cancel = new AbortController();
      // This header keeps the compiler waiting, so that the cancel comes in time however slow the computer is.
      const pipe = join(root, "endless.h");
      execFileSync("mkfifo", [pipe]);
      const build = compile({ "app/app.ino": `#include "${pipe}"\n${prints("1")}` }, { signal: cancel.signal });
      await expect.poll(() => processes().join(), { timeout: 60_000 }).toContain("cc1plus");
      cancel.abort();
      await expect(build).rejects.toThrow(/abort/);
      await expect.poll(processes, { timeout: 60_000 }).toEqual([]);
    });
  });
}
