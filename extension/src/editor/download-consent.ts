import * as vscode from "vscode";
import type { DownloadConsent } from "../download/obtain-tool";
import { describeTool } from "../download/tools";
import { withCancellableProgress } from "./progress";

/** Asks for consent in a dialog, then shows the download's progress. `signal` cancels the download. */
export function createDialogConsent(signal: AbortSignal): DownloadConsent {
  return async (tool, download) => {
    const options = { modal: true, detail: `${describeTool(tool)} It comes from the registry in your npm settings.` };
    if (!(await vscode.window.showInformationMessage(`Download ${tool.title}?`, options, "Download"))) {
      throw new vscode.CancellationError();
    }
    const hasProxySetting = Boolean(vscode.workspace.getConfiguration("http").get("proxy"));
    return withCancellableProgress(`Downloading ${tool.title}`, (cancel, report) =>
      download(report, AbortSignal.any([signal, cancel]), { hasProxySetting }),
    );
  };
}
