import { runScript } from "../../extension/tools/programs";
import { LOGGER, startLoggerServer } from "../simulator/logger-fixture";
import { buildFirmware, type RunOptions, runFirmware, type TestSketch } from "../testbed/firmware";
import { getBenchLibraries } from "../testbed/toolchain";

const HOUR = 3600;
const BUSY_SECONDS = 5;

const FLOATS = `
volatile float x = 1;
void setup() {}
void loop() { for (int i = 0; i < 1000; i++) x = x * 0.999 + sqrt(i); }`;

const TEXT = `
void setup() { Serial.begin(115200); }
void loop() {
  char line[60];
  for (int i = 0; i < 100; i++) sprintf(line, "%s %d", (String("at ") + micros()).c_str(), i);
  Serial.println(line);
}`;

const SHIELD = `
#include <Ethernet.h>
byte mac[6];
volatile unsigned long rounds;
void setup() { Ethernet.begin(mac, IPAddress(192, 0, 2, 7)); }
void loop() { rounds += Ethernet.localIP()[0]; }`;

const POLLING = `
unsigned long last;
void setup() { Serial.begin(115200); }
void loop() { if (millis() - last >= 60000) Serial.println(last += 60000); }`;

interface Case {
  name: string;
  sketch: TestSketch;
  options: RunOptions & { seconds: number };
  /** The least board seconds per real second. */
  target?: number;
}

runScript(async () => {
  const server = await startLoggerServer();
  const cases: Case[] = [
    {
      name: "logger, an INSERT a minute",
      sketch: { directory: LOGGER },
      options: { server, seconds: HOUR },
      target: 360,
    },
    { name: "busy: floats", sketch: FLOATS, options: { seconds: BUSY_SECONDS }, target: 2 },
    { name: "busy: String, sprintf", sketch: TEXT, options: { seconds: BUSY_SECONDS }, target: 2 },
    { name: "busy: SPI to the shield", sketch: SHIELD, options: { seconds: 2 * BUSY_SECONDS }, target: 2 },
    { name: "polling millis()", sketch: POLLING, options: { seconds: 121 } },
  ];
  const rows = [];
  try {
    for (const board of ["uno", "mega"] as const) {
      for (const { name, sketch, options, target } of cases) {
        const built = await buildFirmware(sketch, { board, libraries: getBenchLibraries() });
        const started = performance.now();
        const cpuBefore = process.cpuUsage();
        const run = await runFirmware(built, options);
        const seconds = (performance.now() - started) / 1000;
        const inserted = run.statements.filter(({ answer }) => answer?.kind === "ok").length;
        if (run.stop !== "time" || (options.server && inserted !== 60))
          throw new Error(`"${name}" did not run through.`);
        const speed = options.seconds / seconds;
        if (target && speed < target) process.exitCode = 1;
        rows.push({
          board,
          sketch: name,
          "board s": options.seconds,
          "real s": Number(seconds.toFixed(2)),
          "CPU s": Number((process.cpuUsage(cpuBefore).user / 1e6).toFixed(2)),
          "times real": Number(speed.toFixed(1)),
          target: target ? `${target}: ${speed >= target ? "met" : "MISSED"}` : "",
        });
      }
    }
  } finally {
    await server.stop();
  }
  console.table(rows);
});
