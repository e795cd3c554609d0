import { basename, join } from "node:path";
import type { LibraryId } from "../../targets/libraries";
import { exists, listDirectory } from "../text-file";
import { type PlatformioConfig, UNKNOWN } from "./config";

export interface PlatformioLibraries {
  /** The directory of each library that a build can use, in order of precedence. */
  readonly libraries: readonly string[];
  /** The names in `lib_deps` that PlatformIO has yet to download. */
  readonly absent: readonly string[];
  /** The connectors among `absent`. */
  readonly declaredDependencies: readonly LibraryId[];
}

/** The keys are normalized library names. */
const CONNECTOR_NAMES: ReadonlyMap<string, LibraryId> = new Map([
  ["mysqldirect", "bundled"],
  ["mysqlconnectorarduino", "1.2"],
  ["mysqlmariadbgeneric", "generic"],
  ["esp32mysql", "esp32"],
]);

export async function readLibraries(config: PlatformioConfig, environment: string): Promise<PlatformioLibraries> {
  const getListOption = (option: string): string[] =>
    config.getList(`env:${environment}`, option).filter((item) => !item.includes(UNKNOWN));
  // Each environment downloads its own copy of every library, and a build sees those of one.
  const downloads = join(config.getDirectory("libdeps_dir"), environment);
  const extra = getListOption("lib_extra_dirs").map((path) => config.resolvePath(path));
  const directories = [...extra, config.getDirectory("lib_dir"), downloads, config.getDirectory("globallib_dir")];
  const librariesByDirectory = await Promise.all(
    directories.map(async (directory) =>
      (await listDirectory(directory)).directories.map((name) => join(directory, name)),
    ),
  );
  const local: string[] = [];
  const names: string[] = [];
  for (const dependency of getListOption("lib_deps")) {
    const path = /^(?:[^=/]+=\s*)?(?:(?:symlink|file):\/\/(.+)|((?:[.~/]|\w:[\\/]).*))$/.exec(dependency);
    const directory = path && config.resolvePath(path[1] ?? path[2] ?? "");
    if (directory && (await exists(directory))) local.push(directory);
    else names.push(getDependencyName(dependency));
  }
  const ignored = getListOption("lib_ignore").map(normalizeLibraryName);
  const libraries = [...local, ...librariesByDirectory.flat()].filter(
    (directory) => !ignored.includes(normalizeLibraryName(basename(directory))),
  );
  const present = [...libraries.map((directory) => normalizeLibraryName(basename(directory))), ...ignored];
  const absent = names.filter((name) => !present.includes(normalizeLibraryName(name)));
  const declaredDependencies = absent.flatMap((name) => CONNECTOR_NAMES.get(normalizeLibraryName(name)) ?? []);
  return { libraries, absent, declaredDependencies };
}

/** Extracts the name from `owner/Name @ ^1.2`, `Name=URL` or a URL, whose other parts may contain an access token. */
function getDependencyName(dependency: string): string {
  const given = /^([^=/@:]+)=/.exec(dependency)?.[1];
  if (given) return given.trim();
  const path = /:\/\/|^git@/.test(dependency)
    ? dependency.replace(/[#?].*/, "").replace(/\/(archive|releases)\/.*|\.git\/?$|\.zip$|\/$/, "")
    : dependency.replace(/@.*/, "");
  return path.replace(/.*[/@]/, "").trim();
}

/** Drops case, punctuation and the `@version` suffix of a download's directory. */
function normalizeLibraryName(name: string): string {
  return name.replace(/@.*|[^a-z\d]/gi, "").toLowerCase();
}
