import nativePaths from "node:path";

/** Makes a typed path absolute: it may be in quotes, as Windows copies it, or start with `~` or `${workspaceFolder}`. */
export function expandPath(typed: string, home: string, workspace = home, paths = nativePaths): string {
  const path = typed
    .trim()
    .replace(/^"(.*)"$/, "$1")
    .replace(/^(~|\$\{userHome\})(?=$|[\\/])/, () => home)
    .replace(/^\$\{workspaceFolder\}/, () => workspace);
  return paths.resolve(workspace, path);
}
