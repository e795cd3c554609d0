import { findMariaDb, type InstalledMariaDb, MIN_MARIADB_VERSION } from "../src/sandbox/installed/find-mariadb";
import { DATABASE_PACKAGES, ensureSystemPackages } from "./system-packages";

const INSTALL_HINTS: Partial<Record<NodeJS.Platform, string>> = {
  win32: "Run the installer from https://mariadb.org/download; it need not set up a service.",
  darwin: "Install it with Homebrew: brew install mariadb",
};

/** Installs MariaDB with apt if it is missing. */
export async function ensureMariaDb(): Promise<void> {
  if (!(await findMariaDb())) await ensureSystemPackages(DATABASE_PACKAGES);
}

export async function requireMariaDb(): Promise<InstalledMariaDb> {
  const found = await findMariaDb();
  if (found) return found;
  const suggestion = INSTALL_HINTS[process.platform] ?? "Install your system's package mariadb-server.";
  throw new Error(`MariaDB ${MIN_MARIADB_VERSION} or later was not found on this computer. ${suggestion}`);
}
