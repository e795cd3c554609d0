import { existsSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";

export const IS_WINDOWS = process.platform === "win32";
export const IS_ROOT = process.getuid?.() === 0;

export function listPathDirectories(): string[] {
  // Debian keeps servers and network tools in sbin, which only root has on its PATH.
  const system = IS_WINDOWS ? [] : ["/usr/sbin", "/sbin"];
  return [...(process.env.PATH ?? "").split(delimiter).filter(isAbsolute), ...system];
}

export function findProgramIn(directories: readonly string[], ...names: string[]): string | undefined {
  const suffixes = IS_WINDOWS ? [".exe", ".cmd"] : [""];
  return names
    .flatMap((name) => directories.flatMap((directory) => suffixes.map((suffix) => join(directory, name + suffix))))
    .find((path) => existsSync(path));
}

export function getProgramFilesDirectory(): string {
  return process.env.ProgramFiles ?? "C:\\Program Files";
}
