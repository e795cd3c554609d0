import { relative } from "node:path";
import * as vscode from "vscode";
import { getErrorMessage } from "../base/input-error";
import type { BoardRequest } from "../project/board-files";
import { type IdeSketch, parseIdeSketch, parseIdeSketchbook, parseIdeSketches } from "../project/ide-state";
import { getArrayField, getField } from "../project/json-fields";

const HOSTS = [
  { id: "dankeboy36.vscode-arduino-api", origin: "the Arduino IDE" },
  { id: "dankeboy36.boardlab", origin: "BoardLab" },
];

/** Reads the board, the sketchbook and compile results from Arduino IDE 2 or BoardLab. Empty in other editors. */
export class ArduinoIde {
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly compiled = new vscode.EventEmitter<IdeSketch>();
  private host: { readonly api: unknown; readonly origin: string } | undefined;
  readonly onDidChange = this.changed.event;
  readonly onDidCompile = this.compiled.event;

  constructor(private readonly subscriptions: vscode.Disposable[]) {
    subscriptions.push(this.changed, this.compiled);
  }

  get sketchbook(): string | undefined {
    return parseIdeSketchbook(this.host?.api);
  }

  getBoardRequest(directory: string): BoardRequest | undefined {
    const sketch = parseIdeSketches(this.host?.api).find(
      (openSketch) => !openSketch.directory || relative(openSketch.directory, directory) === "",
    );
    return this.host && sketch?.fqbn ? { name: sketch.fqbn, origin: this.host.origin } : undefined;
  }

  async attach(log: vscode.LogOutputChannel): Promise<void> {
    for (const { id, origin } of HOSTS) {
      try {
        const api = await vscode.extensions.getExtension(id)?.activate();
        if (!api) continue;
        this.host = { api, origin };
        this.subscribeToApi(api);
        log.info(`Reading the board and the sketchbook from ${origin}.`);
        this.changed.fire();
        return;
      } catch (error) {
        log.warn(`Cannot read the board from ${origin}: ${getErrorMessage(error)}`);
      }
    }
  }

  private subscribeToApi(api: unknown): void {
    const subscribe = (event: unknown, listener: (value: unknown) => void): void => {
      if (typeof event === "function") this.subscriptions.push(event(listener));
    };
    const changed = (): void => this.changed.fire();
    subscribe(getField(api, "onDidChangeSketchFolders"), changed);
    subscribe(getField(api, "onDidChangeConfig"), changed);
    subscribe(getField(api, "onDidChangeSketch"), (event) => {
      if (getArrayField(event, "changedProperties").includes("compileSummary"))
        this.compiled.fire(parseIdeSketch(getField(event, "object")));
      changed();
    });
    const getPropertyEvent = getField(api, "onDidChange");
    if (typeof getPropertyEvent !== "function") return;
    for (const property of ["fqbn", "boardDetails", "userDirPath", "sketchPath"])
      subscribe(getPropertyEvent.call(api, property), changed);
    // Only a summary that arrives by event is used: the sources may have changed since an older one.
    subscribe(getPropertyEvent.call(api, "compileSummary"), () => this.compiled.fire(parseIdeSketch(api)));
  }
}
