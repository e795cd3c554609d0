import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

function findRoot(directory: string): string {
  return existsSync(join(directory, "package.json")) || dirname(directory) === directory
    ? directory
    : findRoot(dirname(directory));
}

/** The path of a file that ships with the product. The layout is the same in the checkout, the .vsix and the npm package. */
export function getPackagePath(...segments: string[]): string {
  return join(findRoot(__dirname), ...segments);
}
