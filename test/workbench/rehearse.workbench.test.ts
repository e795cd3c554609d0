import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect, it } from "vitest";
import { EMBEDDED_ARCHIVE } from "../testbed/downloads";
import { GREENHOUSE, GREENHOUSE_SQL } from "../testbed/sample-sketches";
import { TEST_LIBRARIES } from "../testbed/toolchain";
import { startWorkbench, type Workbench } from "../testbed/workbench";

// A new user with no server and an empty cache. first-run.workbench.test.ts covers a rehearsal that passes.
// Two of the README's pictures are these screenshots.

/** Connects in setup() and never reconnects. */
const SHED = `#include <Ethernet.h>
#include <MySQL_Direct.h>

byte mac[] = {2, 0, 0, 0, 0, 1};
EthernetClient client;
MySQL_Connection conn(&client);

void setup() {
  Serial.begin(115200);
  Ethernet.begin(mac);
  IPAddress server(192, 0, 2, 10);
  while (!conn.connect(server, 3306, "shed", "tulip-42"))
    delay(5000);
}

void loop() {
  bool ok = conn.query(
    F("INSERT INTO home.shed (light) VALUES (?)"),
    analogRead(A0));
  Serial.println(ok ? F("saved") : F("failed"));
  delay(60000);
}
`;
const SHED_SQL =
  "CREATE DATABASE home; CREATE TABLE home.shed (id SERIAL, light INT, taken_at TIMESTAMP DEFAULT NOW());";

let registry: Server;
const PROXIED_REGISTRY = "http://127.0.0.2:1/";
let downloadCount = 0;
let cache: string;
let w: Workbench;

beforeAll(async () => {
  cache = mkdtempSync(join(tmpdir(), "arduino-cache-"));
  // It is also the proxy in VS Code's settings, which is the only way to PROXIED_REGISTRY. Its first response is a 503.
  registry = createServer(({ url }, response) => {
    if (!url.startsWith(PROXIED_REGISTRY)) response.writeHead(404).end();
    else if (downloadCount++ === 0) response.writeHead(503).end();
    else response.end(readFileSync(EMBEDDED_ARCHIVE));
  }).listen(0, "127.0.0.1");
  await once(registry, "listening");
  const inherited = Object.keys(process.env).filter((name) => /proxy$|^npm_config_/i.test(name));
  w = await startWorkbench({
    files: {
      "Greenhouse/Greenhouse.ino": GREENHOUSE,
      "Greenhouse/database.sql": GREENHOUSE_SQL,
      "shed/shed.ino": SHED,
      "shed/schema.sql": SHED_SQL,
    },
    settings: {
      "arduinoMysql.libraryFolders": [TEST_LIBRARIES],
      "editor.stickyScroll.enabled": false,
      "http.proxy": `http://127.0.0.1:${(registry.address() as AddressInfo).port}`,
    },
    env: {
      ...Object.fromEntries(inherited.map((name) => [name, undefined])),
      ...{ XDG_CACHE_HOME: cache, ARDUINO_MYSQL_SANDBOX: "embedded", ARDUINO_MYSQL_TOOLS: undefined },
      npm_config_userconfig: join(cache, "user"),
      npm_config_globalconfig: join(cache, "global"),
      npm_config_registry: PROXIED_REGISTRY,
    },
  });
  await w.runCommand("View: Toggle Primary Side Bar Visibility");
});
afterEach(async ({ task }) => {
  if (task.result?.state === "fail") await w.screenshot(`failed-${task.id}`);
});
afterAll(async () => {
  await w?.stop();
  registry?.close();
  rmSync(cache, { recursive: true, force: true, maxRetries: 5 });
});

const getButton = (name: string) => w.panel.getByRole("button", { name, exact: true });
const getRegion = (name: string) => w.panel.getByRole("region", { name });
const getVerdict = () => w.panel.getByRole("status").innerText();
const closeTab = (title: string) => w.page.locator(".tab", { hasText: title }).click({ button: "middle" });

/** Finds this workbench's sandbox processes by its cache directory in their environment. */
function listSandboxPids(): string[] {
  const containsText = (pid: string, file: string, text: string) => {
    try {
      return readFileSync(`/proc/${pid}/${file}`, "latin1").includes(text);
    } catch {
      return false;
    }
  };
  return readdirSync("/proc").filter(
    (pid) => containsText(pid, "cmdline", "sandbox.worker") && containsText(pid, "environ", cache),
  );
}

