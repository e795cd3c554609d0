import { watchAll } from "./bundle";
import { runScript } from "./programs";

runScript(watchAll);
