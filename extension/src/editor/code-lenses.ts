import * as vscode from "vscode";
import type { Span } from "../sketch/source";
import { getSketchFileName, type LiveSketch, SKETCH_DOCUMENTS, toRange } from "./open-sketch";
import type { Services } from "./services";

export interface SketchLens extends vscode.Command {
  readonly span: Span;
}

/** `listLenses` returns the lenses of a whole sketch. Each is shown in the file of its span. */
export function registerCodeLenses(
  { context, sketches }: Services,
  listLenses: (sketch: LiveSketch) => readonly SketchLens[],
): void {
  const changed = new vscode.EventEmitter<void>();
  context.subscriptions.push(
    changed,
    sketches.onDidChange(() => changed.fire()),
    vscode.languages.registerCodeLensProvider(SKETCH_DOCUMENTS, {
      onDidChangeCodeLenses: changed.event,
      async provideCodeLenses({ uri }): Promise<vscode.CodeLens[]> {
        const sketch = await sketches.find(uri);
        if (!sketch) return [];
        return listLenses(sketch)
          .filter(({ span }) => span.file === getSketchFileName(sketch, uri))
          .map(({ span, ...command }) => new vscode.CodeLens(toRange(sketch, span), command));
      },
    }),
  );
}
