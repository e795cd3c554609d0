import { realpath, stat } from "node:fs/promises";
import { posix, win32 } from "node:path";
import { InputError } from "../../base/input-error";
import { getCurrentHost, getIdeConfigPath, type Host } from "../../project/sketchbook";

export interface Toolchain {
  readonly kind: "arduino-cli" | "arduino-builder";
  readonly program: string;
  /** The settings file of Arduino IDE 2's own arduino-cli. */
  readonly configFile?: string;
}

const INSIDE_IDE = ["app", "lib", "backend", "resources"];
const NO_TOOLCHAIN =
  "No Arduino compiler was found. Install Arduino IDE 2 (https://www.arduino.cc/en/software) and start it once, " +
  "or install arduino-cli and run `arduino-cli core install arduino:avr`. If you have one already, put its " +
  "arduino-cli on PATH, or name it in the editor's setting arduinoMysql.arduinoCliPath. Everything else works without it.";

export function listCandidatePaths({ platform, env }: Host, name: string): string[] {
  const { join, delimiter, isAbsolute } = platform === "win32" ? win32 : posix;
  // A relative entry would run a program from the current directory.
  const directories = (env.PATH ?? "").split(delimiter).filter((directory) => isAbsolute(directory));
  return directories.map((directory) => join(directory, platform === "win32" ? `${name}.exe` : name));
}

/** Where a compiler may be, best first. `runningProgram` is Arduino IDE 2 itself when the extension runs in it. */
export function listToolchainCandidates(host: Host, runningProgram: string): Toolchain[] {
  const { join } = host.platform === "win32" ? win32 : posix;
  const insideIde = listIdeResourceDirectories(host, runningProgram).map((resources) => ({
    kind: "arduino-cli" as const,
    program: join(resources, ...INSIDE_IDE, host.platform === "win32" ? "arduino-cli.exe" : "arduino-cli"),
    configFile: getIdeConfigPath(host),
  }));
  const onPath = (kind: Toolchain["kind"]): Toolchain[] =>
    listCandidatePaths(host, kind).map((program) => ({ kind, program }));
  return [...onPath("arduino-cli"), ...insideIde, ...onPath("arduino-builder")];
}

function listIdeResourceDirectories({ platform, home, env }: Host, runningProgram: string): string[] {
  const { join, dirname } = platform === "win32" ? win32 : posix;
  if (platform === "darwin") {
    const installed = ["/", home].map((root) => join(root, "Applications", "Arduino IDE.app"));
    return [runningProgram.replace(/\/Contents\/.*/, ""), ...installed].map((app) =>
      join(app, "Contents", "Resources"),
    );
  }
  const parents =
    platform === "win32"
      ? [join(env.LOCALAPPDATA ?? join(home, "AppData", "Local"), "Programs"), env.ProgramFiles ?? "C:\\Program Files"]
      : ["/opt", home];
  const installed = parents.flatMap((parent) => [join(parent, "Arduino IDE"), join(parent, "arduino-ide")]);
  return [dirname(runningProgram), ...installed].map((ide) => join(ide, "resources"));
}

/** `configured` is the user's own choice: a path to arduino-cli or its directory, or a name on PATH. */
export async function findToolchain(configured?: string, host = getCurrentHost()): Promise<Toolchain> {
  if (configured) {
    const inDirectory = listCandidatePaths({ ...host, env: { PATH: configured } }, "arduino-cli");
    const isBareName = !/[\\/]/.test(configured);
    const candidates = isBareName
      ? listCandidatePaths(host, configured.replace(/\.exe$/i, ""))
      : [configured, ...inDirectory];
    for (const program of candidates) {
      const isInIde =
        program
          .split(/[\\/]/)
          .slice(-1 - INSIDE_IDE.length, -1)
          .join() === INSIDE_IDE.join();
      if (await isFile(program)) return createCliToolchain(program, isInIde ? getIdeConfigPath(host) : undefined);
    }
    throw new InputError(
      `There is no arduino-cli at ${configured}. Correct that path, or leave it empty to search the default locations.`,
    );
  }
  for (const { kind, program, configFile } of listToolchainCandidates(host, process.execPath)) {
    if (!(await isFile(program))) continue;
    // arduino-builder's cores are found relative to its real path.
    if (kind === "arduino-builder") return { kind, program: await realpath(program) };
    return createCliToolchain(program, configFile);
  }
  throw new InputError(NO_TOOLCHAIN);
}

async function createCliToolchain(program: string, configFile: string | undefined): Promise<Toolchain> {
  return { kind: "arduino-cli", program, ...(configFile && (await isFile(configFile)) && { configFile }) };
}

export function isFile(path: string): Promise<boolean> {
  return stat(path).then(
    (info) => info.isFile(),
    () => false,
  );
}
