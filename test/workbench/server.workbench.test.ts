import { rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect, it, onTestFinished } from "vitest";
import type { TestServer } from "../testbed/database-server";
import { startMariaDb } from "../testbed/mariadb";
import { shouldSkipMySql, startMySql } from "../testbed/mysql";
import { startWorkbench } from "../testbed/workbench";
import type { Workbench } from "../testbed/workbench-driver";

const PASSWORD = "s3cret-pw";
const MARKUP = '<img src="x" onerror="document.title=1">';

const SKETCH = `#include <Ethernet.h>
#include <MySQL_Connection.h>
#include <MySQL_Cursor.h>
#include "secrets.h"
byte mac[] = {0xDE, 0xAD, 0xBE, 0xEF, 0xFE, 0xED};
EthernetClient client;
MySQL_Connection conn(&client);
void setup() {
  Ethernet.begin(mac, IPAddress(192, 0, 2, 177));
  conn.connect(IPAddress(192, 0, 2, 10), 3306, "logger", DB_PASSWORD, DB_NAME);
}
void loop() {
  MySQL_Cursor cursor(&conn);
  char sql[80];
  int level = analogRead(A0);
  sprintf(sql, "INSERT INTO readings (level) VALUES (%d)", level);
  cursor.execute(sql);
  cursor.execute("SELECT id, level, note FROM readings");
  cursor.show_results();
  cursor.execute("DELETE FROM readings WHERE level < 0");
  cursor.execute("SELECT SLEEP(300)");
}
`;

const NOTE_SKETCH = SKETCH.replace(
  /char sql.*/s,
  `String sql = "INSERT INTO readings (note) VALUES ('" + Serial.readString() + "')";
  cursor.execute(sql.c_str());
}`,
).replace("DB_PASSWORD, DB_NAME", `"${PASSWORD}", "garden"`);

let db: TestServer;
let w: Workbench;

beforeAll(async () => {
  db = await startMariaDb();
  await db.query(
    `CREATE DATABASE garden; USE garden;
     CREATE TABLE readings (id INT PRIMARY KEY AUTO_INCREMENT, level TINYINT, note VARCHAR(900));
     INSERT INTO readings (level, note) VALUES (7, NULL), (9, ?);
     CREATE USER logger@'%' IDENTIFIED BY '${PASSWORD}'; GRANT SELECT, INSERT ON garden.readings TO logger@'%';
     CREATE USER boss@'%' IDENTIFIED BY 'b0ss-pw'; GRANT ALL ON *.* TO boss@'%'`,
    [MARKUP],
  );
  const settings = {
    "arduinoMysql.server": db.address,
    "arduinoMysql.library": "1.2",
    "arduinoMysql.queryTimeLimit": 300,
  };
  w = await startWorkbench({ files: { "a/a.ino": SKETCH, "b/b.ino": NOTE_SKETCH }, settings });
  await w.open("a/a.ino");
});

afterEach(async ({ task }) => {
  if (task.result?.state === "fail") await w.screenshot(`failed-${task.id}`);
});
afterAll(async () => {
  await w?.stop();
  await db?.stop();
});

const getButton = (name: string) => w.panel.getByRole("button", { name, exact: true });
const getCheck = (id: string, status: string) => w.panel.locator(`[data-check="${id}"][data-status="${status}"]`);
const countConnections = async () => (await db.query("SHOW STATUS LIKE 'Connections'"))[0].Value;
const listLevels = async () => (await db.query("SELECT level FROM readings")).map(({ level }) => level);
const listSleepingQueries = async () =>
  (await db.query("SHOW PROCESSLIST")).filter(({ Info }) => Info === "SELECT SLEEP(300)");

async function testQueryOn(line: number) {
  await w.open("a/a.ino", line);
  await w.runCommand("Arduino MySQL: Test Query");
}

it("connects to nothing until the user has confirmed the address", async () => {
  const before = await countConnections();
  await w.getCodeLens("Test Connection").click();
  expect(await w.confirm("Cancel")).toContain(`Connect to ${db.address}?`);
  await w.getCodeLens("Test Connection").click();
  await w.confirm("Connect");
  expect(await countConnections()).toBe(before);
  await w.fillInputBox(/Password of logger/, "mistyped");
  await w.fillInputBox(/MySQL database/, "garden");
  await getCheck("login", "fail").waitFor();
});

