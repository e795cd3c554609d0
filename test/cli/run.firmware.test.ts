import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { LOGGER, startLoggerServer } from "../simulator/logger-fixture";
import { runCli } from "../testbed/cli";
import type { TestServer } from "../testbed/database-server";
import { createTempDirectory } from "../testbed/files";
import { TEST_LIBRARIES } from "../testbed/toolchain";

let server: TestServer;
beforeAll(async () => {
  server = await startLoggerServer();
});
afterAll(() => server?.stop());

const runLogger = (...args: string[]) =>
  runCli(["run", LOGGER, "--server", server.address, "--libraries", TEST_LIBRARIES, ...args]);

it("runs an hour of a logger against the server, and reports it as JSON", async () => {
  const { status, stdout, stderr } = await runLogger("--seconds", "3590", "--pin", "a0=321", "--input", "hi", "--json");
  const report = JSON.parse(stdout);
  expect({ status, ...report }).toMatchObject({ status: 0, stop: "time", seconds: 3590, leak: null, diagnostics: [] });
  expect(report.serial).toContain("saved\r\nheard hi\r\n");
  expect(report.flash).toBeGreaterThan(5000);
  const { sram, static: globals, heap, stack, free } = report.memory;
  expect(Math.min(globals, heap, stack)).toBeGreaterThan(0);
  expect(free).toBeGreaterThanOrEqual(sram - globals - heap - stack);
  expect(await server.query("SELECT COUNT(*) n FROM garden.readings WHERE level = 321")).toEqual([{ n: 60 }]);
  expect(stderr).toContain(`really run on ${server.address}`);
  expect(stdout + stderr).not.toContain("tulip");
});

it("prints the transcript as text, and fails on a leak", async () => {
  const { status, stdout } = await runLogger("--seconds", "400", "--pin", "2=1");
  expect(status).toBe(1);
  expect(stdout).toMatch(/^\[2:\d\d\.\d+\] INSERT INTO garden.readings .* -> OK, 1 row affected, id \d+ \(/m);
  expect(stdout).toMatch(/logger\.ino:21:3: error: The sketch leaks \d+ bytes per pass .* in record\(\).* \[leak\]$/m);
  expect(stdout).toMatch(/^SRAM, measured: \d+ static/m);
});

it("gives a compiler error at its location", async () => {
  const cwd = createTempDirectory({ "a/a.ino": "void setup() {}\nvoid loop() { int x = nope; }\n" });
  const { status, stdout } = await runCli(["run", "a"], { cwd, env: { XDG_CACHE_HOME: join(cwd, "cache") } });
  expect(status).toBe(1);
  expect(stdout).toMatch(/^a\/a\.ino:2:23: error: .*nope.* \[compiler\]$/m);
});

it.each([
  [[], "Name the server with --server"],
  [["--board", "leonardo"], "can be an Uno, a Nano or a Mega"],
  [["--server", "127.0.0.1:1", "--pin", "A6=1"], "Its inputs are A0 to A5 and 2 to 13"],
  [["--server", "127.0.0.1:1", "--pin", "A0=5000"], "from 0 to 1023"],
  [["--server", "127.0.0.1:1", "--arduino-cli", "/nowhere/cli"], "no arduino-cli at"],
  [["--seconds", "soon"], "a number above 0"],
  [["--libraries", "nowhere"], "does not exist"],
])("refuses %j", async (args, expectedMessage) => {
  expect(await runCli(["run", LOGGER, ...args])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(expectedMessage),
  });
});
