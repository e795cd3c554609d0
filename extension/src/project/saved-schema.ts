// The file that Save Schema writes, and the checksum that shows whether the user has edited it.

import { createHash } from "node:crypto";
import { resolve } from "node:path";
import type { SchemaFile } from "../analysis/analysis";
import { InputError } from "../base/input-error";
import { sortSchemaFiles } from "../sql/schema/file-order";
import { getSavedFormat, SAVED_FORMAT } from "../sql/schema/header";
import { writeFilesAtomically } from "./atomic-write";
import { isPresent, MAX_SCHEMA_BYTES, readTextFile } from "./text-file";

/** Not `schema.sql`, which is the user's, and may define their account. */
export const SAVED_SCHEMA_FILE = "saved-schema.sql";
const CHECKSUM_PREFIX = "-- Checksum, which tells whether this file was edited:";

export function isSavedSchema({ text }: SchemaFile): boolean {
  return getSavedFormat(text) !== undefined;
}

/** The file that Save Schema refreshes. One that was renamed counts only while it is unedited; otherwise it is the user's. */
function findCurrentSavedSchema(files: readonly SchemaFile[]): SchemaFile | undefined {
  const saved = files.filter(isSavedSchema);
  return saved.find(({ path }) => path === SAVED_SCHEMA_FILE) ?? saved.find(({ text }) => !describeEdits(text));
}

export function getSavedSchemaPath(directory: string, files: readonly SchemaFile[] = []): string {
  return resolve(directory, findCurrentSavedSchema(files)?.path ?? SAVED_SCHEMA_FILE);
}

/** `files` in load order. The current saved schema is last, so that it overrides a copy that the user kept. */
export function sortForLoading(files: readonly SchemaFile[]): SchemaFile[] {
  const current = findCurrentSavedSchema(files);
  return sortSchemaFiles(files).toSorted((a, b) => Number(a === current) - Number(b === current));
}

/** Ignores whitespace, which editors and Git change automatically. */
function formatChecksumLine(text: string): string {
  return `${CHECKSUM_PREFIX} ${createHash("sha256").update(text.replace(/\s+/g, "")).digest("hex").slice(0, 12)}`;
}

/** Returns a clause that says why overwriting `path` would lose the user's content, or undefined if it would not. */
export async function getOverwriteWarning(path: string): Promise<string | undefined> {
  if (!(await isPresent(path))) return undefined;
  const { text } = await readTextFile(path, MAX_SCHEMA_BYTES).catch((error: unknown) => {
    if (error instanceof InputError) return { text: "" };
    throw error;
  });
  return describeEdits(text);
}

/** Undefined if `text` is as Save Schema wrote it. */
function describeEdits(text: string): string | undefined {
  const format = getSavedFormat(text);
  if (format === undefined) return "was not written by Save Schema";
  if (format > SAVED_FORMAT) return "was saved by a later version of Arduino MySQL";
  const end = text.lastIndexOf(CHECKSUM_PREFIX);
  return text.slice(end).trim() === formatChecksumLine(text.slice(0, end))
    ? undefined
    : "was edited after it was saved";
}

/** The content of the file: `script` and its checksum. */
export function formatSavedSchema(script: string): string {
  return `${script}\n${formatChecksumLine(script)}\n`;
}

/** Overwrites `path`, so call `getOverwriteWarning` first. */
export function writeSavedSchema(path: string, script: string): Promise<void> {
  return writeFilesAtomically([{ path, content: formatSavedSchema(script), overwrite: true }]);
}
