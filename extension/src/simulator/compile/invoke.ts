import { dirname, join } from "node:path";
import { getArrayField, getField, getStringField } from "../../project/json-fields";
import { exists } from "../../project/text-file";
import { formatRecipeFlags, type ToolFlags } from "./flags";
import { type ProgramResult, runProgram } from "./run-program";
import type { Toolchain } from "./toolchain";

export interface Invocation {
  readonly toolchain: Toolchain;
  readonly mainFile: string;
  readonly fqbn: string;
  readonly buildDirectory: string;
  /** Existing directories that contain libraries. When two have the same library, the earlier one is used. */
  readonly libraryDirectories: readonly string[];
  readonly builtinLibraries: string | undefined;
  readonly flags: ToolFlags;
  readonly signal: AbortSignal | undefined;
}

export interface BuildFacts {
  /** The compiler's own figures. A core need not report them. */
  readonly flashBytes?: number;
  readonly staticBytes?: number;
  /** Where avr-gcc and its tools may be, other than on PATH. */
  readonly compilerDirectory?: string;
}

export interface ToolOutput {
  readonly succeeded: boolean;
  readonly text: string;
  readonly facts: BuildFacts;
}

/** Debian's avr-gcc hides DECIMAL_DIG from C++, and the core needs it. Elsewhere this repeats what <float.h> says. */
const DECIMAL_DIG = "-DDECIMAL_DIG=__DECIMAL_DIG__";
/**
 * The default debug format of Debian's avr-gcc does not record inlining. The generated code is the same with either.
 */
const DWARF = "-gdwarf-2";
/** Unlike arduino-cli, arduino-builder makes no menu choice by itself. */
const WITH_DEFAULT_CPU: Readonly<Record<string, string>> = {
  "arduino:avr:nano": "arduino:avr:nano:cpu=atmega328",
  "arduino:avr:mega": "arduino:avr:mega:cpu=atmega2560",
};

export function invokeCompiler(invocation: Invocation): Promise<ToolOutput> {
  return invocation.toolchain.kind === "arduino-cli" ? invokeCli(invocation) : invokeBuilder(invocation);
}

async function invokeCli(invocation: Invocation): Promise<ToolOutput> {
  const { toolchain, buildDirectory, builtinLibraries, signal } = invocation;
  const hasFlags = Object.values(invocation.flags).some((flags) => flags.length > 0);
  const args = [
    "compile",
    // `--json` is its newer spelling, which old versions lack.
    ...["--format", "json", "--no-color", "--warnings", "default"],
    ...(toolchain.configFile ? ["--config-file", toolchain.configFile] : []),
    ...["--fqbn", invocation.fqbn, "--build-path", buildDirectory],
    // This option is read as a line of CSV.
    ...invocation.libraryDirectories.flatMap((directory) => ["--libraries", `"${directory.replaceAll('"', '""')}"`]),
  ];
  const settings = {
    // arduino-cli searches the built-in libraries by itself only when it runs as the IDE's daemon.
    ...(builtinLibraries && { ARDUINO_DIRECTORIES_BUILTIN_LIBRARIES: builtinLibraries }),
    // A core that was compiled with a project's flags must not be shared with other builds.
    ...(hasFlags && { ARDUINO_BUILD_CACHE_PATH: join(dirname(buildDirectory), "cores") }),
    // The IDE's settings hold the user's language, and the messages are parsed.
    ARDUINO_LOCALE: "en",
    ARDUINO_UPDATER_ENABLE_NOTIFICATION: "false",
  };
  const run = (more: readonly string[]): Promise<ProgramResult> =>
    runProgram(toolchain.program, [...args, ...more, dirname(invocation.mainFile)], signal, settings);
  const shown = hasFlags ? await run(["--show-properties=unexpanded"]) : undefined;
  const { succeeded, stdout, stderr } =
    shown && !shown.succeeded ? shown : await run(shown ? extendRecipes(invocation.flags, shown.stdout) : []);
  const result = parseJson(stdout) ?? parseJson(stderr);
  if (result === undefined) return { succeeded, text: stdout + stderr, facts: {} };
  const text = ["compiler_out", "compiler_err", "error"]
    .flatMap((field) => getStringField(result, field) ?? [])
    .join("\n");
  return { succeeded, text, facts: parseCliFacts(getField(result, "builder_result")) };
}

