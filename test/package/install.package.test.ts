import { execFile } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { getPackagePath } from "../../extension/src/project/package-root";
import { contributes, icon, main, name, version } from "../../package.json";
import { createTempDirectory, writeFiles } from "../testbed/files";
import { GREENHOUSE, GREENHOUSE_SQL } from "../testbed/sample-sketches";
import { BACKENDS } from "../testbed/sandbox";

/** Files that accumulate in a working checkout, and must not be packaged. */
const UNRELATED_FILES = [
  ".env",
  "notes.md",
  "old.tgz",
  "logger/arduino_secrets.h",
  "test-results/warning.png",
  "docs/NOTES",
  "docs/benchmarks/raw.csv",
  "extension/dump.sql",
];
const CONNECTOR = /^extension\/connector\/(.*\.(h|hpp|cpp|ino|sql)|keywords\.txt|library\.(properties|json)|LICENSE)$/;
const CORE = /^extension\/core\/.*\.(h|cpp)$/;
const PROGRAM = /^dist\/(?!cli\.js$)[^/]+\.(js|wasm|txt)$/;
const CLI = /^dist\/cli\.js$/;
const MANUAL = /^docs\/.*\.md$/;
const EDITOR_ASSETS = /^(dist\/webview\/.*\.(js|css)|(extension\/(media|syntaxes)|snippets)\/.*\.(md|png|svg|json))$/;

async function run(cwd: string, program: string, ...args: string[]): Promise<string> {
  // Offline: the suites have no network, and `npm ci` has left every package in npm's cache.
  const env = { ...process.env, npm_config_offline: "true", ARDUINO_DIRECTORIES_USER: join(cwd, "book") };
  return (await promisify(execFile)(program, args, { cwd, env, maxBuffer: 2 ** 26 })).stdout;
}

/** A repository with the checkout's files as they are on disk, UNRELATED_FILES, and nothing built or installed. */
async function createRepository(): Promise<string> {
  const repository = createTempDirectory();
  const listed = await run(getPackagePath(), "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of listed.split("\0").filter((path) => path && existsSync(getPackagePath(path)))) {
    cpSync(getPackagePath(file), join(repository, file));
  }
  writeFiles(repository, Object.fromEntries(UNRELATED_FILES.map((path) => [path, "stray"])));
  await run(repository, "git", "init");
  await run(repository, "git", "add", ".");
  await run(
    repository,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.com",
    "commit",
    "--no-gpg-sign",
    "-m",
    "All",
  );
  return repository;
}

/** Runs npm in a fresh repository that has this checkout's packages. */
async function runNpmInRepository(...npmArguments: string[]): Promise<string> {
  const repository = await createRepository();
  symlinkSync(getPackagePath("node_modules"), join(repository, "node_modules"));
  await run(repository, "npm", ...npmArguments);
  return repository;
}

function listFiles(root: string, ...directories: string[]): string[] {
  return directories
    .flatMap((directory) => readdirSync(join(root, directory), { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile())
    .map((entry) => relative(root, join(entry.parentPath, entry.name)));
}

/** The package holds `topLevel`, each of the checkout's files of these kinds, and nothing else. */
function expectContents(directory: string, topLevel: string[], kinds: RegExp[]): void {
  const expected = listFiles(getPackagePath(), "dist", "docs", "extension", "snippets").filter((file) =>
    kinds.some((kind) => kind.test(file)),
  );
  expect(listFiles(directory, ".").toSorted()).toEqual([...topLevel, ...expected].toSorted());
}

async function expectWorkingCli(program: string, ...args: string[]): Promise<void> {
  const home = createTempDirectory({ "g/g.ino": GREENHOUSE });
  await run(home, program, ...args, "install-connector");
  const report = JSON.parse(await run(home, program, ...args, "check", "g", "--json"));
  expect(report).toMatchObject({
    library: "bundled",
    diagnostics: [{ rule: "buffer-overflow" }, { rule: "no-schema" }],
  });
  writeFiles(home, { "g/database.sql": GREENHOUSE_SQL });
  for (const kind of BACKENDS) {
    const { stdout } = await promisify(execFile)(program, [...args, "query", "g", "--sandbox"], {
      cwd: home,
      env: { ...process.env, ARDUINO_MYSQL_SANDBOX: kind },
    });
    expect(stdout).toContain("Returned 3 rows");
  }
}

async function expectWorkingInstall(source: string): Promise<void> {
  const home = createTempDirectory({ "package.json": "{}" });
  await run(home, "npm", "install", source);
  const modules = join(home, "node_modules");
  expectContents(
    join(modules, name),
    ["CHANGELOG.md", "LICENSE", "README.md", "package.json"],
    [PROGRAM, CLI, MANUAL, CONNECTOR, CORE],
  );
  await expectWorkingCli(join(modules, ".bin", name));
}

// The workbench tests install such a .vsix, and use it in the editor.
it("packs a .vsix of at most 3 MB, which holds all that it needs and nothing else", async () => {
  const vsix = join(await runNpmInRepository("run", "package"), `${name}-${version}.vsix`);
  expect(statSync(vsix).size).toBeLessThanOrEqual(3_000_000);
  const unpacked = createTempDirectory();
  await run(unpacked, "python3", "-m", "zipfile", "--extract", vsix, ".");
  const extension = join(unpacked, "extension");
  expectContents(
    extension,
    ["LICENSE.txt", "changelog.md", "readme.md", "package.json"],
    [PROGRAM, MANUAL, CONNECTOR, CORE, EDITOR_ASSETS],
  );
  const imageUrls = readFileSync(join(extension, "readme.md"), "utf8").match(/(?<=!\[[^\]]*\]\()[^,)]+/g);
  expect(new Set(imageUrls)).toEqual(new Set(["data:image/png;base64"]));
  const named = JSON.stringify(contributes).match(/(?<="(\.\/)?)(extension|snippets|docs)\/[^"]+/g);
  expect([main, icon, ...named].filter((file) => !existsSync(join(extension, file)))).toEqual([]);
  // The command line serves as a driver here: it loads the workers and the libraries that the .vsix ships.
  cpSync(getPackagePath("dist", "cli.js"), join(extension, "dist", "cli.js"));
  await expectWorkingCli(process.execPath, join(extension, "dist", "cli.js"));
});

it("runs when installed from npm pack", async () => {
  await expectWorkingInstall(join(await runNpmInRepository("pack"), `${name}-${version}.tgz`));
});

it("runs when installed from a git URL", { timeout: 900_000 }, async () => {
  await expectWorkingInstall(`git+${pathToFileURL(await createRepository())}`);
});
