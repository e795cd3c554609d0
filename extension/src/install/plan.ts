import { dirname, join, sep } from "node:path";
import { findInstalledConnectors, isConnectorFile } from "../project/installed-connectors";
import type { Project } from "../project/project";
import { exists, isPresent, listDirectory } from "../project/text-file";
import { type InstalledConnector, LIBRARIES } from "../targets/libraries";
import type { InstallDestination } from "./destination";
import { hasLibraryFiles, type LibraryFiles, readLibraryFiles } from "./library-files";

/** A file or directory that must be moved before the library can be installed. */
export interface InstallConflict {
  readonly path: string;
  readonly description: string;
}

export interface InstallPlan {
  readonly destination: InstallDestination;
  readonly files: LibraryFiles;
  /** The destination already has exactly these files. */
  readonly isCurrent: boolean;
  readonly conflicts: readonly InstallConflict[];
  /** A library on the project's search path, other than a connector, has a sha1.h. */
  readonly hasSha1Library: boolean;
  /** The manual steps that remain, as sentences. */
  readonly notices: readonly string[];
}

const SHA1_HEADER = join("src", "sha1.h");

/** Only reads. With a `project`, connectors inside it are conflicts too, because a compiler would prefer them. */
export async function planInstall(destination: InstallDestination, project?: Project): Promise<InstallPlan> {
  const connectorConflicts: InstallConflict[] = [];
  const notices: string[] = [];
  for (const connector of await findOtherConnectors(destination, project)) {
    if (connector.directory.includes(`${sep}.pio${sep}`)) {
      notices.push(
        `Remove ${getConnectorName(connector)} from lib_deps in platformio.ini, then delete ${connector.directory}.`,
      );
    } else {
      connectorConflicts.push(...(await listConflicts(connector, project)));
    }
  }
  const files = new Map(await readLibraryFiles(destination.kind));
  // Once a library is in use, the builder takes every header that it has, and looks for no other of that name.
  const omitsSha1Header =
    (await hasOtherSha1(
      [dirname(destination.directory)],
      [destination.directory, ...connectorConflicts.map(({ path }) => path)],
    )) && files.delete(SHA1_HEADER);
  const isCurrent =
    (await hasLibraryFiles(files, destination.directory)) &&
    !(omitsSha1Header && (await exists(join(destination.directory, SHA1_HEADER))));
  const description = `an edited copy or another version of ${LIBRARIES.bundled.name}`;
  const destinationConflicts =
    !isCurrent && (await isPresent(destination.directory)) ? [{ path: destination.directory, description }] : [];
  const connectors = project?.input.installed?.map(({ directory }) => directory) ?? [];
  const hasSha1Library = await hasOtherSha1(project?.libraryDirectories ?? [], connectors);
  return {
    destination,
    files,
    isCurrent,
    notices,
    hasSha1Library,
    conflicts: deduplicateBy([...destinationConflicts, ...connectorConflicts], ({ path }) => path),
  };
}

/** Whether a library in one of `parentDirectories`, other than those at `ignoredPaths`, has a sha1.h. */
async function hasOtherSha1(parentDirectories: readonly string[], ignoredPaths: readonly string[]): Promise<boolean> {
  for (const parent of parentDirectories) {
    const libraries = (await listDirectory(parent)).directories.map((name) => join(parent, name));
    for (const library of libraries.filter((path) => !ignoredPaths.includes(path))) {
      // By the listing, because Windows and macOS would also find SHA1.h, which is another header to the builder.
      for (const directory of [library, join(library, "src")]) {
        if ((await listDirectory(directory)).files.includes("sha1.h")) return true;
      }
    }
  }
  return false;
}

async function findOtherConnectors(
  destination: InstallDestination,
  project: Project | undefined,
): Promise<InstalledConnector[]> {
  const siblings = await findInstalledConnectors([dirname(destination.directory)]);
  // A sketch that uses its own src/MySQL_Direct by that path does not conflict with a copy in the sketchbook.
  const inProject = (project?.input.installed ?? []).filter(
    ({ directory, library }) =>
      `${directory}${sep}`.startsWith(`${project?.directory}${sep}`) &&
      (destination.kind !== "sketchbook" || library !== "bundled"),
  );
  return [...siblings, ...inProject].filter(({ directory }) => directory !== destination.directory);
}

async function listConflicts(connector: InstalledConnector, project: Project | undefined): Promise<InstallConflict[]> {
  const description = getConnectorName(connector);
  const ownDirectories = project
    ? [".", "src", "include", dirname(project.main)].map((name) => join(project.directory, name))
    : [];
  if (ownDirectories.includes(connector.directory)) {
    const { files } = await listDirectory(connector.directory);
    return files
      .filter((name) => isConnectorFile(name, connector.library))
      .map((name) => ({ path: join(connector.directory, name), description: `a file of ${description}` }));
  }
  // 1.0 was distributed as two directories, and the builder would take sha1.h from the one of that name.
  const sha1 = join(dirname(connector.directory), "sha1");
  const hasSha1 = connector.library === "1.0" && (await exists(join(sha1, "sha1.h")));
  return [
    { path: connector.directory, description },
    ...(hasSha1 ? [{ path: sha1, description: `the SHA-1 library of ${description}` }] : []),
  ];
}

function getConnectorName({ library }: InstalledConnector): string {
  return library === "bundled" ? `a second copy of ${LIBRARIES.bundled.name}` : LIBRARIES[library].name;
}

function deduplicateBy<Item>(items: readonly Item[], getKey: (item: Item) => string): Item[] {
  return [...new Map(items.map((item) => [getKey(item), item])).values()];
}