it("asks again for a wrong password, then shows the checklist and its suggestions", async () => {
  await getButton("Change Login…").click();
  await w.fillInputBox(/Password of logger/, PASSWORD);
  await w.fillInputBox(/MySQL database/, "garden");
  await getCheck("login", "pass").waitFor();
  const grantSql = await getCheck("grants", "fail").locator("pre").innerText();
  expect(grantSql).toBe("GRANT DELETE ON `garden`.`readings` TO 'logger'@'%';");
  await w.screenshotThemes("connection");
  await getButton("Go to the check").click();
  for (const key of ["Tab", "Tab", "Enter"]) await w.page.keyboard.press(key);
  await getCheck("grants", "fail").getByRole("button", { name: "Copied" }).waitFor();
  await w.screenshot("connection-remedy");
  await db.query(grantSql);
  await getButton("Test Again").click();
  await getCheck("grants", "pass").waitFor();
});

it("reads the accounts with an admin login, by keyboard alone", async () => {
  await getButton("Test Again").focus();
  for (const key of ["Tab", "Tab", "Enter"]) await w.page.keyboard.press(key);
  await w.fillInputBox(/Admin user/, "boss");
  await w.fillInputBox(/Password of boss/, "b0ss-pw");
  await getCheck("host", "pass").getByText("The account of the board at 192.0.2.177 is 'logger'@'%'.").waitFor();
  await getButton("Board Address…").click();
  await w.fillInputBox(/IP address/, " 192.0.2.99 ");
  await getCheck("host", "pass").getByText("the board at 192.0.2.99").waitFor();
  await w.runCommand("View: Close All Editors");
});

it("shows rows as text with their cost, and feeds the inline warnings", async () => {
  const getStatusText = async () => (await w.statusBar.innerText()).trim();
  await w.open("a/a.ino");
  await expect.poll(getStatusText).toMatch(/free/);
  const before = await getStatusText();
  await testQueryOn(18);
  await w.panel.getByRole("cell", { name: MARKUP }).waitFor();
  expect(await w.panel.locator("img").count()).toBe(0);
  await w.panel.getByRole("cell", { name: "NULL" }).waitFor();
  await w.panel.getByText(/the widest row takes \d+ bytes/).waitFor();
  await w.screenshotThemes("query-rows");
  await expect.poll(getStatusText).not.toBe(before);
  await w.runCommand("View: Toggle Problems");
  await w.page
    .locator(".markers-panel")
    .getByText(/note holds up to 900/)
    .waitFor();
  await w.runCommand("View: Toggle Problems");
});

it("tries a write with edited and widest values, and commits only when confirmed", async () => {
  await testQueryOn(17);
  await w.panel.getByText(/Rolled back/).waitFor();
  await getButton("Widest Values").click();
  await w.panel.getByText(/Out of range value for column 'level'/).waitFor();
  expect(await w.panel.locator("mark").innerText()).toBe("level");
  await w.screenshotThemes("query-error");

  await w.panel.getByRole("textbox").fill("42");
  await w.page.keyboard.press("Enter");
  await w.panel.getByText("VALUES (42)").waitFor();
  await getButton("Run and Commit…").dblclick();
  await w.confirm("Cancel");
  await w.panel.getByRole("textbox").fill("43");
  await getButton("Run and Commit…").click();
  await w.page.locator(".monaco-dialog-box").waitFor();
  expect(await listLevels()).toEqual([7, 9]);
  expect(await w.confirm("Run and Commit")).toContain("VALUES (43)");
  await w.panel.getByText(/Ran and committed/).waitFor();
  expect(await listLevels()).toEqual([7, 9, 43]);
});

it("lets no other test stop a confirmed statement", async () => {
  await getButton("Run and Commit…").click();
  await w.page.locator(".monaco-dialog-box").waitFor();
  await db.query("LOCK TABLES readings READ");
  onTestFinished(() => db.query("UNLOCK TABLES").then(() => undefined));
  await w.confirm("Run and Commit");
  await w.panel.getByText(/Committing a.ino:17/).waitFor();
  await w.getCodeLens("Test All Queries").click();
  await w.getNotification(/is still running/).waitFor();
  await w.screenshot("query-still-running");
  await db.query("UNLOCK TABLES");
  await expect.poll(listLevels).toEqual([7, 9, 43, 43]);
  await getButton("Cancel").waitFor({ state: "detached" });
  await w.runCommand("Notifications: Clear All Notifications");
});

