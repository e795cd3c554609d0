import { afterAll, afterEach, beforeAll, expect, it, vi } from "vitest";
import type { TestServer } from "../testbed/database-server";
import { startMariaDb } from "../testbed/mariadb";
import { GREENHOUSE, GREENHOUSE_SQL } from "../testbed/sample-sketches";
import { startWorkbench, type Workbench } from "../testbed/workbench";

// One user's workflow with the example; the tests depend on their order. The README's pictures are these screenshots.

const SKETCH = "Greenhouse/Greenhouse.ino";
const OLD_SKETCH = `#include <Ethernet.h>
#include <sha1.h>
#include <mysql.h>
#include "secrets.h"
byte mac[] = {2, 0, 0, 0, 0, 1};
Connector db;
void setup() {
  Ethernet.begin(mac);
  if (db.mysql_connect(IPAddress(192, 0, 2, 10), 3306, "greenhouse", DB_PASSWORD)) {
    db.cmd_query("SELECT kelvin FROM garden.readings");
  }
}
void loop() {}
`;

let db: TestServer;
let w: Workbench;
let connectionsAtStart: number;

beforeAll(async () => {
  db = await startMariaDb();
  await db.query(GREENHOUSE_SQL);
  connectionsAtStart = await countConnections();
  w = await startWorkbench({
    settings: {
      "arduinoMysql.server": db.address,
      "arduinoMysql.library": "bundled",
      "editor.stickyScroll.enabled": false,
    },
    files: {
      [SKETCH]: GREENHOUSE,
      "Greenhouse/database.sql": GREENHOUSE_SQL,
      "old/old.ino": OLD_SKETCH,
      "fresh/fresh.ino": "",
    },
  });
  await w.runCommand("View: Toggle Primary Side Bar Visibility");
});
afterEach(async ({ task }) => {
  if (task.result?.state === "fail") await w.screenshot(`failed-${task.id}`);
});
afterAll(async () => {
  await w?.stop();
  await db?.stop();
});

async function countConnections(): Promise<number> {
  return Number((await db.query("SHOW GLOBAL STATUS LIKE 'Connections'"))[0].Value);
}

const findLine = (text: string) => GREENHOUSE.slice(0, GREENHOUSE.indexOf(text)).split("\n").length;
const getWarnings = () => w.page.locator(".squiggly-warning");
const getCheckStatus = (check: string) => w.panel.locator(`[data-check="${check}"]`).getAttribute("data-status");

it("shows the warning, the query and the free SRAM, and connects to nothing", async () => {
  await w.open(SKETCH, findLine("sprintf_P"), 5);
  await getWarnings().waitFor();
  expect(await getWarnings().count()).toBe(1);
  expect(await w.statusBar.innerText()).toMatch(/Uno \(assumed\): [\d,]+ B free/);
  await w.getCodeLens("Test Query").first().waitFor();
  // VS Code can cancel the hover's request for code actions, and then shows no quick fix until the hover reopens.
  await vi.waitFor(
    async () => {
      await w.page.keyboard.press("Escape");
      await w.runCommand("Show or Focus Hover");
      const warningHover = w.page.locator(".monaco-hover:visible", { hasText: /query holds 75.*Quick Fix\.\.\./ });
      await warningHover.waitFor({ timeout: 10_000 });
    },
    { timeout: 90_000 },
  );
  await w.screenshot("warning");

  await w.open(SKETCH, findLine("cursor.execute(query)"), 12);
  await w.runCommand("Show or Focus Hover");
  const hover = w.page.locator(".monaco-hover:visible", { hasText: "Length" });
  expect(await hover.innerText()).toMatch(
    /INSERT INTO garden.readings.*Length: \d+ to \d+ bytes.*Buffer: query\[75\]/s,
  );
  await w.screenshot("hover");
  expect(await countConnections()).toBe(connectionsAtStart);
});

it("fixes the warning with its quick fix, and warns again as the user types", async () => {
  await w.open(SKETCH, findLine("sprintf_P"), 5);
  await w.showQuickFixes("Explain buffer-overflow");
  await w.screenshot("quick-fix");
  await w.page.keyboard.press("Enter");
  await getWarnings().waitFor({ state: "detached" });

  await w.open(SKETCH, findLine("cursor.execute(query)"), 99);
  await w.page.keyboard.type(" new MySQL_Cursor(&conn);");
  await getWarnings().waitFor();
  await w.statusBar.filter({ hasText: "leaks" }).waitFor();
  await w.page.keyboard.press("Home");
  await w.page.keyboard.press("Shift+End");
  await w.page.keyboard.insertText("cursor.execute(query);");
  await getWarnings().waitFor({ state: "detached" });
});

