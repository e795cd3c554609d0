import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { ESP_LOGGER, LOGGER, startLoggerServer } from "../simulator/logger-fixture";
import type { TestServer } from "../testbed/database-server";
import { TEST_LIBRARIES } from "../testbed/toolchain";
import { startWorkbench, type Workbench } from "../testbed/workbench";

let server: TestServer;
let w: Workbench;

beforeAll(async () => {
  server = await startLoggerServer();
  const logger = readFileSync(join(LOGGER, "logger.ino"), "utf8");
  w = await startWorkbench({
    files: {
      "logger/logger.ino": logger,
      "direct/direct.ino": logger.replace("MySQL_Connection.h", "MySQL_Direct.h"),
      "broken/broken.ino": logger.replace("delay(60000)", "delay(oneMinute)"),
      "wifi/wifi.ino": readFileSync(join(ESP_LOGGER, "esp_logger.ino"), "utf8"),
      "wifi/sketch.yaml": "default_fqbn: esp32:esp32:esp32\n",
      "usb/usb.ino": logger,
      "usb/sketch.yaml": "default_fqbn: arduino:avr:leonardo\n",
    },
    settings: { "arduinoMysql.server": server.address, "arduinoMysql.libraryFolders": [TEST_LIBRARIES] },
  });
});
afterAll(() => Promise.all([w?.stop(), server?.stop()]));

const countRows = async (from: string) => (await server.query(`SELECT COUNT(*) n FROM ${from}`))[0].n;
const countBoardConnections = () => countRows("information_schema.PROCESSLIST WHERE USER = 'logger'");
const getRegion = (name: string) => w.panel.getByRole("region", { name });
const getButton = (name: string) => w.panel.getByRole("button", { name, exact: true });
const getStatus = () => w.panel.locator(".status").innerText();
const toggle = (name: string) => w.panel.getByLabel(name).click();

it("warns that writes are real, then shows the serial output and the statements", async () => {
  await w.open("logger/logger.ino", 12);
  await w.getCodeLens("Run on Virtual Board").click();
  await w.pickFor("Which database", "Your server");
  await w.confirm("Connect");
  await w.page.getByText("Its writes are real").waitFor();
  expect(await countBoardConnections()).toBe(0);
  expect(await w.confirm("Run")).toContain(server.address);

  await expect.poll(() => getRegion("Serial output").innerText()).toMatch(/^<b>ready<\/b>.*saved/s);
  await expect.poll(() => getRegion("Statements").innerText()).toMatch(/VALUES \(0\)\s+OK, 1 row affected/);
  expect(await countRows("garden.readings")).toBeGreaterThan(0);
});

it("takes serial input and pin values", async () => {
  await w.panel.getByLabel("Serial input").fill("hello");
  await w.page.keyboard.press("Enter");
  await expect.poll(() => getRegion("Serial output").innerText()).toContain("heard hello");
  await w.panel.getByText("Inputs").click();
  await w.panel.getByLabel("A0").pressSequentially("777", { delay: 250 });
  await w.page.keyboard.press("Enter");
  await expect.poll(() => countRows("garden.readings WHERE level = 777")).toBeGreaterThan(0);
});

it("slows, splits and drops the link", async () => {
  const getLatestStatement = () =>
    getRegion("Statements").locator("li").filter({ hasText: "OK, 1 row" }).last().innerText();
  await toggle("Slow link");
  await expect.poll(getLatestStatement).toContain("(401.0 ms)");
  await toggle("Split replies");
  await expect.poll(getLatestStatement).toContain("(406.0 ms)");
  await toggle("Drop link");
  await expect.poll(() => getRegion("Serial output").innerText()).toContain("failed");
  await expect.poll(countBoardConnections).toBe(0);
  for (const name of ["Slow link", "Split replies", "Drop link"]) await toggle(name);
  await expect.poll(getLatestStatement).toContain("(1.0 ms)");
});

it("stops and restarts by keyboard, and a stop closes the connection", async () => {
  await getButton("Stop").focus();
  await w.page.keyboard.press("Enter");
  await expect.poll(getStatus).toMatch(/^Stopped at/);
  await expect.poll(countBoardConnections).toBe(0);
  await w.page.keyboard.press("Tab");
  await w.page.keyboard.press("Enter");
  await expect.poll(getStatus).toMatch(/^Running/);
  await expect.poll(countBoardConnections).toBe(1);
});

