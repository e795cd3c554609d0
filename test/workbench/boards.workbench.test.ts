import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { writeFiles } from "../testbed/files";
import { startWorkbench } from "../testbed/workbench";
import type { Workbench } from "../testbed/workbench-driver";

const SKETCH = `#include <Ethernet.h>
#include <MySQL_Direct.h>
byte mac[] = {2, 0, 0, 0, 0, 1};
EthernetClient client;
MySQL_Connection conn(&client);
void setup() {
  Ethernet.begin(mac); conn.allow_public_key_retrieval();
}
void loop() {
  if (!conn.connected() && !conn.connect(IPAddress(192, 0, 2, 10), 3306, "logger", "s3cret")) return;
  char text[20];
  snprintf(text, sizeof text, "%.1f", analogRead(A0) / 10.0);
  conn.query(F("INSERT INTO garden.readings (value) VALUES (?)"), text);
}
`;

let w: Workbench;
beforeAll(async () => {
  w = await startWorkbench({
    keys: { "ctrl+alt+k": "arduinoMysql.compile" },
    files: {
      "beds/beds.ino": SKETCH,
      "attic/attic.ino": SKETCH,
      "attic/sketch.yaml": "default_fqbn: esp32:esp32:esp32\n",
      "attic/schema.sql": "CREATE DATABASE garden; CREATE TABLE garden.readings (value TEXT);\n",
      "blink/blink.ino": '#include "pins.h"\nvoid setup() { pinMode(LED_PIN, OUTPUT); }\nvoid loop() {}\n',
      "blink/pins.h": "const int LED = 13;\n",
      "pio/src/main.cpp": SKETCH.replace(/conn\.allow_public.*/, "\n#ifndef MYSQL_DIRECT_NATIVE_ONLY\n$&\n#endif"),
      "pio/platformio.ini":
        "[env:a]\nplatform = espressif32\nboard = my_own\nbuild_flags = -DMYSQL_DIRECT_NATIVE_ONLY\n",
    },
  });
});
afterAll(() => w?.stop());

it("lists the commands that a schema file names while only that file is open", async () => {
  await w.open("attic/schema.sql");
  await w.statusBar.filter({ hasText: "ESP32" }).waitFor();
  await w.page.keyboard.press("F1");
  await w.page.keyboard.type("Arduino MySQL: Create the Table");
  await w.page.locator(".quick-input-list", { hasText: "Create the Table and Account" }).waitFor();
  await w.screenshot("schema-commands");
  await w.page.keyboard.press("Escape");
});

it("counts the RSA login in the status bar and the Memory panel, and says so", async () => {
  await w.open("beds/beds.ino");
  await w.statusBar.filter({ hasText: /Uno \(assumed\): \d+ B free at RSA login/ }).click();
  await w.pick("Show Memory");
  await w.panel
    .getByText(/while the sketch logs in to MySQL 8 or later with RSA/)
    .first()
    .waitFor();
  expect(await w.panel.locator("main").innerText()).toMatch(/RSA login.*is counted\. Without it \d+ bytes stay free/);
  await w.screenshot("rsa-login");
});

it("offers to choose the board for a diagnostic that depends on the assumed one, and accepts any FQBN", async () => {
  await w.open("beds/beds.ino", 12, 5);
  await w.page.locator(".squiggly-warning").waitFor();
  expect(await w.page.locator(".squiggly-error").count()).toBe(0);
  await w.showQuickFixes("Select the board");
  await w.page.keyboard.press("Enter");
  await w.page.locator(".quick-input-widget", { hasText: "Show Memory" }).waitFor();
  await w.screenshot("any-board");
  await w.pick("Another board");
  await w.page.locator(".quick-input-widget", { hasText: "An FQBN such as" }).waitFor();
  await w.page.keyboard.insertText("megga");
  await w.page.locator(".quick-input-widget", { hasText: 'No board is known as "megga"' }).waitFor();
  await w.page.keyboard.press("Control+a");
  await w.page.keyboard.insertText("arduino:avr:megaADK");
  await w.page.locator(".quick-input-widget", { hasText: "An FQBN such as" }).waitFor();
  await w.page.keyboard.press("Enter");
  await w.statusBar.filter({ hasText: /Mega ADK: [\d,]+ B free/ }).waitFor();
  await w.page.locator(".squiggly-error").waitFor();
});

it("applies the selected board to one sketch, above the setting", async () => {
  await w.open("attic/attic.ino");
  await w.statusBar.filter({ hasText: "ESP32" }).waitFor();
  writeFiles(w.directory, { ".vscode/settings.json": '{ "arduinoMysql.board": "nano" }' });
  await w.statusBar.filter({ hasText: "Nano" }).waitFor();
  await w.open("beds/beds.ino");
  await w.statusBar.filter({ hasText: "Mega ADK" }).click();
  await w.page.locator(".quick-input-widget", { hasText: "Use arduinoMysql.board" }).waitFor();
  await w.screenshot("selected-board");
  await w.pick("Use arduinoMysql.board");
  await w.statusBar.filter({ hasText: "Nano" }).click();
  await w.pick("Detect the board");
  await w.statusBar.filter({ hasText: "Uno (assumed)" }).waitFor();
  expect(readFileSync(join(w.directory, ".vscode/settings.json"), "utf8")).not.toContain("nano");
});

it("removes a compiler error when the header that caused it is fixed on disk", async () => {
  await w.open("blink/blink.ino");
  await w.page.keyboard.press("Control+Alt+K");
  await w.getNotification(/does not compile: .LED_PIN. was not declared/).waitFor();
  await w.page.locator(".squiggly-error").waitFor();
  writeFiles(w.directory, { "blink/pins.h": "const int LED_PIN = 13;\n" });
  await w.page.locator(".squiggly-error").waitFor({ state: "detached" });
});

it("follows platformio.ini, and shows what it had to assume", async () => {
  await w.open("pio/src/main.cpp");
  await w.statusBar.filter({ hasText: /my_own \(SRAM assumed\): [\d,]+ B free\s*$/ }).waitFor();
});
