import { readFile } from "node:fs/promises";
import { join, posix } from "node:path";
import { isTab } from "../../../project/file-kinds";
import { getPackagePath } from "../../../project/package-root";
import type { Project } from "../../../project/project";
import { listDirectory } from "../../../project/text-file";
import type { SketchModel } from "../../../sketch/model";
import type { BuildFlags } from "../../../sketch/source";
import { getCoreProfile } from "../../../targets/core-differences";
import { FLAGS_HEADER, formatFlagsHeader } from "../../compile/flags";
import { type CompilerMessage, removeQuotedSource } from "../../compile/messages";
import { listUnanalyzedFiles } from "../../compile/stage";
import { removeOldBuilds } from "../../compile/work-directory";
import type { CoreLibrary } from "../../stubs/catalog";
import { getCompilerArguments, getLinkerArguments, IMPORTS, PRELUDE, type UnitKind } from "./arguments";
import { runCached } from "./cached-jobs";
import type { VirtualFiles } from "./clang";
import { explainClangOutput } from "./explain-errors";
import { type FoundLibraries, findLibraries, type Library } from "./find-libraries";
import { joinTabs } from "./join-tabs";
import { isTranslationUnit, normalizeIncludes, readSourceDirectory, type SourceTexts } from "./source-files";
import { findStandardHeaders } from "./standard-headers";

export interface WasmRequest {
  /** The directory of the `CLANG` tool. */
  readonly compiler: string;
  readonly project: Pick<Project, "kind" | "directory" | "main" | "foreign" | "libraryDirectories" | "platformio">;
  readonly model: SketchModel;
  readonly flags?: BuildFlags;
  readonly prefersBundledConnector?: boolean;
  readonly signal?: AbortSignal;
}

export interface WasmBuild {
  /** Undefined when the build failed; `messages` then has an error. */
  readonly module: Uint8Array | undefined;
  readonly messages: readonly CompilerMessage[];
  readonly output: string;
  readonly usedBundledConnector: boolean;
  readonly coreLibraries: readonly CoreLibrary[];
  findSketchFile(compilerPath: string): string | undefined;
}

const toCompilerPath = (file: string): string => `/sketch/${file.replaceAll("../", "up/")}`;

/** Compiles a sketch against extension/core. Each step is cached by its input, so an edit compiles one file. */
export async function compileWasm(request: WasmRequest): Promise<WasmBuild> {
  const { model, project } = request;
  const [core, sketch, installed] = await Promise.all([
    readSourceDirectory(getPackagePath("extension", "core"), "/core"),
    readSketchFiles(request),
    listInstalledLibraries(project),
    removeOldBuilds(),
  ]);
  const prefersBundledConnector = request.prefersBundledConnector ?? false;
  const found = await findLibraries(sketch, core, {
    installed,
    prefersBundledConnector,
    family: model.board.architecture,
  });
  const steps = new WasmBuilder(request, core, found);
  const module = await steps.build(sketch);
  const origins = new Map(model.sources.files.map(({ path }) => [toCompilerPath(path), path]));
  const findSketchFile = (path: string): string | undefined => origins.get(posix.normalize(path));
  const libraryName = (path: string): string | undefined =>
    found.libraries.find(({ mount, isBundled }) => !isBundled && path.startsWith(`${mount}/`))?.name;
  return {
    module,
    messages: explainClangOutput(steps.output, module !== undefined, model, findSketchFile, libraryName),
    output: removeQuotedSource(steps.output),
    usedBundledConnector: found.libraries.some((library) => library.isBundled && steps.uses(library.mount)),
    coreLibraries: [...found.coreLibraries].flatMap(([path, library]) => (steps.uses(path) ? library : [])),
    findSketchFile,
  };
}

async function readSketchFiles({ model, project }: WasmRequest): Promise<SourceTexts> {
  const texts: SourceTexts = new Map();
  for (const path of (await listUnanalyzedFiles(project)).filter((each) => !/\.(S|ya?ml)$/.test(each))) {
    texts.set(toCompilerPath(path.replaceAll("\\", "/")), await readFile(join(project.directory, path), "utf8"));
  }
  for (const { path, text } of model.sources.files) {
    const isInLibrary = project.kind === "platformio" && path.startsWith("lib/");
    if (!isTab(path) && !isInLibrary) texts.set(toCompilerPath(path), text);
  }
  const tab = model.sources.files.find(({ path }) => isTab(path));
  if (tab) texts.set(`${posix.dirname(toCompilerPath(tab.path))}/all-tabs.cpp`, joinTabs(model, toCompilerPath));
  return normalizeIncludes(texts);
}

async function listInstalledLibraries({ libraryDirectories, platformio }: WasmRequest["project"]): Promise<string[]> {
  const listings = libraryDirectories.map(async (searchDirectory) =>
    (await listDirectory(searchDirectory)).directories.map((name) => join(searchDirectory, name)),
  );
  return [...(await Promise.all(listings)).flat(), ...(platformio?.libraries ?? [])];
}

class WasmBuilder {
  output = "";
  private dependencies = "";
  private readonly objects = new Map<string, Uint8Array>();
  /** The core's own headers, without the stubs, so that a change to a stub does not invalidate the core's objects. */
  private readonly base: SourceTexts;
  private readonly isCharSigned: boolean;

  constructor(
    private readonly request: WasmRequest,
    private readonly core: SourceTexts,
    private readonly found: FoundLibraries,
  ) {
    this.isCharSigned = getCoreProfile(request.model.board).system.isCharSigned;
    this.base = new Map([...core].filter(([path]) => /^\/core\/arduino\/.*\.h$/.test(path)));
  }

