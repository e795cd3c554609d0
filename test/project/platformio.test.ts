import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { locateSketch } from "../../extension/src/project/locate-sketch";
import { readEnvironment } from "../../extension/src/project/platformio/platformio";
import { loadProject, type ProjectOptions } from "../../extension/src/project/project";
import { createCompileRequest } from "../../extension/src/simulator/sketch-target";
import { getSpanText } from "../../extension/src/sketch/source";
import { createTempDirectory, type Files } from "../testbed/files";

/** Tests write `#{…}`, which no linter takes for a template's placeholder. */
const toIniText = (text: string) => text.replaceAll("#{", "$" + "{");

async function readIniEnvironment(text: string, files: Record<string, string> = {}, env = {}) {
  const root = createTempDirectory({ "platformio.ini": toIniText(text), ...files });
  const environment = await readEnvironment(root, [], { platform: "linux", home: join(root, "home"), env });
  const defines = environment.flags.defines
    .slice(1)
    .map(({ name, value, isKnown }) => [name, isKnown ? value : undefined]);
  return { ...environment, defines: Object.fromEntries(defines) };
}

describe("build_flags", () => {
  it.each([
    ["-DA -D B=2\n  -D C= ; -DD\n\n  # -DE\n  -DF=a;b", { A: "1", B: "2", C: "", F: "a;b" }],
    [
      String.raw`-DA=\"a\" '-DB="b c"' -DC='"c"' -DD="\"d\"" -DE="e"`,
      { A: '"a"', B: '"b c"', C: '"c"', D: '"d"', E: "e" },
    ],
    ["-DA=100%% -DB=$$5 '-DTWICE(x)=(2*x)'", { A: "100%", B: "$5", "TWICE(x)": "(2*x)" }],
    ["-DA=$PIOENV -DB=#{this.__env__} -DC=#{this.board} -DD=#{BOARD}", { A: "a", B: "a", C: "uno", D: "uno" }],
    ["-DA -DB=2 -DBB\nbuild_unflags = -DB -DA\nsrc_build_flags = -DC", { BB: "1", C: "1" }],
  ])("reads %j", async (flags, defines) => {
    const environment = await readIniEnvironment(`[env:a]\nboard = uno\nbuild_flags = ${flags}`);
    expect([environment.defines, environment.notices]).toEqual([defines, []]);
  });

  it("follows [env], extends, references, extra_configs and the environment", async () => {
    const { defines, board } = await readIniEnvironment(
      `[platformio]
extra_configs = conf/**/*.ini
  absent.ini
[env]
board = uno
build_flags = -DALL
[one]
board = nano_every
[two]
board = due
[secrets]
user = nobody
[env:a]
extends = one, two
build_flags = #{env.build_flags} -DUSER=#{secrets.user} -DHOST=#{sysenv.DB_HOST}`,
      { "conf/site/secrets.ini": "[secrets]\nuser = logger" },
      { DB_HOST: "db", PLATFORMIO_BUILD_FLAGS: "-DOUTER" },
    );
    expect([board, defines]).toEqual(["due", { ALL: "1", USER: "logger", HOST: "db", OUTER: "1" }]);
  });

  it.each([
    ["-DA=x#{sysenv.NOT_SET}", { A: undefined }, "sysenv.NOT_SET"],
    ["-DA=#{secrets.password}", { A: undefined }, "secrets.password"],
    ["-DA #{this.build_flags}", { A: "1" }, "this.build_flags"],
    ["-DA=x$hunter2", { A: undefined }, "Write a literal $ as $$"],
    ["-DA\n  !echo -DB=hunter2", { A: "1" }, "runs a command"],
    ["-DA\n  -DB='hunter2", { A: "1" }, "quote that is not closed"],
  ])("reports what it cannot resolve in %j, without the value", async (flags, defines, notice) => {
    const environment = await readIniEnvironment(`[env:a]\nbuild_flags = ${flags}`);
    expect(environment.defines).toStrictEqual(defines);
    expect(environment.notices).toEqual([expect.stringContaining(notice)]);
    expect(environment.notices.join()).not.toContain("hunter2");
  });

  it("names the line of a file that cannot be parsed, and ends on references that multiply", async () => {
    await expect(readIniEnvironment("[env:a]\nbuild_flags =\n-DA")).rejects.toThrow("line 3 has no =");
    await expect(readIniEnvironment("[platformio]\nextra_configs = b.ini", { "b.ini": "a = 1" })).rejects.toThrow(
      "in b.ini, line 1",
    );
    const levels = Array.from({ length: 40 }, (_, index) => `v${index} = #{x.v${index + 1}}#{x.v${index + 1}}`).join(
      "\n",
    );
    await expect(readIniEnvironment(`[x]\n${levels}\nv40 = a\n[env:a]\nbuild_flags = #{x.v0}`)).rejects.toThrow(
      "grows beyond",
    );
  });
});

