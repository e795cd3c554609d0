import * as vscode from "vscode";
import type { LabelWithTooltip } from "../../language-service/overview";
import { getSketchFileName, SKETCH_DOCUMENTS, toRange } from "../open-sketch";
import type { Services } from "../services";

/** Shows each query's bytes against its buffer, after the call that sends it. */
export function registerInlayHints({ context, sketches }: Services): void {
  const changed = new vscode.EventEmitter<void>();
  context.subscriptions.push(
    changed,
    sketches.onDidChange(() => changed.fire()),
    vscode.languages.registerInlayHintsProvider(SKETCH_DOCUMENTS, {
      onDidChangeInlayHints: changed.event,
      async provideInlayHints(document, visibleRange): Promise<vscode.InlayHint[]> {
        const sketch = await sketches.find(document.uri);
        if (!sketch) return [];
        return sketch.overview.lengths
          .filter(({ span }) => span.file === getSketchFileName(sketch, document.uri))
          .map((length) => createInlayHint(length, skipSemicolon(document, toRange(sketch, length.span).end)))
          .filter(({ position }) => visibleRange.contains(position));
      },
    }),
  );
}

function skipSemicolon(document: vscode.TextDocument, position: vscode.Position): vscode.Position {
  const next = position.translate(0, 1);
  return document.getText(new vscode.Range(position, next)) === ";" ? next : position;
}

function createInlayHint({ label, tooltip }: LabelWithTooltip, position: vscode.Position): vscode.InlayHint {
  return Object.assign(new vscode.InlayHint(position, label), { paddingLeft: true, tooltip });
}
