import * as vscode from "vscode";
import { chooseBackend } from "../../sandbox/backend";
import type { Sandbox } from "../../sandbox/contract";
import { planSandbox } from "../../sandbox/plan";
import { startSandbox } from "../../sandbox/start";
import { createDialogConsent } from "../download-consent";
import { getFileUri, type OpenSketch } from "../open-sketch";

/** Starts a sandbox for the sketch. Aborting `signal` closes it, also after it has started. */
export async function openSandbox(sketch: OpenSketch, signal: AbortSignal): Promise<Sandbox> {
  return startSandbox(planSandbox(sketch), await chooseBackend(createDialogConsent(signal)), signal);
}

/** The sandbox reads the schema from disk, whereas the sketch includes unsaved edits. */
export function listUnsavedSchemaWarnings(sketch: OpenSketch): string[] {
  const unsaved = vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty).map(({ uri }) => uri.toString());
  return sketch.analysis.schemaFiles
    .filter(({ path }) => unsaved.includes(getFileUri(sketch, path).toString()))
    .map(({ path }) => `${path} has unsaved changes, which the sandbox does not have. Save it, and try again.`);
}
