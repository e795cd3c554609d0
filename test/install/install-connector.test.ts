import { existsSync, readdirSync, readFileSync, readlinkSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { getSketchbookDestination } from "../../extension/src/install/destination";
import { installLibrary } from "../../extension/src/install/install";
import { planInstall } from "../../extension/src/install/plan";
import { runCli } from "../testbed/cli";
import { createTempDirectory } from "../testbed/files";

const STOCK_1_2 = { "libraries/Old/src/MySQL_Connection.h": "// mine", "libraries/Old/notes.txt": "keep" };
const SKETCH = '#include "tools/db.h"\n#include <MySQL_Cursor.h> // why\nvoid setup() {}\nvoid loop() {}\n';

async function runInstall(...args: string[]) {
  const { status, stdout } = await runCli(["install-connector", "--json", ...args]);
  return { status, ...JSON.parse(stdout) };
}

const readText = (...path: string[]) => readFileSync(join(...path), "utf8");
const listTree = (directory: string) => readdirSync(directory, { recursive: true }).sort();

test("makes a sketchbook, and a second run changes nothing", async () => {
  const sketchbook = join(createTempDirectory(), "My Sketches é");
  const directory = join(sketchbook, "libraries", "MySQL_Direct");
  expect(await runCli(["install-connector"], { env: { ARDUINO_DIRECTORIES_USER: sketchbook } })).toMatchObject({
    status: 0,
    stdout: `MySQL Direct is now installed in ${directory}\n`,
  });
  expect(readdirSync(directory).sort()).toEqual(["LICENSE", "examples", "keywords.txt", "library.properties", "src"]);
  expect(readdirSync(join(sketchbook, "libraries"))).toEqual(["MySQL_Direct"]);

  const { ino } = statSync(directory);
  writeFileSync(join(directory, "src", "mysql.h"), readText(directory, "src", "mysql.h").replaceAll("\n", "\r\n"));
  expect(await runInstall("--sketchbook", sketchbook)).toMatchObject({ status: 0, ok: true, copied: false });
  expect(statSync(directory).ino).toBe(ino);
});

test("without consent, another connector stops the install", async () => {
  const sketchbook = createTempDirectory(STOCK_1_2);
  const before = listTree(sketchbook);
  const { status, stderr } = await runCli(["install-connector", "--sketchbook", sketchbook]);
  expect(status).toBe(1);
  expect(stderr).toContain(`${join(sketchbook, "libraries", "Old")} (MySQL Connector/Arduino 1.2)`);
  expect(stderr).toContain("--move-aside");
  expect(listTree(sketchbook)).toEqual(before);
});

test("moves only the libraries that have the same headers", async () => {
  const sketchbook = createTempDirectory({
    ...STOCK_1_2,
    "libraries/mysql_connector/mysql.h": "class Connector {};",
    "libraries/sha1/sha1.h": "",
    "libraries/Fork/src/MySQL_Generic.h": "",
    "libraries/Fork32/src/ESP32_MySQL.h": "",
    "libraries/Servo/Servo.h": "",
    "replaced/libraries/Old/notes.txt": "older",
  });
  expect(await runInstall("--sketchbook", sketchbook, "--move-aside")).toMatchObject({ status: 0, copied: true });
  expect(readdirSync(join(sketchbook, "libraries")).sort()).toEqual(["MySQL_Direct", "Servo"]);
  const backupDirectory = join(sketchbook, "replaced", "libraries");
  expect(readdirSync(backupDirectory).sort()).toEqual(["Fork", "Fork32", "Old", "Old-2", "mysql_connector", "sha1"]);
  expect([readText(backupDirectory, "Old", "notes.txt"), readText(backupDirectory, "Old-2", "notes.txt")]).toEqual([
    "older",
    "keep",
  ]);
});

test("another library's sha1.h is not hidden, also when that library comes later", async () => {
  const sketchbook = createTempDirectory({ "libraries/Otp/src/otp.h": "" });
  const { folder: directory } = await runInstall("--sketchbook", sketchbook);
  expect(existsSync(join(directory, "src", "sha1.h"))).toBe(true);
  writeFileSync(join(sketchbook, "libraries", "Otp", "src", "sha1.h"), "");
  expect(await runInstall("--sketchbook", sketchbook, "--move-aside")).toMatchObject({ copied: true });
  expect(existsSync(join(directory, "src", "sha1.h"))).toBe(false);
  expect(await runInstall("--sketchbook", sketchbook)).toMatchObject({ status: 0, copied: false });
});

test("an edited copy is kept", async () => {
  const sketchbook = createTempDirectory();
  const { folder: directory } = await runInstall("--sketchbook", sketchbook);
  writeFileSync(join(directory, "src", "mysql.h"), "// edited");
  expect(await runInstall("--sketchbook", sketchbook)).toMatchObject({ status: 1, obstacles: [{ path: directory }] });
  const { moved } = await runInstall("--sketchbook", sketchbook, "--move-aside");
  expect(readText(moved[0].to, "src", "mysql.h")).toBe("// edited");
  expect(readText(directory, "src", "mysql.h")).toContain("Connector");
});

test("a link is moved, not followed", async () => {
  const sketchbook = createTempDirectory({ "libraries/Servo/Servo.h": "" });
  symlinkSync(join(sketchbook, "gone"), join(sketchbook, "libraries", "MySQL_Direct"));
  const { moved } = await runInstall("--sketchbook", sketchbook, "--move-aside");
  expect(readlinkSync(moved[0].to)).toBe(join(sketchbook, "gone"));
  expect(existsSync(join(sketchbook, "gone"))).toBe(false);
});

test("undoes the moves when a step fails", async () => {
  const sketchbook = createTempDirectory(STOCK_1_2);
  const before = listTree(join(sketchbook, "libraries"));
  const plan = await planInstall(await getSketchbookDestination(sketchbook));
  const vanished = { path: join(sketchbook, "libraries", "Vanished"), description: "" };
  await expect(installLibrary({ ...plan, conflicts: [...plan.conflicts, vanished] })).rejects.toThrow(
    "Cannot install into",
  );
  expect(listTree(join(sketchbook, "libraries"))).toEqual(before);
});

test("a sketch gets the sources, loses its loose copy, and is told which lines to change", async () => {
  const root = createTempDirectory({
    "a/a.ino": SKETCH,
    "a/tools/db.h": '#include "MySQL_Connection.h"\n',
    "a/MySQL_Connection.h": "",
    "a/MySQL_Connection.cpp": "",
  });
  const { folder: directory, moved, notices } = await runInstall("--sketch", join(root, "a"), "--move-aside");
  expect(directory).toBe(join(root, "a", "src", "MySQL_Direct"));
  expect(readdirSync(directory)).toEqual(expect.arrayContaining(["LICENSE", "MySQL_Direct.cpp"]));
  expect(readdirSync(directory)).not.toContain("examples");
  expect(moved).toHaveLength(2);
  expect(readText(root, "a", "a.ino")).toBe(SKETCH);
  expect(notices.sort()).toEqual([
    expect.stringMatching(/a\.ino:2:\d+: info: .*"src\/MySQL_Direct\/MySQL_Cursor\.h"$/),
    expect.stringMatching(/db\.h:1:\d+: info: .*"\.\.\/src\/MySQL_Direct\/MySQL_Connection\.h"$/),
  ]);
  expect(await runInstall("--sketch", join(root, "a"))).toMatchObject({ status: 0, copied: false });
});

test.each([
  ["a file beside a loose 1.2 connector", "MySQL_Cursor.h", { "a/sha1.h": "", "a/MySQL_Cursor.h": "" }, false],
  ["a file of the sketch", "mysql.h", { "a/sha1.h": "" }, false],
  ["another library", "mysql.h", { "book/libraries/Otp/src/sha1.h": "" }, false],
  ["the 1.0 connector", "mysql.h", { "a/sha1.h": "", "a/mysql.h": "class Connector {};" }, true],
])("the include of sha1.h, which is %s, changes only if it is the connector's", async (_, header, files, isChanged) => {
  const root = createTempDirectory({ ...files, "a/a.ino": `#include "sha1.h"\n#include "${header}"\nConnector db;\n` });
  const env = { ARDUINO_DIRECTORIES_USER: join(root, "book") };
  const { stdout } = await runCli(["install-connector", "--sketch", join(root, "a"), "--move-aside"], { env });
  expect(stdout).toContain(`"src/MySQL_Direct/${header}"`);
  expect(stdout.includes("sha1.h")).toBe(isChanged);
});

test("a sketch that includes its own copy by path is analyzed with that copy, whatever the sketchbook holds", async () => {
  const root = createTempDirectory({
    ...STOCK_1_2,
    "a/a.ino": "#include <MySQL_Cursor.h>\nvoid setup() {}\nvoid loop() {}\n",
  });
  const options = { cwd: root, env: { ARDUINO_DIRECTORIES_USER: root } };
  await runCli(["install-connector", "--sketch", "a"], options);
  expect((await runCli(["check", "a"], options)).stdout).toContain("2 copies");
  writeFileSync(join(root, "a", "a.ino"), readText(root, "a", "a.ino").replace(/<(.*)>/, '"src/MySQL_Direct/$1"'));
  const { stdout } = await runCli(["check", "a"], options);
  expect(stdout).toContain(", MySQL Direct\n");
  expect(stdout).not.toContain("copies");
});

test("a PlatformIO project gets it in lib/, and is told about lib_deps", async () => {
  const root = createTempDirectory({
    "platformio.ini": "[env:uno]\nboard = uno\n",
    "src/main.cpp": SKETCH,
    "lib/Old/MySQL_Cursor.h": "",
    ".pio/libdeps/uno/Stock/src/MySQL_Connection.h": "",
  });
  const { moved, notices } = await runInstall("--sketch", root, "--move-aside");
  expect(readdirSync(join(root, "lib"))).toEqual(["MySQL_Direct"]);
  expect(moved).toEqual([{ from: join(root, "lib", "Old"), to: join(root, "replaced", "libraries", "Old") }]);
  expect(notices).toEqual([expect.stringContaining("lib_deps")]);
});

test.each([
  [["--sketchbook", "notes.txt"], "is a file, but a folder is required"],
  [["--sketchbook", "libraries"], "its parent folder"],
  [["--sketchbook", ""], "The path is empty"],
  [["--sketch", "missing"], "does not exist"],
  [["--sketch", ".", "--sketchbook", "."], "cannot be used with"],
])("%j is refused", async (args, message) => {
  const cwd = createTempDirectory({ "notes.txt": "mine" });
  expect(await runCli(["install-connector", ...args], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
  expect(listTree(cwd)).toEqual(["notes.txt"]);
});
