import { once } from "node:events";
import { existsSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { build } from "esbuild";
import { expect, it, onTestFinished } from "vitest";
import { getPackagePath } from "../../extension/src/project/package-root";
import { EMBEDDED_ARCHIVE } from "../testbed/downloads";
import { type Files, writeFiles } from "../testbed/files";
import { connectClient } from "../testbed/sandbox";
import { WINDOWS_NODE } from "../testbed/wine/install";
import { getCurrentWine } from "../testbed/wine/wine";

const wine = getCurrentWine();

/** `npm start` after its build, in a copy of the product that has no test/. esbuild itself fails under Wine 8. */
async function startDemo(env = {}, entry = getPackagePath("test", "tools", "fixtures", "start-as-built.ts")) {
  const outfile = join(wine.product, "start.js");
  await build({ entryPoints: [entry], outfile, bundle: true, platform: "node", packages: "external" });
  const started = wine.startNode([outfile], { env: { NODE_PATH: getPackagePath("node_modules"), ...env } });
  const ended = once(started.child, "exit");
  onTestFinished(async () => {
    started.child.kill("SIGKILL");
    await ended;
  });
  return { ...started, ended };
}

function installFiles(directory: string, files: Files): string {
  writeFiles(directory, files);
  onTestFinished(() => rmSync(directory, { recursive: true }));
  return directory;
}

/** A `code.cmd` where VS Code's installer puts it. Like the real one it passes on `%*`, which this one records. */
function installRecordingEditor(): () => string[] {
  const directory = installFiles(join(wine.home, "AppData", "Local", "Programs", "Microsoft VS Code"), {
    "bin/code.cmd": '@"%~dp0..\\Code.exe" "%~dp0..\\cli.js" %*\r\n',
    "cli.js": 'require("fs").writeFileSync(__dirname + "/args.json", JSON.stringify(process.argv.slice(2)));',
  });
  symlinkSync(WINDOWS_NODE, join(directory, "Code.exe"));
  return () => JSON.parse(readFileSync(join(directory, "args.json"), "utf8"));
}

it("opens the editor with the embedded server, where no MariaDB is installed", async () => {
  const editorArguments = installRecordingEditor();
  const { child, output, ended } = await startDemo({ ARDUINO_MYSQL_TOOLS: dirname(EMBEDDED_ARCHIVE) });
  await expect.poll(output).toMatchObject({ stdout: expect.stringContaining("Press Ctrl+C") });
  expect(output().stdout).toMatch(/An embedded MariaDB is on.*open in VS Code/s);
  const args = editorArguments();
  expect(args).toContain(`--extensionDevelopmentPath=${wine.toWindows(wine.product)}`);
  const sketch = wine.fromWindows(args.at(-1));
  expect(readFileSync(sketch, "utf8")).toContain("greenhouse");
  const root = join(sketch, "..", "..");
  const settings = JSON.parse(readFileSync(join(root, "profile", "User", "settings.json"), "utf8"));
  const port = Number(settings["arduinoMysql.server"].replace("127.0.0.1:", ""));
  expect((await (await connectClient({ port })).query("SELECT COUNT(*) n FROM garden.readings"))[0]).toEqual([
    { n: 3 },
  ]);
  expect(existsSync(join(wine.fromWindows(settings["arduinoMysql.libraryFolders"][0]), "Ethernet"))).toBe(true);

  // It waits for Ctrl+C, since ending would take the example from under the editor.
  await sleep(2000);
  expect(existsSync(root)).toBe(true);
  child.kill("SIGINT");
  await ended;
  expect(existsSync(root)).toBe(false);
});

it("opens the editor without a server, and says what is missing", async () => {
  installRecordingEditor();
  const { output } = await startDemo({ ARDUINO_MYSQL_SANDBOX: "installed" });
  await expect.poll(output).toMatchObject({ stdout: expect.stringContaining("Press Ctrl+C") });
  expect(output().stdout).toMatch(/no database server.*none was found.*open in VS Code/s);
});

it("looks for the newest MariaDB under Program Files first, and gives its installer only --datadir", async () => {
  for (const version of ["10.6", "11.4"]) {
    const bin = join(
      installFiles(join(wine.drive, "Program Files", `MariaDB ${version}`), { "bin/notes.txt": "" }),
      "bin",
    );
    // No MariaDB for Windows is on npm or in Debian. Node refuses its options, and the refusal quotes the call.
    symlinkSync(WINDOWS_NODE, join(bin, "mariadb-install-db.exe"));
  }
  const { output, ended } = await startDemo({}, join(__dirname, "fixtures", "run-installer.ts"));
  await ended;
  expect(output().stderr).toMatch(
    /C:\\Program Files\\MariaDB 11\.4\\bin\\mariadb-install-db\.exe --datadir=(?!.* --).*$/m,
  );
});

it("asks for VS Code where there is none", async () => {
  const { output, ended } = await startDemo();
  expect(await ended).toEqual([1, null]);
  expect(output().stderr).toContain("install VS Code from https://code.visualstudio.com");
});
