import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { locateSketch } from "../../extension/src/project/locate-sketch";
import { loadProject } from "../../extension/src/project/project";
import { type BoardBuild, buildForBoard, type CompiledSketch } from "../../extension/src/simulator/build-for-board";
import { type RunDiagnostic, toRunDiagnostic } from "../../extension/src/simulator/diagnostics/run-diagnostic";
import { getRuntimeDiagnostics } from "../../extension/src/simulator/diagnostics/runtime-diagnostics";
import { type FirmwareRun, type RunOptions, runFirmware, type TestSketch } from "./firmware";
import { writeFiles } from "./write-files";

export interface BoardOptions {
  /** Any board, and so either engine. Without one, the sketch's files decide. */
  board?: string;
  libraries?: readonly string[];
}

/** Builds as `run` does, with an empty sketchbook. */
export async function buildOnBoard(sketch: TestSketch, { board, libraries }: BoardOptions = {}): Promise<BoardBuild> {
  const temporaryDirectory = mkdtempSync(join(tmpdir(), "arduino-mysql-"));
  try {
    const given = typeof sketch === "string" ? { files: { "sketch.ino": sketch } } : sketch;
    const directory = "directory" in given ? given.directory : join(temporaryDirectory, "sketch");
    if ("files" in given) writeFiles(directory, given.files);
    const project = await loadProject(await locateSketch(directory), {
      boards: board ? [{ name: board, origin: "--board" }] : [],
      sketchbook: temporaryDirectory,
      libraryDirectories: libraries,
    });
    const analysis = (await loadAnalyzer())(project.input);
    const consent = () =>
      Promise.reject(new Error("These tests need the compiler that `npm test` leaves in the cache."));
    return await buildForBoard({ project, input: project.input, analysis }, { consent });
  } finally {
    rmSync(temporaryDirectory, { recursive: true, force: true });
  }
}

/** Throws the compiler's errors. */
export async function buildRunnable(sketch: TestSketch, options: BoardOptions): Promise<CompiledSketch> {
  const { runnable, output } = await buildOnBoard(sketch, options);
  if (!runnable) throw new Error(`The sketch does not compile:\n${output}`);
  return runnable;
}

export async function runBuilt(
  built: CompiledSketch,
  options: RunOptions = {},
): Promise<FirmwareRun & { diagnostics: RunDiagnostic[] }> {
  const run = await runFirmware(built, { replyTimeoutMs: 30_000, ...options });
  return {
    ...run,
    diagnostics: (await getRuntimeDiagnostics(run, built.locator)).map((each) => toRunDiagnostic(each)),
  };
}

export async function runOnBoard(sketch: TestSketch, options: BoardOptions & RunOptions) {
  return runBuilt(await buildRunnable(sketch, options), options);
}
