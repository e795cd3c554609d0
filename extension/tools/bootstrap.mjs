// Runs one of the project's TypeScript scripts, installing the npm packages first if they are missing or out of date.
// It is plain JavaScript because a fresh clone has nothing that could run TypeScript.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));

function readManifest(directory) {
  const path = join(root, directory, "package.json");
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : {};
}

const { devDependencies, engines } = readManifest(".");
if (process.versions.node.localeCompare(engines.node.replace(">=", ""), "en", { numeric: true }) < 0) {
  console.error(`This project needs Node ${engines.node}, and this is ${process.versions.node}. Install a newer one.`);
  process.exit(1);
}

if (
  Object.entries(devDependencies).some(([name, version]) => readManifest(`node_modules/${name}`).version !== version)
) {
  // --global=false: `npm install --global` from a git URL passes its own setting down to this script.
  const install = "npm ci --include=dev --global=false --dry-run=false --ignore-scripts --no-audit --no-fund";
  const { status } = spawnSync(install, { cwd: root, shell: true, stdio: ["ignore", process.stderr, process.stderr] });
  if (status !== 0) process.exit(1);
}

const [script] = process.argv.splice(2, 1);
const require = createRequire(join(root, "package.json"));
require("tsx/cjs");
// The product loads some of its parts with import().
(await import("tsx/esm/api")).register();
require(join(root, script));
