import { cpSync, mkdirSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { format } from "node:util";
import { runTests } from "@vscode/test-electron";
import { build } from "esbuild";
import { getPackagePath } from "../../extension/src/project/package-root";
import { createTemporaryDirectory } from "../../extension/src/sandbox/installed/temporary-directory";
import { getCacheDirectory } from "../../extension/tools/cache";
import { launchBrowser } from "./browser";
import { readLog, startCodeServer } from "./code-server";

const DEADLINE_MS = 280_000;

interface HostRun {
  readonly root: string;
  readonly directory: string;
  readonly tests: string;
  readonly env: Record<string, string>;
}

/**
 * Runs the `run()` that `entry` exports inside VS Code, on an empty workspace, and rejects if it fails. The VS Code is a
 * desktop one when VSCODE_PATH names its executable or VSCODE_VERSION a release to download, else code-server.
 */
export async function runInExtensionHost(entry: string, otherExtensions: readonly string[] = []): Promise<void> {
  const root = createTemporaryDirectory("host");
  // Inside the project, where the bundle finds Mocha and is given the extension's own `vscode`.
  const tests = getPackagePath("test-results", `suite-${process.pid}.cjs`);
  try {
    await build({ entryPoints: [entry], outfile: tests, bundle: true, platform: "node", packages: "external" });
    mkdirSync(join(root, "sketches"));
    for (const other of otherExtensions)
      cpSync(other, join(root, "profile", "extensions", basename(other)), { recursive: true });
    const run: HostRun = {
      root,
      tests,
      directory: join(root, "sketches"),
      env: { ARDUINO_DIRECTORIES_USER: join(root, "sketchbook") },
    };
    await (process.env.VSCODE_PATH || process.env.VSCODE_VERSION ? runOnDesktop(run) : runInCodeServer(run));
  } finally {
    for (const path of [root, tests]) rmSync(path, { recursive: true, force: true, maxRetries: 5 });
  }
}

async function runOnDesktop({ root, directory, tests, env }: HostRun): Promise<void> {
  await runTests({
    vscodeExecutablePath: process.env.VSCODE_PATH,
    version: process.env.VSCODE_VERSION,
    cachePath: getCacheDirectory("vscode"),
    extensionDevelopmentPath: getPackagePath(),
    extensionTestsPath: tests,
    extensionTestsEnv: env,
    launchArgs: [
      directory,
      `--user-data-dir=${join(root, "profile")}`,
      `--extensions-dir=${join(root, "profile", "extensions")}`,
    ],
  });
}

async function runInCodeServer({ root, directory, tests, env }: HostRun): Promise<void> {
  const server = await startCodeServer({ profile: join(root, "profile"), env, settings: { "files.autoSave": "off" } });
  const browser = await launchBrowser().catch(async (error) => {
    await server.stop();
    throw error;
  });
  try {
    const page = await browser.newPage();
    const output: string[] = [];
    let exit: (status: number) => void;
    const exited = new Promise<number>((resolve) => {
      exit = resolve;
    });
    await page.exposeFunction("codeAutomationLog", (_type, args: unknown[]) => output.push(format(...args)));
    await page.exposeFunction("codeAutomationExit", (status: number) => exit(status));
    const url = new URL(server.url);
    const remote = (path: string): string => `vscode-remote://${url.host}${path}`;
    const payload = [
      ["extensionDevelopmentPath", remote(getPackagePath())],
      ["extensionTestsPath", remote(tests)],
    ];
    url.search = new URLSearchParams({ folder: directory, payload: JSON.stringify(payload) }).toString();
    await page.goto(url.href, { timeout: DEADLINE_MS });
    const status = await Promise.race([exited, sleep(DEADLINE_MS, "a time-out", { ref: false })]);
    if (status === 0) return;
    const logs = ["remoteexthost", "Arduino MySQL"].map((name) => readLog(join(root, "profile"), name));
    throw new Error([`The suite ended with ${status}:`, ...logs, ...output].join("\n"));
  } finally {
    await browser.close();
    await server.stop();
  }
}
