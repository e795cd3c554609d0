// The order in which the analysis, the sandbox and Create the Table and Account apply a sketch's SQL files.

import { findDependencies, type ScriptDependencies } from "./dependencies";
import { getSavedFormat, readSchemaHeader } from "./header";

interface SqlFile {
  /** With forward slashes. */
  readonly path: string;
  readonly text: string;
}

interface Script<File extends SqlFile> extends ScriptDependencies {
  readonly file: File;
  /** For a file with a version number in its name, the part of the path before that number. */
  readonly series: string | undefined;
}

const VERSION_ORDER = new Intl.Collator("en", { numeric: true });

/**
 * Sorts `files` so that each follows the files that define the databases, tables and columns that it uses. Otherwise,
 * files without a version number keep their order, numbered files follow by number, and saved schemas are last.
 */
export function sortSchemaFiles<File extends SqlFile>(files: readonly File[]): File[] {
  if (files.length < 2) return [...files];
  const scripts = readScripts(files);
  const sorted = new Set(scripts.filter((script) => isTeardown(script, scripts)));
  const visited = new Set(sorted);
  const visit = (script: Script<File>): void => {
    if (visited.has(script)) return;
    visited.add(script);
    for (const prerequisite of findPrerequisites(script, scripts)) visit(prerequisite);
    for (const column of script.requiredColumns) {
      const definers = scripts.filter(({ defined }) => defined.has(column));
      const [first] = definers;
      if (first && !definers.some((definer) => visited.has(definer))) visit(first);
    }
    sorted.add(script);
  };
  for (const script of scripts) visit(script);
  return [...[...sorted].map(({ file }) => file), ...files.filter(isSaved)];
}

/** Whether `file` uses a database or table that only another of `files` defines. */
export function isMigration(file: SqlFile, files: readonly SqlFile[]): boolean {
  const scripts = readScripts(files);
  const script = scripts.find((each) => each.file === file);
  const isIndependent = (other: Script<SqlFile>): boolean =>
    !findPrerequisites(other, scripts).some((each) => each === script);
  return script !== undefined && findPrerequisites(script, scripts).some(isIndependent);
}

/** `schema`, the files with definitions that depend on it, and the files that those depend on, in load order. */
export function selectWithMigrations<File extends SqlFile>(files: readonly File[], schema: File): File[] {
  const scripts = readScripts(files);
  const selected = new Set(scripts.filter(({ file }) => file === schema));
  for (const script of selected) {
    // Of several definitions of one object, the selected file's is sufficient.
    for (const key of script.required) {
      const definers = findDefiners(key, script, scripts);
      if (definers[0] && !definers.some((definer) => selected.has(definer))) selected.add(definers[0]);
    }
    for (const other of scripts)
      if (other.hasDefinitions && findPrerequisites(other, scripts).includes(script)) selected.add(other);
  }
  return sortSchemaFiles(files).filter((file) => [...selected].some((script) => script.file === file));
}

function isSaved({ text }: SqlFile): boolean {
  return getSavedFormat(text) !== undefined;
}

/** Omits the saved schemas, which describe the server and are not an input to a migration. */
function readScripts<File extends SqlFile>(files: readonly File[]): Script<File>[] {
  const scripts = files
    .filter((file) => !isSaved(file))
    .map((file) => ({ ...findDependencies(file.text), file, series: findSeries(file) }));
  return [
    ...scripts.filter(({ series }) => series === undefined),
    ...scripts.filter(({ series }) => series !== undefined).sort((a, b) => compareVersions(a.file, b.file)),
  ];
}

/** The number in the name of a dump is a date, and a dump is not a migration. */
function findSeries({ path, text }: SqlFile): string | undefined {
  return readSchemaHeader(text).server ? undefined : /^((?:.*\/)?[^/\d]*)\d[^/]*$/.exec(path)?.[1];
}

function compareVersions(a: SqlFile, b: SqlFile): number {
  return VERSION_ORDER.compare(a.path, b.path);
}

/** An unnumbered script that defines some of the same tables as another is an alternative to it, and independent of it. */
function findDefiners<File extends SqlFile>(
  key: string,
  script: Script<File>,
  scripts: readonly Script<File>[],
): Script<File>[] {
  const isAlternative = (other: Script<File>): boolean =>
    script.series === undefined &&
    !key.startsWith("table ") &&
    listTables(script).some((table) => other.defined.has(table));
  return scripts.filter((other) => other !== script && other.defined.has(key) && !isAlternative(other));
}

function listTables({ defined }: ScriptDependencies): string[] {
  return [...defined].filter((key) => key.startsWith("table "));
}

/** A later version of the same series is a prerequisite only if no other script defines the object. */
function findPrerequisites<File extends SqlFile>(
  script: Script<File>,
  scripts: readonly Script<File>[],
): Script<File>[] {
  const isLaterVersion = (other: Script<File>): boolean =>
    script.series !== undefined && other.series === script.series && compareVersions(other.file, script.file) > 0;
  const keys = [...script.required, ...(script.hasDefinitions ? [] : script.dropped)];
  return keys.flatMap((key) => {
    const definers = findDefiners(key, script, scripts);
    const earlier = definers.filter((definer) => !isLaterVersion(definer));
    return earlier.length > 0 ? earlier : definers.slice(0, 1);
  });
}

/** A script that only drops every table of another script resets the database, so it is applied first. */
function isTeardown({ hasDefinitions, dropped }: ScriptDependencies, scripts: readonly Script<SqlFile>[]): boolean {
  return (
    !hasDefinitions &&
    scripts.some((other) => {
      const tables = listTables(other);
      return other.series === undefined && tables.length > 0 && tables.every((key) => dropped.has(key));
    })
  );
}
