// The Show What Was Not Checked command.

import * as vscode from "vscode";
import { describeCoverage } from "../analysis/describe-coverage";
import { getStartPosition } from "../sketch/source";
import { revealSpan } from "./open-sketch";
import { registerCommand, type Services } from "./services";

export function registerShowUnchecked(services: Services): void {
  registerCommand(services, "showUnchecked", async (uri?: unknown) => {
    const sketch = await services.sketches.requireLive(uri);
    const { coverage } = sketch.overview;
    const title = describeCoverage(coverage);
    if (coverage.unchecked.length === 0)
      return void vscode.window.showInformationMessage(`${title}. Nothing was left unchecked.`);
    const items = coverage.unchecked.map(({ span, reason }) => {
      // A quick pick truncates long labels, so the sentences after the first go into the detail line.
      const [label = "", ...details] = reason.replaceAll("$(", "$ (").split(/(?<=\.) (?=[A-Z])/);
      return {
        span,
        label,
        detail: [`${span.file}, line ${getStartPosition(sketch.input.sources, span).line}.`, ...details].join(" "),
      };
    });
    const chosen = await vscode.window.showQuickPick(items, { title, placeHolder: "Select an item to go to its line" });
    if (chosen) await revealSpan(sketch, chosen.span);
  });
}
