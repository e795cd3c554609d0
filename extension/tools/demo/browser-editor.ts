import { join } from "node:path";
import { getErrorMessage } from "../../src/base/input-error";
import { IS_WINDOWS } from "../../src/sandbox/installed/system";
import { installCodeServer, startCodeServer } from "../code-server";
import { CODE_SERVER_PACKAGES, ensureSystemPackages } from "../system-packages";
import { writeVsix } from "../vsix";
import type { EditorLauncher, Workspace } from "./editor";

const USE_DESKTOP = "install VS Code from https://code.visualstudio.com, then run npm start without --browser.";

export async function prepareBrowserEditor(): Promise<EditorLauncher> {
  if (IS_WINDOWS) throw new Error(`VS Code in a browser needs Linux or macOS. On Windows, ${USE_DESKTOP}`);
  try {
    await ensureSystemPackages(CODE_SERVER_PACKAGES);
    await installCodeServer();
  } catch (error) {
    throw new Error(`VS Code for the browser could not be installed. ${getErrorMessage(error)}\nOr ${USE_DESKTOP}`);
  }
  return serveWorkspace;
}

async function serveWorkspace({ root, directory, file, sketchbook, settings }: Workspace): Promise<string> {
  const vsix = join(root, "extension.vsix");
  await writeVsix(vsix);
  // A remote window drops machine-scoped user settings such as arduinoMysql.sketchbook once the extension declares them.
  const env = { ARDUINO_DIRECTORIES_USER: sketchbook };
  const url = new URL((await startCodeServer({ profile: join(root, "profile"), vsix, settings, env })).url);
  url.searchParams.set("folder", directory);
  url.searchParams.set("payload", JSON.stringify([["openFile", `vscode-remote://${url.host}${file}`]]));
  return `Open this in your browser: ${url}`;
}
