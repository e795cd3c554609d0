import { execFile } from "node:child_process";
import { getPackagePath } from "../../extension/src/project/package-root";
import { toPosixOutput } from "./wine/posix-output";
import { getCurrentWine, type RunOptions } from "./wine/wine";

export interface CliResult {
  readonly status: number | string;
  readonly stdout: string;
  readonly stderr: string;
}

/**
 * Runs the built command line, with an empty sketchbook and no password unless `env` sets them. In the project "wine"
 * it runs under Wine, and paths are translated both ways.
 */
export async function runCli(args: readonly string[], { cwd, ...options }: RunOptions = {}): Promise<CliResult> {
  const env = {
    MYSQL_PWD: undefined,
    ARDUINO_DIRECTORIES_USER: getPackagePath("dist", "no-sketchbook"),
    ...options.env,
  };
  const wine = getCurrentWine();
  if (wine) {
    const { status, stdout, stderr } = await wine.runCli(args, { cwd, env });
    return { status, stdout: toPosixOutput(wine, stdout), stderr: toPosixOutput(wine, stderr) };
  }
  return new Promise((resolve) => {
    execFile(
      process.execPath,
      [getPackagePath("dist", "cli.js"), ...args],
      { cwd, env: { ...process.env, ...env }, maxBuffer: 2 ** 26 },
      (error, stdout, stderr) => resolve({ status: error ? (error.code ?? String(error.signal)) : 0, stdout, stderr }),
    );
  });
}
