import { runScript } from "./programs";
import { runLinters } from "./static-checks";

runScript(runLinters);
