import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { READINGS_SQL } from "../generate/fixtures";
import type { TestServer } from "../testbed/database-server";
import { startMariaDb } from "../testbed/mariadb";
import { startWorkbench, type Workbench } from "../testbed/workbench";
import { createShedLogger, startNewSketch } from "./new-sketch";

const createSketch = (globals: string, loop: string) => `#include <MySQL_Connection.h>
#include <MySQL_Cursor.h>
EthernetClient client;
MySQL_Connection db(&client);
${globals}
void loop() {
  ${loop}
}
`;
const LOOP_LINE = 7;
const EMPTY = createSketch("", "");
const IN_RAM = createSketch(
  'char a[] = "DELETE FROM garden.readings"; char b[] = "TRUNCATE garden.readings";',
  'MySQL_Cursor c(&db); c.execute(a); c.execute(b); c.execute("USE garden");',
);

let db: TestServer;
let w: Workbench;
beforeAll(async () => {
  db = await startMariaDb();
  await db.query(
    `CREATE DATABASE garden; ${READINGS_SQL}; CREATE USER maker@'%' IDENTIFIED BY 'secret'; GRANT ALL ON garden.* TO maker@'%'`,
  );
  w = await startWorkbench({
    keys: { f7: "arduinoMysql.moveToProgmem" },
    settings: { "arduinoMysql.server": db.address, "arduinoMysql.library": "1.2" },
    files: {
      "insert/insert.ino": EMPTY,
      "insert/schema.sql": READINGS_SQL,
      "bare/bare.ino": createSketch("", "INSERT INTO garden.readings (place, celsius) VALUES ('shed', 21.5)"),
      "ram/ram.ino": IN_RAM,
      "stale/stale.ino": IN_RAM,
      "typing/typing.ino": createSketch('const char *prose = "Select a sensor from the list";', ""),
      "typing/schema.sql": READINGS_SQL,
      "built/built.ino": createSketch(
        "",
        `String q = "INSERT INTO t VALUES (1, " + String(analogRead(0)) + ")";\n  MySQL_Cursor(&db).execute(q.c_str());`,
      ),
      "wifi/wifi.ino": EMPTY,
      "wifi/sketch.yaml": "default_fqbn: esp32:esp32:esp32\n",
      "wifi/schema.sql": `SELECT place FROM garden.readings WHERE light > 5;\n${READINGS_SQL}`,
      "fields/fields.ino": EMPTY,
      "fields/schema.sql": READINGS_SQL,
      "queries.sql": "SELECT place FROM garden.readings WHERE light > 5",
      "routines.sql": "CREATE PROCEDURE garden.water(litres SMALLINT) DO 0",
      "snippet/snippet.ino": "",
      "shed/schema.sql": "-- mine",
    },
  });
});
afterAll(async () => {
  await w?.stop();
  await db?.stop();
});

const runCommand = (title: string) => w.runCommand(`Arduino MySQL: ${title}`);
const readWorkspaceFile = (path: string) => readFileSync(join(w.directory, path), "utf8");
const getSuggestion = (label: string) =>
  w.page.locator(".suggest-widget.visible .label-name", { hasText: label }).first();

async function acceptAllColumns(): Promise<void> {
  await w.waitForQuickPick("Which columns");
  await w.page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
}

it("New Sketch makes a logger from described readings, and asks before it replaces a file", async () => {
  await createShedLogger(w, "192.0.2.7:3307");
  await w.page.locator(".monaco-dialog-box").waitFor();
  expect(readWorkspaceFile("shed/schema.sql")).toBe("-- mine");
  expect(existsSync(join(w.directory, "shed/shed.ino"))).toBe(false);
  expect(await w.confirm("Replace")).toContain("schema.sql");
  await w.getNotification("Created shed").waitFor();
  await w.statusBar.filter({ hasText: "Uno" }).waitFor();
  await w.screenshot("new-sketch");
  expect(readWorkspaceFile("shed/shed.ino")).toContain("bool insertShed(float temperature, bool doorOpen)");
  expect(readWorkspaceFile("shed/shed.ino")).toContain("SERVER_PORT = 3307");
  await db.query(readWorkspaceFile("shed/schema.sql"));
  expect(await db.query("SHOW COLUMNS FROM home.shed")).toHaveLength(4);
});

