// Finds and reads the source and schema files of a sketch.

import { isAbsolute, join, posix } from "node:path";
import type { SchemaFile } from "../analysis/analysis";
import { InputError } from "../base/input-error";
import type { SourceFile } from "../sketch/source";
import type { InstalledConnector } from "../targets/libraries";
import { isHeader, isSchema, isSource, isTab, MAX_DIRECTORIES } from "./file-kinds";
import { identifyHeaders, identifyLibrary, isConnectorFile } from "./installed-connectors";
import { MAX_DEPTH, type SketchLocation } from "./locate-sketch";
import { readSchemaText } from "./schema-file";
import { listDirectory, readTextFile } from "./text-file";

export const MAX_FILES = 500;
const IGNORED_DIRECTORIES = ["build", "data", "examples", "libraries", "node_modules", "test"];
const LIBRARY_MANIFESTS = ["library.properties", "library.json"];

export interface SketchFiles {
  readonly files: readonly SourceFile[];
  /** The `.sql` files in the sketch's directory. */
  readonly schemaFiles: readonly SchemaFile[];
  /** Connectors that were copied into the sketch. Their files are not in `files`. */
  readonly connectors: readonly InstalledConnector[];
  /** Whether a limit on files or directories was reached, so that `files` may be incomplete. */
  readonly hasOmittedFiles: boolean;
  readonly notices: readonly string[];
}

/** A tab that cannot be read is an error; any other file is skipped with a notice. */
export async function readSources(
  location: SketchLocation,
  includeDirectories: readonly string[] = [],
): Promise<SketchFiles> {
  const { paths, connectors, complete } = await listSources(location, includeDirectories);
  const notices = complete
    ? []
    : [
        `Only ${MAX_FILES} files in ${MAX_DIRECTORIES} folders of a sketch are read, up to ${MAX_DEPTH} deep. Move libraries out of it.`,
      ];

  async function readAll(
    relativePaths: readonly string[],
    read: (path: string) => Promise<{ text: string }>,
  ): Promise<SourceFile[]> {
    const files: SourceFile[] = [];
    for (const path of relativePaths) {
      try {
        files.push({ path, ...(await read(join(location.directory, path))) });
      } catch (error) {
        if (!(error instanceof InputError) || path === location.main || isTab(path)) throw error;
        notices.push(`A file was skipped. ${error.message}`);
      }
    }
    return files;
  }

  const schemaNames = (await listDirectory(location.directory)).files.filter(isSchema);
  return {
    files: await readAll(paths, async (path) => ({ text: (await readTextFile(path)).text })),
    schemaFiles: await readAll(schemaNames, readSchemaText),
    connectors,
    hasOmittedFiles: !complete,
    notices,
  };
}

interface SourceList {
  readonly paths: readonly string[];
  readonly connectors: readonly InstalledConnector[];
  readonly complete: boolean;
}

async function listSources(location: SketchLocation, includeDirectories: readonly string[]): Promise<SourceList> {
  const paths = new Set([location.main]);
  const connectors: InstalledConnector[] = [];
  const tabDirectory = posix.dirname(location.main);
  const compiled = location.kind === "platformio" ? [tabDirectory, "include", "lib"] : ["src"];
  const queue = [".", ...(await filterOwnDirectories(location, includeDirectories))];
  let exceedsDepth = false;
  for (const [index, directory] of queue.entries()) {
    if (index === MAX_DIRECTORIES || paths.size > MAX_FILES) break;
    const absolute = join(location.directory, directory);
    const { files, directories } = await listDirectory(absolute);
    const isOwn = directory === "." || directory === tabDirectory;
    const connector = await (isOwn ? identifyHeaders(absolute) : identifyLibrary(absolute));
    if (connector) connectors.push(connector);
    const isSubdirectoryOf = (roots: string[]): boolean => roots.some((root) => `${directory}/`.startsWith(`${root}/`));
    if (!isOwn && (connector || files.some((name) => LIBRARY_MANIFESTS.includes(name) || isTab(name)))) continue;
    for (const name of files) {
      if (location.foreign.includes(name) || (connector && isConnectorFile(name, connector.library))) continue;
      // A header can be included from anywhere, but only some directories are compiled.
      const isUnit = isSource(name) && (directory === tabDirectory || isSubdirectoryOf(compiled));
      if (isHeader(name) || isUnit) paths.add(posix.join(directory, name));
    }
    // An ancestor of the project contains other projects too.
    if (directory.endsWith("..")) continue;
    if (directory.split("/").length >= MAX_DEPTH) {
      exceedsDepth ||= directories.length > 0 && isSubdirectoryOf(compiled);
      continue;
    }
    // A loose sketch can be anywhere, even in the home directory, so most of its subdirectories are unrelated.
    const subdirectories = directories.filter((name) =>
      location.kind === "loose" && directory === "."
        ? name === "src" || name === "include"
        : !IGNORED_DIRECTORIES.includes(name),
    );
    queue.push(...subdirectories.map((name) => posix.join(directory, name)).filter((path) => !queue.includes(path)));
  }
  const complete = paths.size <= MAX_FILES && queue.length <= MAX_DIRECTORIES && !exceedsDepth;
  return { paths: [...paths].slice(0, MAX_FILES), connectors, complete };
}

/** Keeps the `-I` directories that have the user's own headers, not those of a download, a core or a library. */
async function filterOwnDirectories(location: SketchLocation, directories: readonly string[]): Promise<string[]> {
  const own: string[] = [];
  for (const directory of directories) {
    if (directory === "" || isAbsolute(directory) || /(^|\/)\.\w/.test(directory)) continue;
    const parent = posix.dirname(directory);
    const { files } = await listDirectory(join(location.directory, parent));
    if (parent === "." || !files.some((name) => LIBRARY_MANIFESTS.includes(name))) own.push(directory);
  }
  return own;
}
