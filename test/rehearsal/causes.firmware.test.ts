// Whether a verdict names the right cause, where only a real run shows it.

import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";
import { listFailures, runRehearsal } from "./run-rehearsal";
import { createStubConnector } from "./stub-connector";

const INSERT = 'conn.query(F("INSERT INTO readings (light) VALUES (?)"), analogRead(A0))';

function createSketch(code: string, setup = ""): string {
  return `#include <Ethernet.h>
#define MYSQL_DIRECT_NATIVE_ONLY
#include <MySQL_Direct.h>
byte mac[] = {2, 0, 0, 0, 0, 1};
IPAddress server(192, 0, 2, 10);
EthernetClient client;
MySQL_Connection conn(&client);
bool logIn() { return conn.connected() || conn.connect(server, 3306, "logger", "tulip-bulb", "shed"); }
${code}
void setup() { Serial.begin(9600); Ethernet.begin(mac, IPAddress(192, 0, 2, 50)); ${setup} }
`;
}

const STOCK_SKETCH = `#include <Ethernet.h>
#include <MySQL_Connection.h>
#include <MySQL_Cursor.h>
byte mac[] = {2, 0, 0, 0, 0, 1};
char user[] = "logger", password[] = "tulip-bulb";
EthernetClient client;
MySQL_Connection conn(&client);
void setup() { Ethernet.begin(mac, IPAddress(192, 0, 2, 50)); }
void loop() {
  delay(3600000);
  if (!conn.connected() && !conn.connect(IPAddress(192, 0, 2, 10), 3306, user, password)) return;
  MySQL_Cursor(&conn).execute("INSERT INTO shed.readings (light) VALUES (1)");
}
`;

it.each([
  ["esp32", "good-day", { lacksReturn: true }, "crash", "known defect of that library"],
  ["esp32", "cut-after-request", {}, "hang", "library is at fault: it waits for the server without a timeout"],
  ["uno", "cut-after-request", {}, "hang", "library is at fault: it waits for the server without a timeout"],
])("names the installed library's defect on the %s in %s", async (board, only, defects, rule, text) => {
  const report = await runRehearsal(STOCK_SKETCH, { board, only, libraries: createStubConnector(defects) });
  expect(report).toMatchObject({ verdict: "fails", library: { id: "1.2", substitute: undefined } });
  expect(report.diagnostics[0]).toMatchObject({ rule, message: expect.stringContaining(text) });
});

it.each(["esp32", "uno"])("passes a sketch that prints on every pass on the %s, and times loop()", async (board) => {
  const sketch = createSketch(`unsigned long last;
void __attribute__((noinline)) rest() { delay(700); }
void loop() {
  Serial.println(analogRead(A0));
  if (millis() - last < 60000) return;
  last = millis();
  delay(3000);
  rest();
  delayMicroseconds(15000);
  if (logIn()) ${INSERT};
}`);
  const report = await runRehearsal(sketch, { board, only: "good-day" });
  expect([report.verdict, ...listFailures(report)]).toEqual(["works"]);
  expect(report.scenarios[0].maxLoopMs).toBeGreaterThan(15);
  expect(report.scenarios[0].maxLoopMs).toBeLessThan(200);
});

it("counts losses after the backlog has drained, and reports a shortened outage", async () => {
  const sketch = createSketch(`unsigned long sentCount;
void loop() {
  if (sentCount < millis() / 600000 && logIn() && ${INSERT}) sentCount++;
  delay(4000);
}`);
  const { scenarios } = await runRehearsal(sketch, { only: "long-outage" });
  expect(scenarios).toMatchObject([
    { status: "works", lost: 0, isShortened: true, message: expect.stringContaining("an outage from 12 hours to") },
  ]);
});

it("counts the library's wait for a slow server in maxLoopMs, and the INSERT after a USE", async () => {
  const sketch = createSketch(`void loop() {
  delay(3600000);
  if (logIn()) conn.query(F("USE shed; INSERT INTO readings (light) VALUES (7)"));
}`).replace(', "shed")', ")");
  const { verdict, scenarios } = await runRehearsal(sketch, { only: "slow-server" });
  expect(verdict).toBe("works");
  expect(Math.round(scenarios[0].maxLoopMs / 1000)).toBe(10);
  expect(scenarios[0].plot.storedRows.at(-1).value).toBeGreaterThan(8);
});

it("is unsure of a queue that deep sleep erases", async () => {
  const sketch = createSketch(
    "MySQL_Queue<10, int> queue(&conn);\nvoid loop() {}",
    `queue.begin(server, 3306, "logger", "tulip-bulb", "farm", F("INSERT INTO soil (id, taken, level) VALUES (?, ?, ?)"));
  queue.add(analogRead(34));
  conn.close();
  delay(300);
  esp_deep_sleep(4 * 3600000000ULL);`,
  );
  const schema = "CREATE DATABASE farm; CREATE TABLE farm.soil (id BIGINT PRIMARY KEY, taken DATETIME, level INT);";
  const report = await runRehearsal({ "shed.ino": sketch, "schema.sql": schema }, { only: "server-away" });
  expect(report).toMatchObject({
    verdict: "unsure",
    diagnostics: [{ rule: "readings-lost", message: expect.stringContaining("deep sleep and a restart erase") }],
  });
});

it("fails a sketch that stops permanently after the baseline has ended", async () => {
  const sketch = createSketch(`byte count;
void loop() {
  delay(600000);
  if (count < 40 && logIn() && ${INSERT}) count++;
}`);
  expect(await runRehearsal(sketch, { only: "long-run" })).toMatchObject({
    verdict: "fails",
    diagnostics: [{ rule: "stops-sending", message: expect.stringContaining("40 statements, then none for") }],
  });
});

it("names a computed address that no board can use", async () => {
  const sketch = createSketch(
    `void loop() { delay(3600000); if (logIn()) ${INSERT}; }`,
    "server = IPAddress(uint32_t(analogRead(A0) < 0));",
  );
  expect(await runRehearsal(sketch, { only: "good-day" })).toMatchObject({
    verdict: "fails",
    diagnostics: [{ rule: "no-login", message: expect.stringContaining("connected to 0.0.0.0") }],
  });
});

function findDescendants(pid: number): { pid: number; command: string }[] {
  const rows = execFileSync("ps", ["-eo", "pid=,ppid=,comm="], { encoding: "utf8" })
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/));
  const collect = (parent: number) =>
    rows
      .filter((row) => Number(row[1]) === parent)
      .flatMap(([child, , command]) => [{ pid: Number(child), command }, ...collect(Number(child))]);
  return collect(pid);
}

it("gives no verdict when the sandbox's server dies", async () => {
  const rehearsal = runRehearsal(createSketch(`void loop() { delay(1000); if (logIn()) ${INSERT}; }`), {
    only: "long-run",
    onProgress: () => {
      const server = findDescendants(process.pid).find(({ command }) => command === "mariadbd");
      if (server) process.kill(server.pid, "SIGKILL");
    },
  });
  await expect(rehearsal).rejects.toThrow("The sandbox's server has stopped");
});
