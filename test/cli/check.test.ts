import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { runCli } from "../testbed/cli";
import { createTempDirectory } from "../testbed/files";
import { createCursorSketch, FLOAT_FORMAT, GREENHOUSE, GREENHOUSE_SQL, OVERFLOW } from "../testbed/sample-sketches";

const check = (cwd, ...args) => runCli(["check", ...args], { cwd });
const report = async (cwd, ...args) => JSON.parse((await check(cwd, ...args, "--json")).stdout);
const listRules = ({ diagnostics }) => diagnostics.map(({ rule }) => rule);

describe("check", () => {
  it("prints a diagnostic as compilers do, and fails on an error", async () => {
    const { status, stdout } = await check(createTempDirectory({ "s/s.ino": createCursorSketch(OVERFLOW) }), "s");
    expect(stdout).toMatch(/^s.s\.ino:17:\d+: error: .+ \[buffer-overflow\]$/m);
    expect(stdout).toContain("Uno (assumed)");
    expect(status).toBe(1);
  });

  it("finds one warning in the example, and passes it", async () => {
    const cwd = createTempDirectory({
      "g/g.ino": GREENHOUSE,
      "g/database.sql": GREENHOUSE_SQL,
      "book/libraries/d/MySQL_Direct.h": "",
    });
    const { status, stdout } = await runCli(["check", "g/g.ino", "--json"], {
      cwd,
      env: { ARDUINO_DIRECTORIES_USER: join(cwd, "book") },
    });
    const { diagnostics, memory, queries, library } = JSON.parse(stdout);
    expect(status).toBe(0);
    expect(library).toBe("bundled");
    expect(diagnostics).toMatchObject([{ rule: "buffer-overflow", severity: "warning", file: join("g", "g.ino") }]);
    expect(memory.static + memory.heap + memory.stack + memory.free).toBe(memory.sram);
    expect(queries[1]).toMatchObject({ sql: expect.stringMatching(/^SELECT sensor/), minBytes: 78, maxBytes: 78 });
  });

  it("takes the board from --board before the sketch's files", async () => {
    const cwd = createTempDirectory({
      "s/s.ino": createCursorSketch(FLOAT_FORMAT),
      "s/sketch.yaml": "default_fqbn: esp32:esp32:esp32",
    });
    expect(listRules(await report(cwd, "s"))).not.toContain("float-format");
    const mega = await report(cwd, "s", "--board", "megaatmega2560", "--sram", "9000");
    expect(listRules(mega)).toContain("float-format");
    expect(mega.memory.sram).toBe(9000);
  });

  it("sizes rows from --schema", async () => {
    const select = 'if (cursor.execute("SELECT body FROM garden.notes")) cursor.show_results();';
    const schema = Buffer.from("\ufeffCREATE TABLE garden.notes (body VARCHAR(3000));", "utf16le");
    const cwd = createTempDirectory({ "s/s.ino": createCursorSketch(select), "dump.sql": schema });
    expect(listRules(await report(cwd, "s"))).not.toContain("row-too-large");
    expect(listRules(await report(cwd, "s", "--schema", "dump.sql"))).toContain("row-too-large");
  });

  it.each([
    [[], "missing required argument"],
    [["gone"], "gone does not exist"],
    [["notes"], "is not part of a sketch"],
    [["s", "--board", "toaster"], "one of: uno"],
    [["s", "--library", "2.0"], "Allowed choices"],
    [["s", "--schema", "gone.sql"], "gone.sql does not exist"],
    [["huge"], "larger than the limit of 2 MB"],
    [["s", "--libraries", "nowhere"], "nowhere, which does not exist"],
    [["s", "--libraries", "\x1b[2J"], "names \\x1b[2J,"],
  ])("refuses %j with status 2", async (args, cause) => {
    const cwd = createTempDirectory({ "s/s.ino": "", "notes/a.txt": "", "huge/huge.ino": " ".repeat(2 ** 21 + 1) });
    expect(await check(cwd, ...args)).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(cause) });
  });
});

describe("a sketch as people save it", () => {
  const text = createCursorSketch(`${OVERFLOW}\n  cursor.execute("DELETE FROM garden.log WHERE value < 0");`);
  const windows1252 = (source) => Buffer.from(source.replace("“", "\x93").replace("”", "\x94"), "latin1");

  it.each([
    ["a byte-order mark and CRLF", (source) => Buffer.from(`\ufeff${source.replaceAll("\n", "\r\n")}`)],
    ["UTF-16 and CR", (source) => Buffer.from(`\ufeff${source.replaceAll("\n", "\r")}`, "utf16le")],
    ["Windows-1252", windows1252],
  ])("with %s gives the same report, and keeps its encoding through --fix", async (_, saved) => {
    const path = join("my café", "my café.INO");
    const [clean, other] = [createTempDirectory({ [path]: text }), createTempDirectory({ [path]: saved(text) })];
    expect(await report(other, path)).toEqual(await report(clean, path));
    const fixed = await report(other, path, "--fix");
    expect(fixed).toEqual(await report(clean, path, "--fix"));
    expect(fixed.fixed.map(({ rule }) => rule)).toEqual(expect.arrayContaining(["buffer-overflow", "query-in-ram"]));
    expect(listRules(await report(other, path))).not.toContain("buffer-overflow");
    expect(readFileSync(join(other, path))).toEqual(saved(readFileSync(join(clean, path), "utf8")));
  });
});
