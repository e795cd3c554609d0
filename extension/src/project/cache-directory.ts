import { rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { getCurrentHost } from "./sketchbook";
import { listDirectory } from "./text-file";

/** A path in the user's cache, which they may delete at any time. */
export function getCachePath(...segments: string[]): string {
  const { platform, home, env } = getCurrentHost();
  const defaultDirectory = platform === "darwin" ? join(home, "Library", "Caches") : join(home, ".cache");
  return join(env.XDG_CACHE_HOME || env.LOCALAPPDATA || defaultDirectory, "arduino-mysql", ...segments);
}

/** Removes the directories in `parent` that have not been modified for `maxAgeMs`. */
export async function removeStaleDirectories(parent: string, maxAgeMs: number): Promise<void> {
  for (const name of (await listDirectory(parent)).directories) {
    const info = await stat(join(parent, name)).catch(() => undefined);
    if (info && Date.now() - info.mtimeMs > maxAgeMs) await rm(join(parent, name), { recursive: true, force: true });
  }
}
