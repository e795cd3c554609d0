import { dirname, join } from "node:path";
import * as vscode from "vscode";
import type { AnalysisInput, SchemaFile } from "../analysis/analysis";
import type { LanguageClient } from "../language-service/language-client";
import type { LearnedResult } from "../memory/row-cost";
import { getServerEndpoint } from "../memory/rsa-login";
import { loadAnalyzer } from "../project/analyzer";
import { getMainPath, type SketchLocation } from "../project/locate-sketch";
import { loadProject, type Project } from "../project/project";
import type { ConnectCall } from "../sketch/model";
import type { SourceFile } from "../sketch/source";
import type { ArduinoIde } from "./arduino-ide";
import type { LiveSketch, OpenSketch, SketchSnapshot } from "./open-sketch";
import { listBoardRequests, readSettings, type Settings } from "./settings";

interface LoadedProject {
  readonly project: Project;
  readonly settings: Settings;
}

/** The state of one sketch: its files, its last analysis, and the results of query tests and compilations. */
export class SketchState {
  private loaded: Promise<LoadedProject> | undefined;
  private readonly queryResults = new Map<string, LearnedResult>();
  private readonly mariaDbServers = new Set<string>();
  private compiled: { readonly input: AnalysisInput; readonly bytes: number } | undefined;
  private isOutdated = false;
  private latest: SketchSnapshot | undefined;
  private open: OpenSketch | undefined;
  private live: LiveSketch | undefined;
  private pendingAnalysis: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly ide: ArduinoIde,
    private readonly client: LanguageClient,
    private readonly onAnalyzed: (sketch: LiveSketch) => void,
  ) {}

  invalidateFiles(): void {
    this.loaded = undefined;
  }

  recordQueryResults(results: readonly LearnedResult[]): void {
    for (const result of results) this.queryResults.set(result.sql, result);
    this.isOutdated = true;
  }

  recordServerKind(connect: ConnectCall, isMariaDb: boolean): void {
    this.mariaDbServers[isMariaDb ? "add" : "delete"](getServerEndpoint(connect));
    this.isOutdated = true;
  }

  setCompiledStatic(input: AnalysisInput, bytes: number): void {
    this.compiled = { input, bytes };
    this.isOutdated = true;
  }

  /** A cheap text search that avoids loading the parser for other C++ projects. */
  async mentionsMysql(location: SketchLocation): Promise<boolean> {
    const { project } = await this.load(location);
    return applyUnsavedEdits(project, project.input.sources.files).some((file) => /mysql/i.test(file.text));
  }

  /** Whether the `.sql` file at `path` is beside the sketch or is part of its schema. False before the first analysis. */
  hasSchemaFile(path: string): boolean {
    if (!this.latest) return false;
    const { directory, input } = this.latest.project;
    return dirname(path) === directory || (input.schemaFiles ?? []).some((file) => join(directory, file.path) === path);
  }

  async readSnapshot(location: SketchLocation): Promise<SketchSnapshot> {
    return this.updateSnapshot(location, await this.load(location));
  }

  async analyzeInHost(location: SketchLocation): Promise<OpenSketch> {
    const [loaded, analyze] = await Promise.all([this.load(location), loadAnalyzer()]);
    // Nothing is awaited from here on, so the result matches the documents as they are now.
    const snapshot = this.updateSnapshot(location, loaded);
    if (this.open?.input !== snapshot.input) this.open = { ...snapshot, analysis: analyze(snapshot.input) };
    return this.open;
  }

  /** Calls are serialized, and each reads the newest text when it starts, so intermediate edits are never analyzed. */
  analyzeInWorker(location: SketchLocation): Promise<LiveSketch> {
    const result = this.pendingAnalysis.then(async () => {
      const snapshot = await this.readSnapshot(location);
      if (this.live?.input === snapshot.input) return this.live;
      const sendRequest = this.client.createRequestSender(snapshot.uri.fsPath, snapshot);
      this.live = { ...snapshot, sendRequest, overview: await sendRequest("overview") };
      this.onAnalyzed(this.live);
      return this.live;
    });
    this.pendingAnalysis = result.catch(() => undefined);
    return result;
  }

  private updateSnapshot(location: SketchLocation, { project, settings }: LoadedProject): SketchSnapshot {
    const current: AnalysisInput = {
      ...project.input,
      sources: { main: project.main, files: applyUnsavedEdits(project, project.input.sources.files) },
      schemaFiles: applyUnsavedEdits(project, project.input.schemaFiles ?? []),
      library: settings.library,
      severities: settings.rules,
      learned: [...this.queryResults.values()],
      mariaDbServers: [...this.mariaDbServers],
    };
    const { latest, compiled } = this;
    const isUnchanged =
      latest?.project === project &&
      isSameBuild(latest.input, current) &&
      hasSameFiles(latest.input.schemaFiles, current.schemaFiles);
    if (isUnchanged && !this.isOutdated) return latest;
    const input = {
      ...current,
      compiledStatic: compiled && isSameBuild(compiled.input, current) ? compiled.bytes : undefined,
    };
    this.latest = { uri: vscode.Uri.file(getMainPath(location)), project, settings, input };
    this.isOutdated = false;
    return this.latest;
  }

  private load(location: SketchLocation): Promise<LoadedProject> {
    this.loaded ??= this.readProject(location);
    return this.loaded;
  }

  private async readProject(location: SketchLocation): Promise<LoadedProject> {
    const settings = readSettings(vscode.Uri.file(getMainPath(location)));
    const project = await loadProject(location, {
      boardDefaults: {
        boards: [...listBoardRequests(settings), this.ide.getBoardRequest(location.directory)].filter(
          (request) => request !== undefined,
        ),
        sramBytes: settings.sramBytes,
      },
      sketchbook: settings.sketchbook ?? this.ide.sketchbook,
      libraryDirectories: settings.libraryFolders,
      schemaPaths: settings.schemaFiles,
    });
    return { project, settings };
  }
}

function applyUnsavedEdits(project: Project, files: readonly SchemaFile[]): SchemaFile[] {
  const open = new Map(vscode.workspace.textDocuments.map((document) => [document.uri.toString(), document]));
  return files.map((file) => {
    const document = open.get(vscode.Uri.file(join(project.directory, file.path)).toString());
    // The text of an open but unmodified dump is ignored, since it includes the rows.
    const text = file.isAbridged && !document?.isDirty ? undefined : document?.getText();
    return text === undefined || text === file.text ? file : { path: file.path, text };
  });
}

function hasSameFiles(a: readonly SourceFile[] = [], b: readonly SourceFile[] = []): boolean {
  return a.length === b.length && a.every((file, index) => file.path === b[index]?.path && file.text === b[index].text);
}

function isSameBuild(a: AnalysisInput, b: AnalysisInput): boolean {
  const serializeTarget = ({ board, flags, library, installed }: AnalysisInput): string =>
    JSON.stringify([board?.id, board?.fqbns, flags, library, installed]);
  return serializeTarget(a) === serializeTarget(b) && hasSameFiles(a.sources.files, b.sources.files);
}
