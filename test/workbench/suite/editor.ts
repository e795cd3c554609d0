import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";

const TIMEOUT_MS = 40_000;

export function getWorkspaceUri(path: string): vscode.Uri {
  return vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, path);
}

export async function writeFile(path: string, content: string | Buffer): Promise<void> {
  await vscode.workspace.fs.writeFile(getWorkspaceUri(path), Buffer.from(content));
}

export async function openFile(path: string, text: string): Promise<vscode.TextDocument> {
  await writeFile(path, text);
  return (await vscode.window.showTextDocument(getWorkspaceUri(path), { preview: false })).document;
}

export function findPosition(document: vscode.TextDocument, text: string): vscode.Position {
  const offset = document.getText().indexOf(text);
  if (offset < 0) throw new Error(`"${text}" is not in ${document.fileName}`);
  return document.positionAt(offset);
}

/** Edits without saving. */
export async function replaceText(document: vscode.TextDocument, old: string, text: string): Promise<void> {
  const start = findPosition(document, old);
  const edit = new vscode.WorkspaceEdit();
  edit.replace(document.uri, new vscode.Range(start, document.positionAt(document.offsetAt(start) + old.length)), text);
  await vscode.workspace.applyEdit(edit);
}

export function getRuleId({ code }: vscode.Diagnostic): unknown {
  return typeof code === "object" ? code.value : code;
}

export async function waitForDiagnostic(
  uri: vscode.Uri,
  rule: string,
  severity?: vscode.DiagnosticSeverity,
): Promise<vscode.Diagnostic> {
  const matches = (each): boolean => getRuleId(each) === rule && (severity === undefined || each.severity === severity);
  return (await waitForDiagnostics(uri, `${rule} did not appear`, (diagnostics) => diagnostics.some(matches))).find(
    matches,
  );
}

export async function waitForNoDiagnostic(uri: vscode.Uri, rule: string): Promise<void> {
  await waitForDiagnostics(uri, `${rule} did not disappear`, (diagnostics) =>
    diagnostics.every((each) => getRuleId(each) !== rule),
  );
}

async function waitForDiagnostics(
  uri: vscode.Uri,
  failure: string,
  isSatisfied: (diagnostics: vscode.Diagnostic[]) => boolean,
): Promise<vscode.Diagnostic[]> {
  for (const deadline = Date.now() + TIMEOUT_MS; ; await sleep(10)) {
    const diagnostics = vscode.languages.getDiagnostics(uri);
    if (isSatisfied(diagnostics)) return diagnostics;
    if (Date.now() > deadline) throw new Error(`${failure}: ${diagnostics.map((each) => each.message).join(" | ")}`);
  }
}

export async function updateSetting(key: string, value: unknown): Promise<void> {
  await vscode.workspace.getConfiguration("arduinoMysql").update(key, value);
}
