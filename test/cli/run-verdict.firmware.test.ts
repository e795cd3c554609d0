import { rmSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { createTemporaryDirectory } from "../../extension/src/sandbox/installed/temporary-directory";
import { startLoggerServer } from "../simulator/logger-fixture";
import { runCli } from "../testbed/cli";
import { findFreePort, type TestServer } from "../testbed/database-server";
import { writeFiles } from "../testbed/files";
import { TEST_LIBRARIES } from "../testbed/toolchain";

let server: TestServer;

// One firmware serves every test: the input pins select its behavior.
const SKETCH = `#define MYSQL_DIRECT_NATIVE_ONLY
#include <Ethernet.h>
#include <MySQL_Direct.h>
byte mac[] = {2, 0, 0, 0, 0, 1};
EthernetClient c[6];
MySQL_Connection links[] = {MySQL_Connection(c), MySQL_Connection(c + 1), MySQL_Connection(c + 2), MySQL_Connection(c + 3), MySQL_Connection(c + 4), MySQL_Connection(c + 5)};
byte pass;
void setup() { Ethernet.begin(mac, IPAddress(192, 0, 2, 50)); }
void loop() {
  delay(1000);
  if (pass == 6 || digitalRead(7)) return;
  MySQL_Connection &db = links[pass++];
  if (db.connect(IPAddress(192, 0, 2, 10), PORT, "logger", digitalRead(2) ? "wrong-one" : "tulip-42")) {
    db.query(F("SET NAMES utf8mb4"));
    if (!digitalRead(3)) db.query(F("INSERT INTO garden.readings (level) VALUES (1), (2)"));
    if (digitalRead(5)) db.query(F("INSERT INTO garden.readings (levle) VALUES (3)"));
  }
  if (!digitalRead(6)) db.close();
}
`;

beforeAll(async () => {
  server = await startLoggerServer();
});
// One directory for all tests, so that the core is compiled once.
const cwd = createTemporaryDirectory("verdict");
afterAll(async () => {
  rmSync(cwd, { recursive: true, force: true });
  await server?.stop();
});

async function run(pins: number[], { address = server.address, port = "3306", json = true } = {}) {
  writeFiles(cwd, { "a/a.ino": SKETCH.replace("PORT", port) });
  const options = [
    "--server",
    address,
    "--libraries",
    TEST_LIBRARIES,
    "--board",
    "mega",
    "--seconds",
    "20",
    ...(json ? ["--json"] : []),
  ];
  const { status, stdout } = await runCli(["run", "a", ...options, ...pins.flatMap((pin) => ["--pin", `${pin}=1`])], {
    cwd,
  });
  const report = json ? JSON.parse(stdout) : { diagnostics: [] };
  const diagnosticLines = report.diagnostics.map(
    ({ severity, rule, line, message }) => `${line} ${severity} ${rule}: ${message}`,
  );
  return { status, stdout, ...report, diagnosticLines };
}

const matchAll = (...patterns: RegExp[]) => patterns.map((pattern) => expect.stringMatching(pattern));

it("ends with the count of logins, statements and rows, as the server has them", async () => {
  const { status, stdout } = await run([], { json: false });
  expect(status).toBe(0);
  expect(stdout).toMatch(/\n6 logins accepted, 0 refused; 12 statements accepted, 0 refused; 12 rows written\n$/);
  expect(await server.query("SELECT id FROM garden.readings")).toHaveLength(12);
});

it.each([
  [
    [2],
    {
      status: 1,
      logins: { accepted: 0, refused: 6 },
      diagnosticLines: matchAll(/error no-login: Every login failed.*1045/),
    },
  ],
  [
    [3, 5],
    { status: 1, rowsWritten: 0, diagnosticLines: matchAll(/^16 error statements-refused: .*every statement.*levle/) },
  ],
  [
    [5],
    {
      status: 0,
      statements: { accepted: 12, refused: 6 },
      diagnosticLines: matchAll(/warning statements-refused: .*6 of 18/),
    },
  ],
  [
    [6],
    { status: 1, logins: { accepted: 4 }, diagnosticLines: matchAll(/error sockets-used-up: .*2 connections failed/) },
  ],
  [[7], { status: 0, diagnosticLines: matchAll(/warning nothing-sent/) }],
])("with pins %j", async (pins, expectedResult) => {
  expect(await run(pins)).toMatchObject(expectedResult);
});

it("names a port where nothing listens", async () => {
  const port = await findFreePort();
  const diagnosticLines = matchAll(new RegExp(`error wrong-port: .*Nothing listens on port ${port}`));
  expect(await run([], { address: `127.0.0.1:${port}` })).toMatchObject({ status: 1, diagnosticLines });
});

it("names a port where something else listens", async () => {
  const web = createServer().on("connection", (socket) => socket.end("HTTP/1.1 400 Bad Request\r\n\r\n"));
  await new Promise<void>((resolve) => web.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void web.close());
  const address = `127.0.0.1:${(web.address() as AddressInfo).port}`;
  expect(await run([], { address })).toMatchObject({
    status: 1,
    diagnosticLines: matchAll(/error wrong-port: .*is not a MySQL server/),
  });
});

it.each([
  ["80", 1, /error wrong-port: The sketch's port 80 belongs to a web server/],
  ["33060", 1, /error wrong-port: .*33060 belongs to MySQL's X Protocol/],
  ["3307", 0, /warning wrong-port: .*a real board will connect to 3307/],
  ["3360 + analogRead(A0)", 1, /error wrong-port: .*connected to port 3360/],
])("names the sketch's port %s", async (port, status, message) => {
  expect(await run([], { port })).toMatchObject({ status, diagnosticLines: matchAll(message) });
});