it("tests all queries, and Cancel stops the one that hangs", async () => {
  await w.getCodeLens("Test All Queries").click();
  await expect.poll(listSleepingQueries).toHaveLength(1);
  await getButton("Cancel").click();
  await w.panel.getByText("Cancelled.").waitFor();
  await expect.poll(listSleepingQueries).toEqual([]);
  expect(await w.panel.locator("section[data-status]").count()).toBe(3);
  await w.screenshot("query-all");
});

it("commits the password's text in place of its mask after the value is edited", async () => {
  await w.open("b/b.ino", 16);
  await w.runCommand("Arduino MySQL: Test Query");
  await w.panel.getByText("VALUES ('sample')").waitFor();
  await w.panel.getByRole("textbox").fill(`old ${PASSWORD}`);
  await w.page.keyboard.press("Enter");
  await w.panel.getByText("VALUES ('old ***')").waitFor();
  await w.panel.getByRole("textbox").fill("new ***");
  await getButton("Run and Commit…").click();
  expect(await w.confirm("Run and Commit")).toContain("VALUES ('new ***')");
  await w.panel.getByText(/Ran and committed/).waitFor();
  expect(await db.query("SELECT note FROM readings WHERE level IS NULL")).toEqual([{ note: `new ${PASSWORD}` }]);
});

it("writes the least-privilege account", async () => {
  await w.open("a/a.ino");
  await w.runCommand("Arduino MySQL: Generate Least-Privilege Account");
  await w.page
    .locator(".view-line")
    .filter({ hasText: /GRANT.INSERT,.SELECT,.DELETE.ON.`readings`.TO.'logger'@'%'/ })
    .waitFor();
  await w.screenshot("least-privilege");
});

it("logs no password, and forgets what it saved", async () => {
  expect(w.readExtensionLog()).toContain("Test Connection to");
  expect(w.readExtensionLog()).not.toMatch(/s3cret-pw|b0ss-pw|mistyped/);
  await testQueryOn(17);
  await w.panel.getByText(/Rolled back/).waitFor();
  await w.runCommand("Arduino MySQL: Forget Saved Logins and Servers");
  await w.getNotification(/are forgotten/).waitFor();
  const connectionCount = await countConnections();
  await getButton("Widest Values").click();
  expect(await w.confirm("Cancel")).toContain(`Connect to ${db.address}?`);
  expect(await countConnections()).toBe(connectionCount);
  await testQueryOn(18);
  await w.pickFor("Which database", "Your server");
  await w.confirm("Connect");
  await w.fillInputBox(/Password of logger/, PASSWORD);
  await w.fillInputBox(/MySQL database/, "garden");
});

it.skipIf(shouldSkipMySql())("lets the user trust a changed key, and pins it or writes it in the sketch", async () => {
  const mysql = await startMySql();
  onTestFinished(() => mysql.stop());
  await mysql.query(`CREATE USER logger@'%' IDENTIFIED BY '${PASSWORD}'`);
  const before = await w.statusBar.innerText();
  w.changeSettings({
    "arduinoMysql.server": `mysql://logger:${PASSWORD}@${mysql.address}/garden`,
    "arduinoMysql.library": "bundled",
  });
  await expect.poll(() => w.statusBar.innerText()).not.toBe(before);
  await w.runCommand("Arduino MySQL: Test Connection");
  expect(await w.confirm("Connect")).not.toContain(PASSWORD);
  await getCheck("auth-plugin", "fail")
    .getByText(/lacks the server's RSA key.*is new here/)
    .waitFor();

  for (const file of ["public_key.pem", "private_key.pem"]) rmSync(join(mysql.directory, "data", file));
  await mysql.restart();
  await getButton("Test Again").click();
  await getButton("Trust the New Key").click();
  await getButton("Add to the Sketch").click();
  await getCheck("auth-plugin", "pass")
    .getByText(/is the pinned one/)
    .waitFor();
  await expect
    .poll(() => w.saveAndRead("a/a.ino"))
    .toMatch(/void setup\(\) \{\n {2}conn.pin_server_key\(F\("[\da-f]{64}"\)\);\n/);

  // The file would otherwise open in the panel's group, which has the focus, and hide the panel.
  await w.runCommand("View: Focus First Editor Group");
  await w.open("a/a.ino");
  await w.page.keyboard.press("Control+Z");
  await expect.poll(() => w.saveAndRead("a/a.ino")).toBe(SKETCH);
  await getButton("Test Again").click();
  await getButton("Write the Key into the Sketch").click();
  await getCheck("auth-plugin", "pass")
    .getByText(/is the one in the sketch/)
    .waitFor();
  await w.screenshot("key-in-sketch");
});
