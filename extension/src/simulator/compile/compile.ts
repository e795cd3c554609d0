import { mkdir, readFile, rm } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import type { SketchLocation } from "../../project/locate-sketch";
import { getPackagePath } from "../../project/package-root";
import type { PlatformioLibraries } from "../../project/platformio/libraries";
import { exists } from "../../project/text-file";
import type { BuildFlags, SketchSources } from "../../sketch/source";
import { writeStubLibraries } from "../stubs/avr-stubs";
import { prepareToolFlags } from "./flags";
import { type BuildFacts, invokeCompiler } from "./invoke";
import { createDirectoryLink, linkLibraries } from "./libraries";
import {
  type CompilerMessage,
  createSketchFileFinder,
  findMissingHeader,
  parseCompilerMessages,
  removeQuotedSource,
  type SketchFileFinder,
} from "./messages";
import { stageSketch } from "./stage";
import type { Toolchain } from "./toolchain";
import { withWorkDirectory } from "./work-directory";

const CONNECTOR = ["extension", "connector"];

export interface CompileRequest {
  readonly toolchain: Toolchain;
  readonly location: SketchLocation;
  readonly sources: SketchSources;
  readonly fqbn: string;
  /** Directories that contain libraries, in order of preference. They need not exist. */
  readonly libraryDirectories: readonly string[];
  /** Arduino IDE 2's own libraries, which rank below those of the board's core. The directory need not exist. */
  readonly builtinLibraries?: string;
  readonly flags?: BuildFlags;
  /** These rank below `libraryDirectories`. */
  readonly platformio?: PlatformioLibraries;
  /** Without this, the bundled connector is used only when the sketch includes one that is not installed. */
  readonly prefersBundledConnector?: boolean;
  /** The sketch's includes. A header that has a sensor stub is compiled with the stub instead of the real library. */
  readonly stubHeaders?: readonly string[];
  /** Compiles the core and the libraries again too. */
  readonly isClean?: boolean;
  readonly extraFlags?: readonly string[];
  readonly signal?: AbortSignal;
}

export interface FirmwareBinary extends BuildFacts {
  readonly elf: Buffer;
  readonly findSketchFile: SketchFileFinder;
}

export interface FirmwareBuild {
  /** Undefined when the build failed; `messages` then has an error. */
  readonly binary: FirmwareBinary | undefined;
  readonly messages: readonly CompilerMessage[];
  /** The output of the tools, without the source lines that they quote. */
  readonly output: string;
  readonly usedBundledConnector: boolean;
}

export function compileSketch(request: CompileRequest): Promise<FirmwareBuild> {
  const { toolchain, location, fqbn, libraryDirectories, flags, extraFlags } = request;
  const identity = [getPackagePath(), toolchain, location.directory, fqbn, libraryDirectories, extraFlags, flags];
  if (request.stubHeaders) identity.push("stubs");
  return withWorkDirectory(identity, async (workDirectory) => {
    const build = await compileInDirectory(workDirectory, request, request.prefersBundledConnector ?? false);
    const header = build.usedBundledConnector ? undefined : findMissingHeader(build.output);
    const isConnectorHeader =
      header !== undefined && (await exists(getPackagePath(...CONNECTOR, "src", basename(header))));
    return isConnectorHeader ? compileInDirectory(workDirectory, request, true) : build;
  });
}

async function compileInDirectory(
  workDirectory: string,
  request: CompileRequest,
  usedBundledConnector: boolean,
): Promise<FirmwareBuild> {
  // Two directories, since the tools rebuild everything when the libraries differ from those of the last build.
  const buildDirectory = join(workDirectory, usedBundledConnector ? "build-bundled" : "build");
  const { mainFile, origins } = await stageSketch(request.location, request.sources, workDirectory);
  const libraryDirectories = await prepareLibraryDirectories(workDirectory, request, usedBundledConnector);
  // arduino-builder would keep compiling its copies of deleted files.
  await rm(request.isClean ? buildDirectory : join(buildDirectory, "sketch"), { recursive: true, force: true });
  await mkdir(buildDirectory, { recursive: true });
  const { toolchain, fqbn, extraFlags = [], signal } = request;
  const builtinLibraries =
    request.builtinLibraries && (await exists(request.builtinLibraries)) ? request.builtinLibraries : undefined;
  const own = request.flags && (await prepareToolFlags(request.flags, request.location, workDirectory, buildDirectory));
  const flags = { common: own?.common ?? [], cpp: [...(own?.cpp ?? []), ...extraFlags], linker: own?.linker ?? [] };
  const invocation = { toolchain, mainFile, fqbn, buildDirectory, libraryDirectories, builtinLibraries, flags, signal };
  const { succeeded, text, facts } = await invokeCompiler(invocation).catch(async (error: unknown) => {
    // A canceled build may have left a partial object file.
    await rm(buildDirectory, { recursive: true, force: true, maxRetries: 3 });
    throw error;
  });
  const findSketchFile = createSketchFileFinder(origins, dirname(mainFile), buildDirectory);
  const elfPath = join(buildDirectory, `${basename(mainFile)}.elf`);
  return {
    binary: succeeded ? { elf: await readFile(elfPath), ...facts, findSketchFile } : undefined,
    messages: parseCompilerMessages(text, succeeded, fqbn, findSketchFile, request.platformio?.absent),
    output: removeQuotedSource(text),
    usedBundledConnector,
  };
}

async function prepareLibraryDirectories(
  workDirectory: string,
  request: CompileRequest,
  withConnector: boolean,
): Promise<string[]> {
  const { stubHeaders } = request;
  const directories = stubHeaders ? [await writeStubLibraries(join(workDirectory, "stand-ins"), stubHeaders)] : [];
  if (withConnector)
    directories.push(
      dirname(await createDirectoryLink(join(workDirectory, "bundled", "MySQL_Direct"), getPackagePath(...CONNECTOR))),
    );
  for (const [index, directory] of request.libraryDirectories.entries()) {
    if (!(await exists(directory))) continue;
    // arduino-builder cuts a path at its commas.
    directories.push(
      directory.includes(",")
        ? await createDirectoryLink(join(workDirectory, `libraries-${index}`), directory)
        : directory,
    );
  }
  const { platformio } = request;
  if (platformio) directories.push(await linkLibraries(join(workDirectory, "platformio"), platformio.libraries));
  return directories;
}
