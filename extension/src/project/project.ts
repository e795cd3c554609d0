import { join, resolve } from "node:path";
import type { AnalysisInput, SchemaFile } from "../analysis/analysis";
import { type BoardRequest, getErrorSummary, readBoardFiles } from "./board-files";
import { type BoardOptions, type BoardSelection, resolveBoardOptions } from "./board-selection";
import { chooseBoard } from "./choose-board";
import { findInstalledConnectors, identifyConnectors } from "./installed-connectors";
import type { SketchLocation } from "./locate-sketch";
import type { PlatformioLibraries } from "./platformio/libraries";
import { type PlatformioEnvironment, readEnvironment } from "./platformio/platformio";
import { readSources } from "./read-sources";
import { sortForLoading } from "./saved-schema";
import { readSchemaText } from "./schema-file";
import { toSketchPath } from "./sketch-path";
import { type DataDirectories, findDataDirectories, findSketchbook } from "./sketchbook";
import { exists } from "./text-file";

export interface ProjectOptions extends BoardOptions {
  /** These rank below what Select Board chose for the sketch, where `boards` and `sramBytes` rank above it. */
  readonly boardDefaults?: BoardOptions;
  /** The sketchbook that the IDE reports. */
  readonly sketchbook?: string;
  /** Additional directories that contain libraries. */
  readonly libraryDirectories?: readonly string[];
  readonly schemaPaths?: readonly string[];
}

/** Everything on disk that affects a sketch's analysis or build. */
export interface Project extends SketchLocation, DataDirectories {
  readonly input: Pick<
    AnalysisInput,
    | "sources"
    | "hasOmittedFiles"
    | "flags"
    | "board"
    | "sramBytes"
    | "installed"
    | "declaredDependencies"
    | "schemaFiles"
  >;
  /** The request that selected `input.board`. */
  readonly boardRequest: BoardRequest | undefined;
  readonly boardSelection: BoardSelection | undefined;
  readonly sketchbook: string;
  /** The library search path, without the IDE's and PlatformIO's own directories. They need not exist. */
  readonly libraryDirectories: readonly string[];
  readonly platformio: PlatformioLibraries | undefined;
  /** What was ignored or substituted during loading, as sentences for the user. */
  readonly notices: readonly string[];
}

export async function loadProject(location: SketchLocation, options: ProjectOptions = {}): Promise<Project> {
  const boardOptions = await resolveBoardOptions(location, options, options.boardDefaults);
  const { sramBytes } = boardOptions;
  const [boardFiles, sketchbook, dataDirectories, givenSchemas] = await Promise.all([
    readBoardFiles(location.directory),
    options.sketchbook ?? findSketchbook(),
    findDataDirectories(),
    Promise.all((options.schemaPaths ?? []).map((path) => readSchema(location, path))),
  ]);
  const cores = { ...dataDirectories, sketchbook };
  const notices = [...boardOptions.notices, ...boardFiles.notices];
  let choice = await chooseBoard([...boardOptions.boards, ...boardFiles.requests], cores, sramBytes);
  const boardIds = choice.chosen && [choice.chosen.request.name, ...choice.chosen.board.platformioIds];
  const environment = await readEnvironmentIfPresent(location.directory, boardIds, notices);
  if (!choice.chosen && environment?.board) {
    const request = { name: environment.board, origin: "platformio.ini", platformio: environment.boardSettings };
    choice = await chooseBoard([request], cores, sramBytes);
  }
  const platformio = location.kind === "platformio" ? environment : undefined;
  const sketchFiles = await readSources(location, platformio?.flags.includeDirectories);

  const libraryDirectories = (options.libraryDirectories ?? []).map((directory) => resolve(directory));
  const usesSketchbook = location.kind !== "platformio" && !boardFiles.usesProfile;
  if (usesSketchbook) libraryDirectories.push(resolve(sketchbook, "libraries"));
  const installed = [
    ...sketchFiles.connectors,
    ...(await findInstalledConnectors(
      usesSketchbook ? [...libraryDirectories, dataDirectories.builtinLibraries] : libraryDirectories,
    )),
    ...(await identifyConnectors(platformio?.libraries ?? [])),
  ];
  return {
    ...location,
    ...cores,
    input: {
      sources: { main: location.main, files: sketchFiles.files },
      hasOmittedFiles: sketchFiles.hasOmittedFiles,
      flags: platformio?.flags,
      board: choice.chosen?.board,
      sramBytes,
      installed: installed.filter(
        (copy, index) => installed.findIndex(({ directory }) => directory === copy.directory) === index,
      ),
      declaredDependencies: platformio?.declaredDependencies,
      schemaFiles: sortForLoading(givenSchemas.length > 0 ? givenSchemas : sketchFiles.schemaFiles),
    },
    boardRequest: choice.chosen?.request,
    boardSelection: boardOptions.selection,
    libraryDirectories,
    platformio,
    notices: [...notices, ...(platformio?.notices ?? []), ...choice.notices, ...sketchFiles.notices],
  };
}

async function readEnvironmentIfPresent(
  directory: string,
  boards: readonly string[] | undefined,
  notices: string[],
): Promise<PlatformioEnvironment | undefined> {
  if (!(await exists(join(directory, "platformio.ini")))) return undefined;
  return readEnvironment(directory, boards).catch((error: unknown) => {
    notices.push(
      `The board, flags and libraries in platformio.ini are ignored until it is fixed: ${getErrorSummary(error)}.`,
    );
    return undefined;
  });
}

async function readSchema(location: SketchLocation, path: string): Promise<SchemaFile> {
  return { path: toSketchPath(location, resolve(path)), ...(await readSchemaText(path)) };
}
