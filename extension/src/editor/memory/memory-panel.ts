import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";
import { InputError } from "../../base/input-error";
import type { MemoryAlternatives } from "../../language-service/memory/alternatives";
import type { MemoryAction, MemoryView } from "../../language-service/memory/view";
import { listSavings } from "../../rules/support/savings";
import { toSpanKey } from "../../sketch/source";
import { openManual } from "../manual";
import { type LiveSketch, revealSpan, toWorkspaceEdit } from "../open-sketch";
import { Panel } from "../panel";
import { runWithErrorReporting, type Services } from "../services";

/** Savings and other boards are computed once typing has paused for this long. */
const DEBOUNCE_MS = 400;

/** Shows the memory budget of the active sketch, or else of the last one shown, and updates it on every change. */
export class MemoryPanel {
  private readonly panel: Panel<MemoryView, MemoryAction>;
  private sketch: LiveSketch | undefined;
  private alternatives: MemoryAlternatives | undefined;

  constructor(private readonly services: Services) {
    this.panel = new Panel(services, {
      name: "memory",
      title: "Memory",
      onAction: (action) => this.handleAction(action),
      onClose: () => {
        this.sketch = undefined;
      },
    });
    services.context.subscriptions.push(
      services.sketches.onDidChange((sketch) => {
        if (this.isShown(sketch)) this.showSketch(sketch, DEBOUNCE_MS);
      }),
      // Nothing else analyzes a sketch that has no file open. A new analysis fires onDidChange.
      services.onSettled(() => this.sketch && services.sketches.find(this.sketch.uri)),
      vscode.window.onDidChangeActiveTextEditor((editor) => editor && this.switchToSketchOf(editor)),
    );
  }

  async show(sketch: LiveSketch): Promise<void> {
    const view = await sketch.sendRequest("memory", undefined);
    this.panel.show(view, formatTitle(view));
    this.showSketch(sketch, 0);
  }

  private async switchToSketchOf(editor: vscode.TextEditor): Promise<void> {
    if (!this.sketch) return;
    const sketch = await this.services.sketches.find(editor.document.uri);
    if (sketch && this.sketch && editor === vscode.window.activeTextEditor && !this.isShown(sketch))
      this.showSketch(sketch, 0);
  }

  private isShown({ uri }: LiveSketch): boolean {
    return uri.toString() === this.sketch?.uri.toString();
  }

  private showSketch(sketch: LiveSketch, delayMs: number): void {
    if (!this.isShown(sketch)) this.alternatives = undefined;
    this.sketch = sketch;
    const isStale = (): boolean => this.sketch !== sketch;
    void runWithErrorReporting(this.services, async () => {
      const show = async (isOutdated: boolean): Promise<void> => {
        const view = await sketch.sendRequest("memory", this.alternatives);
        if (!isStale()) this.panel.update({ ...view, isOutdated }, formatTitle(view));
      };
      await show(true);
      await sleep(delayMs);
      if (isStale()) return;
      const found = await sketch.sendRequest("alternatives");
      if (!found || isStale()) return;
      this.alternatives = found;
      await show(false);
    });
  }

  private async handleAction(action: MemoryAction): Promise<void> {
    if (action.kind === "manual") return openManual(this.services, "memory.md");
    const sketch = await this.services.sketches.require(this.sketch?.uri);
    if (action.kind === "reveal") return revealSpan(sketch, action.span);
    if (action.kind === "command") return vscode.commands.executeCommand(`arduinoMysql.${action.command}`, sketch.uri);
    const { model, budget, diagnostics } = sketch.analysis;
    const saving = listSavings(model, budget, diagnostics).find(
      ({ fix, span }) => fix.title === action.title && toSpanKey(span) === toSpanKey(action.span),
    );
    if (!saving || !(await vscode.workspace.applyEdit(toWorkspaceEdit(sketch, saving.fix.edits))))
      throw new InputError(
        "The sketch has changed since this saving was measured, so nothing was edited. Click Apply again.",
      );
  }
}

function formatTitle({ sketch }: MemoryView): string {
  return `Memory: ${sketch}`;
}
