import { join } from "node:path";
import { expect, it } from "vitest";
import { getLineSpan } from "../../extension/src/simulator/compile/line-span";
import { parseCompilerMessages, removeQuotedSource } from "../../extension/src/simulator/compile/messages";
import { findToolchain, listToolchainCandidates } from "../../extension/src/simulator/compile/toolchain";
import { getSpanText } from "../../extension/src/sketch/source";
import { createTempDirectory } from "../testbed/files";

const INSIDE_IDE = "arduino-ide/resources/app/lib/backend/resources/arduino-cli";
const linux = (home: string) => ({ platform: "linux" as const, home, env: { PATH: `${home}/bin` } });

it("prefers the setting, then PATH, then Arduino IDE 2, then arduino-builder", async () => {
  const files = ["bin/arduino-builder", INSIDE_IDE, "bin/arduino-cli", "mine/arduino-cli"];
  for (const [index, best] of files.entries()) {
    const home = createTempDirectory(Object.fromEntries(files.slice(0, index + 1).map((path) => [path, ""])));
    const found = await findToolchain(index === 3 ? join(home, "mine") : undefined, linux(home));
    expect(found).toEqual({ kind: index === 0 ? "arduino-builder" : "arduino-cli", program: join(home, best) });
  }
});

it("gives the IDE's arduino-cli the IDE's settings", async () => {
  const home = createTempDirectory({ [INSIDE_IDE]: "", ".arduinoIDE/arduino-cli.yaml": "" });
  for (const configured of [undefined, join(home, INSIDE_IDE)]) {
    expect((await findToolchain(configured, linux(home))).configFile).toBe(join(home, ".arduinoIDE/arduino-cli.yaml"));
  }
});

it("says how to get a compiler, and does not ignore a wrong setting", async () => {
  await expect(findToolchain(undefined, linux(createTempDirectory()))).rejects.toThrow("Install Arduino IDE 2");
  const home = createTempDirectory({ "bin/arduino-cli": "" });
  await expect(findToolchain("/nowhere/cli", linux(home))).rejects.toThrow("no arduino-cli at /nowhere/cli");
  expect((await findToolchain("arduino-cli", linux(home))).program).toBe(join(home, "bin/arduino-cli"));
});

it("lists the candidate paths on Windows, and skips relative entries of PATH", () => {
  const env = { PATH: ".;C:\\Tools", LOCALAPPDATA: "C:\\Users\\Zoë\\AppData\\Local" };
  const programs = listToolchainCandidates(
    { platform: "win32", home: "C:\\Users\\Zoë", env },
    "D:\\IDE\\Arduino IDE.exe",
  ).map(({ program }) => program);
  expect(programs.slice(0, 3)).toEqual([
    "C:\\Tools\\arduino-cli.exe",
    "D:\\IDE\\resources\\app\\lib\\backend\\resources\\arduino-cli.exe",
    "C:\\Users\\Zoë\\AppData\\Local\\Programs\\Arduino IDE\\resources\\app\\lib\\backend\\resources\\arduino-cli.exe",
  ]);
});

it("lists the candidate paths on macOS", () => {
  const running = "/Volumes/X/Arduino IDE.app/Contents/Frameworks/Helper.app/Contents/MacOS/Helper";
  const candidates = listToolchainCandidates({ platform: "darwin", home: "/Users/z", env: {} }, running);
  expect(candidates.slice(0, 2).map(({ program }) => program)).toEqual([
    "/Volumes/X/Arduino IDE.app/Contents/Resources/app/lib/backend/resources/arduino-cli",
    "/Applications/Arduino IDE.app/Contents/Resources/app/lib/backend/resources/arduino-cli",
  ]);
});

it("reads a newer compiler's messages with Windows paths, and drops the source that they quote", () => {
  const output = [
    "C:\\lib\\x.h:9:1: warning: unused",
    "C:\\My Sketch\\a.ino:4:7: error: expected ';'",
    '    4 | char pw[] = "hunter2"',
    "      |       ^~",
    "C:\\My Sketch\\a.ino:5:1: error: no matching function for call to 'f(\"hunter2\")'",
  ].join("\r\n");
  const findSketchFile = (path: string) => (path === "C:\\My Sketch\\a.ino" ? "a.ino" : undefined);
  expect(parseCompilerMessages(output, false, "arduino:avr:uno", findSketchFile)).toMatchObject([
    { file: "a.ino", line: 4, byteColumn: 7, message: "expected ';'" },
    { file: "a.ino", line: 5 },
  ]);
  expect(removeQuotedSource(output)).not.toContain("hunter2");
});

it("turns the compiler's byte columns into characters", () => {
  const sources = { main: "a.ino", files: [{ path: "a.ino", text: 'x\r  f("温度", wrong);  \r\n' }] };
  const marked = (line: number, column?: number) =>
    getSpanText(sources, getLineSpan(sources, { file: "a.ino", line }, column));
  expect([marked(2, 15), marked(2), marked(99, 99)]).toEqual(["wrong", 'f("温度", wrong);', ""]);
});
