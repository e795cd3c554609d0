import { readdirSync, readFileSync } from "node:fs";
import { getPackagePath } from "../src/project/package-root";

/** The license texts of the npm packages that `bundledFiles` come from, which must ship with each copy. */
export function formatLicenseNotices(bundledFiles: readonly string[]): string {
  const directories = new Set(
    bundledFiles.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []),
  );
  const notices = [...directories].sort().map((directory) => {
    const { name, version, license } = JSON.parse(readFileSync(getPackagePath(directory, "package.json"), "utf8"));
    const file = readdirSync(getPackagePath(directory)).find((each) => /^licen[sc]e/i.test(each));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(getPackagePath(directory, file), "utf8").trim() : ""}\n`;
  });
  return notices.join(`\n${"-".repeat(80)}\n\n`);
}
