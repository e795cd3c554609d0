import { createHash } from "node:crypto";
import { mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { getErrorCode } from "../../base/input-error";
import { getCachePath, removeStaleDirectories } from "../../project/cache-directory";
import { toFileError } from "../../project/text-file";

const MAX_UNUSED_MS = 14 * 24 * 60 * 60 * 1000;

export function getBuildCacheDirectory(): string {
  return getCachePath("builds-v1");
}

export function removeOldBuilds(): Promise<void> {
  return removeStaleDirectories(getBuildCacheDirectory(), MAX_UNUSED_MS);
}

/**
 * Calls `work` with a locked directory that has the compiled core and libraries of earlier builds with this `identity`.
 */
export async function withWorkDirectory<T>(identity: unknown, work: (directory: string) => Promise<T>): Promise<T> {
  const builds = getBuildCacheDirectory();
  const name = createHash("sha256").update(JSON.stringify(identity)).digest("hex").slice(0, 16);
  await removeOldBuilds();
  for (let slot = 0; ; slot++) {
    const directory = join(builds, `${name}-${slot}`);
    const lock = join(directory, "owner");
    if (!(await acquireLock(directory, lock))) continue;
    try {
      return await work(directory);
    } finally {
      await rm(lock, { force: true });
    }
  }
}

async function acquireLock(directory: string, lock: string): Promise<boolean> {
  try {
    // The firmware contains the sketch's password, so only this user may read the directory.
    await mkdir(directory, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw toFileError("write", directory, error);
  }
  try {
    await writeFile(lock, String(process.pid), { flag: "wx" });
    return true;
  } catch (error) {
    if (getErrorCode(error) !== "EEXIST") throw toFileError("write", directory, error);
  }
  const owner = Number(await readFile(lock, "utf8").catch(() => ""));
  // A build that was killed may have left a partial object file.
  if (owner && !isRunning(owner)) await rm(directory, { recursive: true, force: true });
  return false;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return getErrorCode(error) === "EPERM";
  }
}