/** Adds to the core's own recipes, since some cores ignore the `extra_flags` properties and others need theirs. */
function extendRecipes({ common, cpp, linker }: ToolFlags, shown: string): string[] {
  const additions = new Map([
    ["recipe.c.o.pattern", common],
    ["recipe.cpp.o.pattern", [...common, ...cpp]],
    ["recipe.preproc.macros", [...common, ...cpp]],
    ["recipe.c.combine.pattern", linker.length > 0 ? [...linker, "-lm"] : []],
  ]);
  return getArrayField(parseJson(shown), "builder_result", "build_properties").flatMap((property) => {
    const [, name = "", recipe] = /^([^=]+)=(.*)/.exec(String(property)) ?? [];
    const added = additions.get(name) ?? [];
    return recipe && added.length > 0 ? ["--build-property", `${name}=${recipe} ${formatRecipeFlags(added)}`] : [];
  });
}

function parseCliFacts(build: unknown): BuildFacts {
  const getSectionSize = (name: string): number | undefined => {
    const section = getArrayField(build, "executable_sections_size").find(
      (part) => getStringField(part, "name") === name,
    );
    return Number(getField(section, "size")) || undefined;
  };
  const properties = getArrayField(build, "build_properties").join("\n");
  const compilerDirectory = /^compiler\.path=(.+)$/m.exec(properties)?.[1];
  return { flashBytes: getSectionSize("text"), staticBytes: getSectionSize("data"), compilerDirectory };
}

async function invokeBuilder(invocation: Invocation): Promise<ToolOutput> {
  const { program } = invocation.toolchain;
  const { common, cpp, linker } = invocation.flags;
  // arduino-builder is either in a system's bin/, or in the root directory of Arduino IDE 1.
  const home = dirname(program);
  const share = join(dirname(home), "share");
  const createOptions = async (name: string, ...directories: string[]): Promise<string[]> => {
    const found = await Promise.all(directories.map(exists));
    return directories.filter((_, index) => found[index]).flatMap((directory) => [name, directory]);
  };
  const ideCompiler = join(home, "hardware", "tools", "avr");
  const args = [
    "-compile",
    ...(await createOptions("-hardware", join(share, "arduino", "hardware"), join(share, "arduino-builder"))),
    ...(await createOptions("-hardware", join(home, "hardware"))),
    ...(await createOptions("-tools", home, join(home, "tools-builder"), ideCompiler)),
    ...(await createOptions("-built-in-libraries", join(share, "arduino", "libraries"), join(home, "libraries"))),
    ...(invocation.builtinLibraries ? ["-built-in-libraries", invocation.builtinLibraries] : []),
    ...(await createOptions("-libraries", ...invocation.libraryDirectories.toReversed())),
    `-prefs=compiler.cpp.extra_flags=${formatRecipeFlags([DECIMAL_DIG, DWARF, ...common, ...cpp])}`,
    `-prefs=compiler.c.extra_flags=${formatRecipeFlags(common)}`,
    `-prefs=compiler.c.elf.extra_flags=${formatRecipeFlags([DWARF, ...linker])}`,
    ...[
      "-fqbn",
      WITH_DEFAULT_CPU[invocation.fqbn] ?? invocation.fqbn,
      "-build-path",
      invocation.buildDirectory,
      "-warnings",
      "default",
    ],
    invocation.mainFile,
  ];
  const { succeeded, stdout, stderr } = await runProgram(program, args, invocation.signal);
  const parseNumber = (pattern: RegExp): number | undefined => Number(pattern.exec(stdout)?.[1]) || undefined;
  const facts = {
    flashBytes: parseNumber(/^Sketch uses (\d+) bytes/m),
    staticBytes: parseNumber(/^Global variables use (\d+) bytes/m),
    compilerDirectory: join(ideCompiler, "bin"),
  };
  return { succeeded, text: stderr + stdout, facts };
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
