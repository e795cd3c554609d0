// The compile step that `run` and `rehearse` share.

import type { Command } from "commander";
import { type BoardBuild, buildForBoard } from "../simulator/build-for-board";
import { getLineSpan } from "../simulator/compile/line-span";
import { getSecrets } from "../sketch/secrets";
import { maskMessage } from "../sql/mask";
import { createFlagConsent } from "./download-consent";
import type { LoadedSketch } from "./load-sketch";
import { collectValues } from "./options";
import { type CliDiagnostic, getFileLocation } from "./output";

export interface BuildOptions {
  readonly libraries?: readonly string[];
  readonly arduinoCli?: string;
  readonly download?: boolean;
}

export function addBuildOptions(command: Command): Command {
  return command
    .option("--libraries <dir>", "an additional library folder; repeatable", collectValues)
    .option("--arduino-cli <path>", "the arduino-cli executable (default: detected)")
    .option("--download", "allow downloading the 32-bit compiler and the embedded server");
}

export async function buildSketch(
  sketch: LoadedSketch,
  options: BuildOptions,
  signal: AbortSignal,
): Promise<BoardBuild> {
  const consent = createFlagConsent(options.download, signal);
  const build = await buildForBoard(sketch, { arduinoCli: options.arduinoCli, consent, signal });
  if (build.runnable && build.usedBundledConnector)
    console.error("note: The sketch is compiled with the bundled MySQL Direct library.");
  return build;
}

export function getCompilerDiagnostics(sketch: LoadedSketch, build: BoardBuild): CliDiagnostic[] {
  return build.messages.map((compilerMessage) => ({
    rule: "compiler",
    severity: compilerMessage.severity,
    ...getFileLocation(sketch, getLineSpan(sketch.input.sources, compilerMessage, compilerMessage.byteColumn)),
    message: maskMessage(compilerMessage.message, getSecrets(sketch.analysis)),
  }));
}
