import { join } from "node:path";
import type { BuildFlags, Define } from "../../sketch/source";
import { splitShellWords } from "../build-flags";
import { toSketchPath } from "../sketch-path";
import { type PlatformioConfig, UNKNOWN } from "./config";

const FLAG_WITH_ARGUMENT = /^(-[DUIu]|-include|-isystem|-iquote)(.*)$/s;
/** The value of `$UNIX_TIME`. The real time would invalidate the build cache, and only the length matters. */
const FIXED_UNIX_TIME = "1700000000";

/** The flags of one environment. Each skipped line adds to `notices`, which never quote a value. */
export function readFlags(config: PlatformioConfig, environment: string, notices: string[]): BuildFlags {
  const variables = getBuildVariables(config, environment);
  const getFlags = (option: string): string[] =>
    config.getList(`env:${environment}`, option).flatMap((line) => {
      const words = line.startsWith("!") ? undefined : splitShellWords(line);
      if (words) return joinArguments(words).map((flag) => substituteVariables(flag, variables, config.unresolved));
      const cause = line.startsWith("!")
        ? "runs a command, which Arduino MySQL does not do. Write the flags that the sketch needs on lines of their own"
        : "has a quote that is not closed. Close it";
      notices.push(`A line of ${option} in platformio.ini was skipped: it ${cause}.`);
      return [];
    });
  const removed = getFlags("build_unflags");
  const flags = [...getFlags("build_flags"), ...getFlags("build_src_flags")].filter(
    (flag) => !removed.some((each) => flag === each || (each.startsWith("-D") && flag.startsWith(`${each}=`))),
  );
  const getArguments = (...names: string[]): string[] =>
    flags.flatMap((flag) => {
      const [, name = "", argument = ""] = FLAG_WITH_ARGUMENT.exec(flag) ?? [];
      return names.includes(name) && argument !== "" ? [argument] : [];
    });
  const toProjectPath = (path: string): string => toSketchPath({ directory: config.project }, path);
  const directories = getArguments("-I", "-isystem", "-iquote").filter((path) => !path.includes(UNKNOWN));
  return {
    defines: ["PLATFORMIO=60118", ...getArguments("-D")].flatMap(parseDefine),
    // PlatformIO moves these behind every -D.
    undefines: getArguments("-U").filter((name) => /^\w+$/.test(name)),
    includeDirectories: [
      config.getDirectory("include_dir"),
      config.getDirectory("src_dir"),
      ...directories.map((path) => config.resolvePath(path)),
    ]
      .map(toProjectPath)
      .filter((directory, index, all) => all.indexOf(directory) === index),
    forcedIncludes: getArguments("-include")
      .filter((path) => !path.includes(UNKNOWN))
      .map((path) => (path.startsWith(config.project) ? toProjectPath(path) : path)),
    standard: flags.findLast((flag) => /^-std=(gnu|c)\+\+\w+$/.test(flag)),
    linker: flags.filter((flag) => /^(-Wl,-u,?\w+|-u\w+|-l(m|(printf|scanf)_\w+))$/.test(flag)),
  };
}

/** `-D NAME` becomes `-DNAME`. */
function joinArguments(words: readonly string[]): string[] {
  const flags: string[] = [];
  for (const word of words) {
    const expectsArgument = FLAG_WITH_ARGUMENT.exec(flags.at(-1) ?? "")?.[2] === "";
    flags.push(expectsArgument ? `${flags.pop()}${word}` : word);
  }
  return flags;
}

function parseDefine(argument: string): Define[] {
  const [, name, value = "1"] = /^([A-Za-z_]\w*(?:\([\w\s,.]*\))?)(?:=(.*))?$/s.exec(argument.trim()) ?? [];
  return name ? [{ name, value: value.replaceAll(UNKNOWN, ""), isKnown: !value.includes(UNKNOWN) }] : [];
}

/** The values that the build system substitutes for `$NAME` and `${NAME}`. */
function getBuildVariables(config: PlatformioConfig, environment: string): Map<string, string | undefined> {
  const directories = ["src", "include", "libdeps", "core", "packages", "workspace", "build", "data", "test"];
  return new Map([
    ["PROJECT_DIR", config.project],
    ...directories.map((name) => [`PROJECT_${name.toUpperCase()}_DIR`, config.getDirectory(`${name}_dir`)] as const),
    ["PROJECTSRC_DIR", config.getDirectory("src_dir")],
    ["BUILD_DIR", join(config.getDirectory("build_dir"), environment)],
    ["PIOENV", environment],
    ["BOARD", config.get(`env:${environment}`, "board")],
    ["UNIX_TIME", FIXED_UNIX_TIME],
  ]);
}

function substituteVariables(
  flag: string,
  variables: Map<string, string | undefined>,
  unresolved: Set<string>,
): string {
  return flag.replace(/\$\$|\$\{([^}]*)\}|\$([A-Za-z_]\w*)/g, (whole, braced?: string, bare?: string) => {
    const value = whole === "$$" ? "$" : variables.get(braced ?? bare ?? "");
    // A `$` in a password looks like a variable, so a bare name is not repeated to the user.
    if (value === undefined) unresolved.add(braced ?? "…");
    return value ?? UNKNOWN;
  });
}
