import * as vscode from "vscode";
import { isSchema } from "../project/file-kinds";
import type { IdeSketch } from "../project/ide-state";
import { isSketchDocument, type LiveSketch } from "./open-sketch";
import type { Services } from "./services";
import { SETTINGS_SECTION } from "./settings";
import type { SketchStore } from "./sketch-store";

/**
 * File events come in bursts, as in a checkout. Keystrokes need no debouncing, since analyses of a sketch are
 * serialized.
 */
const FILE_DEBOUNCE_MS = 60;
const WATCHED_FILES = "**/*.{ino,INO,pde,PDE,h,hh,hpp,c,cc,cpp,cxx,tpp,ipp,sql,SQL,ini,yaml,yml,json}";

/** Keeps the store current, and returns `Services.onSettled`. */
export function watchSketches({
  context,
  sketches,
  ide,
}: Pick<Services, "context" | "sketches" | "ide">): Services["onSettled"] {
  const settled = new vscode.EventEmitter<readonly LiveSketch[]>();
  let timer: NodeJS.Timeout | undefined;
  let generation = 0;
  const isRelevant = (document: vscode.TextDocument): boolean =>
    isSketchDocument(document) || isSchema(document.fileName);

  async function refresh(): Promise<void> {
    const startGeneration = generation;
    const found = await Promise.all(
      vscode.workspace.textDocuments.filter(isRelevant).map(({ uri }) => sketches.find(uri)),
    );
    if (startGeneration === generation) settled.fire([...new Set(found)].filter((sketch) => sketch !== undefined));
  }

  function schedule(delay = FILE_DEBOUNCE_MS): void {
    generation++;
    clearTimeout(timer);
    timer = setTimeout(refresh, delay);
  }

  const reload = (): void => sketches.reload();
  const files = vscode.workspace.createFileSystemWatcher(WATCHED_FILES);
  context.subscriptions.push(
    settled,
    files,
    { dispose: () => clearTimeout(timer) },
    sketches.onDidInvalidate(() => schedule()),
    vscode.workspace.onDidChangeTextDocument(({ document }) => isRelevant(document) && schedule(0)),
    vscode.workspace.onDidOpenTextDocument((document) => isRelevant(document) && reload()),
    vscode.workspace.onDidCloseTextDocument((document) => isRelevant(document) && schedule()),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration(SETTINGS_SECTION) && reload()),
    vscode.workspace.onDidGrantWorkspaceTrust(reload),
    files.onDidCreate(reload),
    files.onDidChange(reload),
    files.onDidDelete(reload),
    // The watcher sees neither the sketchbook nor a sketch outside the open folders.
    vscode.workspace.onDidSaveTextDocument(reload),
    vscode.window.onDidChangeWindowState(({ focused }) => focused && reload()),
    ide.onDidChange(reload),
    ide.onDidCompile((compiled) => recordIdeCompilation(sketches, compiled)),
  );
  schedule(0);
  return settled.event;
}

async function recordIdeCompilation(sketches: SketchStore, { directory, staticBytes }: IdeSketch): Promise<void> {
  if (directory === undefined || staticBytes === undefined) return;
  const sketch = await sketches.require(vscode.Uri.file(directory)).catch(() => undefined);
  // A selected or configured board may not be the one that the IDE compiled for.
  if (sketch && !sketch.settings.board && !sketch.project.boardSelection?.board)
    sketches.setCompiledStatic(sketch, staticBytes);
}
