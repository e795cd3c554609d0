import { readFileSync } from "node:fs";
import { join } from "node:path";

/** The build writes the README of the .vsix here. */
export const VSIX_README = "dist/readme.md";

/**
 * Returns the README.md in `root` with its PNG images as data URLs. VS Code's extension page loads images only from
 * `https:` and `data:` URLs, never from the extension's files. Compress a new screenshot with `pngquant --nofs 128`,
 * to keep the .vsix under its size limit.
 */
export function embedReadmeImages(root: string): string {
  return readFileSync(join(root, "README.md"), "utf8").replace(
    /(?<=!\[[^\]]*\]\()[^():]+\.png(?=\))/g,
    (path) => `data:image/png;base64,${readFileSync(join(root, path), "base64")}`,
  );
}
