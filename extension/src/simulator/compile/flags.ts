import { readFile, writeFile } from "node:fs/promises";
import { dirname, isAbsolute, join, posix, resolve } from "node:path";
import type { SketchLocation } from "../../project/locate-sketch";
import type { BuildFlags } from "../../sketch/source";
import { getStagedPath } from "./stage";

/** Each string is one compiler argument. */
export interface ToolFlags {
  /** For C and C++. */
  readonly common: readonly string[];
  readonly cpp: readonly string[];
  readonly linker: readonly string[];
}

export const FLAGS_HEADER = "build_flags.h";

/**
 * Converts a project's build flags to compiler arguments. The macros go into a header: the tools' recipes cannot carry
 * every quote, and other users can read a command line, which would expose a password.
 */
export async function prepareToolFlags(
  flags: BuildFlags,
  location: SketchLocation,
  workDirectory: string,
  buildDirectory: string,
): Promise<ToolFlags> {
  const header = join(workDirectory, FLAGS_HEADER);
  const text = formatFlagsHeader(flags);
  // A newer header would cause the core and the libraries to be recompiled.
  if ((await readFile(header, "utf8").catch(() => "")) !== text) await writeFile(header, text);
  // The tools compile their own copy of the sketch, which has the unsaved edits. All other files are in the original.
  const copies = flags.includeDirectories.flatMap((directory) => {
    const staged = isAbsolute(directory) ? undefined : getStagedPath(location, posix.join(directory, "*"));
    return staged === undefined ? [] : join(buildDirectory, "sketch", dirname(staged));
  });
  const originals = [...flags.includeDirectories, "."].map((directory) => resolve(location.directory, directory));
  return {
    common: ["-include", header, ...new Set([...copies, ...originals].map((directory) => `-I${directory}`))],
    cpp: flags.standard ? [flags.standard] : [],
    linker: flags.linker,
  };
}

export function formatFlagsHeader(flags: BuildFlags): string {
  const lines = [
    ...flags.defines.flatMap(({ name, value }) => [`#undef ${name.replace(/\(.*/, "")}`, `#define ${name} ${value}`]),
    ...flags.undefines.map((name) => `#undef ${name}`),
    ...flags.forcedIncludes.map((path) => `#include "${path}"`),
  ];
  return `${lines.join("\n")}\n`;
}

/** Joins `flags` in the syntax of a platform.txt recipe. */
export function formatRecipeFlags(flags: readonly string[]): string {
  return flags.map((flag) => (/\s/.test(flag) ? `"${flag}"` : flag)).join(" ");
}
