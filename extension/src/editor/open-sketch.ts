// The editor's views of a sketch, and conversions between its spans and VS Code's URIs, ranges and edits.

import { join } from "node:path";
import * as vscode from "vscode";
import type { Analysis, AnalysisInput } from "../analysis/analysis";
import { InputError } from "../base/input-error";
import type { SketchOverview } from "../language-service/overview";
import type { RequestSender } from "../language-service/requests";
import { isTab } from "../project/file-kinds";
import type { Project } from "../project/project";
import { toSketchPath } from "../project/sketch-path";
import { getPosition, getSourceFile, type Span, type TextEdit } from "../sketch/source";
import { mapSpan } from "./changes/map-location";
import type { Settings } from "./settings";

/** A sketch at one moment, including unsaved edits. Spans are offsets into `input.sources`. */
export interface SketchSnapshot {
  /** The main file. It identifies the sketch, and is the argument of commands. */
  readonly uri: vscode.Uri;
  readonly project: Project;
  readonly settings: Settings;
  readonly input: AnalysisInput;
}

/** A sketch for features that update while the user types. Its analysis is in the language service's thread. */
export interface LiveSketch extends SketchSnapshot {
  readonly overview: SketchOverview;
  readonly sendRequest: RequestSender;
}

/** A sketch for a command, with the complete analysis in the extension host. */
export interface OpenSketch extends SketchSnapshot {
  readonly analysis: Analysis;
}

/** `.ino` is `cpp` in VS Code and `ino` in Arduino IDE 2; `.pde` may have no language at all. */
export const SKETCH_DOCUMENTS: vscode.DocumentFilter[] = [
  ...["cpp", "c", "ino", "arduino"].map((language) => ({ scheme: "file", language })),
  { scheme: "file", pattern: "**/*.{ino,INO,pde,PDE}" },
];

export function isSketchDocument(document: vscode.TextDocument): boolean {
  return (
    document.uri.scheme === "file" &&
    (isTab(document.fileName) || vscode.languages.match(SKETCH_DOCUMENTS, document) > 0)
  );
}

export function getFileUri(sketch: SketchSnapshot, file: string): vscode.Uri {
  return vscode.Uri.file(join(sketch.project.directory, file));
}

/** Returns the `Span.file` of a document. */
export function getSketchFileName(sketch: SketchSnapshot, uri: vscode.Uri): string {
  return toSketchPath(sketch.project, uri.fsPath);
}

export function toRange(sketch: SketchSnapshot, span: Span): vscode.Range {
  const file = getSourceFile(sketch.input.sources, span);
  const [start, end] = [getPosition(file, span.start), getPosition(file, span.end)];
  return new vscode.Range(start.line - 1, start.column - 1, end.line - 1, end.column - 1);
}

export function toSpan(sketch: SketchSnapshot, document: vscode.TextDocument, range: vscode.Range): Span {
  return {
    file: getSketchFileName(sketch, document.uri),
    start: document.offsetAt(range.start),
    end: document.offsetAt(range.end),
  };
}

/** Whether two spans overlap or are adjacent, as a cursor at either end of a span is. */
export function isTouching(a: Span, b: Span): boolean {
  return a.file === b.file && a.start <= b.end && b.start <= a.end;
}

/** The editor converts the inserted text to each document's line endings. */
export function toWorkspaceEdit(sketch: SketchSnapshot, edits: readonly TextEdit[]): vscode.WorkspaceEdit {
  const result = new vscode.WorkspaceEdit();
  for (const { span, text } of edits) result.replace(getFileUri(sketch, span.file), toRange(sketch, span), text);
  return result;
}

/**
 * Applies `edits` as one undo step. Throws if a file differs from `sketch`, as after typing while a prompt was open.
 */
export async function applyEdits(sketch: SketchSnapshot, edits: readonly TextEdit[]): Promise<void> {
  const spans = [...new Map(edits.map(({ span }) => [span.file, span])).values()];
  const documents = await Promise.all(
    spans.map(({ file }) => vscode.workspace.openTextDocument(getFileUri(sketch, file))),
  );
  // The editor normalizes a file's line endings, which changes no line or column.
  const normalizeLineEndings = (text = ""): string => text.replace(/\r\n?/g, "\n");
  const isCurrent = spans.every(
    (span, index) =>
      normalizeLineEndings(documents[index]?.getText()) ===
      normalizeLineEndings(getSourceFile(sketch.input.sources, span).text),
  );
  if (!isCurrent || !(await vscode.workspace.applyEdit(toWorkspaceEdit(sketch, edits)))) {
    throw new InputError(
      "The file changed in the meantime, or is read-only. Nothing was edited: run the command again.",
    );
  }
}

/**
 * Selects the code of `span`, wherever edits since `sketch` have moved it. It uses the editor that already shows the
 * file if there is one, so that a panel stays in view.
 */
export async function revealSpan(sketch: SketchSnapshot, span: Span): Promise<void> {
  const document = await vscode.workspace.openTextDocument(getFileUri(sketch, span.file));
  const { start, end } = mapSpan(
    getSourceFile(sketch.input.sources, span),
    { path: span.file, text: document.getText() },
    span,
  );
  const visibleEditor = vscode.window.visibleTextEditors.find((editor) => editor.document === document);
  await vscode.window.showTextDocument(document, {
    selection: new vscode.Range(document.positionAt(start), document.positionAt(end)),
    viewColumn: visibleEditor?.viewColumn ?? vscode.ViewColumn.One,
  });
}
