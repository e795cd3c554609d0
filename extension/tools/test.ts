import { spawnSync } from "node:child_process";
import { installClang, installEmbeddedMariaDb } from "../../test/testbed/downloads";
import { installSid } from "../../test/testbed/sid";
import { installWine } from "../../test/testbed/wine/install";
import { IS_ROOT } from "../src/sandbox/installed/system";
import { installCodeServer } from "./code-server";
import { ensureMariaDb } from "./ensure-mariadb";
import { runCommand, runScript } from "./programs";
import { runLinters } from "./static-checks";
import { ensureSystemPackages, TEST_PACKAGES } from "./system-packages";

/** With arguments, only those tests run: `npm test -- --project unit`. */
async function runTests(vitestArguments: readonly string[]): Promise<void> {
  await ensureSystemPackages(TEST_PACKAGES);
  await ensureMariaDb();
  const wineSkipReason = await installWine();
  const [, sidSkipReason] = await Promise.all([
    installCodeServer(),
    installSid(),
    installClang(),
    installEmbeddedMariaDb(),
  ]);
  if (vitestArguments.length === 0) {
    await runLinters();
    await runCommand("npx", ["tsc", "-p", "."]);
  }
  try {
    await runIsolated("npx", ["vitest", "run", ...vitestArguments]);
  } finally {
    if (sidSkipReason) console.warn(`SKIPPED: the tests of MySQL 9 and arduino-cli, because ${sidSkipReason}.`);
    if (wineSkipReason) console.warn(`SKIPPED: the tests under Wine, because ${wineSkipReason}.`);
  }
}

/** Sketches contain real addresses. In a loopback-only network namespace, a faulty test cannot reach them. */
function runIsolated(program: string, args: readonly string[]): Promise<void> {
  if (IS_ROOT && spawnSync("unshare", ["--net", "true"]).status === 0) {
    return runCommand("unshare", ["--net", "sh", "-c", 'ip link set lo up && exec "$@"', "sh", program, ...args]);
  }
  console.warn("The tests use this machine's network: a loopback-only one needs root on Linux.");
  return runCommand(program, args);
}

runScript(() => runTests(process.argv.slice(2)));
