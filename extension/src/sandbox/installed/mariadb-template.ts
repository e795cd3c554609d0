import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdir, mkdtemp, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { getCachePath, removeStaleDirectories } from "../../project/cache-directory";
import { exists } from "../../project/text-file";
import type { InstalledMariaDb } from "./find-mariadb";
import type { ServerTemplate } from "./server-process";
import { IS_WINDOWS } from "./system";

const DAY_MS = 24 * 60 * 60 * 1000;
const LOW_MEMORY_OPTIONS = ["--innodb-log-file-size=8M", "--innodb-buffer-pool-size=64M"];

/** A new data directory lets root log in over TCP without a password. This SQL restricts root to the Unix socket. */
export const DISABLE_REMOTE_ROOT_SQL = "DELETE FROM mysql.global_priv WHERE Host <> 'localhost';\nFLUSH PRIVILEGES;";

/**
 * Returns the command of an installed MariaDB and an empty data directory, which is created in the cache on first use.
 */
export async function prepareMariaDbTemplate(mariaDb: InstalledMariaDb, signal?: AbortSignal): Promise<ServerTemplate> {
  const template = getCachePath("sandbox-v1", `mariadb-${mariaDb.version}`);
  if (!(await isInitialized(template))) await createDataDirectory(mariaDb.installer, template, signal);
  return { flavor: "mariadb", command: [mariaDb.server, "--no-defaults", ...LOW_MEMORY_OPTIONS], template };
}

function isInitialized(template: string): Promise<boolean> {
  return exists(join(template, "mysql", "global_priv.frm"));
}

/** Creates `template` atomically. If two processes do so at once, the first wins. */
async function createDataDirectory(
  installer: string,
  template: string,
  signal: AbortSignal | undefined,
): Promise<void> {
  const temporaryParent = join(dirname(template), "unfinished");
  await mkdir(temporaryParent, { recursive: true });
  await removeStaleDirectories(temporaryParent, DAY_MS);
  const temporaryDirectory = await mkdtemp(join(temporaryParent, "data-"));
  try {
    await runInstaller(installer, temporaryDirectory, signal);
    if (await isInitialized(template)) return;
    await rm(template, { recursive: true, force: true });
    await rename(temporaryDirectory, template);
  } catch (error) {
    if (!(await isInitialized(template))) throw error;
  } finally {
    await rm(temporaryDirectory, { recursive: true, force: true, maxRetries: 10 });
  }
}

async function runInstaller(installer: string, directory: string, signal: AbortSignal | undefined): Promise<void> {
  signal?.throwIfAborted();
  // The installer is a script that starts a server, so it gets its own process group, which can be killed as a whole.
  const child = spawn(installer, getInstallerOptions(directory), {
    detached: !IS_WINDOWS,
    windowsHide: true,
    stdio: ["ignore", "pipe", "pipe"],
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (bytes) => (output += bytes));
  const abort = (): void => {
    if (!IS_WINDOWS && child.pid && child.exitCode === null) process.kill(-child.pid, "SIGKILL");
  };
  signal?.addEventListener("abort", abort);
  const [status] = await once(child, "close").finally(() => signal?.removeEventListener("abort", abort));
  signal?.throwIfAborted();
  if (status !== 0)
    throw new Error(
      `${[installer, ...getInstallerOptions(directory)].join(" ")}\ncould not create a data directory:\n${output}`,
    );
}

function getInstallerOptions(directory: string): string[] {
  // The Windows installer is a different program. It reads no option files, and rejects the other options.
  if (IS_WINDOWS) return [`--datadir=${directory}`];
  const accounts = ["--skip-test-db", "--skip-name-resolve", "--auth-root-authentication-method=normal"];
  // With --user, the script fails on a path that contains a space.
  return ["--no-defaults", `--datadir=${directory}`, ...accounts, ...LOW_MEMORY_OPTIONS];
}
