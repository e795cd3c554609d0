// `npm run test:unit` runs the tests that need nothing but Node. Unlike `npm test`, it installs no tools.

import { runCommand, runScript } from "./programs";

runScript(() => runCommand("npx", ["vitest", "run", "--project", "unit", ...process.argv.slice(2)]));
