import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { findProgramIn, getProgramFilesDirectory, IS_WINDOWS, listPathDirectories } from "./system";

/** Accounts are stored in mysql.global_priv since this version, which XAMPP ships. */
export const MIN_MARIADB_VERSION = "10.4";

export interface InstalledMariaDb {
  readonly server: string;
  readonly installer: string;
  readonly version: string;
}

/** Finds an installed MariaDB. It runs the candidates only with `--version`. */
export async function findMariaDb(
  directories = [...listPathDirectories(), ...listMariaDbDirectories()],
): Promise<InstalledMariaDb | undefined> {
  for (const directory of directories) {
    const server = findProgramIn([directory], "mariadbd", "mysqld");
    if (!server) continue;
    // The installer must belong to the same installation as the server.
    const installerDirectories = [directory, join(dirname(directory), "bin"), join(dirname(directory), "scripts")];
    const installer = findProgramIn(installerDirectories, "mariadb-install-db", "mysql_install_db");
    const version = installer && (await readVersion(server));
    if (version && version.localeCompare(MIN_MARIADB_VERSION, "en", { numeric: true }) >= 0)
      return { server, installer, version };
  }
  return undefined;
}

/** Returns undefined for MySQL's `mysqld`, and for a program that does not run. */
async function readVersion(server: string): Promise<string | undefined> {
  const options = { timeout: 10_000, windowsHide: true };
  const answer = await promisify(execFile)(server, ["--no-defaults", "--version"], options).catch(() => undefined);
  return /(\d+\.\d+\.\d+)\S*-MariaDB/.exec(answer?.stdout ?? "")?.[1];
}

/**
 * Installation directories that are not on PATH: those of the Windows installer, XAMPP and `brew install mariadb@N`.
 */
export function listMariaDbDirectories(): string[] {
  const homebrew = [process.env.HOMEBREW_PREFIX ?? [], "/opt/homebrew", "/usr/local", "/home/linuxbrew/.linuxbrew"];
  const drive = `${process.env.SystemDrive ?? "C:"}\\`;
  const parents = IS_WINDOWS
    ? [getProgramFilesDirectory(), join(drive, "wamp64", "bin", "mariadb")]
    : homebrew.flat().map((prefix) => join(prefix, "opt"));
  const others = IS_WINDOWS
    ? [join(drive, "xampp", "mysql", "bin")]
    : ["/usr/libexec", "/Applications/XAMPP/xamppfiles/sbin", "/opt/lampp/sbin"];
  return [
    ...parents.flatMap((parent) => listInstallationsNewestFirst(parent).map((name) => join(parent, name, "bin"))),
    ...others,
  ];
}

function listInstallationsNewestFirst(parent: string): string[] {
  try {
    return readdirSync(parent)
      .filter((name) => /^mariadb/i.test(name))
      .sort((a, b) => b.localeCompare(a, "en", { numeric: true }));
  } catch {
    return [];
  }
}
