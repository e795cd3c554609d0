import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { getCachePath } from "../../extension/src/project/cache-directory";
import { ESP_LOGGER, LOGGER, startLoggerServer } from "../simulator/logger-fixture";
import { createTempDirectory } from "../testbed/files";
import { shouldSkipSid } from "../testbed/sid";
import { TEST_LIBRARIES } from "../testbed/toolchain";
import { getCurrentWine } from "../testbed/wine/wine";
import { relayCompiler } from "./relayed-compiler";

const wine = getCurrentWine();

it("says how to get a compiler", async () => {
  const cwd = createTempDirectory({ "a/a.ino": "void setup() {}\nvoid loop() {}\n" });
  expect(await wine.runCli(["run", "a"], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/No Arduino compiler was found\. Install Arduino IDE 2/),
  });
});

it("runs an ESP32 logger with no Arduino tools", async () => {
  const server = await startLoggerServer();
  onTestFinished(() => server.stop());
  // A unique source text, so that the compiler runs here even though the cache is shared.
  const text = `${readFileSync(join(ESP_LOGGER, "esp_logger.ino"), "utf8")}// ${crypto.randomUUID()}`;
  const cwd = createTempDirectory({ "serre é/serre é.ino": text.replaceAll("\n", "\r\n") });
  const args = ["run", "serre é", "--board", "esp32", "--server", server.address, "--seconds", "400", "--pin", "4=1"];
  const { stdout, stderr } = await wine.runCli(args, { cwd, env: { XDG_CACHE_HOME: getCachePath("..") } });
  expect(stdout + stderr).toMatch(/^serre é\\serre é\.ino:27:3: error: The sketch leaks/m);
  expect(await server.query("SELECT COUNT(*) n FROM garden.readings WHERE level = 48")).toEqual([{ n: 7 }]);
});

describe.skipIf(shouldSkipSid("compiling under Wine"))("with Arduino IDE 2 where its installer puts it", () => {
  async function installIde(cwd: string): Promise<NodeJS.ProcessEnv> {
    const [ide, data] = ["Programs/Arduino IDE", "Arduino15"].map((path) => join(wine.home, "AppData/Local", path));
    for (const directory of [ide, data]) onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
    cpSync(TEST_LIBRARIES, join(data, "libraries"), { recursive: true });
    const relay = await relayCompiler(wine, join(ide, "resources/app/lib/backend/resources/arduino-cli.exe"), cwd);
    return { ...relay, ARDUINO_DIRECTORIES_USER: join(cwd, "carnet é") };
  }

  it("runs a logger on the virtual board, and stores its rows", async () => {
    const server = await startLoggerServer();
    onTestFinished(() => server.stop());
    const text = readFileSync(join(LOGGER, "logger.ino"), "utf8").replaceAll("\n", "\r\n");
    const cwd = createTempDirectory({ "logger/logger.ino": text });
    const env = await installIde(cwd);
    // Without an installed connector the build links to the bundled one, by a junction, which Wine cannot make.
    await wine.runCli(["install-connector"], { cwd, env });
    const args = ["run", "logger", "--server", server.address, "--seconds", "150", "--pin", "A0=321", "--json"];
    const result = await wine.runCli(args, { cwd, env });
    expect(result).toMatchObject({ status: 0 });
    expect(JSON.parse(result.stdout)).toMatchObject({ stop: "time", serial: expect.stringContaining("saved\r\n") });
    expect(await server.query("SELECT COUNT(*) n FROM garden.readings WHERE level = 321")).toEqual([{ n: 3 }]);
  });

  it("puts a compiler error at its location, though the path has a colon", async () => {
    const cwd = createTempDirectory({
      "a/a.ino": '#include "src/outil é.h"\r\nvoid setup() {}\r\nvoid loop() {}\r\n',
      "a/src/outil é.h": "// A tool.\r\nint x = nope;\r\n",
    });
    const { status, stdout } = await wine.runCli(["run", "a"], { cwd, env: await installIde(cwd) });
    expect(stdout).toMatch(/^a\\src\\outil é\.h:2:9: error: .*nope.* \[compiler\]$/m);
    expect(status).toBe(1);
  });
});
