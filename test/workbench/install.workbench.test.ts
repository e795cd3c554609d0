import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { writeFiles } from "../testbed/files";
import { startWorkbench } from "../testbed/workbench";
import type { Workbench } from "../testbed/workbench-driver";

const COMMAND = "Arduino MySQL: Install Connector Library";
let w: Workbench;

beforeAll(async () => {
  w = await startWorkbench({ files: { "a/a.ino": "#include <MySQL_Cursor.h>\nvoid setup() {}\nvoid loop() {}\n" } });
});
afterAll(() => w?.stop());

test("with no sketch open, it installs into the sketchbook, but only with consent to move the other connector", async () => {
  const libraries = join(w.sketchbook, "libraries");
  writeFiles(libraries, { "Old/src/MySQL_Connection.h": "" });
  await w.runCommand(COMMAND);
  await w.pick("Sketchbook");
  expect(await w.confirm("Cancel")).toContain("MySQL Connector/Arduino 1.2");
  expect(readdirSync(libraries)).toEqual(["Old"]);

  await w.runCommand(COMMAND);
  await w.pick("Sketchbook");
  await w.page.locator(".monaco-dialog-box").waitFor();
  await w.screenshot("install-question");
  await w.confirm("Move Aside and Install");
  await w.getNotification(/is now installed/).waitFor();
  expect(readdirSync(libraries)).toEqual(["MySQL_Direct"]);
  expect(existsSync(join(libraries, "MySQL_Direct", "examples", "Insert", "Insert.ino"))).toBe(true);
  expect(existsSync(join(w.sketchbook, "replaced", "libraries", "Old", "src", "MySQL_Connection.h"))).toBe(true);
});

test("into a sketch, it points the includes at the copy", async () => {
  await w.open("a/a.ino");
  await w.runCommand(COMMAND);
  await w.page.getByText("This sketch only").waitFor();
  await w.screenshot("install-places");
  await w.pick("This sketch only");
  await w.getNotification(/#include lines now point there/).waitFor();
  await expect.poll(() => w.saveAndRead("a/a.ino")).toMatch(/^#include "src\/MySQL_Direct\/MySQL_Cursor\.h"\nvoid/);
  expect(existsSync(join(w.directory, "a", "src", "MySQL_Direct", "LICENSE"))).toBe(true);
});
