import { mkdir, rm, symlink, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { exists } from "../../project/text-file";

export async function createDirectoryLink(path: string, target: string): Promise<string> {
  await mkdir(dirname(path), { recursive: true });
  await rm(path, { force: true });
  // Windows allows every user to create a junction, unlike other links.
  await symlink(target, path, "junction");
  return path;
}

/**
 * Links PlatformIO's `libraries` into `searchDirectory`; the first of each name is used. Arduino's tools search `src`
 * only beside a library.properties, which PlatformIO does not require, so one is created where it is missing.
 */
export async function linkLibraries(searchDirectory: string, libraries: readonly string[]): Promise<string> {
  await rm(searchDirectory, { recursive: true, force: true });
  await mkdir(searchDirectory);
  for (const library of libraries) {
    const name = basename(library)
      .replace(/@.*/, "")
      .replace(/[^\w.-]/g, "_");
    const linkPath = join(searchDirectory, name);
    if (await exists(linkPath)) continue;
    if ((await exists(join(library, "library.properties"))) || !(await exists(join(library, "src")))) {
      await createDirectoryLink(linkPath, library);
      continue;
    }
    await createDirectoryLink(join(linkPath, "src"), join(library, "src"));
    const fields = ["author", "maintainer", "sentence", "paragraph", "url"].map((field) => `${field}=-\n`).join("");
    await writeFile(join(linkPath, "library.properties"), `name=${name}\nversion=0.0.0\ncategory=Other\n${fields}`);
  }
  return searchDirectory;
}
