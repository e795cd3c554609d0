import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { ensureCached, getCacheDirectory, isCached } from "../../extension/tools/cache";

const PACKAGES = ["mysql-server-core", "mysql-client-core", "arduino-cli"];
// The count makes a machine that has an older list install again.
const CACHE_NAME = `debian-sid-${PACKAGES.length}`;

async function runAndCapture(program: string, ...args: string[]): Promise<string> {
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive", PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
  return (await promisify(execFile)(program, args, { env, maxBuffer: 2 ** 26 })).stdout;
}

/** Installs a small Debian sid, the only source of MySQL 9 and arduino-cli. Returns the reason if that fails. */
export async function installSid(): Promise<string | undefined> {
  if (isCached(CACHE_NAME)) return undefined;
  if (process.platform !== "linux" || process.getuid?.() !== 0) return "installing Debian sid needs root on Debian";
  try {
    await ensureCached(CACHE_NAME, async (root) => {
      const mirrors = await runAndCapture("apt-get", "indextargets", "--format", "$(REPO_URI)", "Label: Debian");
      const mirror = mirrors.split("\n")[0];
      if (!mirror) throw new Error("apt knows no Debian mirror; run apt-get update");
      await runAndCapture("debootstrap", "--variant=minbase", "sid", root, mirror);
      await runAndCapture("chroot", root, "apt-get", "install", "--yes", "--no-install-recommends", ...PACKAGES);
      await runAndCapture("chroot", root, "apt-get", "clean");
    });
    return undefined;
  } catch (error) {
    return `Debian sid could not be installed: ${(error as Error).message}`;
  }
}

/** For `describe.skipIf`. It installs nothing, since the suites may have no network. In CI it throws instead of skipping. */
export function shouldSkipSid(subject: string): boolean {
  if (isCached(CACHE_NAME)) return false;
  if (process.env.CI === "true")
    throw new Error(
      `The tests of ${subject} need Debian sid, and may not be skipped when CI=true. Run \`npm test\` as root on Debian.`,
    );
  console.warn(
    `SKIPPED: the tests of ${subject} need Debian sid, which \`npm test\` installs when run as root on Debian.`,
  );
  return true;
}

export function getSidPath(path: string): string {
  return join(getCacheDirectory(CACHE_NAME), path);
}

/** The command line that runs one of sid's programs on sid's libraries. Unlike chroot, it sees this system's files. */
export function getSidCommand(program: string): [string, ...string[]] {
  const libraries = getSidPath(
    `usr/lib/${readdirSync(getSidPath("usr/lib")).find((name) => name.includes("-linux-gnu"))}`,
  );
  const loader = readdirSync(libraries).find((name) => name.startsWith("ld-linux"));
  return [`${libraries}/${loader}`, "--library-path", libraries, getSidPath(program)];
}