it("asks before it downloads the sandbox, then tests a query in it", async () => {
  await w.open("Greenhouse/Greenhouse.ino", 35);
  await w.getCodeLens("Test Query", "execute(SELECT_LATEST").click();
  await w.waitForQuickPick("Which database");
  await w.screenshot("which-database");
  await w.page.keyboard.press("Enter");
  expect(await w.confirm("Cancel")).toMatch(/Download the sandbox.*GPL.*MB to download/s);
  await getButton("Test Again").waitFor();
  expect(downloadCount).toBe(0);

  await getButton("Test Again").click();
  await w.confirm("Download");
  await w.panel.getByRole("cell", { name: "21.7" }).waitFor();
  expect(downloadCount).toBe(2);
  await w.screenshot("query-sandbox");
});

it("keeps what is committed in Test Query's sandbox, until the panel closes", async () => {
  await w.getCodeLens("Test Query", "execute(query)").click();
  await w.panel.getByText(/Rolled back/).waitFor();
  await getButton("Commit in Sandbox").click();
  await w.panel.getByText(/Ran and committed/).waitFor();
  await w.getCodeLens("Test Query", "execute(SELECT_LATEST").click();
  await w.panel.getByText("Returned 4 rows.").waitFor();
  await getButton("Test on Your Server").click();
  expect(await w.confirm("Cancel")).toContain("Connect to 127.0.0.1");
  expect(listSandboxPids()).toHaveLength(1);
  await closeTab("Test Query");
  await expect.poll(listSandboxPids).toEqual([]);
});

it("runs the board in the sandbox, and shows the rows as they arrive", async () => {
  await w.open("shed/shed.ino");
  await w.getCodeLens("Run on Virtual Board").click();
  await w.pickFor("Which database", "Sandbox");
  await getRegion("Rows of home.shed").waitFor({ timeout: 180_000 });
  await w.panel.locator("summary", { hasText: "Inputs" }).click();
  await w.panel.getByLabel("A0").fill("777");
  await w.page.keyboard.press("Enter");
  await expect.poll(() => getRegion("Rows of home.shed").innerText()).toMatch(/\s777\s+\d{4}-/);
  await w.panel.getByLabel("A0").fill("2000");
  await w.page.keyboard.press("Enter");
  await w.panel.getByText("The value was not set.").waitFor();
  expect(await w.panel.getByLabel("A0").inputValue()).toBe("777");
  await w.screenshot("refused-input");
  await getButton("Stop").click();
  await w.panel.getByText(/^Stopped at/).waitFor();
  expect(listSandboxPids()).toEqual([]);
  const [, stored, written] = /home\.shed ([\d,]+) rows.* ([\d,]+) rows written/s.exec(
    await w.panel.locator("main").innerText(),
  );
  // The stop may come between a statement and its response.
  expect([0, 1]).toContain(Number(stored.replace(",", "")) - Number(written.replace(",", "")));
  await w.panel.getByRole("heading", { level: 1 }).scrollIntoViewIfNeeded();
  await w.screenshotThemes("virtual-board");
  await w.panel.getByLabel("Drop link").click();
  await closeTab("Virtual Board");
  await w.getCodeLens("Run on Virtual Board").click();
  await w.pickFor("Which database", "Sandbox");
  expect(await w.panel.getByLabel("Drop link").isChecked()).toBe(false);
  await closeTab("Virtual Board");
});

it("leaves no process after Cancel, or after the panel is closed", async () => {
  await w.page.locator(".editor-actions").getByRole("button", { name: "Rehearse" }).click();
  await w.panel.locator('[data-status="works"]').first().waitFor();
  await w.screenshot("rehearsal-playing");
  expect(listSandboxPids()).not.toEqual([]);
  await getButton("Cancel").press("Enter");
  await expect.poll(getVerdict).toMatch(/^Cancelled/);
  expect(listSandboxPids()).toEqual([]);

  await w.page.keyboard.press("Enter");
  await expect.poll(listSandboxPids).not.toEqual([]);
  await closeTab("Rehearsal");
  await expect.poll(listSandboxPids).toEqual([]);
  expect(w.readExtensionLog()).not.toContain("Rehearsed");
});

