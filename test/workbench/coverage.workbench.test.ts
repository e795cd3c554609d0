import { afterAll, beforeAll, expect, it } from "vitest";
import { SAVED_SCHEMA } from "../rules/case-options";
import { createSketchText } from "../testbed/sketches";
import { startWorkbench } from "../testbed/workbench";
import type { Workbench } from "../testbed/workbench-driver";

const SKETCH = createSketchText(`  MySQL_Cursor cursor(&conn);
  char sql[20];
  sprintf(sql, "INSERT INTO d.log (levle) VALUES (%d)", analogRead(A0));
  cursor.execute(sql);
  cursor.execute("DELETE FROM attic.boxes WHERE id = 1");
  cursor.execute(menu.statement());`);

let w: Workbench;
beforeAll(async () => {
  w = await startWorkbench({
    files: {
      "shed/shed.ino": SKETCH.replaceAll("\n", "\r\n"),
      "shed/schema.sql": SAVED_SCHEMA,
      "other/other.ino": "#include <MySQL.h>\nvoid setup() {}\nvoid loop() {}\n",
    },
  });
});
afterAll(() => w?.stop());

const getEditorText = async () => (await w.page.locator(".view-lines").first().innerText()).replace(/\s+/g, " ");

it("counts the checked queries in the status bar, and lists the rest at a click", async () => {
  await w.open("shed/shed.ino");
  await w.page.getByRole("button", { name: /1 of 3 queries checked/ }).click();
  await w.page.getByText("The columns of boxes are not known").waitFor();
  await w.screenshot("unchecked");
  await w.pick("known only when the sketch runs");
  await w.page.getByRole("button", { name: /Ln 19,/ }).waitFor();
});

it("applies every safe fix with Fix All, and corrects a name inside the SQL with a quick fix", async () => {
  await w.fixAll("sql[20]");
  expect(Number(/char sql\[(\d+)\];/.exec(await getEditorText())?.[1])).toBeGreaterThanOrEqual(40);
  expect(await getEditorText()).toContain("levle");
  const word = w.page.locator(".squiggly-error");
  await expect.poll(() => word.count()).toBe(1);
  await w.page.keyboard.press("Control+Home");
  await w.runCommand("Go to Next Problem (Error, Warning, Info)");
  await w.page
    .getByText(/log has no column levle/)
    .first()
    .waitFor();
  await w.screenshot("sql-name");
  await w.showQuickFixes("Change it to level");
  await w.page.keyboard.press("Enter");
  await expect.poll(getEditorText).toContain("(level)");
});

it("says that a sketch for another MySQL library is not checked", async () => {
  await w.open("other/other.ino");
  await w.page.getByRole("button", { name: /Sketch not checked.*MySQL\.h is a MySQL library/ }).waitFor();
});
