import { name, version } from "../../package.json";
import { getPackagePath } from "../src/project/package-root";
import { buildAll } from "./bundle";
import { runScript } from "./programs";
import { writeVsix } from "./vsix";

runScript(async () => {
  await buildAll();
  await writeVsix(getPackagePath(`${name}-${version}.vsix`));
});
