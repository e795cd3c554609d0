import { access, lstat, readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { getErrorCode, getErrorMessage, InputError } from "../base/input-error";
import { type DecodedText, decodeText } from "./encoding";

export const MEGABYTE = 1024 * 1024;
export const MAX_SOURCE_BYTES = 2 * MEGABYTE;
/** The limit applies after a dump's rows are removed, unless the rows are loaded into a sandbox. */
export const MAX_SCHEMA_BYTES = 16 * MEGABYTE;

/** Reads any user file except a schema. Throws an InputError that names the file. */
export async function readTextFile(path: string, maxBytes = MAX_SOURCE_BYTES): Promise<DecodedText> {
  const throwReadError = (error: unknown): never => {
    throw toFileError("read", path, error);
  };
  const info = await stat(path).catch(throwReadError);
  if (!info.isFile()) throw new InputError(`${path} is not a file. Give the path of a file.`);
  if (info.size > maxBytes) {
    throw new InputError(`${path} is larger than the limit of ${maxBytes / MEGABYTE} MB. Split it into smaller files.`);
  }
  const decoded = decodeText(await readFile(path).catch(throwReadError));
  if (!decoded) throw new InputError(`${path} is not a text file. Save it as plain text in UTF-8.`);
  return decoded;
}

/** Returns undefined if `path` does not exist. */
export async function readTextIfPresent(path: string): Promise<string | undefined> {
  return (await exists(path)) ? (await readTextFile(path)).text : undefined;
}

export function exists(path: string): Promise<boolean> {
  return access(path).then(
    () => true,
    () => false,
  );
}

/** Unlike `exists`, true for a dangling link, through which a write would create a file somewhere else. */
export function isPresent(path: string): Promise<boolean> {
  return lstat(path).then(
    () => true,
    () => false,
  );
}

export interface DirectoryListing {
  readonly files: readonly string[];
  readonly directories: readonly string[];
}

/** Sorted names, with links followed and hidden entries omitted. An unreadable directory is listed as empty. */
export async function listDirectory(directory: string): Promise<DirectoryListing> {
  const files: string[] = [];
  const directories: string[] = [];
  for (const entry of await readdir(directory, { withFileTypes: true }).catch(() => [])) {
    if (entry.name.startsWith(".")) continue;
    const target = entry.isSymbolicLink() ? await stat(join(directory, entry.name)).catch(() => undefined) : entry;
    if (target?.isFile()) files.push(entry.name);
    else if (target?.isDirectory()) directories.push(entry.name);
  }
  return { files: files.sort(), directories: directories.sort() };
}

export function toFileError(verb: "read" | "write", path: string, error: unknown): InputError {
  const code = getErrorCode(error);
  if (code === "ENOENT" || code === "ENOTDIR") return new InputError(`${path} does not exist. Check the path.`);
  if (code === "EACCES" || code === "EPERM") {
    return new InputError(`You have no permission to ${verb} ${path}. Change its permissions, or use a copy.`);
  }
  if (code === "ENOSPC")
    return new InputError(`Cannot ${verb} ${path}: the disk is full. Free some space, and try again.`);
  return new InputError(`Cannot ${verb} ${path}: ${getErrorMessage(error)}`);
}
