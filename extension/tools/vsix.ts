import { createVSIX } from "@vscode/vsce";
import { getPackagePath } from "../src/project/package-root";
import { VSIX_README } from "./readme";

/** Packs the current dist/ and the other files that .vscodeignore lists. It does not build. */
export async function writeVsix(path: string): Promise<void> {
  await createVSIX({
    cwd: getPackagePath(),
    packagePath: path,
    readmePath: VSIX_README,
    dependencies: false,
    // The project has no public repository that links could point to.
    allowMissingRepository: true,
    rewriteRelativeLinks: false,
  });
}
