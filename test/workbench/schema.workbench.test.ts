import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it, onTestFailed } from "vitest";
import type { TestServer } from "../testbed/database-server";
import { startMariaDb } from "../testbed/mariadb";
import { createSketchText } from "../testbed/sketches";
import { startWorkbench, type Workbench } from "../testbed/workbench";

const SKETCH = createSketchText(`  MySQL_Cursor cursor(&conn);
  cursor.execute("INSERT INTO garden.readings (place, light) VALUES ('shed', 300)");`);
const ROWS = 400_000;
/** Larger than this editor opens. */
const DUMP = `CREATE TABLE old (a INT);\nINSERT INTO old VALUES\n${"(1,'twenty-odd letters of text'),\n".repeat(ROWS)}(2,'');
CREATE TABLE readings (place CHAR(9),\n  light INT);`;

let db: TestServer;
let w: Workbench;
beforeAll(async () => {
  db = await startMariaDb();
  await db.query(`CREATE DATABASE garden; CREATE USER logger IDENTIFIED BY 's3cret';
    CREATE TABLE garden.readings (id INT AUTO_INCREMENT PRIMARY KEY, place VARCHAR(12) NOT NULL, light TINYINT UNSIGNED DEFAULT 0);
    GRANT INSERT ON garden.readings TO logger`);
  w = await startWorkbench({
    settings: { "arduinoMysql.server": db.address },
    files: { "shed/shed.ino": SKETCH, "pond/pond.ino": SKETCH, "pond/dump.sql": DUMP },
  });
});
afterAll(() => Promise.all([w?.stop(), db?.stop()]));

function openAt(path: string, text: string) {
  const before = SKETCH.slice(0, SKETCH.indexOf(text)).split("\n");
  return w.open(path, before.length, before.at(-1).length + 2);
}

async function goToDefinition(file: string, line: number) {
  await w.page.keyboard.press("F12");
  await w.page.locator(`.monaco-editor.focused[data-uri$="${file}"]`).waitFor();
  await w.page.locator(".statusbar-item", { hasText: `Ln ${line}, Col 3` }).waitFor();
}

it("saves the schema, and then explains, finds and completes its names", async () => {
  onTestFailed(() => w.screenshot("failed-schema"));
  const path = join(w.directory, "shed", "saved-schema.sql");
  await openAt("shed/shed.ino", "execute");
  await w.page.locator(".squiggly-info").first().waitFor();
  await w.showQuickFixes("Save Schema from the server");
  await w.page.keyboard.press("Enter");
  await w.confirm("Connect");
  await w.getNotification("Saved garden.readings in saved-schema.sql").waitFor();
  await w.page.locator(".squiggly-error").first().waitFor();

  await openAt("shed/shed.ino", "light");
  await w.runCommand("Show or Focus Hover");
  await w.page.locator(".monaco-hover:visible", { hasText: /TINYINT UNSIGNED.*From 0 to 255.*Default: 0/s }).waitFor();
  await w.screenshot("schema-hover");
  await w.page.keyboard.press("Escape");
  await goToDefinition("saved-schema.sql", readFileSync(path, "utf8").split("`light`")[0].split("\n").length);
  await w.screenshot("schema-definition");

  await db.query("ALTER TABLE garden.readings ADD humidity FLOAT");
  writeFileSync(path, `${readFileSync(path, "utf8")}-- my note\n`);
  await openAt("shed/shed.ino", "light");
  await w.runCommand("Arduino MySQL: Test Connection");
  const refresh = w.panel.getByRole("button", { name: "Refresh the Saved Schema" });
  await refresh.scrollIntoViewIfNeeded();
  await w.screenshot("schema-offer");
  await refresh.click();
  expect(await w.confirm("Replace")).toContain("was edited after it was saved");
  await expect.poll(() => readFileSync(path, "utf8")).toContain("humidity");

  await w.open("shed/saved-schema.sql", 2, 1);
  await w.page.keyboard.type("-- unsaved ");
  await w.runCommand("Arduino MySQL: Save Schema");
  await w.page.getByText("It has unsaved edits").waitFor();
  await w.screenshot("schema-unsaved");
  await w.confirm("Replace");
  await w.page.locator(".view-line", { hasText: "unsaved" }).waitFor({ state: "detached" });
  await expect.poll(() => w.page.locator(".tab.dirty").count()).toBe(0);
  expect(readFileSync(path, "utf8")).not.toContain("unsaved");

  await w.runCommand("View: Close All Editors");
  await openAt("shed/shed.ino", "t) VALUES");
  await w.page.keyboard.type(", ", { delay: 100 });
  await w.page.locator(".suggest-widget.visible .label-name", { hasText: "humidity" }).waitFor();
  await w.screenshot("schema-completion");
  await w.page.keyboard.press("Escape");

  await w.runCommand("Arduino MySQL: Create the Table and Account");
  await w.getNotification("has no CREATE TABLE to run").waitFor();

  await openAt("pond/pond.ino", "light");
  await goToDefinition("rows%29.sql", 5);
  await w.screenshot("schema-dump");
});
