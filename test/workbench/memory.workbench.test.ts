import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { startWorkbench } from "../testbed/workbench";
import type { Workbench } from "../testbed/workbench-driver";

const SKETCH = `#include <Ethernet.h>
#include <MySQL_Connection.h>
#include <MySQL_Cursor.h>
#include <Oled.h>
// CREATE TABLE garden.valves (label VARCHAR(24), minutes SMALLINT);
byte mac[] = {2, 0, 0, 0, 0, 1};
EthernetClient client;
MySQL_Connection conn(&client);
MySQL_Cursor cursor(&conn);
char sql[200];

void setup() {
  Ethernet.begin(mac);
  Serial.println("${"<b>Water</b> the beds. ".repeat(8)}");
}

void loop() {
  if (!conn.connected() && !conn.connect(IPAddress(192, 0, 2, 10), 3306, "logger", "s3cret")) return;
  sprintf(sql, "INSERT INTO garden.readings (value) VALUES (%d)", analogRead(A0));
  cursor.execute(sql);
  cursor.execute("SELECT label, minutes FROM garden.valves");
  cursor.show_results();
}
`;

let w: Workbench;
beforeAll(async () => {
  w = await startWorkbench({
    files: {
      "beds/beds.ino": SKETCH,
      "beds/sketch.yaml": "default_fqbn: arduino:avr:uno\n",
      "pump/pump.ino": SKETCH,
      "pump/sketch.yaml": "default_fqbn: arduino:avr:mega\n",
    },
  });
  await w.open("beds/beds.ino");
});
afterAll(() => w?.stop());

it("shows each query's bytes against its buffer", async () => {
  const getLineText = (code: string) => w.page.locator(".view-line").filter({ hasText: code }).innerText();
  await expect.poll(() => getLineText("execute(sql)")).toMatch(/;\s*47–50\sof\s200\sB/);
  expect(await getLineText("SELECT label")).toMatch(/40\sB,\srow\s≤\s\d+\sB/);
});

it("opens from the status bar, with the budget by owner and the boards that fit", async () => {
  await w.statusBar.click();
  await w.pick("Show Memory");
  await expect.poll(() => w.panel.getByRole("status").innerText()).toContain("Does not fit");
  await expect.poll(() => w.panel.getByRole("row", { name: /^Mega 2560/ }).innerText()).toContain("Fits");
  await w.panel.getByText("Text in SRAM").click();
  const text = await w.panel.locator("main").innerText();
  expect(text).toContain("<b>Water</b> the beds.");
  expect(text).toContain("Not counted: Oled.h");
  expect(text).toContain("Install the bundled connector");
  expect(text).not.toContain("s3cret");
  await w.screenshotThemes("memory");
  await w.page.setViewportSize({ width: 800, height: 800 });
  await w.panel.getByRole("heading", { name: "Savings" }).evaluate((heading) => heading.scrollIntoView());
  await w.screenshot("memory-narrow-savings");
  await w.panel.getByRole("heading", { name: "Boards" }).evaluate((heading) => heading.scrollIntoView());
  await w.screenshot("memory-narrow-boards");
  await w.page.setViewportSize({ width: 1280, height: 800 });
  await w.panel.getByRole("heading", { name: "Savings" }).evaluate((heading) => heading.scrollIntoView());
  await w.screenshot("memory-savings");
});

it("navigates from an item to its line by keyboard", async () => {
  await w.panel.getByRole("heading", { name: "Memory of" }).click();
  for (const key of ["Tab", "Enter", "Tab", "Enter"]) await w.page.keyboard.press(key);
  await expect.poll(() => w.page.locator('[id="status.editor.selection"]').innerText()).toContain("Ln 10,");
});

it("applies the savings, and follows the edits", async () => {
  await w.panel.getByRole("button", { name: /Apply: Wrap/ }).press("Enter");
  await expect.poll(() => w.panel.getByRole("button", { name: /Apply: Wrap/ }).count()).toBe(0);
  await w.panel.getByRole("button", { name: /Apply: Shrink sql/ }).click();
  await expect.poll(() => w.panel.getByRole("status").innerText()).toContain("Fits");
  await expect.poll(() => w.saveAndRead("beds/beds.ino")).toMatch(/char sql\[50\];.*println\(F\(/s);
  await w.panel.getByRole("heading", { name: "Memory of" }).scrollIntoViewIfNeeded();
  await w.screenshot("memory-fits");
});

it("follows the active sketch, and a change of board after the sketch's tab is closed", async () => {
  await w.page.locator(".view-line", { hasText: "#include" }).first().click();
  await w.open("pump/pump.ino");
  await w.panel.getByRole("heading", { name: "Memory of pump.ino" }).waitFor();
  await w.page.getByRole("tab", { name: /Memory: pump.ino/ }).waitFor();
  await w.runCommand("View: Close All Editors in Group");
  await w.page.getByRole("tab", { name: /^pump.ino/ }).waitFor({ state: "detached" });
  writeFileSync(join(w.directory, "pump/sketch.yaml"), "default_fqbn: esp32:esp32:esp32\n");
  await w.panel.getByRole("row", { name: /^ESP32.*\(selected\)/ }).waitFor();
  await w.screenshot("memory-closed-tab");
});
