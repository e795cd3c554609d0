// The Save Schema command.

import { basename, resolve } from "node:path";
import * as vscode from "vscode";
import { InputError } from "../../base/input-error";
import {
  formatSavedSchema,
  getOverwriteWarning,
  getSavedSchemaPath,
  writeSavedSchema,
} from "../../project/saved-schema";
import { findReferencedObjects } from "../../server/save-schema/referenced-objects";
import type { ConnectionOptions } from "../../server/target";
import type { ConnectCall } from "../../sketch/model";
import type { OpenSketch } from "../open-sketch";
import { withCancellableProgress } from "../progress";
import { escapeNotification, type Services } from "../services";

const MAX_NOTE_COUNT = 3;

export async function saveSchema(
  services: Services,
  sketch: OpenSketch,
  connect: ConnectCall | undefined,
  connectionOptions: ConnectionOptions,
): Promise<void> {
  const { formatSavedMessage, takeSchemaSnapshot } = await import("../../server/save-schema/snapshot");
  const referencedObjects = findReferencedObjects(sketch.analysis.model, connect, connectionOptions.database);
  const snapshot = await withCancellableProgress("Reading the tables", (signal) =>
    takeSchemaSnapshot(connectionOptions, referencedObjects, signal),
  );
  // The files may have been edited or renamed while the server answered.
  const { project, input } = await services.sketches.require(sketch.uri);
  const path = getSavedSchemaPath(project.directory, input.schemaFiles);
  const conflictReason = findDirtyDocument(path) ? "has unsaved edits" : await getOverwriteWarning(path);
  if (conflictReason) {
    const detail = `It ${conflictReason}. To keep it, cancel and give it another name.`;
    if (!(await vscode.window.showWarningMessage(`Replace ${basename(path)}?`, { modal: true, detail }, "Replace")))
      return;
  }
  const dirtyDocument = findDirtyDocument(path);
  if (dirtyDocument) await replaceAndSave(dirtyDocument, formatSavedSchema(snapshot.script));
  else await writeSavedSchema(path, snapshot.script);
  services.sketches.reload();

  const configuredPaths = sketch.settings.schemaFiles;
  const isRead = configuredPaths.length === 0 || configuredPaths.some((each) => resolve(each) === path);
  const notes = [
    ...(isRead ? [] : ["It is not used until you add it to the setting arduinoMysql.schemaFiles."]),
    ...snapshot.notes.slice(0, MAX_NOTE_COUNT),
    ...(snapshot.notes.length > MAX_NOTE_COUNT ? [`And ${snapshot.notes.length - MAX_NOTE_COUNT} more notes.`] : []),
  ];
  const showMessage = notes.length > 0 ? vscode.window.showWarningMessage : vscode.window.showInformationMessage;
  void showMessage(escapeNotification([formatSavedMessage(snapshot, basename(path)), ...notes].join(" ")), "Open").then(
    (button) => button && vscode.window.showTextDocument(vscode.Uri.file(path)),
  );
}

function findDirtyDocument(path: string): vscode.TextDocument | undefined {
  const uri = vscode.Uri.file(path).toString();
  return vscode.workspace.textDocuments.find((document) => document.isDirty && document.uri.toString() === uri);
}

/** Edits the open document, whose unsaved text would hide a file written to disk and overwrite it at the next save. */
async function replaceAndSave(document: vscode.TextDocument, text: string): Promise<void> {
  const edit = new vscode.WorkspaceEdit();
  edit.replace(document.uri, new vscode.Range(0, 0, document.lineCount, 0), text);
  if (!(await vscode.workspace.applyEdit(edit)) || !(await document.save()))
    throw new InputError(`${basename(document.fileName)} could not be saved. Close it, and run Save Schema again.`);
}
