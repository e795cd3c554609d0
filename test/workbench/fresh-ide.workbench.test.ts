import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import type { TestServer } from "../testbed/database-server";
import { createIdeHome } from "../testbed/ide-home";
import { startMySql } from "../testbed/mysql";
import { shouldSkipSid } from "../testbed/sid";
import { startWorkbench, type Workbench } from "../testbed/workbench";
import { createShedLogger } from "./new-sketch";

describe.skipIf(shouldSkipSid("a fresh Arduino IDE 2"))("with a fresh Arduino IDE 2 and an empty MySQL 9", () => {
  let db: TestServer;
  let w: Workbench;
  let home: string;
  beforeAll(async () => {
    home = mkdtempSync(join(tmpdir(), "arduino-home-"));
    db = await startMySql({ args: ["--connect-timeout=600"] });
    await db.query(`CREATE USER boss IDENTIFIED BY 'boss-pw'; GRANT ALL ON *.* TO boss WITH GRANT OPTION;
      CREATE USER builder IDENTIFIED BY 'boss-pw'; GRANT ALL ON home.* TO builder`);
    const { env } = await createIdeHome(home);
    w = await startWorkbench({ files: { "notes.txt": "" }, settings: { "arduinoMysql.server": db.address }, env });
  });
  afterAll(async () => {
    await Promise.all([w?.stop(), db?.stop()]);
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  });

  const getPreviewText = () =>
    w.page.locator('.monaco-editor[data-uri^="arduino-mysql-setup:"] .view-lines').innerText();
  const listDatabases = () => db.query("SHOW DATABASES LIKE 'home'");

  async function logIn(user: string, password = "boss-pw"): Promise<void> {
    await w.fillInputBox("Administrator on", user);
    await w.fillInputBox("Password of", password);
  }

  it("New Sketch leads to Create the Table and Account, which runs nothing unconfirmed", async () => {
    await createShedLogger(w, "192.0.2.7");
    await w.getNotification("Created shed").getByRole("button", { name: "Create the Table and Account" }).click();

    await w.confirm("Connect");
    expect(await getPreviewText()).toMatch(/CREATE\sTABLE[\s\S]*IDENTIFIED\sBY\s'\*\*\*'/);
    await logIn("boss", "not-this-one");
    expect(await w.confirm("Try Again")).toMatch(/refused the login[\s\S]*source schema\.sql/);
    await logIn("boss");
    await w.page.getByText("create the table home.shed").waitFor();
    await w.screenshot("create-table-confirm");
    await w.confirm("Cancel");
    expect(await listDatabases()).toEqual([]);
  });

  it("reports the completed steps when a step fails", async () => {
    await w.runCommand("Arduino MySQL: Create the Table and Account");
    await logIn("builder");
    await w.confirm("Create");
    await w.getNotification(/Stopped at "create the account/).waitFor();
    await expect.poll(getPreviewText).toContain("FAILED");
    await w.screenshot("create-table-stopped");
    expect(await listDatabases()).toHaveLength(1);
  });

  it("completes on the next attempt, and the logger stores rows in that table", async () => {
    await w.getNotification("Stopped at").getByRole("button", { name: "Run Again" }).click();
    await logIn("boss");
    await w.confirm("Create");
    await w
      .getNotification(/The server accepts .* Added the server's key to shed.ino. Done: create the account/)
      .waitFor();
    await w.screenshot("create-table-done");
    expect(readFileSync(join(w.directory, "shed", "shed.ino"), "utf8")).toContain("conn.set_server_key(serverKey);");

    await w.runCommand("Notifications: Clear All Notifications");
    const [{ user }] = await db.query("SELECT User AS user FROM mysql.user WHERE User LIKE 'shed%'");
    await db.query("ALTER USER ? IDENTIFIED BY 'earlier-pw'", [user]);
    await w.runCommand("Arduino MySQL: Create the Table and Account");
    await logIn("boss");
    await w.confirm("Create");
    await w.page.getByText("is not the sketch's").waitFor();
    await w.screenshot("create-table-password");
    await w.confirm("Replace Password");
    await w.getNotification(/The server accepts .* Replaced the password/).waitFor();

    await w.runCommand("Notifications: Clear All Notifications");
    await w.runCommand("Arduino MySQL: Run on Virtual Board");
    await w.pickFor("Which database", "Your server");
    await w.confirm("Run");
    await expect
      .poll(async () => (await db.query("SELECT id FROM home.shed")).length, { timeout: 180_000 })
      .toBeGreaterThan(2);
    await w.panel.getByRole("button", { name: "Stop", exact: true }).click();
    await w.panel.getByText(/^1 login accepted, 0 refused; .* rows written$/).scrollIntoViewIfNeeded();
    await w.screenshot("fresh-ide-logger");
    expect(w.readExtensionLog()).not.toContain("boss-pw");
  });
});
