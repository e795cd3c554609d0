import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { getErrorMessage } from "../../../extension/src/base/input-error";
import { ensureCached, getCacheDirectory, isCached } from "../../../extension/tools/cache";
import { findProgram } from "../../../extension/tools/programs";
import { ensureSystemPackages, WINE_PACKAGES } from "../../../extension/tools/system-packages";

const VERSION = "20.20.0";
const CACHE_NAME = `nodejs-${VERSION}-win-64`;
const CAN_RUN_WINE = process.platform === "linux" && process.arch === "x64";

export const WINDOWS_NODE = join(getCacheDirectory(CACHE_NAME), "prefix", "node.exe");

/** Installs Wine and the Windows build of Node. Returns the reason if that fails. */
export async function installWine(): Promise<string | undefined> {
  if (!CAN_RUN_WINE) return getWineSkipReason();
  if (!isCached(CACHE_NAME) && !findProgram("micromamba"))
    return "Node for Windows comes from conda-forge, and micromamba is not on PATH";
  try {
    await ensureSystemPackages(WINE_PACKAGES);
    await ensureCached(CACHE_NAME, fetchWindowsNode);
    return undefined;
  } catch (error) {
    return `Wine and Node for Windows could not be installed: ${getErrorMessage(error)}`;
  }
}

/** Returns why the Wine tests cannot run, if so. It installs nothing, since the suites may run without a network. */
export function getWineSkipReason(): string | undefined {
  if (!CAN_RUN_WINE) return "Wine needs Linux on x86-64";
  if (findProgram("wine") && isCached(CACHE_NAME)) return undefined;
  return "Wine or Node for Windows is missing; `npm test` installs both on Debian, if micromamba is on PATH";
}

async function fetchWindowsNode(directory: string): Promise<void> {
  const options = ["--yes", "--quiet", "--platform", "win-64", "--override-channels", "--channel", "conda-forge"];
  await promisify(execFile)("micromamba", [
    "create",
    "--prefix",
    join(directory, "prefix"),
    ...options,
    `nodejs=${VERSION}`,
  ]);
}
