import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import { dirname, join, relative } from "node:path";
import { getPackagePath } from "../project/package-root";
import type { InstallDestination } from "./destination";

/** File contents, by their path in the installed directory. */
export type LibraryFiles = ReadonlyMap<string, Buffer>;

/** Arduino compiles everything under a sketch's src/, so a sketch gets the sources without the examples. */
export async function readLibraryFiles(kind: InstallDestination["kind"]): Promise<LibraryFiles> {
  const library = getPackagePath("extension", "connector");
  if (kind !== "sketch") return readDirectoryFiles(library);
  return (await readDirectoryFiles(join(library, "src"))).set("LICENSE", await readFile(join(library, "LICENSE")));
}

export async function writeLibraryFiles(files: LibraryFiles, directory: string): Promise<void> {
  for (const [path, content] of files) {
    await mkdir(dirname(join(directory, path)), { recursive: true });
    await writeFile(join(directory, path), content, { flag: "wx" });
  }
}

/** Ignores additional files, and the CRLF line endings of a Git checkout on Windows. */
export async function hasLibraryFiles(files: LibraryFiles, directory: string): Promise<boolean> {
  const normalize = (content: Buffer): string => content.toString("latin1").replaceAll("\r\n", "\n");
  for (const [path, content] of files) {
    const installed = await readFile(join(directory, path)).catch(() => undefined);
    if (!installed || normalize(installed) !== normalize(content)) return false;
  }
  return true;
}

async function readDirectoryFiles(directory: string): Promise<Map<string, Buffer>> {
  const files = new Map<string, Buffer>();
  for (const entry of await readdir(directory, { recursive: true, withFileTypes: true })) {
    const path = join(entry.parentPath, entry.name);
    if (entry.isFile()) files.set(relative(directory, path), await readFile(path));
  }
  return files;
}