it("fails a sketch that never reconnects, at its line and in Problems", async () => {
  await w.getCodeLens("Rehearse").click();
  await getButton("Cancel").click();
  await w.panel.locator("summary", { hasText: "Inputs" }).press("Enter");
  await w.panel.getByLabel("Lines for the serial port").fill("hello");
  await w.panel.getByLabel("A0").fill("321");
  await w.page.keyboard.press("Enter");
  await w.panel.getByText("1 serial line, 1 pin").waitFor();
  await w.screenshotThemes("rehearsal-inputs");
  await w.panel.locator("summary", { hasText: "Inputs" }).press("Enter");
  await getButton("Rehearse Again").click();
  await expect.poll(getVerdict, { timeout: 240_000 }).toMatch(/^Fails/);
  expect(listSandboxPids()).toEqual([]);
  await w.screenshotThemes("rehearsal-fails");

  const open = w.panel.locator("li:has(.run-chart)");
  expect(await open.getAttribute("data-scenario")).toBe(
    await w.panel.locator('[data-status="fails"]').first().getAttribute("data-scenario"),
  );
  expect(await open.innerText()).toMatch(
    /Free memory: [\d,]+ bytes at the minimum.*Stored: \d+ rows?.*(At|From) \d+:\d\d/s,
  );
  await open.evaluate((row) => row.scrollIntoView({ block: "center" }));
  await w.screenshotThemes("rehearsal-plot");

  const link = w.panel.locator(".finding.fail .link").first();
  const line = (await link.innerText()).split(":")[1];
  await link.press("Enter");
  await w.page.getByText(`Ln ${line},`).waitFor();
  await w.page.keyboard.press("End");
  await w.panel.getByRole("heading", { level: 1 }).scrollIntoViewIfNeeded();
  await w.page.setViewportSize({ width: 1280, height: 960 });
  await w.panel
    .getByText(/^From \d/)
    .first()
    .scrollIntoViewIfNeeded();
  await w.screenshot("rehearsal");
  await w.page.setViewportSize({ width: 1280, height: 800 });
  await w.runCommand("View: Toggle Problems");
  await w.page
    .locator(".markers-panel .monaco-list-row", { hasText: new RegExp(`Rehearsal.*Ln ${line},`) })
    .first()
    .waitFor();
  await w.runCommand("View: Toggle Problems");
});

it("replays the failure on the virtual board with the same inputs, without a prompt", async () => {
  await w.panel.locator(".finding.fail").first().getByRole("button", { name: "Replay" }).press("Enter");
  await w.panel.getByText(/^Stopped at/).waitFor();
  expect(await w.panel.locator("main").innerText()).toMatch(/replay of “.*” in the sandbox/);
  expect(await getRegion("Serial output").innerText()).toMatch(/saved.*failed\s*$/s);
  expect(await getRegion("Statements").innerText()).toContain("VALUES (321)");
  expect(await w.panel.locator(".notice.fail").count()).toBeGreaterThan(0);
  await w.page.keyboard.press("Tab");
  expect(await w.panel.locator(":focus").innerText()).toBe("Restart");
  await w.screenshotThemes("replay");
  await closeTab("Virtual Board");
});

it("marks the verdict as outdated while the board, a library or the schema differs on disk", async () => {
  const notice = w.panel.getByRole("alert");
  const changes = [
    [
      join(w.directory, "shed/.arduino-mysql.json"),
      '{ "version": 1, "sketches": { ".": { "board": "mega" } } }',
      "The board",
    ],
    [join(w.directory, "shed/more.sql"), "CREATE TABLE home.more (id INT);", "The schema"],
    [join(w.sketchbook, "libraries/Extra"), "", "A library"],
  ];
  for (const [path, content, expectedSubject] of changes) {
    if (content) writeFileSync(path, content);
    else mkdirSync(path, { recursive: true });
    await notice.filter({ hasText: `${expectedSubject} has changed since.` }).waitFor();
    expect(await getVerdict()).toMatch(/^Fails \(outdated\)/);
    rmSync(path, { recursive: true });
    await notice.waitFor({ state: "detached" });
  }
});

it("removes the diagnostic when the sketch is edited, and follows the edit in links and replays", async () => {
  const link = w.panel.locator(".finding.fail .link").first();
  const movedLine = Number((await link.innerText()).split(":")[1]) + 2;
  await w.runCommand("View: Focus First Editor Group");
  await w.open("shed/shed.ino", 3);
  await w.page.locator(".squiggly-error").first().waitFor();
  await w.page.keyboard.insertText("\n\n");
  await w.page.locator(".squiggly-error").first().waitFor({ state: "detached" });
  await w.panel.getByText("The sketch has changed since.").waitFor();
  await link.filter({ hasText: `shed.ino:${movedLine}` }).click();
  await w.page.getByText(`Ln ${movedLine},`).waitFor();
  await w.screenshot("rehearsal-outdated");
  await w.panel.locator(".finding.fail").first().getByRole("button", { name: "Replay" }).click();
  await w.panel.getByText("This replay runs the current version.").waitFor();
  await w.screenshot("replay-changed");
  await closeTab("Virtual Board");
  expect(w.readExtensionLog()).not.toContain("tulip");
});

it("ends the sandbox with the window", async () => {
  await getButton("Rehearse Again").click();
  await expect.poll(listSandboxPids).not.toEqual([]);
  await w.page.goto("about:blank");
  await expect.poll(listSandboxPids).toEqual([]);
  expect(w.readExtensionLog().match(/Rehearsed/g)).toHaveLength(1);
});
