// Publishes the static analysis's diagnostics to the Problems view.

import * as vscode from "vscode";
import type { Diagnostic, Severity } from "../base/diagnostic";
import { getFileUri, type LiveSketch, toRange } from "./open-sketch";
import type { Services } from "./services";

export const EDITOR_SEVERITIES: Readonly<Record<Severity, vscode.DiagnosticSeverity>> = {
  error: vscode.DiagnosticSeverity.Error,
  warning: vscode.DiagnosticSeverity.Warning,
  info: vscode.DiagnosticSeverity.Information,
};

export function registerDiagnostics({ context, onSettled }: Services): void {
  const collection = vscode.languages.createDiagnosticCollection("arduinoMysql");

  function publish(sketches: readonly LiveSketch[]): void {
    replaceDiagnostics(
      collection,
      sketches.flatMap((sketch) =>
        sketch.overview.diagnostics.map(
          (diagnostic) => [getFileUri(sketch, diagnostic.span.file), toEditorDiagnostic(sketch, diagnostic)] as const,
        ),
      ),
    );
  }

  context.subscriptions.push(collection, onSettled(publish));
}

/** Replaces the whole content of `collection` in one update. */
export function replaceDiagnostics(
  collection: vscode.DiagnosticCollection,
  diagnostics: readonly (readonly [vscode.Uri, vscode.Diagnostic])[],
): void {
  // An entry without diagnostics clears its file; later entries for the same file add up.
  const entries: [vscode.Uri, vscode.Diagnostic[] | undefined][] = [];
  collection.forEach((uri) => {
    entries.push([uri, undefined]);
  });
  for (const [uri, editorDiagnostic] of diagnostics) entries.push([uri, [editorDiagnostic]]);
  collection.set(entries);
}

export function toEditorDiagnostic(sketch: LiveSketch, diagnostic: Diagnostic): vscode.Diagnostic {
  const editorDiagnostic = new vscode.Diagnostic(
    toRange(sketch, diagnostic.span),
    diagnostic.message,
    EDITOR_SEVERITIES[diagnostic.severity],
  );
  editorDiagnostic.source = "Arduino MySQL";
  // The link is a command because the editor ignores the anchor of a file link.
  const target = vscode.Uri.parse("command:arduinoMysql.explainRule").with({
    query: JSON.stringify([diagnostic.rule]),
  });
  editorDiagnostic.code = { value: diagnostic.rule, target };
  return editorDiagnostic;
}
