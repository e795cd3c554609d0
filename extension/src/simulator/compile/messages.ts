import { basename, isAbsolute, join, normalize, relative } from "node:path";
import { InputError } from "../../base/input-error";
import { FLAGS_HEADER } from "./flags";

export interface CompilerMessage {
  readonly severity: "error" | "warning";
  readonly message: string;
  /** A `SourceFile.path`. An error in a library is reported at the sketch's line that leads to it, if there is one. */
  readonly file: string | undefined;
  /** 1-based. */
  readonly line: number;
  /** 1-based, in UTF-8 bytes, as the compiler counts. Undefined for the whole line. */
  readonly byteColumn: number | undefined;
  /** Set for an error that need not be the sketch's. `model`: the virtual board's core or a stub may lack a name. */
  readonly externalCause?: "missing-library" | "model" | "toolchain";
  /** Set for clang's "file not found". `includer` is the name of the including file, when that is a library's. */
  readonly missingInclude?: { readonly header: string; readonly includer: string | undefined };
}

type Explanation = Pick<CompilerMessage, "message" | "externalCause">;

export type SketchFileFinder = (compilerPath: string) => string | undefined;

const DIAGNOSTIC = /^(.+?):(\d+):(?:(\d+):)? (fatal error|error|warning): (.*)$/;
const LINKER_ERROR = /^(?:(.+?):(\d+)|.*): ((?:undefined reference to|multiple definition of) .*)$/;
const CONTEXT = /^(?:In file included from |\s+from )?(.+?):(\d+)(?::\d+)?(?:[:,]|:\s+required from .*)$/;
const MACRO_USE = /^(.+?):(\d+):(\d+): note: in expansion of macro/;
const MISSING_HEADER = /fatal error: (.+?): No such file or directory/;
const CLANG_MISSING_HEADER = /^'(.+)' file not found$/;
const TOO_BIG = /region .?text.? overflowed|Sketch too big|text section exceeds/;
const TOO_MANY_GLOBALS = /not within region .?data|Not enough memory|data section exceeds/;
const MISSING_CORE = /platform not installed|unknown (package|platform)/i;
const WRONG_BOARD = /invalid FQBN|unknown FQBN|board \S+ (not found|\(.*\) is unknown)|invalid (option|value)/i;
/** The compiler quotes source lines, indented or after a line number. They may hold a password. */
const QUOTED_SOURCE = /^\s+(?!\s|from )|^\d+ \|/;

const IN_FLAGS = 'In a value from build_flags, where a string needs -DNAME=\\"text\\": ';

/** The tools name a file by the sketch's own path, or by their copy in the build directory. */
export function createSketchFileFinder(
  origins: ReadonlyMap<string, string>,
  sketchDirectory: string,
  buildDirectory: string,
): SketchFileFinder {
  // Windows and macOS ignore case, and Windows tools change that of the drive.
  const folded = new Map(Array.from(origins, ([path, origin]) => [path.toLowerCase(), origin]));
  return (compilerPath) => {
    const path = normalize(compilerPath);
    const copied = join(sketchDirectory, isAbsolute(path) ? relative(join(buildDirectory, "sketch"), path) : path);
    return origins.get(path) ?? folded.get(path.toLowerCase()) ?? folded.get(copied.toLowerCase());
  };
}

export function findMissingHeader(output: string): string | undefined {
  return MISSING_HEADER.exec(output)?.[1];
}

export function removeQuotedSource(output: string): string {
  const lines = output.split(/\r?\n/).filter((line) => line.trim() !== "" && !QUOTED_SOURCE.test(line));
  return lines.map(maskLiterals).join("\n");
}

