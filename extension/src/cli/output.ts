// Exit codes, file locations and the text form of diagnostics.

import { isAbsolute, join, relative } from "node:path";
import type { Diagnostic, Span } from "../base/diagnostic";
import { getLineSpan } from "../simulator/compile/line-span";
import type { SketchLine } from "../simulator/diagnostics/source-locator";
import { getStartPosition } from "../sketch/source";
import type { LoadedSketch } from "./load-sketch";

/** An error was found, or a check failed. */
export const EXIT_FAILED = 1;
/** Invalid usage or unreadable input. An uncaught InputError gives this exit code. */
export const EXIT_BAD_INPUT = 2;
/** The shell's convention for SIGINT. */
export const EXIT_INTERRUPTED = 130;

/** `line` and `column` start at 1. */
export interface FileLocation {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export type CliDiagnostic = Diagnostic<FileLocation>;

/** Relative if `absolutePath` is inside the working directory, and otherwise unchanged. */
export function toDisplayPath(absolutePath: string): string {
  const relativePath = relative(process.cwd(), absolutePath);
  return relativePath.startsWith("..") || isAbsolute(relativePath) ? absolutePath : relativePath;
}

/** The location of the start of `span`. */
export function getFileLocation({ project, analysis }: LoadedSketch, span: Span): FileLocation {
  const { line, column } = getStartPosition(analysis.model.sources, span);
  return { file: toDisplayPath(join(project.directory, span.file)), line, column };
}

export function locateStaticDiagnostics(sketch: LoadedSketch): CliDiagnostic[] {
  return sketch.analysis.diagnostics.map(({ rule, severity, span, message, errno }) => ({
    rule,
    severity,
    ...getFileLocation(sketch, span),
    message,
    errno,
  }));
}

/** A diagnostic without a `location` is reported on the first line of the main file. */
export function locateRunDiagnostic(
  sketch: LoadedSketch,
  { rule, severity, message, errno, location }: Diagnostic<{ readonly location: SketchLine | undefined }>,
): CliDiagnostic {
  const span = getLineSpan(sketch.input.sources, location ?? { file: undefined, line: 1 });
  return { rule, severity, ...getFileLocation(sketch, span), message, errno };
}

export function formatLocation({ file, line, column }: FileLocation): string {
  return `${file}:${line}:${column}`;
}

export function formatDiagnostic(diagnostic: CliDiagnostic): string {
  return `${formatLocation(diagnostic)}: ${diagnostic.severity}: ${diagnostic.message} [${diagnostic.rule}]`;
}

export function printDiagnostics(diagnostics: readonly CliDiagnostic[]): void {
  for (const diagnostic of diagnostics) console.log(escapeControlCharacters(formatDiagnostic(diagnostic)));
}

/** Text from a server or a sketch can contain escape sequences, which a terminal would execute. */
export function escapeControlCharacters(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}
