import type { SketchModel } from "../../../sketch/model";
import type { Board } from "../../../targets/boards";
import { type CompilerMessage, parseCompilerMessages, type SketchFileFinder } from "../../compile/messages";
import { isUnknownToEveryCore } from "../../compile/unknown-names";
import { findCoreLibrary, mentionsStubClass } from "../../stubs/catalog";

const UNKNOWN_NAME = /no member named|undeclared identifier|unknown type name|no matching (member )?function/;
const MODEL_LIMIT_HINT =
  "If this compiles for the real board, the virtual board's model of the core or library lacks it.";

/** Parses clang's output. A library that is missing, or that does not compile, produces a single message. */
export function explainClangOutput(
  output: string,
  succeeded: boolean,
  model: SketchModel,
  findSketchFile: SketchFileFinder,
  libraryName: (path: string) => string | undefined,
): CompilerMessage[] {
  const { board } = model;
  const lines = output.split("\n").filter((line) => !/^fatal error: too many|: note: /.test(line));
  const linkerErrors = lines.flatMap((line) => /^wasm-ld: error: (?:\S+\.o: )?(.*)/.exec(line)?.[1] ?? []);
  if (linkerErrors.length > 0) return [...new Set(linkerErrors)].slice(0, 3).map(explainLinkerError);
  const messages = parseCompilerMessages(lines.join("\n"), succeeded, board.fqbns[0] ?? board.id, findSketchFile);
  const errors = messages.filter(({ severity }) => severity === "error");
  const missing = errors.find(({ missingInclude }) => missingInclude);
  if (missing?.missingInclude) return [{ ...missing, ...explainMissingHeader(missing.missingInclude, board) }];
  const [first] = errors;
  const library = libraryName(/^(\/.+?):\d+:\d+: (?:fatal )?error/m.exec(output)?.[1] ?? "");
  if (first && library) {
    const message = `The library ${library} does not compile for the virtual board, which has no stub for it. ${first.message}`;
    return [{ ...first, message, externalCause: "model" }];
  }
  const uncertain = errors.find(
    ({ message }) =>
      (UNKNOWN_NAME.test(message) && !isUnknownToEveryCore(message, model)) || mentionsStubClass(message),
  );
  return messages.map((each) =>
    each === uncertain ? { ...each, message: `${each.message}. ${MODEL_LIMIT_HINT}`, externalCause: "model" } : each,
  );
}

function explainMissingHeader(
  { header, includer }: NonNullable<CompilerMessage["missingInclude"]>,
  board: Board,
): Pick<CompilerMessage, "message" | "externalCause"> {
  const family = findCoreLibrary(header)?.family;
  if (family) {
    return {
      message: `${header} is for an ${family.toUpperCase()}, but this sketch's board is the ${board.name}. Select the right board.`,
    };
  }
  const subject = includer ? `${header}, which ${includer} includes,` : header;
  const explanation = `${subject} was not found: it is not in the sketch, no installed library has it, and the virtual board has no stub for it. Add the file, or install its library with the Library Manager. If it comes with the board's core, the virtual board cannot run this sketch.`;
  return { message: explanation, externalCause: "missing-library" };
}

function explainLinkerError(error: string): CompilerMessage {
  const [, kind, name] = /^(undefined|duplicate) symbol: (.*)/.exec(error) ?? [];
  const message =
    kind === "undefined"
      ? `${name} is used, but is defined nowhere. ${MODEL_LIMIT_HINT}`
      : kind
        ? `${name} is defined in more than one file. Keep one definition, and declare it extern in the others.`
        : `The sketch cannot be linked: ${error}`;
  const externalCause = kind === "undefined" ? "model" : undefined;
  return { severity: "error", message, externalCause, file: undefined, line: 1, byteColumn: undefined };
}