/** A failed build always yields an error. Throws an InputError when the core of `fqbn` is missing or lacks the board. */
export function parseCompilerMessages(
  output: string,
  succeeded: boolean,
  fqbn: string,
  findSketchFile: SketchFileFinder,
  absentLibraries?: readonly string[],
): CompilerMessage[] {
  const messages: CompilerMessage[] = [];
  let context: Pick<CompilerMessage, "file" | "line"> = { file: undefined, line: 1 };
  for (const text of removeQuotedSource(output).split("\n")) {
    const diagnostic = DIAGNOSTIC.exec(text);
    const linkerError = LINKER_ERROR.exec(text);
    const [, path = "", line = "1"] = diagnostic ?? linkerError ?? MACRO_USE.exec(text) ?? CONTEXT.exec(text) ?? [];
    const location = { file: findSketchFile(path), line: Number(line) };
    const previous = messages.at(-1);
    if (diagnostic || linkerError) {
      const severity = diagnostic?.[4] === "warning" ? "warning" : "error";
      const { message, ...explanation } = explainMissingHeader(
        diagnostic?.[5] ?? linkerError?.[3] ?? "",
        absentLibraries,
      );
      const header = path.endsWith(FLAGS_HEADER) ? undefined : CLANG_MISSING_HEADER.exec(message)?.[1];
      const includer = location.file ? undefined : basename(path);
      const cause = { ...explanation, ...(header && { missingInclude: { header, includer } }) };
      const prefix = path.endsWith(FLAGS_HEADER) ? IN_FLAGS : path && `In ${basename(path)}, line ${line}: `;
      const byteColumn = Number(diagnostic?.[3]) || undefined;
      if (location.file) messages.push({ severity, message, ...cause, ...location, byteColumn });
      else messages.push({ severity, message: prefix + message, ...cause, ...context, byteColumn: undefined });
    } else if (location.file && MACRO_USE.test(text) && previous && previous.byteColumn === undefined) {
      messages[messages.length - 1] = { ...previous, ...location };
    } else if (location.file) {
      context = location;
    }
  }
  // Warnings in libraries are dropped, since the user cannot fix them.
  const useful = messages.filter(({ severity, byteColumn }) => severity === "error" || byteColumn !== undefined);
  const unique = [...new Map(useful.map((message) => [JSON.stringify(message), message])).values()];
  if (succeeded || unique.some(({ severity }) => severity === "error")) return unique;
  const explanation = explainFailure(removeQuotedSource(output), fqbn);
  return [...unique, { severity: "error", ...explanation, file: undefined, line: 1, byteColumn: undefined }];
}

/** Some messages repeat a string of the sketch, or a word of a build flag. */
function maskLiterals(line: string): string {
  if (line.includes(`${FLAGS_HEADER}:`) && !CONTEXT.test(line))
    return line.replace(/(?<=(?:error|warning|note): .*?)['‘"].*['’"]/, "'…'");
  return line.replace(/(?<=[‘'(,] ?|\))"(?:[^"\\]|\\.)*"/g, '"…"');
}

/** `absent` is given for a PlatformIO project: what its `lib_deps` has yet to download. */
function explainMissingHeader(message: string, absent: readonly string[] | undefined): Explanation {
  const header = /^(.+): No such file or directory$/.exec(message)?.[1];
  if (!header) return { message };
  const suggestion = !absent
    ? "Install the library that has it with the Library Manager, or check the spelling."
    : absent.length > 0
      ? `Run \`pio pkg install\`, or build once with PlatformIO, to download ${absent.join(", ")}.`
      : "Add its library to lib_deps in platformio.ini, and run `pio pkg install`.";
  return { message: `${header} was not found. ${suggestion}`, externalCause: "missing-library" };
}

function explainFailure(output: string, fqbn: string): Explanation {
  if (TOO_BIG.test(output))
    return { message: "The sketch is too big for this board's flash. Remove code or choose a larger board." };
  if (TOO_MANY_GLOBALS.test(output)) {
    return {
      message: "The global variables need more SRAM than this board has. Shrink them or choose a larger board.",
    };
  }
  const core = fqbn.split(":").slice(0, 2).join(":");
  if (MISSING_CORE.test(output)) {
    throw new InputError(
      `The core ${core} is not installed. Use the Boards Manager, or run \`arduino-cli core install ${core}\`.`,
    );
  }
  if (WRONG_BOARD.test(output)) {
    throw new InputError(
      `The core ${core} has no board or menu choice as in ${fqbn}. Check its spelling, or update the core; \`arduino-cli board listall\` shows the boards.`,
    );
  }
  const reason = output.split("\n").slice(-3).join(" ").trim() || "the compiler gave no reason.";
  return { message: `The build failed: ${reason}`, externalCause: "toolchain" };
}
