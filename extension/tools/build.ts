import { buildAll } from "./bundle";
import { runScript } from "./programs";

runScript(buildAll);
