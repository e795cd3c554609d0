// Derives the compile request and the network route from a sketch's analysis.

import type { Analysis, AnalysisInput } from "../analysis/analysis";
import { InputError } from "../base/input-error";
import type { Project } from "../project/project";
import { DEFAULT_PORT } from "../server/address";
import { getKnownValue } from "../server/target";
import type { SketchModel } from "../sketch/model";
import type { CompileRequest } from "./compile/compile";
import type { Toolchain } from "./compile/toolchain";
import type { Route, ServerEndpoint } from "./types";

export interface AnalyzedSketch {
  readonly project: Project;
  readonly input: AnalysisInput;
  readonly analysis: Analysis;
}

export function createCompileRequest(
  { project, input, analysis }: AnalyzedSketch,
  toolchain: Toolchain,
): CompileRequest {
  const { board } = analysis.model;
  const [fqbn] = board.fqbns;
  if (fqbn === undefined) {
    throw new InputError(
      `Arduino MySQL compiles with Arduino's tools, and does not know their name for the ${board.name}. Build it with PlatformIO, or give its FQBN as the board; \`arduino-cli board listall\` shows it.`,
    );
  }
  return {
    toolchain,
    location: project,
    sources: input.sources,
    fqbn,
    flags: input.flags,
    platformio: project.platformio,
    libraryDirectories: project.libraryDirectories,
    builtinLibraries: project.builtinLibraries,
    prefersBundledConnector: input.library === "bundled",
  };
}

export function usesMysqlLibrary(model: SketchModel): boolean {
  return model.dialect !== undefined;
}

/**
 * Routes the addresses in the sketch's connect calls to `server`. An unknown port matches 3306 and the server's port.
 */
export function createRoute(model: Pick<SketchModel, "connects">, { host, port, accessToken }: ServerEndpoint): Route {
  const named = model.connects.map((connect) => ({
    host: getKnownValue(connect.host),
    port: getKnownValue(connect.port),
  }));
  const aliases = (named.length > 0 ? named : [{ host: undefined, port: undefined }]).flatMap((alias) =>
    alias.port === undefined ? [DEFAULT_PORT, port].map((defaultPort) => ({ ...alias, port: defaultPort })) : [alias],
  );
  return { server: { host, port, accessToken }, aliases };
}
