// Detects changes to everything that a compile, a run or a test depends on.

import { stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { AnalysisInput, SchemaFile } from "../../analysis/analysis";
import { formatList } from "../../base/format";
import { isSource, MAX_DIRECTORIES } from "../../project/file-kinds";
import type { Project } from "../../project/project";
import { listDirectory } from "../../project/text-file";

const CHANGE_KINDS = ["sketch", "schema", "board", "library"] as const;
const UNCOMPILED_DIRECTORIES = ["examples", "extras", "docs", "test", "tests"];

export type ChangeKind = (typeof CHANGE_KINDS)[number];
export type Fingerprint = Readonly<Record<ChangeKind, string>>;

/** The state of the files whose content the analysis does not hold. */
export interface DiskState {
  /** The size and modification time of each dump whose rows were cut out. */
  readonly dumps: readonly string[];
  /** The path of every installed library, and the size and modification time of the files of those in use. */
  readonly libraries: readonly string[];
  /** The directories to watch for a change to any input of the sketch. They need not exist. */
  readonly directories: readonly string[];
}

/** A library is in use if it is a MySQL connector or has one of `includedHeaders`. */
export async function readDiskState(project: Project, includedHeaders: readonly string[]): Promise<DiskState> {
  const { sources, schemaFiles = [], installed = [] } = project.input;
  const ownPaths = [...sources.files, ...schemaFiles].map(({ path }) => join(project.directory, path));
  const searchDirectories = [...project.libraryDirectories, project.builtinLibraries];
  const libraryPaths = [...(project.platformio?.libraries ?? [])];
  for (const directory of searchDirectories) {
    libraryPaths.push(...(await listDirectory(directory)).directories.map((name) => join(directory, name)));
  }
  const usedDirectories = new Set(installed.map(({ directory }) => directory));
  for (const library of libraryPaths) {
    const listings = await Promise.all([listDirectory(library), listDirectory(join(library, "src"))]);
    if (listings.some(({ files }) => files.some((name) => includedHeaders.includes(name))))
      usedDirectories.add(library);
  }
  const libraryFiles: string[] = [];
  // The iteration also visits the subdirectories that it adds.
  for (const directory of usedDirectories) {
    const { files, directories } = await listDirectory(directory);
    libraryFiles.push(...files.filter(isSource).map((name) => join(directory, name)));
    for (const name of directories) {
      if (usedDirectories.size < MAX_DIRECTORIES && !UNCOMPILED_DIRECTORIES.includes(name))
        usedDirectories.add(join(directory, name));
    }
  }
  const dumpPaths = schemaFiles.filter(({ isAbridged }) => isAbridged).map(({ path }) => join(project.directory, path));
  const parents = [...ownPaths, ...libraryPaths].map((path) => dirname(path));
  return {
    dumps: await Promise.all(dumpPaths.map(readFileStamp)),
    libraries: [
      ...libraryPaths,
      ...(await Promise.all(libraryFiles.filter((path) => !ownPaths.includes(path)).map(readFileStamp))),
    ],
    directories: [...new Set([project.directory, ...parents, ...searchDirectories, ...usedDirectories])],
  };
}

/** `input` includes unsaved edits. The sandbox reads the saved schema, so that counts too. */
export function computeFingerprint(
  { project, input }: { readonly project: Project; readonly input: AnalysisInput },
  disk: DiskState,
): Fingerprint {
  return {
    sketch: serializeFiles(input.sources.files),
    schema: [serializeFiles(input.schemaFiles), serializeFiles(project.input.schemaFiles), ...disk.dumps].join(),
    board: JSON.stringify([input.board, input.sramBytes, input.flags]),
    library: JSON.stringify([input.library, input.installed, disk.libraries]),
  };
}

export function listChanges(before: Fingerprint, after: Fingerprint): ChangeKind[] {
  return CHANGE_KINDS.filter((kind) => before[kind] !== after[kind]);
}

/** Returns a clause such as "The sketch and the board have changed". `changes` must not be empty. */
export function describeChanges(changes: readonly ChangeKind[]): string {
  const subjects = changes.map((kind) => (kind === "library" ? "a library" : `the ${kind}`));
  const clause = `${formatList(subjects)} ${changes.length > 1 ? "have" : "has"} changed`;
  return clause.charAt(0).toUpperCase() + clause.slice(1);
}

/** Ignores line endings, since opening a file in the editor normalizes them. */
function serializeFiles(files: readonly SchemaFile[] = []): string {
  return JSON.stringify(files.map(({ path, text }) => [path, text.replace(/\r\n?/g, "\n")]));
}

async function readFileStamp(path: string): Promise<string> {
  const info = await stat(path).catch(() => undefined);
  return [path, info?.size, info?.mtimeMs].join();
}
