import * as vscode from "vscode";
import { SKETCH_DOCUMENTS, toRange, toSpan } from "./open-sketch";
import type { Services } from "./services";

export function registerQueryHover({ context, sketches }: Services): void {
  context.subscriptions.push(
    vscode.languages.registerHoverProvider(SKETCH_DOCUMENTS, {
      async provideHover(document, position): Promise<vscode.Hover | undefined> {
        const sketch = await sketches.find(document.uri);
        const found = await sketch?.sendRequest(
          "queriesAt",
          toSpan(sketch, document, new vscode.Range(position, position)),
        );
        const contents = found?.contents.map((markdown) => new vscode.MarkdownString(markdown)) ?? [];
        return sketch && found && new vscode.Hover(contents, toRange(sketch, found.span));
      },
    }),
  );
}
