import { dirname } from "node:path";
import * as vscode from "vscode";
import { getErrorMessage, InputError } from "../base/input-error";
import { LanguageClient } from "../language-service/language-client";
import type { LearnedResult } from "../memory/row-cost";
import { isSchema } from "../project/file-kinds";
import { getMainPath, locateSketch, type SketchLocation } from "../project/locate-sketch";
import type { ConnectCall } from "../sketch/model";
import type { ArduinoIde } from "./arduino-ide";
import {
  getSketchFileName,
  isSketchDocument,
  type LiveSketch,
  type OpenSketch,
  type SketchSnapshot,
} from "./open-sketch";
import { SketchState } from "./sketch-state";

/** Provides the current analysis of the sketch that a file belongs to. It analyzes again only after a change. */
export class SketchStore implements vscode.Disposable {
  private readonly locations = new Map<string, Promise<SketchLocation | undefined>>();
  private readonly states = new Map<string, SketchState>();
  private readonly failures = new Map<string, string>();
  private readonly changed = new vscode.EventEmitter<LiveSketch>();
  private readonly client = new LanguageClient();
  private readonly invalidated = new vscode.EventEmitter<void>();
  private lastShown: vscode.TextDocument | undefined;

  /** Fires with every new analysis. */
  readonly onDidChange = this.changed.event;
  /** Fires when earlier analyses may be outdated for a reason other than typing. */
  readonly onDidInvalidate = this.invalidated.event;

  constructor(
    private readonly ide: ArduinoIde,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  /**
   * For language providers. Returns undefined unless the file is part of a sketch that uses a MySQL library. Never
   * throws.
   */
  async find(uri: vscode.Uri): Promise<LiveSketch | undefined> {
    try {
      const location = await this.locate(uri);
      const mentionsMysql = location && (await this.getState(getMainPath(location)).mentionsMysql(location));
      const sketch = mentionsMysql ? await this.getState(getMainPath(location)).analyzeInWorker(location) : undefined;
      const unknownLibrary = sketch?.overview.usesMysql === false ? sketch.overview.coverage.unchecked[0] : undefined;
      if (unknownLibrary) throw new InputError(unknownLibrary.reason);
      this.failures.delete(uri.fsPath);
      const isSource = sketch?.input.sources.files.some((file) => file.path === getSketchFileName(sketch, uri));
      const isMember = isSource || this.findSchemaOwner(uri) !== undefined;
      return isMember && sketch?.overview.usesMysql ? sketch : undefined;
    } catch (error) {
      if (this.failures.get(uri.fsPath) !== getErrorMessage(error))
        this.log.error(error instanceof Error ? error : String(error));
      this.failures.set(uri.fsPath, getErrorMessage(error));
      return undefined;
    }
  }

  /** Returns the error message if `find` failed for `uri`. */
  getFailure(uri: vscode.Uri): string | undefined {
    return this.failures.get(uri.fsPath);
  }

  /**
   * For commands: returns any sketch, with or without a MySQL library. `uri` defaults to `getActiveFile()`. Throws an
   * InputError if there is no sketch.
   */
  async require(uri?: unknown): Promise<OpenSketch> {
    const location = await this.requireLocation(uri);
    return this.getState(getMainPath(location)).analyzeInHost(location);
  }

  /** As `require`, for a command whose result updates while the user types. */
  async requireLive(uri?: unknown): Promise<LiveSketch> {
    const location = await this.requireLocation(uri);
    return this.getState(getMainPath(location)).analyzeInWorker(location);
  }

  /** As `require`, without the analysis. */
  async readSnapshot(uri: vscode.Uri): Promise<SketchSnapshot> {
    const location = await this.requireLocation(uri);
    return this.getState(getMainPath(location)).readSnapshot(location);
  }

  /** As `require`, for a command that also works without a sketch. */
  requireOrUndefined(uri?: unknown): Promise<OpenSketch | undefined> {
    return this.require(uri).catch((error: unknown) => {
      if (error instanceof InputError) return undefined;
      throw error;
    });
  }

  /**
   * Returns the active source or schema file, else a visible source file, else, if a panel is active, the last one
   * shown.
   */
  getActiveFile(): vscode.Uri | undefined {
    const { activeTextEditor, visibleTextEditors } = vscode.window;
    if (activeTextEditor && this.findSchemaOwner(activeTextEditor.document.uri)) return activeTextEditor.document.uri;
    const editor = [activeTextEditor, ...visibleTextEditors].find((each) => each && isSketchDocument(each.document));
    this.lastShown = editor?.document ?? this.lastShown;
    return editor || (!activeTextEditor && !this.lastShown?.isClosed) ? this.lastShown?.uri : undefined;
  }

  /** Adds the results of a query test to the sketch's analysis input, until the window closes. */
  recordQueryResults(sketch: OpenSketch, results: readonly LearnedResult[]): void {
    this.getState(sketch.uri.fsPath).recordQueryResults(results);
    this.invalidated.fire();
  }

  /** Records whether the server of `connect` is MariaDB, until the window closes. */
  recordServerKind(sketch: OpenSketch, connect: ConnectCall, isMariaDb: boolean): void {
    this.getState(sketch.uri.fsPath).recordServerKind(connect, isMariaDb);
    this.invalidated.fire();
  }

  /** Records the compiler's static size. It applies while the sources, board and libraries are those of `compiled`. */
  setCompiledStatic(compiled: OpenSketch, bytes: number): void {
    this.getState(compiled.uri.fsPath).setCompiledStatic(compiled.input, bytes);
    this.invalidated.fire();
  }

  /** Reads files and settings again. Call it after changing something outside the workspace, such as a library. */
  reload(): void {
    this.locations.clear();
    for (const state of this.states.values()) state.invalidateFiles();
    this.invalidated.fire();
  }

  dispose(): void {
    this.client.dispose();
    this.changed.dispose();
    this.invalidated.dispose();
  }

  private async requireLocation(uri: unknown): Promise<SketchLocation> {
    const file = uri instanceof vscode.Uri ? uri : this.getActiveFile();
    const location = file && (await this.locate(file));
    if (!location) throw new InputError("Open a saved Arduino sketch (a .ino file) first.");
    return location;
  }

  private async locate(uri: vscode.Uri): Promise<SketchLocation | undefined> {
    if (uri.scheme !== "file") return undefined;
    const path = this.findSchemaOwner(uri) ?? uri.fsPath;
    const location = this.locations.get(path) ?? locateSketch(path);
    this.locations.set(path, location);
    return location;
  }

  /** Returns the main file of a loaded sketch that has `uri` as a schema file. Of several, the last shown is preferred. */
  private findSchemaOwner(uri: vscode.Uri): string | undefined {
    if (uri.scheme !== "file" || !isSchema(uri.fsPath)) return undefined;
    const owners = [...this.states].filter(([, state]) => state.hasSchemaFile(uri.fsPath)).map(([main]) => main);
    const shownPath = this.lastShown?.uri.fsPath ?? "";
    return (
      owners.find((main) => main === shownPath) ??
      owners.find((main) => dirname(main) === dirname(shownPath)) ??
      owners[0]
    );
  }

  private getState(main: string): SketchState {
    const state =
      this.states.get(main) ?? new SketchState(this.ide, this.client, (sketch) => this.changed.fire(sketch));
    this.states.set(main, state);
    return state;
  }
}
