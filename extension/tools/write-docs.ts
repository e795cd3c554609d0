import { writeFile } from "node:fs/promises";
import { getPackagePath } from "../src/project/package-root";
import { GENERATED_PAGES } from "./docs/pages";
import { runScript } from "./programs";

runScript(async () => {
  for (const [path, generatePage] of Object.entries(GENERATED_PAGES))
    await writeFile(getPackagePath(path), generatePage());
});