describe("a project", () => {
  const MAIN = `#include <Ethernet.h>
#include <MySQL_Connection.h>
#include <MySQL_Cursor.h>
#include "site.h"
#ifndef LENGTH
#define LENGTH 8
#endif
EthernetClient client;
MySQL_Connection conn(&client);
void setup() {
  if (!conn.connect(IPAddress(192, 0, 2, 10), PORT, DB_USER, DB_PASSWORD)) return;
  char sql[LENGTH];
  sprintf(sql, "INSERT INTO d.t VALUES (%.2f)", analogRead(0) / 3.0);
  MySQL_Cursor(&conn).execute(sql);
}
void loop() {}`;
  const LOGIN = String.raw`-DDB_USER=\"root\" -DDB_PASSWORD=\"s3cret\"`;

  async function loadTestProject(text: string, files: Files = {}, options: ProjectOptions = {}) {
    const root = createTempDirectory({
      "p/platformio.ini": toIniText(text),
      "p/src/main.cpp": MAIN,
      "p/home/site.h": "#define PORT 1",
      "p/work/site.h": "#define PORT 2",
      ...files,
    });
    const project = await loadProject(await locateSketch(join(root, "p")), options);
    const analysis = (await loadAnalyzer())(project.input);
    return { project, input: project.input, analysis, ...analysis, connect: analysis.model.connects[0] };
  }
  const listErrorRules = ({ diagnostics: findings }) =>
    findings.filter(({ severity }) => severity === "error").map(({ rule }) => rule);

  it("is analyzed with its board and its flags, and a flag's diagnostic is at the macro's use", async () => {
    const head = "[env:a]\nplatform = espressif32\nboard = esp32doit-devkit-v1\nbuild_flags =";
    const sketch = await loadTestProject(`${head} -D LENGTH=200 ${LOGIN} -Iwork`);
    expect(listErrorRules(sketch)).toEqual([]);
    expect(sketch.connect).toMatchObject({
      port: { value: 2 },
      user: { value: "root" },
      password: { value: "s3cret" },
    });
    const { span } = sketch.diagnostics.find(({ rule }) => rule === "root-user");
    expect(getSpanText(sketch.input.sources, span)).toBe("DB_USER");
    expect(listErrorRules(await loadTestProject(`${head} -ULENGTH -D LENGTH=200 ${LOGIN}`))).toEqual([
      "buffer-overflow",
    ]);
  });

  it("reads headers outside the project, and those that -include names", async () => {
    const files = { "common/site.h": "#define PORT 3", "p/include/first.h": "#define LENGTH 200" };
    const sketch = await loadTestProject(
      "[env:a]\nboard = due\nbuild_flags = -I $PROJECT_DIR/../common -include first.h",
      files,
    );
    expect([sketch.connect.port, listErrorRules(sketch)]).toMatchObject([{ value: 3 }, []]);
  });

  it("does not repeat a password whose quotes the build drops", async () => {
    const { connect } = await loadTestProject(
      '[env:a]\nboard = due\nbuild_flags = -DDB_PASSWORD="hunter2" -DDB_USER=#{sysenv.NOT_SET}',
    );
    expect(connect.password).toEqual({
      known: false,
      reason: expect.stringContaining("gives DB_PASSWORD no text in quotes"),
    });
    expect(connect.user).toEqual({ known: false, reason: expect.stringContaining("not set here") });
    expect(JSON.stringify(connect)).not.toContain("hunter2");
  });

  it("takes the environment of a board that is named elsewhere", async () => {
    const text = "[env:a]\nboard = uno\nbuild_flags = -Ihome\n[env:b]\nboard = megaatmega2560\nbuild_flags = -Iwork";
    expect((await loadTestProject(text, {}, { boards: [{ name: "mega", origin: "me" }] })).connect.port).toMatchObject({
      value: 2,
    });
  });

  it("applies the board overrides: its chip and float printing", async () => {
    const floats = await loadTestProject(
      "[env:a]\nboard = megaatmega2560\nbuild_flags = -DLENGTH=200 -Wl,-u,vfprintf -lprintf_flt",
    );
    expect(listErrorRules(floats)).toEqual([]);
    const refitted = await loadTestProject("[env:a]\nplatform = atmelavr\nboard = uno\nboard_build.mcu = atmega1284p");
    expect(refitted.model.board).toMatchObject({ sramBytes: 16384 });
    expect(() => createCompileRequest(refitted, { kind: "arduino-cli", program: "" })).toThrow(
      "Build it with PlatformIO",
    );
  });

  it.each([
    ["someone/MySQL Connector Arduino @ ^1.2", "1.2", ["MySQL Connector Arduino"]],
    ["https://me:token@example.com/me/MySQL_Direct.git#v1", "bundled", ["MySQL_Direct"]],
    ["symlink://../direct", "bundled", []],
    ["Db=file://../direct", "bundled", []],
    ["../direct\nlib_ignore = direct", "1.2", []],
    ["me/Down Load@2", "1.2", []],
  ])("takes its connector from lib_deps = %s", async (dependency, library, absent) => {
    const files = { "direct/src/MySQL_Direct.h": "", "p/.pio/libdeps/a/Down Load/a.h": "" };
    const { model, project } = await loadTestProject(`[env:a]\nboard = due\nlib_deps =\n  ${dependency}`, files);
    expect([model.library.id, project.platformio?.absent]).toEqual([library, absent]);
  });
});
