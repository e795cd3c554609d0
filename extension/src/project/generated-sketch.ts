import { join } from "node:path";
import { IGNORE_FILE, SECRETS_FILE } from "../generate/support-files";
import type { SourceFile } from "../sketch/source";
import { parseSchema } from "../sql/schema/parse-schema";
import type { Schema } from "../sql/schema/schema";
import { type FileWrite, writeFilesAtomically } from "./atomic-write";
import { applyEdits } from "./edits";
import { readSchemaText } from "./schema-file";
import { isPresent, readTextFile } from "./text-file";

export async function readSchemaFile(path: string): Promise<Schema> {
  return parseSchema([(await readSchemaText(path)).text]);
}

/** The paths of `files` that already exist in `directory`, except .gitignore, which is only appended to. */
export async function findExistingFiles(directory: string, files: readonly SourceFile[]): Promise<string[]> {
  const found: string[] = [];
  for (const { path } of files) if (path !== IGNORE_FILE && (await isPresent(join(directory, path)))) found.push(path);
  return found;
}

/** Replaces only the files that `replaceable` names. If a file cannot be written, none is changed. */
export async function writeSketch(
  directory: string,
  files: readonly SourceFile[],
  replaceable: readonly string[],
): Promise<void> {
  const writes: FileWrite[] = [];
  for (const file of files) {
    const path = join(directory, file.path);
    if (file.path === IGNORE_FILE && (await isPresent(path))) writes.push(...(await planMissingLines(path, file.text)));
    else {
      const overwrite = replaceable.includes(file.path);
      writes.push({ path, content: file.text, overwrite, isPrivate: file.path === SECRETS_FILE });
    }
  }
  await writeFilesAtomically(writes);
}

/** The write that appends those of `lines` that the file lacks, if any. */
async function planMissingLines(path: string, lines: string): Promise<FileWrite[]> {
  const { text, encoding } = await readTextFile(path);
  const present = text.split(/\r\n|\r|\n/);
  const missing = lines.split("\n").filter((line) => line !== "" && !present.includes(line));
  if (missing.length === 0) return [];
  const addition = `${present.at(-1) === "" ? "" : "\n"}${missing.join("\n")}\n`;
  const span = { file: path, start: text.length, end: text.length };
  return [{ path, content: { text: applyEdits(text, [{ span, text: addition }]), encoding }, overwrite: true }];
}
