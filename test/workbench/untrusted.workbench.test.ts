import { afterAll, beforeAll, expect, it } from "vitest";
import { GREENHOUSE } from "../testbed/sample-sketches";
import { startWorkbench, type Workbench } from "../testbed/workbench";

let w: Workbench;
beforeAll(async () => {
  w = await startWorkbench({ untrusted: true, files: { "g/g.ino": GREENHOUSE } });
});
afterAll(() => w?.stop());

it("checks a sketch in Restricted Mode, and neither connects nor compiles", async () => {
  await w.open("g/g.ino", 30);
  await w.page.locator(".squiggly-warning").first().waitFor();
  await w.getCodeLens("Test Query").first().click();
  await w.getNotification("Connecting to a server is off in Restricted Mode").waitFor();
  expect(await w.page.locator(".monaco-dialog-box").count()).toBe(0);
  await w.getCodeLens("Rehearse").click();
  await w.getNotification("Rehearsing is off in Restricted Mode").waitFor();

  // VS Code tells its menus of Restricted Mode only once it is idle, and an open palette does not refresh.
  const getPaletteText = async () => {
    for (const key of ["Escape", "F1"]) await w.page.keyboard.press(key);
    await w.page.keyboard.type("Arduino MySQL: ");
    return w.page.locator(".quick-input-list", { hasText: "Select Board" }).innerText();
  };
  await expect.poll(getPaletteText).not.toMatch(/Test Connection|Compile|Rehearse|Virtual Board/);
  await w.screenshot("restricted-mode");
});
