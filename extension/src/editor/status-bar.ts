import * as vscode from "vscode";
import { describeCoverage } from "../analysis/describe-coverage";
import type { LiveSketch } from "./open-sketch";
import type { Services } from "./services";

const BACKGROUNDS = {
  fits: undefined,
  doubtful: new vscode.ThemeColor("statusBarItem.warningBackground"),
  fails: new vscode.ThemeColor("statusBarItem.errorBackground"),
};

/**
 * Shows the board, the free SRAM and the checked queries of the active sketch, and sets the `hasSketch` context key.
 */
export function registerStatusBar({ context, sketches, onSettled }: Services): void {
  const item = vscode.window.createStatusBarItem("arduinoMysql.status", vscode.StatusBarAlignment.Right, 100);
  item.name = "Arduino MySQL";
  const coverage = vscode.window.createStatusBarItem("arduinoMysql.coverage", vscode.StatusBarAlignment.Right, 101);
  coverage.name = "Arduino MySQL: Checked Queries";
  coverage.command = "arduinoMysql.showUnchecked";
  let refreshCount = 0;

  async function refresh(): Promise<void> {
    const refreshId = ++refreshCount;
    const file = sketches.getActiveFile();
    const sketch = file && (await sketches.find(file));
    if (refreshId !== refreshCount) return;
    void vscode.commands.executeCommand("setContext", "arduinoMysql.hasSketch", sketch !== undefined);
    const failure = file && hasMysqlText(file) ? sketches.getFailure(file) : undefined;
    if (sketch) showCoverage(coverage, sketch);
    else coverage.hide();
    if (sketch) showSketch(item, sketch);
    else if (failure) showFailure(item, failure);
    else item.hide();
  }

  context.subscriptions.push(item, coverage, onSettled(refresh), vscode.window.onDidChangeActiveTextEditor(refresh));
}

function hasMysqlText(file: vscode.Uri): boolean {
  return vscode.workspace.textDocuments.some(
    (open) => open.uri.fsPath === file.fsPath && /mysql/i.test(open.getText()),
  );
}

function showCoverage(item: vscode.StatusBarItem, { overview: { coverage } }: LiveSketch): void {
  const isComplete = coverage.unchecked.length === 0;
  item.text = `$(${isComplete ? "check" : "question"}) ${describeCoverage(coverage)}`;
  item.tooltip = isComplete ? "Nothing was left unchecked." : "Click to see what was not checked, and why.";
  item.show();
}

function showSketch(item: vscode.StatusBarItem, { project, overview: { memory } }: LiveSketch): void {
  item.text = `$(${project.notices.length > 0 ? "warning" : "circuit-board"}) ${memory.label}`;
  item.tooltip = `${memory.tooltip}\nClick to change the board or to see the Memory panel.`;
  item.backgroundColor = BACKGROUNDS[memory.verdict];
  // With arguments, VS Code registers a new proxy command at each refresh, and a click during that is lost.
  item.command = "arduinoMysql.selectBoard";
  item.show();
}

function showFailure(item: vscode.StatusBarItem, failure: string): void {
  item.text = "$(warning) Sketch not checked";
  item.tooltip = failure;
  item.backgroundColor = BACKGROUNDS.doubtful;
  item.command = "arduinoMysql.showLog";
  item.show();
}
