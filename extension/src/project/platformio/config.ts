import { basename, join, resolve } from "node:path";
import { getErrorMessage } from "../../base/input-error";
import { expandPath } from "../expand-path";
import { getCurrentHost, type Host } from "../sketchbook";
import { readTextFile } from "../text-file";
import { findGlobMatches } from "./glob";
import { readIni, type Sections, splitListValue } from "./ini";

/** The placeholder for an unresolved part of an option's value. No text file contains this character. */
export const UNKNOWN = "\0";

const LEGACY_OPTION_NAMES: Readonly<Record<string, string>> = {
  default_envs: "env_default",
  core_dir: "home_dir",
  lib_deps: "lib_install",
  build_src_flags: "src_build_flags",
  "board_build.mcu": "board_mcu",
};
const DEFAULT_DIRECTORIES: Readonly<Record<string, string>> = {
  core_dir: "~/.platformio",
  platforms_dir: `$\{platformio.core_dir}/platforms`,
  packages_dir: `$\{platformio.core_dir}/packages`,
  globallib_dir: `$\{platformio.core_dir}/lib`,
  workspace_dir: ".pio",
  libdeps_dir: `$\{platformio.workspace_dir}/libdeps`,
  build_dir: `$\{platformio.workspace_dir}/build`,
  src_dir: "src",
  include_dir: "include",
  lib_dir: "lib",
  boards_dir: "boards",
  data_dir: "data",
  test_dir: "test",
};
/** The options that `PLATFORMIO_NAME` in the environment appends to. It replaces directory options and `default_envs`. */
const APPENDED_OPTIONS = ["build_flags", "build_src_flags", "build_unflags", "lib_extra_dirs"];
const MAX_FILES = 1000;
/** The maximum length of one value. Nested references could otherwise expand until memory runs out. */
const MAX_LENGTH = 1_000_000;

/** platformio.ini and its `extra_configs`, read as PlatformIO reads them. No command or script in them is run. */
export class PlatformioConfig {
  /** The references that gave UNKNOWN, such as `sysenv.NAME`. */
  readonly unresolved = new Set<string>();
  private readonly sections: Sections = new Map();
  private readonly patterns = new Set<string>();
  private readonly values = new Map<string, string | undefined>();

  private constructor(
    readonly project: string,
    private readonly host: Host,
  ) {}

  /** Throws when a file cannot be read or parsed. */
  static async read(project: string, host = getCurrentHost()): Promise<PlatformioConfig> {
    const config = new PlatformioConfig(project, host);
    await config.addFile(join(project, "platformio.ini"), new Set());
    return config;
  }

  /**
   * The first of `default_envs`, else the first that names a board, else the first. An environment for one of `boards`
   * takes precedence. Throws when the default one is missing.
   */
  selectEnvironment(boards: readonly string[]): string | undefined {
    const all = [...this.sections.keys()].flatMap((name) => /^env:(.*)/.exec(name)?.[1] ?? []);
    // PlatformIO requires a space after each comma, which users often omit.
    const defaults = this.getList("platformio", "default_envs").flatMap((item) => item.split(/[,\s]+/));
    const [preferred] = defaults;
    if (preferred && !all.includes(preferred)) {
      throw new Error(`default_envs names "${preferred.replaceAll(UNKNOWN, "?")}", which has no section`);
    }
    const getBoardId = (name: string): string => this.getDeclaredValue(`env:${name}`, "board") ?? "";
    return (
      [...defaults, ...all].find((name) => boards.includes(getBoardId(name))) ??
      preferred ??
      all.find(getBoardId) ??
      all[0]
    );
  }

  /** The value of `option`, with `extends`, `[env]` and `${section.option}` resolved. */
  get(section: string, option: string): string | undefined {
    const key = `${section}.${option}`;
    if (this.values.has(key)) return this.values.get(key);
    // A value that refers to itself reads this entry, which ends the recursion.
    this.values.set(key, undefined);
    const value = this.getRawValue(section, option)
      ?.replaceAll("%%", "%")
      .replace(/\$\{([^.}()]+)\.([^}]+)\}/g, (_, other: string, name: string) =>
        this.resolveReference(section, other, name),
      )
      .replace(/\$\{PROJECT_DIR\}/g, () => this.project);
    if (value && value.length > MAX_LENGTH) throw new Error(`${option} grows beyond ${MAX_LENGTH} characters`);
    const isDirectory = section === "platformio" && option.endsWith("_dir");
    this.values.set(key, isDirectory && value !== undefined ? this.resolvePath(value) : value);
    return this.values.get(key);
  }

  getList(section: string, option: string): string[] {
    return splitListValue(this.get(section, option));
  }

  /** One of the `…_dir` options, made absolute. */
  getDirectory(option: string): string {
    return this.get("platformio", option) ?? this.project;
  }

  resolvePath(declared: string): string {
    const { project, host } = this;
    const plain = declared.replaceAll(UNKNOWN, "").replaceAll("\\", "/");
    return expandPath(
      plain.replace(/\$PROJECT_DIR\b/g, () => project),
      host.home,
      project,
    );
  }

  private async addFile(path: string, read: Set<string>): Promise<void> {
    if (read.has(path)) return;
    if (read.size >= MAX_FILES) throw new Error(`extra_configs names more than ${MAX_FILES} files`);
    read.add(path);
    const { text } = await readTextFile(path);
    try {
      readIni(text, this.sections);
    } catch (error) {
      throw read.size === 1 ? error : new Error(`in ${basename(path)}, ${getErrorMessage(error)}`);
    }
    this.values.clear();
    for (const pattern of this.getList("platformio", "extra_configs")) {
      if (this.patterns.has(pattern)) continue;
      this.patterns.add(pattern);
      const declared = pattern.startsWith("~") ? this.resolvePath(pattern) : pattern.replaceAll(UNKNOWN, "");
      for (const extra of await findGlobMatches(this.project, declared)) await this.addFile(resolve(extra), read);
    }
  }

  private getRawValue(section: string, option: string): string | undefined {
    const declared =
      this.getDeclaredValue(section, option) ?? this.getDeclaredValue(section, LEGACY_OPTION_NAMES[option] ?? option);
    const fromEnvironment = this.host.env[`PLATFORMIO_${option.toUpperCase()}`] || undefined;
    if (section === "platformio")
      return (
        fromEnvironment ??
        declared ??
        (Object.hasOwn(DEFAULT_DIRECTORIES, option) ? DEFAULT_DIRECTORIES[option] : undefined)
      );
    return fromEnvironment && section.startsWith("env:") && APPENDED_OPTIONS.includes(option)
      ? `${declared ?? ""}\n${fromEnvironment}`
      : declared;
  }

  /** The section's own value, then those of its `extends` from last to first, then that of `[env]`. */
  private getDeclaredValue(section: string, option: string): string | undefined {
    const pending = section.startsWith("env:") ? ["env", section] : [section];
    const seen = new Set<string>();
    for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
      const options = seen.has(name) ? undefined : this.sections.get(name);
      seen.add(name);
      if (options?.has(option)) return options.get(option);
      pending.push(...splitListValue(options?.get("extends")).flatMap((item) => item.split(/,\s*/)));
    }
    return undefined;
  }

  private resolveReference(from: string, section: string, option: string): string {
    if (section === "this" && option === "__env__") return from.replace(/^env:/, "");
    const target = section === "this" ? from : section;
    const value = section === "sysenv" ? this.host.env[option] : this.get(target, option.toLowerCase());
    if (value === undefined) this.unresolved.add(`${section}.${option}`);
    return value ?? UNKNOWN;
  }
}
