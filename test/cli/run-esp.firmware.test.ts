import { afterAll, beforeAll, expect, it } from "vitest";
import { ESP_LOGGER, startLoggerServer } from "../simulator/logger-fixture";
import { runCli } from "../testbed/cli";
import type { TestServer } from "../testbed/database-server";
import { createTempDirectory } from "../testbed/files";

let server: TestServer;
beforeAll(async () => {
  server = await startLoggerServer();
});
afterAll(() => server?.stop());

const run = (...args: string[]) =>
  runCli(["run", ESP_LOGGER, "--server", server.address, "--board", "nodemcu", ...args]);

it("runs an hour of a logger with a sensor, and reports it as JSON", async () => {
  const { status, stdout, stderr } = await run("--seconds", "3600", "--sensor", "dht.humidity=73", "--json");
  expect({ status, ...JSON.parse(stdout) }).toMatchObject({
    ...{ status: 0, stop: "time", seconds: 3600, engine: "wasm", standIns: ["DHT"], flash: null, diagnostics: [] },
    ...{ memory: { sram: 55_296, isModel: true }, rowsWritten: 60 },
  });
  expect(await server.query("SELECT COUNT(*) n FROM garden.readings WHERE level = 73")).toEqual([{ n: 60 }]);
  expect(stderr).toContain("a model of the board's core, not the chip");
  expect(stdout + stderr).not.toContain("tulip");
});

it("accepts a pin's printed label, and reports a leak as text", async () => {
  const { status, stdout } = await run("--seconds", "600", "--pin", "D2=1");
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /esp_logger\.ino:27:3: error: The sketch leaks \d+ bytes per pass .* in record\(\).* \[leak\]$/m,
  );
  expect(stdout).toMatch(
    /^Stubs replaced these libraries: DHT\.\nMySQL Direct .* which is not installed .*\nSRAM, in the model: \d+ static/m,
  );
});

it("lets a reading fail", async () => {
  expect((await run("--sensor", "dht.humidity=fail")).stdout).toMatch(/^no reading$/m);
});

it("downloads nothing without --download", async () => {
  const env = { XDG_CACHE_HOME: createTempDirectory(), npm_config_registry: `http://${server.host}:1/` };
  const args = ["run", ESP_LOGGER, "--server", server.address];
  expect(await runCli(args, { env })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/28 MB.*Add --download/),
  });
  expect(await runCli([...args, "--download"], { env })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Could not download the compiler for 32-bit boards from 127.0.0.1:1"),
  });
});

it.each([
  [["--sensor", "dht"], "Write --sensor as"],
  [["--sensor", "dht.wind=3"], "The sensors are dht.temperature"],
  [["--sensor", "dht.humidity=101"], "from 0 to 100"],
  [["--pin", "D9=1"], "D0 to D8"],
])("refuses %j", async (args, expectedMessage) => {
  expect(await run(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(expectedMessage) });
});
