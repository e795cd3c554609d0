// Writes the user's files so that a full disk or a crash never leaves a truncated one.

import { randomUUID } from "node:crypto";
import { access, chmod, constants, mkdir, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { InputError } from "../base/input-error";
import { type DecodedText, encodeText } from "./encoding";
import { isPresent, toFileError } from "./text-file";

const OWNER_ONLY_MODE = 0o600;

export interface FileWrite {
  readonly path: string;
  /** A string is written as UTF-8. */
  readonly content: string | DecodedText;
  /** Without this, an existing file is an error. A replaced file keeps its mode, and a link to it stays a link. */
  readonly overwrite?: boolean;
  /** The file holds a password, so only its owner may read it. */
  readonly isPrivate?: boolean;
}

/**
 * Writes every file to a temporary sibling, and renames them only when all are complete. Throws an InputError that
 * names the file. `write-file-atomic` and `atomically` are unsuitable: they treat a short write on a full disk as success.
 */
export async function writeFilesAtomically(writes: readonly FileWrite[]): Promise<void> {
  const staged: { path: string; target: string; temporaryPath: string; isNew: boolean }[] = [];
  const created: string[] = [];
  let currentPath = "";
  try {
    for (const write of writes) {
      currentPath = write.path;
      const isNew = !(await isPresent(write.path));
      if (!isNew && !write.overwrite) throw new InputError(`${write.path} already exists. Rename it, and try again.`);
      const target = isNew ? write.path : await realpath(write.path);
      const temporaryPath = join(dirname(target), `.${randomUUID()}.tmp`);
      await (isNew ? mkdir(dirname(target), { recursive: true }) : access(target, constants.W_OK));
      staged.push({ path: write.path, target, temporaryPath, isNew });
      const keptMode = isNew || write.isPrivate ? undefined : (await stat(target)).mode;
      const mode = write.isPrivate ? OWNER_ONLY_MODE : keptMode;
      await writeFile(temporaryPath, encodeContent(write), { mode, flush: true });
      // writeFile applies the umask to `mode`.
      if (keptMode !== undefined) await chmod(temporaryPath, keptMode);
    }
    for (const { path, target, temporaryPath, isNew } of staged) {
      currentPath = path;
      await rename(temporaryPath, target);
      if (isNew) created.push(target);
    }
  } catch (error) {
    for (const path of [...created, ...staged.map((file) => file.temporaryPath)]) await rm(path, { force: true });
    throw error instanceof InputError ? error : toFileError("write", currentPath, error);
  }
}

function encodeContent({ path, content }: FileWrite): string | Uint8Array {
  if (typeof content === "string") return content;
  const bytes = encodeText(content);
  if (!bytes) throw new InputError(`The new text of ${path} does not fit ${content.encoding.name}. Save it as UTF-8.`);
  return bytes;
}
