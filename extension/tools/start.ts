import { buildAll } from "./bundle";
import { runDemo } from "./demo/demo";
import { runScript } from "./programs";

// `npm start -- --browser` uses code-server even where VS Code is installed.
runScript(async () => {
  await buildAll();
  await runDemo(process.argv.slice(2));
});
