import { relative, sep } from "node:path";

/** The `SourceFile.path` of a file on disk. */
export function toSketchPath({ directory }: { readonly directory: string }, path: string): string {
  return relative(directory, path).split(sep).join("/");
}