  /** Whether any compiled file has included `path`, or a file below it. */
  uses(path: string): boolean {
    return this.dependencies.includes(`${path}/`) || this.dependencies.split(/\s+/).includes(path);
  }

  /** The sketch comes first, since its errors are the likely ones. */
  async build(sketch: SourceTexts): Promise<Uint8Array | undefined> {
    const { libraries } = this.found;
    if (!(await this.compileAll(sketch, libraries, this.getIncludeDirectories(sketch)))) return undefined;
    const waiting = new Set(libraries);
    for (;;) {
      const library = [...waiting].find(({ mount }) => this.uses(mount));
      if (!library) break;
      waiting.delete(library);
      const others = library.isBundled ? [library] : libraries;
      if (!(await this.compileAll(library.texts, others, [`${library.mount}/utility`]))) return undefined;
    }
    const [runtime, core] = [await this.compileCore("runtime"), await this.compileCore("arduino")];
    if (!runtime || !core) return undefined;
    // core/runtime/checks.cpp must be the first.
    const files = new Map([["/runtime.o", runtime], ["/core.o", core], ...this.objects]);
    const imports = [...this.core.values()].join("\n").match(/(?<=^BOARD_HOST .*)board_\w+(?=\()/gm) ?? [];
    const all = new Map<string, string | Uint8Array>([...files, [IMPORTS, imports.join("\n")]]);
    return this.run(getLinkerArguments([...files.keys()]), all);
  }

  private getIncludeDirectories(sketch: SourceTexts): string[] {
    const { model, flags } = this.request;
    const directories = [posix.dirname(model.sources.main), "include", ...(flags?.includeDirectories ?? []), "."];
    const paths = directories.map((directory) => posix.join(toCompilerPath(`${directory}/`), "."));
    return [...new Set(paths)].filter((directory) =>
      [...sketch.keys()].some((path) => path.startsWith(`${directory}/`)),
    );
  }

  private async compileAll(
    texts: SourceTexts,
    libraries: readonly Library[],
    directories: readonly string[],
  ): Promise<boolean> {
    const { flags, model } = this.request;
    const isSketch = !libraries.some((library) => library.texts === texts);
    const prelude = await this.prelude(findStandardHeaders(isSketch ? [...texts.values()] : []));
    if (!prelude) return false;
    const visible = new Map([...libraries.flatMap((library) => [...library.texts]), ...texts]);
    // Only referenced files and macros enter the cache key, so that other sketches and boards share a library's
    // objects.
    const referenced = this.findReferencedFiles(visible);
    const text = [...visible.values(), ...referenced.values(), ...this.base.values()].join("\n");
    const macros = model.board.macros.filter(
      (macro) => !macro.startsWith("__") && text.includes(macro.replace(/=.*/, "")),
    );
    const forced =
      flags && formatFlagsHeader({ ...flags, forcedIncludes: isSketch ? flags.forcedIncludes : [] }).trim();
    const files: VirtualFiles = new Map([
      ...prelude,
      ...referenced,
      ...visible,
      [`/${FLAGS_HEADER}`, `${forced ?? ""}\n`],
    ]);
    const more = [
      ...macros.map((macro) => `-D${macro}`),
      ...[...directories, "/include", ...libraries.map(({ mount }) => mount)].map((directory) => `-I${directory}`),
      ...["-include", `/${FLAGS_HEADER}`],
    ];
    for (const path of [...texts.keys()].filter(isTranslationUnit)) {
      const object = await this.run(
        getCompilerArguments(path.endsWith(".c") ? "c" : "c++", path, this.isCharSigned, more),
        files,
      );
      if (!object) return false;
      this.objects.set(`/${this.objects.size}.o`, object);
    }
    return true;
  }

  /** The header aliases that `texts` name, and the core's libraries that those include. */
  private findReferencedFiles(texts: SourceTexts): SourceTexts {
    const offered = [...this.found.aliases, ...this.core].filter(
      ([path]) => !/^\/core\/(arduino|runtime)\//.test(path),
    );
    const referenced: SourceTexts = new Map();
    const unread = [...texts.values()];
    for (const text of unread) {
      for (const [path, more] of offered) {
        if (referenced.has(path) || !text.includes(posix.basename(path))) continue;
        referenced.set(path, more);
        unread.push(more);
      }
    }
    return new Map([...referenced].sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  private async prelude(standardHeaders: readonly string[]): Promise<VirtualFiles | undefined> {
    const text = ["portable.h", ...standardHeaders].map((header) => `#include <${header}>\n`).join("");
    const files = new Map([...this.base, ["/prelude.h", text]]);
    const compiled = await this.run(getCompilerArguments("prelude", "/prelude.h", this.isCharSigned, []), files);
    return compiled && new Map<string, string | Uint8Array>([...files, [PRELUDE, compiled]]);
  }

  /** Compiles a directory of the core as one translation unit, which is faster than many. */
  private async compileCore(directory: "arduino" | "runtime"): Promise<Uint8Array | undefined> {
    const own = [...this.core].filter(([path]) => path.startsWith(`/core/${directory}/`));
    const units = own.map(([path]) => path).filter(isTranslationUnit);
    const text = units.map((path) => `#include "${path}"\n`).join("");
    const kind: UnitKind = directory === "runtime" ? "runtime" : "c++";
    const headers = kind === "runtime" ? this.base : await this.prelude([]);
    const files = new Map([...(headers ?? []), ...own, ["/core.cpp", text]]);
    return this.run(getCompilerArguments(kind, "/core.cpp", this.isCharSigned, []), files);
  }

  private async run(args: readonly string[], files: VirtualFiles): Promise<Uint8Array | undefined> {
    const result = await runCached(this.request.compiler, { args, files }, this.request.signal);
    this.output += result.messages;
    this.dependencies += result.dependencies;
    return result.output;
  }
}
