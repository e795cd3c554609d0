import { homedir } from "node:os";
import { join } from "node:path";
import { getProgramFilesDirectory, IS_WINDOWS } from "../src/sandbox/installed/system";

/** The default install directories of `code`, which is usually not on PATH on macOS. */
export function listVsCodeDirectories(): string[] {
  if (IS_WINDOWS) {
    const forUser = join(process.env.LOCALAPPDATA ?? join(homedir(), "AppData", "Local"), "Programs");
    return [forUser, getProgramFilesDirectory()].map((parent) => join(parent, "Microsoft VS Code", "bin"));
  }
  const app = "Applications/Visual Studio Code.app/Contents/Resources/app/bin";
  return process.platform === "darwin" ? [join("/", app), join(homedir(), app)] : [];
}
