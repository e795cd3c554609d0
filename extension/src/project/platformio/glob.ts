import { join, parse, resolve, sep } from "node:path";
import picomatch from "picomatch/posix";
import { MAX_DIRECTORIES } from "../file-kinds";
import { exists, listDirectory } from "../text-file";

/** The paths under `base` that match `pattern`, sorted by name. It walks at most MAX_DIRECTORIES for each `**`. */
export async function findGlobMatches(base: string, pattern: string): Promise<string[]> {
  const { root } = parse(pattern);
  let paths = [resolve(base, root)];
  for (const segment of pattern.slice(root.length).split(sep === "/" ? "/" : /[\\/]/)) {
    paths = (await Promise.all(paths.map((path) => matchSegment(path, segment)))).flat();
  }
  return paths;
}

async function matchSegment(directory: string, segment: string): Promise<string[]> {
  if (segment === "**") return listDirectoryTree(directory);
  if (!/[*?[]/.test(segment)) return (await exists(join(directory, segment))) ? [join(directory, segment)] : [];
  // In Python's glob, which PlatformIO uses, these characters have no special meaning.
  const isMatch = picomatch(segment.replace(/[(){}|+"]/g, "\\$&"), {
    posix: true,
    nonegate: true,
    literalBrackets: false,
  });
  const { files, directories } = await listDirectory(directory);
  return [...files, ...directories].filter((name) => isMatch(name)).map((name) => join(directory, name));
}

async function listDirectoryTree(top: string): Promise<string[]> {
  const found = [top];
  for (const directory of found) {
    if (found.length > MAX_DIRECTORIES) break;
    found.push(...(await listDirectory(directory)).directories.map((name) => join(directory, name)));
  }
  return found;
}
