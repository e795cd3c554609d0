// Finds the sketchbook and the data directories from the settings of the Arduino IDEs and arduino-cli.

import { homedir } from "node:os";
import { posix, win32 } from "node:path";
import { getStringField, parseYaml } from "./json-fields";
import { exists, readTextIfPresent } from "./text-file";

export interface Host {
  readonly platform: NodeJS.Platform;
  readonly home: string;
  readonly env: Readonly<Record<string, string | undefined>>;
}

export function getCurrentHost(): Host {
  return { platform: process.platform, home: homedir(), env: process.env };
}

export interface SketchbookCandidates {
  /** The default data directory, `Arduino15`. */
  readonly data: string;
  /** Where Arduino IDE 2 and arduino-cli keep `directories.user`. */
  readonly configFiles: readonly string[];
  /** The settings file of Arduino IDE 1. */
  readonly preferences: string;
  /** The default sketchbook paths. The first is used if none exists. */
  readonly defaults: readonly [string, ...string[]];
}

export function getIdeConfigPath({ platform, home }: Host): string {
  return (platform === "win32" ? win32 : posix).join(home, ".arduinoIDE", "arduino-cli.yaml");
}

export function getSketchbookCandidates(host: Host): SketchbookCandidates {
  const { platform, home, env } = host;
  const { join } = platform === "win32" ? win32 : posix;
  const documents = join(home, "Documents", "Arduino");
  const createCandidates = (data: string, defaults: SketchbookCandidates["defaults"]): SketchbookCandidates => ({
    data,
    configFiles: [
      ...(env.ARDUINO_CONFIG_FILE ? [env.ARDUINO_CONFIG_FILE] : []),
      getIdeConfigPath(host),
      join(env.ARDUINO_DIRECTORIES_DATA || data, "arduino-cli.yaml"),
    ],
    preferences: join(data, "preferences.txt"),
    defaults,
  });
  if (platform === "darwin") return createCandidates(join(home, "Library", "Arduino15"), [documents]);
  if (platform !== "win32") return createCandidates(join(home, ".arduino15"), [join(home, "Arduino")]);
  // OneDrive moves the Documents folder into its own.
  const synced = env.OneDrive ? [join(env.OneDrive, "Documents", "Arduino")] : [];
  return createCandidates(join(env.LOCALAPPDATA || join(home, "AppData", "Local"), "Arduino15"), [
    documents,
    ...synced,
  ]);
}

/** Returns the directory that contains `libraries/`, which need not exist. Reads the tools' settings, and runs no program. */
export async function findSketchbook(host = getCurrentHost()): Promise<string> {
  const configured = await readConfiguredDirectory(host, "user");
  if (configured) return configured;
  const { preferences, defaults } = getSketchbookCandidates(host);
  const preferred = /^sketchbook\.path=(.+)$/m.exec(await readSettings(preferences))?.[1];
  if (preferred) return preferred.trim();
  for (const directory of defaults) if (await exists(directory)) return directory;
  return defaults[0];
}

/** These directories need not exist. */
export interface DataDirectories {
  /** The cores that the Boards Manager installed. */
  readonly packages: string;
  /** The libraries that come with Arduino IDE 2, Ethernet among them. They rank below all others. */
  readonly builtinLibraries: string;
}

export async function findDataDirectories(host = getCurrentHost()): Promise<DataDirectories> {
  const { join } = host.platform === "win32" ? win32 : posix;
  const data = (await readConfiguredDirectory(host, "data")) ?? getSketchbookCandidates(host).data;
  return {
    packages: join(data, "packages"),
    builtinLibraries: (await readConfiguredDirectory(host, "builtin", "libraries")) ?? join(data, "libraries"),
  };
}

/** One of arduino-cli's `directories`, from the environment or else from a settings file. */
async function readConfiguredDirectory(host: Host, ...keys: string[]): Promise<string | undefined> {
  const inEnvironment = host.env[`ARDUINO_DIRECTORIES_${keys.join("_").toUpperCase()}`];
  if (inEnvironment) return inEnvironment;
  for (const path of getSketchbookCandidates(host).configFiles) {
    const text = await readSettings(path);
    const configured = text && getStringField(await parseYaml(text).catch(() => undefined), "directories", ...keys);
    if (configured) return configured;
  }
  return undefined;
}

async function readSettings(path: string): Promise<string> {
  return (await readTextIfPresent(path).catch(() => undefined)) ?? "";
}
