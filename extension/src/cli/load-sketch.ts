import type { Analysis, AnalysisInput } from "../analysis/analysis";
import { InputError } from "../base/input-error";
import { loadAnalyzer } from "../project/analyzer";
import { locateSketch } from "../project/locate-sketch";
import { loadProject, type Project, type ProjectOptions } from "../project/project";
import { exists } from "../project/text-file";
import { getBoardRequests, type SharedOptions } from "./options";

export interface LoadedSketch {
  readonly project: Project;
  readonly input: AnalysisInput;
  readonly analysis: Analysis;
}

/** Reads and analyzes the sketch at `path`. Notices go to standard error, so that standard output stays valid JSON. */
export async function loadSketch(
  path: string,
  options: SharedOptions,
  projectOptions: Omit<ProjectOptions, "boards" | "sramBytes"> = {},
): Promise<LoadedSketch> {
  for (const directory of projectOptions.libraryDirectories ?? []) {
    if (!(await exists(directory))) throw new InputError(`--libraries names ${directory}, which does not exist.`);
  }
  const location = await locateSketch(path);
  if (!location) {
    throw new InputError(
      `${path} is not part of a sketch. Give a folder that contains a .ino file or a platformio.ini.`,
    );
  }
  const [project, analyze] = await Promise.all([
    loadProject(location, { ...projectOptions, boards: getBoardRequests(options), sramBytes: options.sram }),
    loadAnalyzer(),
  ]);
  for (const notice of project.notices) console.error(`note: ${notice}`);
  const input = { ...project.input, library: options.library };
  return { project, input, analysis: analyze(input) };
}
