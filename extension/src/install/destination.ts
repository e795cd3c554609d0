import { basename, join, resolve } from "node:path";
import { InputError } from "../base/input-error";
import type { SketchLocation } from "../project/locate-sketch";
import { exists } from "../project/text-file";

export const LIBRARY_DIRECTORY_NAME = "MySQL_Direct";

export interface InstallDestination {
  readonly kind: "sketchbook" | "sketch" | "platformio";
  /** The sketchbook, or the directory of the sketch or project. */
  readonly root: string;
  /** The directory of the installed library. */
  readonly directory: string;
}

export async function getSketchbookDestination(sketchbook: string): Promise<InstallDestination> {
  const root = resolve(sketchbook);
  if (basename(root).toLowerCase() === "libraries" && !(await exists(join(root, "libraries")))) {
    throw new InputError(
      `${root} is a sketchbook's libraries folder. Give the sketchbook, which is its parent folder.`,
    );
  }
  return { kind: "sketchbook", root, directory: join(root, "libraries", LIBRARY_DIRECTORY_NAME) };
}

export function getSketchDestination({ kind, directory: root }: SketchLocation): InstallDestination {
  return kind === "platformio"
    ? { kind, root, directory: join(root, "lib", LIBRARY_DIRECTORY_NAME) }
    : { kind: "sketch", root, directory: join(root, "src", LIBRARY_DIRECTORY_NAME) };
}

/** Conflicting files are moved here. Neither a compiler nor the analysis searches this directory. */
export function getBackupDirectory({ root }: InstallDestination): string {
  return join(root, "replaced", "libraries");
}