it("explains a leak that ends the run, and links to its line", async () => {
  await w.panel.locator("#pin-2").selectOption("HIGH");
  await expect.poll(getStatus).toMatch(/^Out of memory at/);
  await w.panel.getByText(/The sketch leaks \d+ bytes per pass of loop\(\), allocated in record\(\)/).waitFor();
  await w.panel.getByLabel("A0").scrollIntoViewIfNeeded();
  await w.screenshotThemes("board-monitors");
  await w.panel.getByRole("heading", { level: 1 }).scrollIntoViewIfNeeded();
  await w.screenshotThemes("board");
  await getButton("logger.ino:21").last().click();
  await w.page.getByText("Ln 21,").waitFor();
  expect(w.readExtensionLog()).not.toContain("tulip");
});

it("ends the run when the panel is closed", async () => {
  await toggle("Real time");
  await getButton("Restart").click();
  await expect.poll(countBoardConnections).toBe(1);
  await w.page.locator(".tab").filter({ hasText: "Virtual Board" }).click({ button: "middle" });
  await expect.poll(countBoardConnections).toBe(0);
});

it("gives the memory estimate the compiler's globals", async () => {
  await w.open("direct/direct.ino");
  await w.runCommand("Arduino MySQL: Compile");
  const message = await w.getNotification(/Compiled for the Uno\. Flash: \d+ of 32256 bytes/).innerText();
  const globals = Number(/Global variables: (\d+) of 2048/.exec(message)?.[1]);
  await w.runCommand("Arduino MySQL: Show Memory");
  await expect
    .poll(() => w.panel.locator("main").innerText())
    .toMatch(new RegExp(`${globals}\\D*the compiler's figure`));
});

it("shows the compiler's error at its line", async () => {
  await w.open("broken/broken.ino");
  await w.runCommand("Arduino MySQL: Compile");
  await w.getNotification(/does not compile: .oneMinute. was not declared/).waitFor();
  await w.page.locator(".squiggly-error").waitFor();
  expect(await w.page.getByText(/^Ln 29,/).innerText()).toContain("9 selected");
  // An error notification persists, and would cover the bottom of the panel.
  await w.runCommand("Notifications: Clear All Notifications");
});

it("runs an ESP32 sketch on the model, with a sensor that can be set and can fail", async () => {
  await w.open("wifi/wifi.ino");
  await w.runCommand("Arduino MySQL: Run on Virtual Board");
  await w.pickFor("Which database", "Your server");
  const writes = w.page.getByText("Its writes are real");
  await w.page.locator(".monaco-dialog-box").waitFor();
  if (!(await writes.isVisible())) await w.confirm("Connect");
  await writes.waitFor();
  await w.confirm("Run");
  await w.panel.getByText("a model of the board's core, not the chip").waitFor();
  await expect.poll(() => countRows("garden.readings WHERE level = 48"), { timeout: 240_000 }).toBeGreaterThan(0);
  await w.panel.getByText("Stubs replaced these libraries: DHT.").waitFor();
  await w.screenshot("board-esp");
  await w.panel.getByText("Sensors", { exact: true }).click();
  await w.panel.getByLabel("dht.humidity", { exact: true }).fill("91");
  await w.page.keyboard.press("Enter");
  await expect.poll(() => countRows("garden.readings WHERE level = 91")).toBeGreaterThan(0);
  await w.panel.getByLabel("dht.humidity", { exact: true }).fill("200");
  await w.page.keyboard.press("Enter");
  await w.panel.getByText("The value was not set.").waitFor();
  expect(await w.panel.getByLabel("dht.humidity", { exact: true }).inputValue()).toBe("91");
  await w.panel.getByLabel("dht.humidity fails").click();
  await expect.poll(() => getRegion("Serial output").innerText()).toContain("no reading");
  await w.panel.getByLabel("dht.humidity fails").click();
  await expect.poll(() => getRegion("Serial output").innerText()).toMatch(/no reading\s+saved/);
  await w.screenshot("board-esp-sensors");
  await getButton("Stop").click();
  await expect.poll(countBoardConnections).toBe(0);
});

it("lists the supported boards for an unsupported one", async () => {
  await w.open("usb/usb.ino");
  await w.runCommand("Arduino MySQL: Run on Virtual Board");
  await expect.poll(() => w.getNotification("an Uno, a Nano or a Mega").count()).toBe(1);
});