it("New Sketch makes a logger with a queue, whose query is checked", async () => {
  await runCommand("New Sketch");
  await w.pickFor("What should", "Queue");
  await w.pickFor("Which board", "Mega");
  await w.pickFor("How does", "DHCP");
  await w.pickFor("Which table", "Describe the readings");
  await w.fillInputBox("The readings", "level");
  await w.fillInputBox("The database", "home");
  await w.fillInputBox("table's name", "tank");
  await w.fillInputBox("server's address", "192.0.2.7");
  await w.fillInputBox("sketch's name", "tank");
  await w.pickFor("Where should", "Open folder");
  await w.getNotification("Created tank").waitFor();
  await w.page.getByRole("button", { name: /1 of 1 query checked/ }).waitFor();
  await w.screenshot("new-queue");
  expect(readWorkspaceFile("tank/tank.ino")).toContain("MySQL_Queue");
});

it("New Sketch makes a reader for a table on the server", async () => {
  await startNewSketch(w, "Reader", "ESP32", "Wi-Fi");
  await w.pickFor("Which table", "From the server");
  await w.confirm("Connect");
  await w.fillInputBox("MySQL user", "maker");
  await w.fillInputBox("Password of", "secret");
  await w.page.locator(".quick-input-widget .label-name", { hasText: "garden.readings" }).click();
  await acceptAllColumns();
  await w.fillInputBox("server's address", "");
  await w.fillInputBox("sketch's name", "reader");
  await w.pickFor("Where should", "Sketchbook");
  await w.getNotification("Created reader").waitFor();
  expect(readFileSync(join(w.sketchbook, "reader/reader.ino"), "utf8")).toContain("conn.read(celsius);");
});

