// The cache of the tools that `npm test` and `npm start` install.

import { existsSync } from "node:fs";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";

const CACHE_ROOT = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "arduino-mysql");

/** A second process waits up to an hour for the lock. A lock that is not refreshed for a minute is taken over. */
const LOCK_OPTIONS = { realpath: false, stale: 60_000, retries: { retries: 7200, factor: 1, minTimeout: 500 } };

export function getCacheDirectory(name: string): string {
  return join(CACHE_ROOT, name);
}

export function isCached(name: string): boolean {
  return existsSync(`${getCacheDirectory(name)}.complete`);
}

/** Returns the cache directory `name`, which `populate` fills on first use. */
export async function ensureCached(name: string, populate: (directory: string) => Promise<void>): Promise<string> {
  const directory = getCacheDirectory(name);
  if (isCached(name)) return directory;
  await mkdir(CACHE_ROOT, { recursive: true });
  // Imported on demand, because loading it installs signal handlers.
  const { lock } = await import("proper-lockfile");
  const releaseLock = await lock(directory, LOCK_OPTIONS);
  try {
    if (!isCached(name)) {
      await rm(directory, { recursive: true, force: true });
      await mkdir(directory);
      await populate(directory);
      await writeFile(`${directory}.complete`, "");
    }
    return directory;
  } finally {
    await releaseLock();
  }
}
