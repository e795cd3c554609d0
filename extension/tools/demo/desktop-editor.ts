import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { getPackagePath } from "../../src/project/package-root";
import { findProgramIn, listPathDirectories } from "../../src/sandbox/installed/system";
import { QUIET_SETTINGS } from "../code-server";
import { runCommand } from "../programs";
import { listVsCodeDirectories } from "../vscode-directories";
import type { EditorLauncher, Workspace } from "./editor";

export function findDesktopEditor(): EditorLauncher | undefined {
  const code = findProgramIn([...listPathDirectories(), ...listVsCodeDirectories()], "code");
  return code === undefined ? undefined : (workspace) => openWorkspace(code, workspace);
}

/** Uses a separate profile, so that the user's VS Code keeps its settings and its windows. */
async function openWorkspace(code: string, { root, directory, file, settings }: Workspace): Promise<string> {
  const profile = join(root, "profile");
  mkdirSync(join(profile, "User"), { recursive: true });
  writeFileSync(join(profile, "User", "settings.json"), JSON.stringify({ ...QUIET_SETTINGS, ...settings }));
  // `code` exits immediately. The editor that it starts writes its PID to this file, and removes the file on exit.
  const lockPath = join(profile, "code.lock");
  process.on("exit", () => {
    const editorPid = existsSync(lockPath) ? Number(readFileSync(lockPath, "utf8")) : 0;
    try {
      if (editorPid > 0) process.kill(editorPid);
    } catch {
      // The editor crashed and left a stale lock file.
    }
  });
  await runCommand(code, [
    "--new-window",
    "--disable-workspace-trust",
    `--user-data-dir=${profile}`,
    `--extensions-dir=${join(profile, "extensions")}`,
    `--extensionDevelopmentPath=${getPackagePath()}`,
    directory,
    file,
  ]);
  return "The example is open in VS Code.";
}
