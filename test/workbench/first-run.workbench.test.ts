import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it, onTestFailed } from "vitest";
import { getSetupSql } from "../generate/fixtures";
import type { TestServer } from "../testbed/database-server";
import { startMariaDb } from "../testbed/mariadb";
import { TEST_LIBRARIES } from "../testbed/toolchain";
import { startWorkbench, type Workbench } from "../testbed/workbench";

let db: TestServer;
let w: Workbench;
beforeAll(async () => {
  db = await startMariaDb();
  w = await startWorkbench({
    files: {},
    settings: { "arduinoMysql.server": db.address, "arduinoMysql.libraryFolders": [TEST_LIBRARIES] },
  });
});
afterAll(() => Promise.all([w?.stop(), db?.stop()]));

async function runWalkthroughStep(title: string, button: string): Promise<void> {
  await w.runCommand("Arduino MySQL: Getting Started");
  const step = w.page.locator(".getting-started-step:visible", { hasText: title });
  if (!(await step.getAttribute("class")).includes("expanded")) await step.locator(".step-title").click();
  await w.screenshot(`walkthrough-${title.split(" ")[0]}`);
  await step.getByRole("button", { name: button }).click();
}

it("follows the walkthrough from an empty folder to a row in a table", async () => {
  onTestFailed(() => w.screenshot("failed-first-run"));
  await runWalkthroughStep("Write a sketch", "New Sketch");
  await w.pickFor("What should", "Logger");
  await w.pickFor("Which board", "Uno");
  await w.pickFor("How does", "DHCP");
  await w.pickFor("Which MySQL library", "MySQL Direct");
  await w.pickFor("Which table", "Describe the readings");
  await w.fillInputBox("The readings", "temperature");
  await w.fillInputBox("The database", "arduino");
  await w.fillInputBox("table's name", "readings");
  await w.fillInputBox("server's address", "192.0.2.10");
  await w.fillInputBox("sketch's name", "logger");
  await w.pickFor("Where should", "Open folder");
  await w.statusBar.filter({ hasText: /Uno: [\d,]+ B free/ }).waitFor();

  await runWalkthroughStep("Check it", "Show Memory");
  await w.page.locator(".tab", { hasText: "Memory" }).waitFor();

  await runWalkthroughStep("Rehearse it", "Rehearse");
  await w.panel.getByRole("button", { name: "Rehearse Again" }).waitFor({ timeout: 240_000 });
  expect(await w.panel.getByRole("status").innerText()).toMatch(/^Works/);
  expect(await db.query("SHOW DATABASES LIKE 'arduino'")).toEqual([]);
  await w.screenshotThemes("rehearsal-works");

  const readEntry = (file: string) => [file, readFileSync(join(w.directory, "logger", file), "utf8")];
  await db.query(getSetupSql(Object.fromEntries(["schema.sql", "arduino_secrets.h"].map(readEntry))));
  await runWalkthroughStep("Test the real server", "Test Connection");
  await w.confirm("Connect");
  await w.page.locator(".tab", { hasText: "Test Connection" }).waitFor();

  await runWalkthroughStep("Upload it", "Install Connector Library");
  await w.pickFor("where the library goes", "Sketchbook");
  await w.getNotification("is now installed").waitFor();

  await w.runCommand("Arduino MySQL: Run on Virtual Board");
  await w.pickFor("Which database", "Your server");
  await w.confirm("Run");
  await expect.poll(() => db.query("SELECT * FROM arduino.readings"), { timeout: 180_000 }).not.toEqual([]);
  await w.screenshot("first-row");
});
