import * as vscode from "vscode";
import { describeChanges } from "./changes/fingerprint";
import { SketchTracker } from "./changes/sketch-tracker";
import { isSketchDocument, type OpenSketch } from "./open-sketch";
import { runWithErrorReporting, type Services } from "./services";

/** A message from `mount` in webview-ui/shared to the extension. */
export type ViewMessage<Action> = { readonly kind: "ready" } | { readonly kind: "action"; readonly action: Action };

/** A message from the extension to `mount`. */
export interface HostMessage<State> {
  readonly state: State | undefined;
  /** Set while the tracked sketch differs from the one that `state` describes. */
  readonly outdatedNotice: string | undefined;
}

export interface PanelOptions<Action> {
  /** The name of the view's directory in webview-ui. */
  readonly name: string;
  readonly title: string;
  /** An error that the handler throws is shown to the user. */
  readonly onAction?: (action: Action) => unknown;
  readonly onClose?: () => void;
  /** Called when the tracked sketch has been compared with its baseline. */
  readonly onRefresh?: () => void;
}

/** One reusable webview beside the editor. It is sent its whole state, as JSON, and sends back the user's actions. */
export class Panel<State, Action = never> {
  private panel: vscode.WebviewPanel | undefined;
  private state: State | undefined;
  private tracking: { readonly tracker: SketchTracker; readonly buttonLabel: string } | undefined;

  constructor(
    private readonly services: Services,
    private readonly options: PanelOptions<Action>,
  ) {
    services.context.subscriptions.push({ dispose: () => this.panel?.dispose() });
  }

  /** Opens the panel or brings it to the front, without moving the focus. */
  show(state: State, title = this.options.title): void {
    if (this.panel) this.panel.reveal(undefined, true);
    else this.panel = this.createWebviewPanel();
    this.update(state, title);
  }

  /**
   * Marks the content as outdated whenever the sketch differs from `sketch`, until the next call or until the panel
   * closes. `buttonLabel` names the button that computes the content again.
   */
  trackSketch(sketch: OpenSketch, buttonLabel: string): SketchTracker {
    this.tracking?.tracker.dispose();
    const tracker = new SketchTracker(this.services, sketch, () => {
      this.options.onRefresh?.();
      this.postState();
    });
    this.tracking = { tracker, buttonLabel };
    return tracker;
  }

  /** Takes the keyboard focus. Call it when this panel has covered the one that had the focus. */
  focus(): void {
    this.panel?.reveal(undefined, false);
  }

  /** Redraws the panel if it is open. */
  update(state: State, title?: string): void {
    this.state = state;
    if (this.panel && title) this.panel.title = title;
    this.postState();
  }

  private postState(): void {
    const { tracker, buttonLabel } = this.tracking ?? {};
    const outdatedNotice = tracker?.changes.length
      ? `${describeChanges(tracker.changes)} since. Click ${buttonLabel} for a current result.`
      : undefined;
    void this.panel?.webview.postMessage({ state: this.state, outdatedNotice } satisfies HostMessage<State>);
  }

  private createWebviewPanel(): vscode.WebviewPanel {
    const { name, title, onAction, onClose } = this.options;
    const { extensionUri } = this.services.context;
    const assets = vscode.Uri.joinPath(extensionUri, "dist", "webview");
    const panel = vscode.window.createWebviewPanel(
      `arduinoMysql.${name}`,
      title,
      { viewColumn: getColumnBesideCode(), preserveFocus: true },
      { enableScripts: true, enableFindWidget: true, localResourceRoots: [assets] },
    );
    panel.iconPath = vscode.Uri.joinPath(extensionUri, "extension", "media", "icon.png");
    panel.webview.onDidReceiveMessage((message: ViewMessage<Action>) => {
      // The editor destroys a hidden webview, which sends `ready` again when it is shown.
      if (message.kind === "ready") this.postState();
      else void runWithErrorReporting(this.services, () => onAction?.(message.action));
    });
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.tracking?.tracker.dispose();
      this.tracking = undefined;
      onClose?.();
    });
    panel.webview.html = renderPage(panel.webview, assets, name);
    return panel;
  }
}

/** `ViewColumn.Beside` would split off another column whenever a panel is active, and always in Arduino IDE 2. */
export function getColumnBesideCode(): vscode.ViewColumn {
  const codeEditor = vscode.window.visibleTextEditors.find((editor) => isSketchDocument(editor.document));
  return codeEditor?.viewColumn === vscode.ViewColumn.Two ? vscode.ViewColumn.Three : vscode.ViewColumn.Two;
}

function renderPage(webview: vscode.Webview, assets: vscode.Uri, name: string): string {
  const getAssetUri = (file: string): vscode.Uri => webview.asWebviewUri(vscode.Uri.joinPath(assets, file));
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}; script-src ${webview.cspSource}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="stylesheet" href="${getAssetUri(`${name}.css`)}">
</head>
<body><main></main><script src="${getAssetUri(`${name}.js`)}"></script></body>
</html>`;
}
