import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync } from "node:fs";
import { connect } from "node:net";
import { dirname, join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { getPackagePath } from "../../extension/src/project/package-root";
import { launchBrowser } from "../testbed/browser";
import { createTempDirectory } from "../testbed/files";
import { Workbench } from "../testbed/workbench-driver";

it("serves the example with its server, and leaves nothing after Ctrl+C", async () => {
  // Longer than macOS's temporary folder.
  const TMPDIR = join(createTempDirectory(), "T".repeat(50));
  mkdirSync(TMPDIR);
  const script = ["extension/tools/bootstrap.mjs", "test/tools/fixtures/start-as-built.ts", "--browser"];
  const demo = spawn(process.execPath, script, { cwd: getPackagePath(), env: { ...process.env, TMPDIR } });
  const ended = once(demo, "exit");
  onTestFinished(() => void demo.kill());
  let output = "";
  for (const stream of [demo.stdout, demo.stderr]) stream.on("data", (chunk) => (output += chunk));
  await expect.poll(() => output, { timeout: 120_000 }).toContain("Press Ctrl+C");
  const databasePort = /MariaDB is on 127\.0\.0\.1:(\d+)/.exec(output)[1];
  const url = new URL(/in your browser: (\S+)/.exec(output)[1]);
  const directory = url.searchParams.get("folder");
  const [sketchbook, profile] = ["sketchbook", "profile"].map((name) => join(dirname(directory), name));
  expect(Buffer.byteLength(join(profile, "code-server-ipc.sock"))).toBeLessThanOrEqual(103);

  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1280, height: 1000 } });
  page.setDefaultTimeout(120_000);
  await page.goto(url.href);
  const w = new Workbench(page, { directory, sketchbook, profile }, async () => {});
  await w.runCommand("Arduino MySQL: Install Connector Library");
  await page.locator(".quick-input-widget", { hasText: join(sketchbook, "libraries") }).waitFor();
  await page.keyboard.press("Escape");
  await w.getCodeLens("Test Query", "execute(SELECT_LATEST").click();
  await w.pickFor("Which database", "Your server");
  expect(await w.confirm("Connect")).toContain(`127.0.0.1:${databasePort}`);
  await w.panel.getByRole("cell", { name: "21.7" }).waitFor();

  demo.kill("SIGINT");
  expect(await ended).toEqual([0, null]);
  expect(existsSync(dirname(directory))).toBe(false);
  for (const port of [databasePort, url.port]) {
    await expect(once(connect(Number(port), "127.0.0.1"), "connect")).rejects.toThrow("ECONNREFUSED");
  }
});
