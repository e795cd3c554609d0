import * as vscode from "vscode";
import type { SqlCompletion } from "../../generate/completion";
import { findNameSuffix } from "../../generate/name-suffix";
import { getSketchFileName, SKETCH_DOCUMENTS } from "../open-sketch";
import type { Services } from "../services";

const KINDS: Readonly<Record<SqlCompletion["kind"], vscode.CompletionItemKind>> = {
  database: vscode.CompletionItemKind.Module,
  table: vscode.CompletionItemKind.Struct,
  procedure: vscode.CompletionItemKind.Function,
  column: vscode.CompletionItemKind.Field,
};

/** The editor suggests nothing by itself inside strings, so these characters trigger completion. */
const TRIGGERS = [" ", ".", "`", "(", ","];

/**
 * While this key is true, Tab in a snippet moves to the next tab stop instead of accepting a suggestion: see
 * package.json.
 */
const CONTEXT_KEY = "arduinoMysql.hasSqlCompletions";

export function registerSqlCompletion(services: Services): void {
  const provider: vscode.CompletionItemProvider = {
    async provideCompletionItems(document, position): Promise<vscode.CompletionItem[]> {
      const items = canBeInString(document, position) ? await findItems(services, document, position) : [];
      await vscode.commands.executeCommand("setContext", CONTEXT_KEY, items.length > 0);
      return items;
    },
  };
  services.context.subscriptions.push(
    vscode.languages.registerCompletionItemProvider(SKETCH_DOCUMENTS, provider, ...TRIGGERS),
  );
}

/** A cheap test that avoids an analysis for each space typed outside strings. Raw and continued strings span lines. */
function canBeInString(document: vscode.TextDocument, position: vscode.Position): boolean {
  const lineStart = position.with({ character: 0 });
  const earlierLines = document.getText(new vscode.Range(new vscode.Position(0, 0), lineStart));
  return document.getText(new vscode.Range(lineStart, position)).includes('"') || /R"|\\\r?\n$/.test(earlierLines);
}

async function findItems(
  { sketches }: Services,
  document: vscode.TextDocument,
  position: vscode.Position,
): Promise<vscode.CompletionItem[]> {
  // The editor shifts a range by what is typed after its request, so the range must refer to the line as it is here.
  const line = document.lineAt(position).text;
  const offset = document.offsetAt(position);
  const sketch = await sketches.find(document.uri);
  const found = await sketch?.sendRequest("completions", {
    file: getSketchFileName(sketch, document.uri),
    start: offset,
    end: offset,
  });
  if (!found) return [];
  const start = position.with({ character: Math.max(position.character - (offset - found.replaces.start), 0) });
  const typed = line.slice(start.character, position.character);
  const replacing = new vscode.Range(
    start,
    position.translate(0, findNameSuffix(typed, line.slice(position.character)).length),
  );
  const quote = typed.startsWith("`") ? "`" : "";
  // The word after the cursor is kept except in replace mode. A quoted name includes its closing backtick.
  const inserting = quote ? replacing : new vscode.Range(start, position);
  return found.items.map((item, index) => ({
    label: { label: item.label, description: item.detail },
    kind: KINDS[item.kind],
    insertText: item.text,
    filterText: quote + item.label,
    sortText: String(index).padStart(5, "0"),
    range: { inserting, replacing },
  }));
}
