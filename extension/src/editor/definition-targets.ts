import * as vscode from "vscode";
import type { Definition } from "../analysis/sql-names";
import { MEGABYTE } from "../project/text-file";
import { getPosition, type Position } from "../sketch/source";
import { stripRows } from "../sql/schema/strip-rows";
import { getFileUri, type LiveSketch } from "./open-sketch";

const SCHEME = "arduino-mysql-dump";
/** A remote editor refuses a file of 10 MB, and every editor loads the whole target file for the hover preview. */
const MAX_OPENED_BYTES = 8 * MEGABYTE;

/** Resolves Go to Definition to the schema file or, for a large dump, to a read-only view of it without its rows. */
export class DefinitionTargets {
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  private readonly texts = new Map<string, string>();

  constructor({ subscriptions }: vscode.ExtensionContext) {
    subscriptions.push(
      this.changed,
      vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
        onDidChange: this.changed.event,
        provideTextDocumentContent: (uri) => this.texts.get(uri.path) ?? "",
      }),
    );
  }

  async locate(sketch: LiveSketch, definition: Definition): Promise<vscode.Location> {
    const uri = getFileUri(sketch, definition.file);
    const dump = sketch.input.schemaFiles?.find(({ path, isAbridged }) => isAbridged && path === definition.file);
    if (!dump || (await vscode.workspace.fs.stat(uri)).size <= MAX_OPENED_BYTES) return toLocation(uri, definition);
    const view = uri.with({ scheme: SCHEME, path: uri.path.replace(/(\.sql)?$/i, " (without rows).sql") });
    const text = stripRows(dump.text);
    if (this.texts.get(view.path) !== text) {
      this.texts.set(view.path, text);
      this.changed.fire(view);
    }
    return toLocation(view, getPosition({ path: dump.path, text }, definition.offset ?? 0));
  }
}

function toLocation(uri: vscode.Uri, { line, column }: Position): vscode.Location {
  return new vscode.Location(uri, new vscode.Position(line - 1, column - 1));
}