it("Insert Query Code writes a function and its call, as one undo step", async () => {
  await w.open("insert/insert.ino", LOOP_LINE, 3);
  await runCommand("Insert Query Code");
  await w.pickFor("What should", "INSERT");
  await w.pickFor("Which table", "garden.readings");
  await acceptAllColumns();
  await w.getNotification("Added insertReadings()").waitFor();
  await w.screenshot("insert-query-code");
  await expect
    .poll(() => w.saveAndRead("insert/insert.ino"))
    .toMatch(/cursor\(&db\).*void loop.*if \(!insertReadings\(/s);
  await w.page.keyboard.press("Control+z");
  await expect.poll(() => w.saveAndRead("insert/insert.ino")).toBe(EMPTY);
});

it("Insert Query Code takes a procedure from a .sql file, and the user's own SQL", async () => {
  await w.open("insert/insert.ino", LOOP_LINE, 3);
  await runCommand("Insert Query Code");
  await w.pickFor("What should", "CALL");
  await w.pickFor("Which procedure", "From a .sql file");
  await w.pickFor("Which file", "routines.sql");
  await w.getNotification("Added callWater()").waitFor();
  await runCommand("Insert Query Code");
  await w.pickFor("What should", "My own SQL");
  await w.fillInputBox("One statement", "DELETE FROM garden.tanks WHERE level < ?");
  await w.pickFor("What is level", "Whole number");
  await expect
    .poll(() => w.saveAndRead("insert/insert.ino"))
    .toMatch(/bool callWater\(int litres\).*bool deleteTanks\(long level\)/s);
});

it("selected SQL in a sketch becomes sprintf and dtostrf code", async () => {
  await w.open("bare/bare.ino", LOOP_LINE, 3);
  await w.page.keyboard.press("Shift+End");
  await runCommand("Turn Selected SQL into Code");
  await w.pickFor("Which form", "sprintf");
  await expect
    .poll(() => w.saveAndRead("bare/bare.ino"))
    .toContain('  if (!insertReadings(/* place */ "shed", /* celsius */ 21.5)) {');
  expect(readWorkspaceFile("bare/bare.ino")).toMatch(/dtostrf.*snprintf_P/s);
});

it("a statement that the sketch joins from strings becomes a function with a parameter", async () => {
  await w.open("built/built.ino", LOOP_LINE, 3);
  await w.page.keyboard.press("Shift+End");
  await runCommand("Turn Selected SQL into Code");
  await w.pickFor("Which form", "sprintf");
  await expect.poll(() => w.saveAndRead("built/built.ino")).toMatch(/VALUES \(1, %ld\).*insertT\(analogRead\(0\)\)/s);
  await w.screenshot("built-sql-to-code");
});

it("selected SQL in a sketch's schema file becomes code for that sketch's board", async () => {
  await w.open("wifi/schema.sql");
  await w.page.keyboard.press("Shift+End");
  await runCommand("Turn Selected SQL into Code");
  await w.pickFor("Which form", "sprintf");
  await w.getNotification("This code is for the ESP32").waitFor();
  await w.runCommand("View: Revert and Close Editor");
});

it("selected SQL in a .sql file becomes a PROGMEM string beside it", async () => {
  await w.open("queries.sql");
  await w.page.keyboard.press("Shift+End");
  await runCommand("Turn Selected SQL into Code");
  await w.pickFor("Which form", "PROGMEM");
  await w.page
    .locator('.monaco-editor[data-uri^="untitled"] .view-lines', { hasText: /SELECT_READINGS_SQL\[\]\sPROGMEM/ })
    .waitFor();
  await w.runCommand("View: Revert and Close Editor");
});

it("moves one query to PROGMEM, then all, and says what that saves", async () => {
  await w.open("ram/ram.ino", 5, 20);
  await w.page.keyboard.press("F7");
  await w.getNotification("Moved the query to PROGMEM, which saves 28 bytes").waitFor();
  await runCommand("Move All Queries to PROGMEM");
  await w.getNotification("Moved 2 queries to PROGMEM, which saves 36 bytes").waitFor();
  await expect
    .poll(() => w.saveAndRead("ram/ram.ino"))
    .toContain('c.execute(a, true); c.execute(b, true); c.execute(PSTR("USE garden"), true);');
});

it("moves nothing to PROGMEM when the file was edited while the prompt was open", async () => {
  await w.open("stale/stale.ino", 1, 1);
  await w.page.keyboard.press("F7");
  await w.waitForQuickPick("Which query");
  await w.page
    .locator(".view-line:visible", { hasText: "void loop" })
    .first()
    .click({ position: { x: 2, y: 5 } });
  await w.page.keyboard.press("Control+Home");
  await w.page.keyboard.type("  ");
  await w.page.locator(".quick-input-widget .monaco-list-row", { hasText: "saves" }).first().click();
  await w.getNotification("The file changed in the meantime").waitFor();
  await expect.poll(() => w.saveAndRead("stale/stale.ino")).toBe(`  ${IN_RAM}`);
});

it("completes names and highlights keywords inside SQL strings", async () => {
  await w.open("typing/typing.ino", LOOP_LINE, 3);
  await w.statusBar.waitFor();
  await w.page.keyboard.type('puts("SELECT id FROM ', { delay: 50 });
  await getSuggestion("readings").click();
  await w.page.keyboard.type(" WHERE ", { delay: 50 });
  await getSuggestion("celsius").waitFor();
  await w.screenshot("sql-completion");
  await getSuggestion("celsius").click();
  await expect
    .poll(() => w.saveAndRead("typing/typing.ino"))
    .toContain('"SELECT id FROM garden.readings WHERE celsius"');
  const getTokenClass = (text: RegExp) =>
    w.page.locator(".view-line span span", { hasText: text }).first().getAttribute("class");
  expect(await getTokenClass(/^\s*WHERE\s*$/)).not.toBe(await getTokenClass(/Select\sa\ssensor\sfrom\sthe\slist/));
});

it("completes on a later line of a raw string, and keeps the text after the cursor when typing is fast", async () => {
  await w.open("typing/typing.ino", 5);
  await w.page.keyboard.insertText('auto raw = R"(SELECT id\nFROM garden.readings WHERE>100)";\n');
  await w.open("typing/typing.ino", 6, "FROM garden.readings WHERE".length + 1);
  await w.page.keyboard.type(" cel");
  await getSuggestion("celsius").click();
  await expect.poll(() => w.saveAndRead("typing/typing.ino")).toContain('WHERE celsius>100)";');
});

it("moves between a snippet's tab stops while the list of names is open", async () => {
  await w.open("fields/fields.ino", LOOP_LINE, 3);
  await w.page.keyboard.type("mysql-insert");
  await w.page.keyboard.press("Control+Space");
  await w.page.locator(".suggest-widget.visible .label-name", { hasText: /^mysql-insert$/ }).click();
  await w.page.keyboard.type("garden.readings", { delay: 50 });
  await getSuggestion("readings").waitFor();
  await w.screenshot("snippet-with-list");
  for (const text of ["place", "Hello"]) {
    await w.page.keyboard.press("Tab");
    await w.page.keyboard.type(text);
  }
  await expect.poll(() => w.saveAndRead("fields/fields.ino")).toContain(`garden.readings (place) VALUES ('Hello')"`);
});

it("offers the snippets", async () => {
  await w.open("snippet/snippet.ino");
  await w.page.keyboard.type("mysql-connect-eth");
  await w.page.keyboard.press("Control+Space");
  await getSuggestion("mysql-connect-ethernet").click();
  await expect.poll(() => w.saveAndRead("snippet/snippet.ino")).toContain("conn.connect(server, 3306, user, password)");
});
