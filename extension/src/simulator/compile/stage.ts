import { copyFile, mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join, posix } from "node:path";
import { isSource, isTab } from "../../project/file-kinds";
import type { SketchLocation } from "../../project/locate-sketch";
import { listDirectory } from "../../project/text-file";
import type { SketchSources, SourceFile } from "../../sketch/source";

export interface StagedSketch {
  readonly mainFile: string;
  /** The `SourceFile.path` of each file that the compiler is given, by its absolute path. */
  readonly origins: ReadonlyMap<string, string>;
}

/**
 * Uses the sketch's own directory if the compiler can read the sketch there. Otherwise (unsaved edits, another
 * encoding, a directory that is not named after the sketch, PlatformIO's layout) copies it to `workDirectory`.
 */
export async function stageSketch(
  location: SketchLocation,
  sources: SketchSources,
  workDirectory: string,
): Promise<StagedSketch> {
  if (await canCompileWithoutCopy(location, sources)) {
    return {
      mainFile: join(location.directory, location.main),
      origins: new Map(sources.files.map(({ path }) => [join(location.directory, path), path])),
    };
  }
  const directory = join(workDirectory, "sketch");
  const mainFile = join(directory, "sketch.ino");
  const origins = new Map<string, string>();
  await rm(directory, { recursive: true, force: true });
  await mkdir(directory);
  await writeFile(mainFile, "");
  for (const path of await listUnanalyzedFiles(location)) {
    await mkdir(dirname(join(directory, path)), { recursive: true });
    await copyFile(join(location.directory, path), join(directory, path));
  }
  for (const file of sources.files) {
    const path = getStagedPath(location, file.path);
    if (path === undefined) continue;
    await mkdir(dirname(join(directory, path)), { recursive: true });
    await rm(join(directory, path), { force: true });
    await writeFile(join(directory, path), normalizeLineEndings(file));
    origins.set(join(directory, path), file.path);
  }
  return { mainFile, origins };
}

async function canCompileWithoutCopy(
  { kind, directory, main }: SketchLocation,
  sources: SketchSources,
): Promise<boolean> {
  if (kind !== "arduino" || main !== `${basename(directory)}.ino`) return false;
  for (const file of sources.files) {
    if (isTab(file.path) && !file.path.endsWith(".ino")) return false;
    const saved = await readFile(join(directory, file.path)).catch(() => undefined);
    if (!saved?.equals(Buffer.from(normalizeLineEndings(file)))) return false;
  }
  return true;
}

function normalizeLineEndings(file: SourceFile): string {
  return file.text.replace(/\r(?!\n)/g, "\n");
}

/** Undefined for a file that the tools find elsewhere. */
export function getStagedPath({ kind, main }: SketchLocation, path: string): string | undefined {
  if (path === main && isTab(path)) return "sketch.ino";
  // The tabs keep their order, and none takes the main file's name.
  if (isTab(path)) return `tab-${posix.basename(path).replace(/\.\w+$/, ".ino")}`;
  if (kind !== "platformio") return path;
  // A header from an -I directory outside the project must not land outside the copy.
  if (path.startsWith("../")) return path.replaceAll("../", "up/");
  // lib/ is among the library directories. PlatformIO searches include/ for headers; here they go beside the sources.
  if (path.startsWith("lib/")) return undefined;
  const inside = posix.relative(path.startsWith("include/") ? "include" : posix.dirname(main), path);
  return inside.startsWith("../") ? path : posix.join(isTab(main) ? "." : "src", inside);
}

/** The files that the compiler needs beyond the analyzed sources: a copied-in connector, assembly, and profiles. */
export async function listUnanalyzedFiles({ kind, directory, foreign }: SketchLocation): Promise<string[]> {
  if (kind === "platformio") return [];
  const inSrc = await readdir(join(directory, "src"), { recursive: true }).catch(() => []);
  return [...(await listDirectory(directory)).files, ...inSrc.map((path) => join("src", path))].filter(
    (path) => ((isSource(path) && !isTab(path)) || /\.S$|^sketch\.ya?ml$/.test(path)) && !foreign.includes(path),
  );
}
