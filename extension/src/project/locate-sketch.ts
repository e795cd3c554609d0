import { stat } from "node:fs/promises";
import { basename, dirname, extname, join, relative, resolve, sep } from "node:path";
import { InputError } from "../base/input-error";
import { isHeader, isSource, isTab } from "./file-kinds";
import { readPlatformioSourceDirectory } from "./platformio/platformio";
import { exists, listDirectory, readTextFile, toFileError } from "./text-file";

export interface SketchLocation {
  /** `loose` is a main file whose directory is not named after it. Arduino's tools refuse to compile it in place. */
  readonly kind: "arduino" | "platformio" | "loose";
  /** Absolute. For PlatformIO, the directory of platformio.ini. */
  readonly directory: string;
  /** Relative to `directory`, with forward slashes. */
  readonly main: string;
  /** Files beside `main` that are sketches of their own. */
  readonly foreign: readonly string[];
}

/** The maximum depth below a sketch's directory at which its files are searched for. */
export const MAX_DEPTH = 6;

/** Finds the sketch that contains `path`, a directory or a file. Returns undefined if there is none. */
export async function locateSketch(path: string): Promise<SketchLocation | undefined> {
  const absolute = resolve(path);
  const info = await stat(absolute).catch((error: unknown) => {
    throw toFileError("read", path, error);
  });
  const file = info.isDirectory() ? undefined : basename(absolute);
  const start = file === undefined ? absolute : dirname(absolute);
  const project = await findPlatformioProject(start);
  if (project) return project;
  let directory = start;
  for (let depth = 0; depth <= MAX_DEPTH; depth++, directory = dirname(directory)) {
    const tabs = (await listDirectory(directory)).files.filter(isTab);
    const named = tabs.find((tab) => isNamedAfter(directory, tab));
    const belongsToSketch = depth === 0 || getFirstSegment(directory, start) === "src" || isHeader(file ?? "");
    if (named && belongsToSketch) return { kind: "arduino", directory, main: named, foreign: [] };
    if (depth === 0 && tabs.length > 0) return locateLooseSketch(directory, tabs, file);
  }
  const isProgram = file !== undefined && isSource(file) && !isHeader(file) && (await hasSetup(absolute));
  return isProgram
    ? locateLooseSketch(start, (await listDirectory(start)).files.filter(isTranslationUnit), file)
    : undefined;
}

export function getMainPath(location: SketchLocation): string {
  return join(location.directory, location.main);
}

function isTranslationUnit(name: string): boolean {
  return isSource(name) && !isHeader(name);
}

function isNamedAfter(directory: string, tab: string): boolean {
  // macOS can store a directory name and a file name in different Unicode normalization forms.
  const normalize = (name: string): string => name.normalize().toLowerCase();
  return normalize(basename(tab, extname(tab))) === normalize(basename(directory));
}

function getFirstSegment(directory: string, inner: string): string | undefined {
  return relative(directory, inner).split(sep)[0];
}

/** A regular expression suffices: it only groups files into sketches before parsing, and no diagnostic depends on it. */
async function hasSetup(path: string): Promise<boolean> {
  const text = await readTextFile(path).then(
    (file) => file.text,
    () => "",
  );
  return /^[ \t]*void\s+setup\s*\(/m.test(text);
}

/** A renamed directory (`logger-main/`) contains one sketch; a downloads directory can contain many. */
async function locateLooseSketch(
  directory: string,
  units: string[],
  file: string | undefined,
): Promise<SketchLocation> {
  const programs: string[] = [];
  for (const unit of units) if (await hasSetup(join(directory, unit))) programs.push(unit);
  const candidates = programs.length > 0 ? programs : units;
  const chosen = file !== undefined && (candidates.includes(file) || (programs.length > 1 && isTab(file)));
  const main = chosen ? file : candidates[0];
  if (main === undefined || (!chosen && programs.length > 1)) {
    throw new InputError(`${directory} contains several sketches (${programs.join(", ")}). Choose one of those files.`);
  }
  return { kind: "loose", directory, main, foreign: programs.filter((program) => program !== main) };
}

async function findPlatformioProject(start: string): Promise<SketchLocation | undefined> {
  let directory = start;
  for (let depth = 0; depth <= MAX_DEPTH; depth++, directory = dirname(directory)) {
    if (!(await exists(join(directory, "platformio.ini")))) continue;
    const sourceDirectory = await readPlatformioSourceDirectory(directory);
    const isInProject = ["", sourceDirectory.split("/")[0], "include", "lib"].includes(
      getFirstSegment(directory, start),
    );
    // A library's examples are sketches of their own.
    if (!isInProject || relative(directory, start).split(sep).includes("examples")) return undefined;
    const units = (await listDirectory(join(directory, sourceDirectory))).files.filter(isTranslationUnit);
    let main = units.includes("main.cpp") ? "main.cpp" : undefined;
    for (const unit of units) if (!main && (await hasSetup(join(directory, sourceDirectory, unit)))) main = unit;
    main ??= units[0];
    return main
      ? { kind: "platformio", directory, main: sourceDirectory ? `${sourceDirectory}/${main}` : main, foreign: [] }
      : undefined;
  }
  return undefined;
}
