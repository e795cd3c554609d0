import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { createTempDirectory } from "../testbed/files";
import { createCursorSketch, FLOAT_FORMAT, OVERFLOW } from "../testbed/sample-sketches";
import { getCurrentWine } from "../testbed/wine/wine";

// These tests see the paths as the user does. The shared ones see them translated.
const wine = getCurrentWine();
const HOME = "C:\\users\\Zoé Müller";
const crlf = (text: string) => text.replaceAll("\n", "\r\n");
const env = { ARDUINO_DIRECTORIES_USER: `${HOME}\\no sketchbook` };

it("names a sketch on another drive by its whole path, and one below with backslashes", async () => {
  const cwd = createTempDirectory({ "ma serre/ma serre.ino": crlf(createCursorSketch(OVERFLOW)) });
  const sketch = `${HOME}\\Mes croquis é\\${basename(cwd)}\\ma serre`;
  const fromDriveZ = await wine.runCli(["check", sketch], { cwd: wine.root, env });
  expect(fromDriveZ.stdout).toContain(`${sketch}\\ma serre.ino:17:`);
  expect(fromDriveZ.status).toBe(1);
  // As PowerShell completes it.
  const below = await wine.runCli(["check", ".\\ma serre\\"], { cwd, env });
  expect(below.stdout).toMatch(/^ma serre\\ma serre\.ino:17:\d+: error: /m);
});

it("reads a sketch once when its path is typed in another letter case", async () => {
  const cwd = createTempDirectory({
    "Serre/Serre.ino": createCursorSketch(OVERFLOW),
    "Serre/aide.ino": "void help() {}\n",
  });
  const report = async (path: string) => {
    const { memory, diagnostics } = JSON.parse((await wine.runCli(["check", path, "--json"], { cwd, env })).stdout);
    return {
      memory,
      findings: diagnostics.map(({ file, line, rule }) => `${basename(file.replaceAll("\\", "/"))}:${line} ${rule}`),
    };
  };
  const expected = await report("Serre");
  expect(expected.findings).toContain("Serre.ino:17 buffer-overflow");
  expect(await report("serre\\SERRE.ino")).toEqual(expected);
  expect(await report("SERRE")).toEqual(expected);
});

it("reads a PlatformIO project saved with CRLF, and fixes a header in place", async () => {
  const cwd = createTempDirectory({
    "Arrosage é/platformio.ini": crlf("[env:mega]\nplatform = atmelavr\nboard = megaatmega2560\nframework = arduino\n"),
    "Arrosage é/src/main.cpp": crlf('#include "jardin été/logger.h"\n'),
    "Arrosage é/include/jardin été/logger.h": crlf(createCursorSketch(`{ ${OVERFLOW} }\n{ ${FLOAT_FORMAT} }`)),
  });
  const check = async (...args: string[]) =>
    JSON.parse((await wine.runCli(["check", "Arrosage é\\src\\main.cpp", "--json", ...args], { cwd, env })).stdout);
  const file = "Arrosage é\\include\\jardin été\\logger.h";
  const before = await check();
  expect(before.memory.sram).toBe(8192);
  expect(before.diagnostics).toContainEqual(expect.objectContaining({ file, rule: "buffer-overflow" }));
  const after = await check("--fix");
  expect(after.fixed).toContainEqual(expect.objectContaining({ rule: "buffer-overflow" }));
  expect(after.diagnostics.map(({ rule }) => rule)).not.toContain("buffer-overflow");
  const directory = join(cwd, "Arrosage é", "include", "jardin été");
  expect(readdirSync(directory)).toEqual(["logger.h"]);
  expect(readFileSync(join(directory, "logger.h"), "utf8")).not.toMatch(/[^\r]\n/);
});

it("installs into Documents\\Arduino, where a generated sketch then finds the library", async () => {
  const sketchbook = join(wine.home, "Documents", "Arduino");
  onTestFinished(() => rmSync(sketchbook, { recursive: true, force: true }));
  expect(await wine.runCli(["install-connector"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`${HOME}\\Documents\\Arduino\\libraries\\MySQL_Direct\n`),
  });
  const out = `${HOME}\\Documents\\Arduino\\Serre\\`;
  const generate = ["generate", "insert", "--table", "garden.readings", "--readings", "celsius", "--out", out];
  expect((await wine.runCli(generate)).status).toBe(0);
  expect(existsSync(join(sketchbook, "Serre", "Serre.ino"))).toBe(true);
  expect(JSON.parse((await wine.runCli(["check", out, "--json"])).stdout)).toMatchObject({
    library: "bundled",
    diagnostics: [],
  });
});
