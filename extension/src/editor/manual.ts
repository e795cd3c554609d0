// The help commands, and access to the bundled manual.

import * as vscode from "vscode";
import { getColumnBesideCode } from "./panel";
import { registerCommand, type Services } from "./services";

const OPEN_WALKTHROUGH = "workbench.action.openWalkthrough";

export function registerHelp(services: Services): void {
  registerCommand(services, "showLog", () => services.log.show());
  registerCommand(services, "explainRule", (rule?: string) => openManual(services, "rules.md", rule));
  registerCommand(services, "gettingStarted", async () => {
    // Arduino IDE 2 has no walkthroughs.
    if (!(await vscode.commands.getCommands()).includes(OPEN_WALKTHROUGH)) {
      return openManual(services, "arduino-ide.md", "first-steps");
    }
    return vscode.commands.executeCommand(OPEN_WALKTHROUGH, `${services.context.extension.id}#gettingStarted`);
  });
}

/** Opens a page of the bundled manual, such as `rules.md`, at a heading's anchor. */
export async function openManual({ context }: Services, page: string, anchor = ""): Promise<void> {
  const uri = vscode.Uri.joinPath(context.extensionUri, "docs", page).with({ fragment: anchor });
  // Arduino IDE 2 has no Markdown preview.
  const hasPreview = vscode.extensions.getExtension("vscode.markdown-language-features") !== undefined;
  if (hasPreview) return vscode.commands.executeCommand("markdown.showPreviewToSide", uri);
  const document = await vscode.workspace.openTextDocument(uri.with({ fragment: "" }));
  const isHeading = (line: string): boolean =>
    line.startsWith("#") &&
    line
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .trim()
      .replaceAll(" ", "-") === anchor;
  const line = Math.max(0, document.getText().split("\n").findIndex(isHeading));
  await vscode.window.showTextDocument(document, {
    viewColumn: getColumnBesideCode(),
    selection: new vscode.Range(line, 0, line, 0),
  });
}
