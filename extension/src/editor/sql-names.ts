import * as vscode from "vscode";
import type { SqlName } from "../analysis/sql-names";
import { escapeMarkdown } from "../language-service/markdown";
import { DefinitionTargets } from "./definition-targets";
import { type LiveSketch, SKETCH_DOCUMENTS, toRange, toSpan } from "./open-sketch";
import type { Services } from "./services";

/** Hover and Go to Definition for the tables and columns inside strings. */
export function registerSqlNames({ context, sketches }: Services): void {
  const targets = new DefinitionTargets(context);

  async function find(document: vscode.TextDocument, at: vscode.Position): Promise<[LiveSketch, SqlName] | []> {
    const sketch = await sketches.find(document.uri);
    const name = await sketch?.sendRequest("sqlNameAt", toSpan(sketch, document, new vscode.Range(at, at)));
    return sketch && name ? [sketch, name] : [];
  }

  context.subscriptions.push(
    vscode.languages.registerHoverProvider(SKETCH_DOCUMENTS, {
      async provideHover(document, position): Promise<vscode.Hover | undefined> {
        const [sketch, name] = await find(document, position);
        if (!sketch || !name) return undefined;
        const lines = [`**${escapeMarkdown(name.title)}**`, ...name.lines.map(escapeMarkdown)];
        return new vscode.Hover(new vscode.MarkdownString(lines.join("  \n")), toRange(sketch, name.span));
      },
    }),
    vscode.languages.registerDefinitionProvider(SKETCH_DOCUMENTS, {
      async provideDefinition(document, position): Promise<vscode.LocationLink[]> {
        const [sketch, name] = await find(document, position);
        if (!sketch || !name?.definition) return [];
        const { uri, range } = await targets.locate(sketch, name.definition);
        return [{ originSelectionRange: toRange(sketch, name.span), targetUri: uri, targetRange: range }];
      },
    }),
  );
}
