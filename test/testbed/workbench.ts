import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { vi } from "vitest";
import { createTemporaryDirectory } from "../../extension/src/sandbox/installed/temporary-directory";
import { writeVsix } from "../../extension/tools/vsix";
import { launchBrowser } from "./browser";
import { startCodeServer } from "./code-server";
import { findFreePort } from "./database-server";
import { type Files, writeFiles } from "./files";
import { Workbench } from "./workbench-driver";

export type { Workbench };

export interface WorkbenchOptions {
  /** The files of the workspace. */
  readonly files: Files;
  /** User settings. `arduinoMysql.server` is a closed loopback port unless it is given, so no sketch's address is contacted. */
  readonly settings?: object;
  /** Command ids by key, for those that the palette does not list. */
  readonly keys?: Readonly<Record<string, string>>;
  /** For the extension host. */
  readonly env?: NodeJS.ProcessEnv;
  readonly untrusted?: boolean;
}

const TEST_SETTINGS = {
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.reduceMotion": "on",
  "editor.minimap.enabled": false,
  "editor.cursorBlinking": "solid",
  "files.autoSave": "off",
  "window.dialogStyle": "custom",
  "security.workspace.trust.startupPrompt": "never",
};

/** Packs the .vsix, installs it in a fresh VS Code, and opens that in a browser. Start one for a whole test file. */
export async function startWorkbench({
  files,
  settings,
  keys = {},
  env,
  untrusted,
}: WorkbenchOptions): Promise<Workbench> {
  const root = createTemporaryDirectory("workbench");
  const cleanups: (() => unknown)[] = [() => rmSync(root, { recursive: true, force: true, maxRetries: 5 })];
  const stop = async (): Promise<void> => {
    for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
  };
  try {
    const directory = join(root, "sketches");
    const sketchbook = join(root, "sketchbook");
    const vsix = join(root, "extension.vsix");
    mkdirSync(directory);
    writeFiles(directory, files);
    const bindings = Object.entries(keys).map(([key, command]) => ({ key, command }));
    writeFiles(root, {
      "profile/Machine/settings.json": "{}",
      "profile/User/keybindings.json": JSON.stringify(bindings),
    });
    const log = vi.spyOn(console, "log").mockImplementation(() => {});
    await writeVsix(vsix).finally(() => log.mockRestore());
    const server = await startCodeServer({
      profile: join(root, "profile"),
      vsix,
      untrusted,
      settings: { ...TEST_SETTINGS, "arduinoMysql.server": `127.0.0.1:${await findFreePort()}`, ...settings },
      env: { ARDUINO_DIRECTORIES_USER: sketchbook, ...env },
    });
    cleanups.push(server.stop);
    const browser = await launchBrowser();
    cleanups.push(() => browser.close());
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    page.setDefaultTimeout(90_000);
    await page.goto(`${server.url}?folder=${encodeURIComponent(directory)}`);
    await page.locator(".explorer-folders-view").waitFor();
    return new Workbench(page, { directory, sketchbook, profile: join(root, "profile") }, stop);
  } catch (error) {
    await stop();
    throw error;
  }
}
