import { execFile } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { getCachePath } from "../../extension/src/project/cache-directory";
import { getPackagePath } from "../../extension/src/project/package-root";
import { createTemporaryDirectory } from "../../extension/src/sandbox/installed/temporary-directory";
import { runScript } from "../../extension/tools/programs";
import { ESP_LOGGER, startLoggerServer } from "../simulator/logger-fixture";
import { installClang } from "../testbed/downloads";
import { writeFiles } from "../testbed/write-files";

const DAY = 86_400;
const DELAYING = readFileSync(join(ESP_LOGGER, "esp_logger.ino"), "utf8");
const POLLING = DELAYING.replace("  delay(60000);\n", "").replace(
  "void loop() {",
  "unsigned long last = -60000;\nvoid loop() {\n  if (millis() - last < 60000) return;\n  last += 60000;",
);
const SLEEPING = DELAYING.replace("delay(60000)", "conn.close();\n  ESP.deepSleep(57400000)");

runScript(async () => {
  await installClang();
  const [server, root] = [await startLoggerServer(), createTemporaryDirectory("bench")];
  // An empty cache of builds, beside the compiler that is there.
  mkdirSync(join(root, "arduino-mysql"));
  symlinkSync(getCachePath("tools-v1"), join(root, "arduino-mysql", "tools-v1"), "junction");
  const rows = [];

  /** The whole command, from its start to its end. */
  async function measure(name: string, text: string, seconds: number, target?: number): Promise<void> {
    writeFiles(root, { "logger/logger.ino": text });
    const args = [
      "run",
      join(root, "logger"),
      "--board",
      "esp32",
      "--server",
      server.address,
      "--seconds",
      `${seconds}`,
    ];
    const options = {
      env: { ...process.env, XDG_CACHE_HOME: root, ARDUINO_DIRECTORIES_USER: root },
      maxBuffer: 2 ** 26,
    };
    const started = performance.now();
    const { stdout } = await promisify(execFile)(
      process.execPath,
      [getPackagePath("dist", "cli.js"), ...args, "--json"],
      options,
    );
    const took = (performance.now() - started) / 1000;
    if (Math.abs(JSON.parse(stdout).rowsWritten - seconds / 60) >= Math.max(1, seconds / 6000)) {
      throw new Error(`"${name}" did not run through.`);
    }
    if (target === undefined) return;
    if (took > target) process.exitCode = 1;
    rows.push({
      case: name,
      "real s": Number(took.toFixed(1)),
      target: `${target}: ${took <= target ? "met" : "MISSED"}`,
    });
  }

  try {
    await measure("first build", DELAYING, 5, 30);
    await measure("edit to running", DELAYING.replace("saved", "stored"), 5, 5);
    for (const [name, text] of Object.entries({ "delay()": DELAYING, "millis()": POLLING, "deep sleep": SLEEPING })) {
      await measure(`build for ${name}`, text, 5);
      await measure(`a day, waiting by ${name}`, text, DAY, 10);
    }
  } finally {
    await server.stop();
    rmSync(root, { recursive: true, force: true });
  }
  console.table(rows);
});
