import { spawnSync } from "node:child_process";
import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { writeFilesAtomically } from "../../extension/src/project/atomic-write";
import { decodeText } from "../../extension/src/project/encoding";
import { getPackagePath } from "../../extension/src/project/package-root";
import { createTempDirectory } from "../testbed/files";

const getMode = (path) => statSync(path).mode & 0o777;
const readAllFiles = (directory) =>
  Object.fromEntries(readdirSync(directory).map((name) => [name, readFileSync(join(directory, name), "utf8")]));

describe("writeFilesAtomically", () => {
  it("keeps a replaced file's mode and a link to it, and leaves no temporary file", async () => {
    const directory = createTempDirectory({ "real.h": "old" });
    chmodSync(join(directory, "real.h"), 0o660);
    symlinkSync("real.h", join(directory, "link.h"));
    await writeFilesAtomically([{ path: join(directory, "link.h"), content: "new", overwrite: true }]);
    expect(readAllFiles(directory)).toEqual({ "link.h": "new", "real.h": "new" });
    expect(getMode(join(directory, "real.h"))).toBe(0o660);
    expect(lstatSync(join(directory, "link.h")).isSymbolicLink()).toBe(true);
  });

  it("changes no file when a later one cannot be encoded or already exists", async () => {
    const directory = createTempDirectory({ "a.h": "old a", "b.h": "old b" });
    const [first, second, added] = ["a.h", "b.h", "c.h"].map((name) => join(directory, name));
    const valid = [
      { path: first, content: "new", overwrite: true },
      { path: added, content: "new" },
    ];
    const unencodable = { ...decodeText(Buffer.from("20 \xb0C", "latin1")), text: "Ω" };
    await expect(
      writeFilesAtomically([...valid, { path: second, content: unencodable, overwrite: true }]),
    ).rejects.toThrow("Save it as UTF-8");
    await expect(writeFilesAtomically([...valid, { path: second, content: "new" }])).rejects.toThrow("already exists");
    expect(readAllFiles(directory)).toEqual({ "a.h": "old a", "b.h": "old b" });
  });
});

describe("generate", () => {
  const SCHEMA = "CREATE DATABASE garden; USE garden; CREATE TABLE readings (id INT PRIMARY KEY, celsius FLOAT);";

  /** A file size limit of 512 bytes cuts a write short, as a full disk does. */
  function runGenerate(directory, fileBlockLimit, ...flags) {
    const args = [
      "generate",
      "insert",
      "--schema",
      "tables.sql",
      "--table",
      "garden.readings",
      "--out",
      "logger",
      ...flags,
    ];
    const script = `ulimit -f ${fileBlockLimit} && exec "$@"`;
    const command = [process.execPath, getPackagePath("dist", "cli.js"), ...args];
    return spawnSync("sh", ["-c", script, "sh", ...command], { cwd: directory, encoding: "utf8" });
  }

  it("leaves no file that blocks a retry, keeps the old sketch, and makes the password private", () => {
    const directory = createTempDirectory({ "tables.sql": SCHEMA });
    const sketch = join(directory, "logger");
    expect(runGenerate(directory, 1)).toMatchObject({ status: 2, stderr: expect.stringContaining("Cannot write") });
    expect(readAllFiles(sketch)).toEqual({});
    expect(runGenerate(directory, "unlimited").status).toBe(0);
    expect(getMode(join(sketch, "arduino_secrets.h"))).toBe(0o600);
    const original = readAllFiles(sketch);
    expect(runGenerate(directory, 1, "--force").stderr).toContain("Cannot write");
    expect(readAllFiles(sketch)).toEqual(original);
    chmodSync(join(sketch, "arduino_secrets.h"), 0o644);
    expect(runGenerate(directory, "unlimited", "--force").status).toBe(0);
    expect(getMode(join(sketch, "arduino_secrets.h"))).toBe(0o600);
  });
});
