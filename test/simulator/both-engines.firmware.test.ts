import { describe, expect, it, onTestFinished } from "vitest";
import { getPackagePath } from "../../extension/src/project/package-root";
import { CORE_LIBRARIES } from "../../extension/src/simulator/stubs/catalog";
import { createTempDirectory } from "../testbed/files";
import { TEST_LIBRARIES } from "../testbed/toolchain";
import { buildRunnable, runBuilt, runOnBoard } from "../testbed/wasm-sketch";
import { LOGGER, startLoggerServer } from "./logger-fixture";

const fixture = (name: string) => ({ directory: getPackagePath("test", "simulator", "fixtures", name) });

it.each([
  ["portable", fixture("portable"), 30, {}],
  ["logger, on a slow link that splits", { directory: LOGGER }, 230, { delayMs: 400, splitBytes: 7 }],
])("%s: real firmware and the model print and send the same", async (_, sketch, seconds, link) => {
  const server = await startLoggerServer();
  onTestFinished(() => server.stop());
  const serialInput = "x-12 y3.25 a key=left;right\n";
  const options = { server, seconds, link, serialInput, pins: { A0: 321, 4: 1 }, libraries: [TEST_LIBRARIES] };
  const story = async (board: string) => {
    const { lines, sql, diagnostics, traffic } = await runOnBoard(sketch, { ...options, board });
    return { lines, sql, diagnostics, statements: traffic.statements };
  };
  const real = await story("mega");
  expect(real.sql.length).toBeGreaterThanOrEqual(3);
  expect(await story("nodemcu")).toEqual(real);
});

describe.each(["uno", "esp32"])("sensors on the %s", (board) => {
  it("have their default values, take others, and fail as their libraries do", async () => {
    // An installed library would find no hardware.
    const libraries = [createTempDirectory({ "DHT/DHT.h": "#error The stub goes first.\n" })];
    const built = await buildRunnable(fixture("sensors"), { board, libraries });
    const read = async (sensors = {}) => (await runBuilt(built, { sensors })).lines[0].replace(/ +/g, " ").trim();
    expect(built.stubs.names.toSorted()).toEqual(["BH1750", "BME280 or BMP", "DHT", "DS18B20", "MFRC522"]);
    expect(await read()).toBe("21.50 48.00 19.25 1008.50 320.00 1a2b3c4d");
    expect(await read({ "dht.temperature": -4.5, "rfid.card": 0xfedcba98 })).toMatch(/^-4\.50 .* fedcba98$/);
    const failing = Object.fromEntries(built.stubs.sensors.map(({ name }) => [name, null]));
    expect(await read(failing)).toMatch(/^nan nan -127\.00 no BME -1\.00$/i);
  });
});

it("every stub compiles, and MQTT and HTTP answer as they are set", async () => {
  // Two displays define the same colours, as their real libraries do.
  const libraries = CORE_LIBRARIES.filter(({ family, file }) => family !== "esp8266" && !file.includes("SSD1306Wire"));
  const sketch = `${libraries.flatMap(({ headers }) => headers.map((header) => `#include <${header}>\n`)).join("")}
WiFiClient net;
PubSubClient mqtt(net);
Adafruit_SSD1306 oled(128, 64, &Wire, -1);
LiquidCrystal_I2C lcd(0x27, 16, 2);
WebServer web(80);
void setup() {
  Serial.begin(115200);
  WiFiManager().autoConnect("portal");
  web.on("/", [] { web.send(200, "text/plain", web.arg("x")); });
  lcd.print(oled.begin(SSD1306_SWITCHCAPVCC, 0x3C));
  mqtt.setServer("broker.example", 1883).connect("board");
  Serial.printf("%d %d %ld ", mqtt.publish("a", "b"), HTTPClient().GET(), pulseIn(4, HIGH));
  Serial.println(RTC_DS3231().now().timestamp(DateTime::TIMESTAMP_DATE));
}
void loop() { web.handleClient(); }`;
  const built = await buildRunnable(sketch, { board: "esp32" });
  const run = (sensors = {}) => runBuilt(built, { sensors, epochMs: Date.UTC(2031, 4, 6) });
  expect(await run()).toMatchObject({ lines: ["1 200 1166 2031-05-06"], notices: [] });
  expect((await run({ "mqtt.broker": null, "http.status": null, pulse: null })).lines).toEqual(["0 -1 0 2031-05-06"]);
});