it("changes the board and opens the Memory panel from the status bar", async () => {
  await w.statusBar.click();
  await w.page.locator(".quick-input-widget", { hasText: "Show Memory" }).waitFor();
  await w.screenshot("select-board");
  await w.pick("Mega 2560");
  await w.statusBar.filter({ hasText: /Mega 2560: [67],\d{3} B free/ }).waitFor();
  await w.statusBar.click();
  await w.pick("Detect the board");
  await w.statusBar.filter({ hasText: "Uno (assumed)" }).click();
  await w.pick("Show Memory");
  // The click hides the status bar's tooltip for the screenshot.
  await w.panel.getByText(/bytes stay free at the peak/).click();
  await w.screenshot("memory-panel");
});

it("tests the connection from its CodeLens, after naming the address", async () => {
  await w.open(SKETCH, findLine("conn.connect("));
  await w.getCodeLens("Test Connection").click();
  await w.page.locator(".monaco-dialog-box").waitFor();
  expect(await countConnections()).toBe(connectionsAtStart);
  expect(await w.confirm("Connect")).toContain(db.address);
  await w.panel.getByRole("button", { name: "Test Again" }).waitFor();
  expect(await w.panel.locator('[data-check="network"]').innerText()).toContain(
    "answers, but it listens on loopback only",
  );
  for (const check of ["login", "host", "grants"]) expect(await getCheckStatus(check), check).toBe("pass");
  await w.screenshot("test-connection");
});

it("tests each query from its CodeLens, and leaves the data as it is", async () => {
  const before = await db.query("SELECT * FROM garden.readings");
  await w.open(SKETCH, findLine("cursor.execute(query)"));
  await w.getCodeLens("Test Query", "execute(query)").click();
  await w.panel.locator('section[data-status="pass"]', { hasText: "INSERT INTO garden.readings" }).waitFor();
  await w.getCodeLens("Test Query", "execute(SELECT_LATEST").click();
  await w.panel.getByRole("cell", { name: "21.7" }).waitFor();
  expect(await w.panel.getByRole("row").count()).toBe(before.length + 1);
  expect(await w.panel.locator("main").innerText()).toMatch(/widest row.*\d+ bytes/i);
  await w.screenshot("test-query");
  expect(await db.query("SELECT * FROM garden.readings")).toEqual(before);
});

it("asks for the password that a 1.0 sketch keeps in a missing header, and shows the server's error", async () => {
  await w.open("old/old.ino");
  await w.runCommand("Arduino MySQL: Test Query");
  await w.fillInputBox("Password of greenhouse", "change-me");
  await w.panel.locator('section[data-status="fail"]', { hasText: "Unknown column 'kelvin'" }).waitFor();
  expect(w.readExtensionLog()).not.toContain("change-me");
});

it("reports an unreachable server", async () => {
  await db.halt();
  await w.runCommand("Arduino MySQL: Test Connection");
  await w.panel.locator('[data-check="network"][data-status="fail"]').waitFor();
  expect(await getCheckStatus("login")).toBe("skip");
  await w.screenshot("dead-server");
  await db.restart();
});

it("writes a sketch from a snippet and selected SQL, whose query the server accepts", async () => {
  await w.open("fresh/fresh.ino");
  await w.page.keyboard.type("mysql-connect-eth");
  await w.page.keyboard.press("Control+Space");
  await w.page.locator(".suggest-widget.visible .label-name", { hasText: "mysql-connect-ethernet" }).click();
  for (const field of ["192, 0, 2, 10", "greenhouse", "change-me"]) {
    await w.page.keyboard.insertText(field);
    await w.page.keyboard.press("Tab");
  }
  await w.page.keyboard.insertText("INSERT INTO garden.readings (sensor, celsius, uptime) VALUES (3, 20.5, 9)");
  await w.page.keyboard.press("Shift+Home");
  await w.runCommand("Arduino MySQL: Turn Selected SQL into Code");
  await w.pick("sprintf");
  await expect.poll(() => w.saveAndRead("fresh/fresh.ino")).toMatch(/dtostrf.*snprintf_P/s);
  await w.runCommand("Arduino MySQL: Test Query");
  await w.panel.locator('section[data-status="pass"]', { hasText: "fresh.ino" }).waitFor();
  await w.screenshot("sql-to-code");
});

it("links a diagnostic to its section of the manual", async () => {
  await w.open("old/old.ino", 10, 22);
  await w.runCommand("Show or Focus Hover");
  await w.page.locator(".monaco-hover .code-link", { hasText: "query-in-ram" }).click();
  await w.panel.locator("#query-in-ram").waitFor();
  await expect
    .poll(() => w.panel.locator("#query-in-ram").evaluate((heading) => Math.abs(heading.getBoundingClientRect().top)))
    .toBeLessThan(100);
});
