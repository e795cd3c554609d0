import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { getPackagePath } from "../../../extension/src/project/package-root";
import { createTemporaryDirectory } from "../../../extension/src/sandbox/installed/temporary-directory";
import { buildAll } from "../../../extension/tools/bundle";
import { getWineSkipReason } from "./install";
import { Wine } from "./wine";

/** Waits for its input to close, which happens however the run ends. */
const CLEAN_UP = 'read -r line; wineserver --kill; wineserver --wait; rm -rf "$0"';

/** A new prefix for each run: its server makes the sockets, so it must live in the run's network namespace. */
export async function setup(project: TestProject): Promise<(() => Promise<void>) | undefined> {
  if (getWineSkipReason()) return undefined;
  const wine = new Wine(createTemporaryDirectory("wine"));
  const env = { ...process.env, ...wine.env };
  const cleaner = spawn("sh", ["-c", CLEAN_UP, wine.root], {
    env,
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  const cleaned = once(cleaner, "exit");
  mkdirSync(wine.drive, { recursive: true });
  // Otherwise Wine would start afresh for each command.
  spawnSync("wineserver", ["--persistent"], { env, stdio: "ignore" });
  // Node refuses to start on the Windows 7 that Wine claims to be.
  const { status } = spawnSync("wine", ["winecfg", "-v", "win10"], { env, stdio: "ignore", timeout: 300_000 });
  if (status !== 0) throw new Error("Wine does not start. Run `wine winecfg` to see why.");
  mkdirSync(wine.sketches, { recursive: true });
  // Vitest runs the build that all projects share only after this.
  await buildAll();
  for (const path of ["package.json", "dist", "extension/connector", "extension/core", "extension/examples"]) {
    cpSync(getPackagePath(path), join(wine.product, path), { recursive: true });
  }
  project.provide("wineRoot", wine.root);
  return async () => {
    cleaner.stdin.end();
    await cleaned;
  };
}
