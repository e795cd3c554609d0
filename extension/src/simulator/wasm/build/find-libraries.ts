import { basename, join } from "node:path";
import { getPackagePath } from "../../../project/package-root";
import { exists, listDirectory } from "../../../project/text-file";
import type { Architecture } from "../../../targets/platforms";
import { type CoreLibrary, findCoreLibrary } from "../../stubs/catalog";
import { listIncludes, normalizeIncludes, readSourceDirectory, type SourceTexts } from "./source-files";

const NOT_CODE = /^(\.|examples?$|extras?$|tests?$|docs?$)/i;

/** A library whose own source is compiled: one that the user has installed, or the bundled connector. */
export interface Library {
  readonly name: string;
  /** Its include directory, as the compiler sees it. */
  readonly mount: string;
  readonly texts: SourceTexts;
  readonly isBundled: boolean;
}

export interface LibrarySearch {
  /** The directory of each library, the preferred first. */
  readonly installed: readonly string[];
  readonly prefersBundledConnector: boolean;
  readonly family: Architecture;
}

export interface FoundLibraries {
  readonly libraries: readonly Library[];
  /** For each header of the core's libraries that is included, a file in /include that leads to it. */
  readonly aliases: SourceTexts;
  readonly coreLibraries: ReadonlyMap<string, CoreLibrary>;
}

interface Candidate {
  readonly directory: string;
  readonly root: string;
  readonly headers: readonly string[];
}

/**
 * Every library that `texts` may need. A stub takes precedence over an installed library, which would find no hardware.
 */
export async function findLibraries(
  texts: SourceTexts,
  core: SourceTexts,
  search: LibrarySearch,
): Promise<FoundLibraries> {
  const bundled = getPackagePath("extension", "connector");
  const directories = search.prefersBundledConnector ? [bundled, ...search.installed] : [...search.installed, bundled];
  const candidates = await Promise.all(directories.map(readCandidate));
  const coreHeaders = [...core.keys()].filter((path) => path.startsWith("/core/arduino/"));
  const libraries = new Map<Candidate, Library>();
  const aliases: SourceTexts = new Map();
  const coreLibraries = new Map<string, CoreLibrary>();
  const sketchHeaders = listIncludes(texts.values());
  const requiredHeaders = new Set(sketchHeaders);
  for (const header of requiredHeaders) {
    const library = findCoreLibrary(header);
    const own = coreHeaders.find((path) => path.toLowerCase() === `/core/arduino/${header.toLowerCase()}`);
    if (library && (library.family ?? search.family) === search.family) {
      aliases.set(`/include/${header}`, `#include "/core/${library.file}"\n`);
      coreLibraries.set(`/include/${header}`, library);
      // The whole library is then on the path, as `__has_include` finds.
      if (sketchHeaders.has(header)) for (const sibling of library.headers) requiredHeaders.add(sibling);
      for (const more of listIncludes([core.get(`/core/${library.file}`) ?? ""])) requiredHeaders.add(more);
    } else if (own) {
      aliases.set(`/include/${header}`, `#include "${own}"\n`);
    } else if (!library && ![...texts.keys()].some((path) => path.endsWith(`/${header}`))) {
      const candidate = selectLibrary(header, candidates, [...libraries.keys()]);
      if (!candidate || libraries.has(candidate)) continue;
      const found = await readLibrary(candidate, candidate.directory === bundled);
      libraries.set(candidate, found);
      for (const more of listIncludes(found.texts.values())) requiredHeaders.add(more);
    }
  }
  return { libraries: [...libraries.values()], aliases, coreLibraries };
}

async function readCandidate(directory: string): Promise<Candidate> {
  const root = (await exists(join(directory, "src"))) ? join(directory, "src") : directory;
  return { directory, root, headers: (await listDirectory(root)).files };
}

function selectLibrary(header: string, all: readonly Candidate[], chosen: readonly Candidate[]): Candidate | undefined {
  const having = all.filter(({ headers }) => headers.includes(header));
  const isNamedSo = ({ directory }: Candidate): boolean => basename(directory) === header.replace(/\.\w+$/, "");
  return having.find((each) => chosen.includes(each)) ?? having.find(isNamedSo) ?? having[0];
}

async function readLibrary({ directory, root }: Candidate, isBundled: boolean): Promise<Library> {
  const name = isBundled ? "MySQL Direct" : basename(directory);
  const mount = `/libraries/${name.replace(/\W/g, "_")}`;
  const texts = normalizeIncludes(
    await readSourceDirectory(root, mount, (inner) => root !== directory || !NOT_CODE.test(inner)),
  );
  return { name, mount, texts, isBundled };
}
