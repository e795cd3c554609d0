// Code actions: each diagnostic's fixes, its Explain link, and Fix All.

import * as vscode from "vscode";
import type { Diagnostic, Fix } from "../base/diagnostic";
import { toEditorDiagnostic } from "./diagnostics";
import { isTouching, type LiveSketch, SKETCH_DOCUMENTS, toSpan, toWorkspaceEdit } from "./open-sketch";
import type { Services } from "./services";

const ACTION_COMMANDS: Readonly<Record<NonNullable<Fix["action"]>, string>> = {
  "install-connector": "arduinoMysql.installConnector",
  "save-schema": "arduinoMysql.saveSchema",
  "test-connection": "arduinoMysql.testConnection",
  "select-board": "arduinoMysql.selectBoard",
  "show-memory": "arduinoMysql.showMemory",
  "least-privilege-account": "arduinoMysql.createAccountSql",
};

export function registerQuickFixes({ context, sketches }: Services): void {
  const provider: vscode.CodeActionProvider = {
    async provideCodeActions(document, range): Promise<vscode.CodeAction[]> {
      const sketch = await sketches.find(document.uri);
      if (!sketch) return [];
      const selection = toSpan(sketch, document, range);
      return sketch.overview.diagnostics
        .filter(({ span }) => isTouching(span, selection))
        .flatMap((diagnostic) => {
          const actions = [
            ...diagnostic.fixes.map((fix, index) => createFixAction(sketch, fix, index)),
            createExplainAction(diagnostic),
          ];
          for (const action of actions) action.diagnostics = [toEditorDiagnostic(sketch, diagnostic)];
          return actions;
        });
    },
  };
  const metadata = { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] };
  const fixAll: vscode.CodeActionProvider = {
    async provideCodeActions(document, _range, { only }): Promise<vscode.CodeAction[]> {
      // Each fix costs an analysis, so they are computed only when Fix All is requested explicitly.
      const sketch = only?.intersects(vscode.CodeActionKind.SourceFixAll)
        ? await sketches.find(document.uri)
        : undefined;
      const edits = (await sketch?.sendRequest("safeFixes")) ?? [];
      if (!sketch || edits.length === 0) return [];
      const action = new vscode.CodeAction(
        "Fix All: apply Arduino MySQL's safe fixes",
        vscode.CodeActionKind.SourceFixAll,
      );
      action.edit = toWorkspaceEdit(sketch, edits);
      return [action];
    },
  };
  context.subscriptions.push(
    vscode.languages.registerCodeActionsProvider(SKETCH_DOCUMENTS, provider, metadata),
    vscode.languages.registerCodeActionsProvider(SKETCH_DOCUMENTS, fixAll, {
      providedCodeActionKinds: [vscode.CodeActionKind.SourceFixAll],
    }),
  );
}

function createFixAction(sketch: LiveSketch, fix: Fix, index: number): vscode.CodeAction {
  const action = new vscode.CodeAction(fix.title, vscode.CodeActionKind.QuickFix);
  action.isPreferred = fix.safe && index === 0;
  if (fix.edits.length > 0) action.edit = toWorkspaceEdit(sketch, fix.edits);
  if (fix.action) action.command = { title: fix.title, command: ACTION_COMMANDS[fix.action], arguments: [sketch.uri] };
  return action;
}

function createExplainAction({ rule }: Diagnostic): vscode.CodeAction {
  const action = new vscode.CodeAction(`Explain ${rule}`, vscode.CodeActionKind.QuickFix);
  action.command = { title: action.title, command: "arduinoMysql.explainRule", arguments: [rule] };
  return action;
}
