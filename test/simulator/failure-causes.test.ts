import { once } from "node:events";
import { createServer } from "node:net";
import { expect, it, onTestFinished } from "vitest";
import { InputError } from "../../extension/src/base/input-error";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { parseCompilerMessages } from "../../extension/src/simulator/compile/messages";
import { getTrafficDiagnostics } from "../../extension/src/simulator/diagnostics/traffic-diagnostics";
import { TrafficCounter } from "../../extension/src/simulator/network/traffic-counter";
import { VirtualNetwork } from "../../extension/src/simulator/network/virtual-network";
import { SimulationClock } from "../../extension/src/simulator/simulation-clock";
import { explainClangOutput } from "../../extension/src/simulator/wasm/build/explain-errors";

const SKETCH = `#include <MySQL_Direct.h>
struct Reading { int level; };
void store(int level) {}
void setup() { int attempts = 0; WiFi.begin(networkName, PASS); rp2040.reboot(); touchRead(pdTRUE); }
void loop() {}`;
const { model } = (await loadAnalyzer())({ sources: { main: "a.ino", files: [{ path: "a.ino", text: SKETCH }] } });
const OK = { kind: "ok", affectedRows: 1 };
const REFUSED = { kind: "error", errno: 1054, message: "Unknown column" };

function describeTrafficFailures(trafficCounter: TrafficCounter): string[] {
  const diagnostics = getTrafficDiagnostics(trafficCounter.traffic, model, { host: "127.0.0.1", port: 3306 }, true);
  return diagnostics.map(({ severity, rule, cause, suggestion }) => `${severity} ${rule}: ${cause} ${suggestion}`);
}

it.each([
  ["expected ';' after top level declarator", undefined],
  ["use of undeclared identifier 'networkName'", undefined],
  ["use of undeclared identifier 'attempts'", undefined],
  ["no member named 'levle' in 'Reading'", undefined],
  ["no matching function for call to 'store'", undefined],
  ["use of undeclared identifier 'touchRead'", "model"],
  ["use of undeclared identifier 'pdTRUE'", "model"],
  ["use of undeclared identifier 'rp2040'", "model"],
  ["no member named 'setTxPower' in 'WiFiClass'", "model"],
  ["unknown type name 'hw_timer_t'", "model"],
  ["'Weathervane.h' file not found", "missing-library"],
])("the external cause of “%s” is %s", (text, expected) => {
  const [message] = explainClangOutput(
    `/sketch/a.ino:4:1: error: ${text}`,
    false,
    model,
    () => "a.ino",
    () => undefined,
  );
  expect(message.externalCause).toBe(expected);
});

it("reports a missing core as an input error, not as a sketch error", () => {
  const output = "Error during build: Platform 'esp32:esp32' not found: platform not installed";
  expect(() => parseCompilerMessages(output, false, "esp32:esp32:esp32", () => undefined)).toThrow(InputError);
});

it.each([
  [{ "SELECT 1": OK, "INSERT INTO t VALUES (1)": REFUSED }, /^error statements-refused: .*every write, 1 of 2/],
  [{ "UPDATE t SET a = 1": OK, "INSERT INTO t VALUES (1)": REFUSED }, /^warning statements-refused/],
  [{ "USE d; INSERT INTO t VALUES (1)": OK, "SELECT x": REFUSED }, /^warning statements-refused/],
  [{ "USE d": OK }, /^warning nothing-sent: .*Run it for longer\.$/],
])("diagnoses the statements %j", (answers, expected) => {
  const trafficCounter = new TrafficCounter();
  for (const [text, answer] of Object.entries(answers)) trafficCounter.addExchange({ kind: "query", text, answer });
  expect(describeTrafficFailures(trafficCounter)).toEqual([expect.stringMatching(expected)]);
});

it.each([
  [{ connected: false, delayMs: 0 }, /^warning nothing-sent: .*link was dropped/],
  [{ connected: true, delayMs: 20_000 }, /^error no-login: .*delayed each reply by 20 seconds/],
  [{ connected: true, delayMs: 0 }, /^error no-login: .*login method/],
])("names the cause of a login that closed on the link %j", (settings, expected) => {
  const trafficCounter = new TrafficCounter();
  trafficCounter.recordLinkSettings(settings);
  trafficCounter.addExchange({ kind: "login", text: "logger", answer: { kind: "closed" } });
  expect(describeTrafficFailures(trafficCounter)).toEqual([expect.stringMatching(expected)]);
});

it("marks an exchange that the end of the run interrupts as stopped, and does not count it", async () => {
  const server = createServer((socket) => socket.resume()).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  const answers = [];
  const listener = { onExchange: ({ answer }) => answers.push(answer), onNotice() {}, onWait() {} };
  const route = { server: { host: "127.0.0.1", port: server.address().port }, aliases: [{}] };
  const network = new VirtualNetwork(new SimulationClock(), route, 0, listener, undefined);
  const link = network.connect({ host: "192.0.2.10", port: 3306 }, { shield: { ownAddress: "192.0.2.50" } });
  link.send(Buffer.concat([Buffer.of(40, 0, 0, 1), Buffer.alloc(40)]));
  await network.close();
  expect(answers).toEqual([undefined, { kind: "stopped" }]);
  expect(network.trafficCounter.traffic.logins).toEqual({ accepted: 0, refused: 0 });
});
