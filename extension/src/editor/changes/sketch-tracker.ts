import * as vscode from "vscode";
import type { SketchLine } from "../../simulator/diagnostics/source-locator";
import { getSourceFile } from "../../sketch/source";
import type { OpenSketch, SketchSnapshot } from "../open-sketch";
import type { Services } from "../services";
import {
  type ChangeKind,
  computeFingerprint,
  type DiskState,
  type Fingerprint,
  listChanges,
  readDiskState,
} from "./fingerprint";
import { mapLine } from "./map-location";

/** Compares a sketch with the `baseline` that a result was computed from. No file of the sketch needs to be open. */
export class SketchTracker implements vscode.Disposable {
  /** The sketch at the last refresh. */
  current: SketchSnapshot;
  /** How `current` differs from `baseline`. Undoing an edit empties it again. */
  changes: readonly ChangeKind[] = [];
  private readonly subscriptions: vscode.Disposable[] = [];
  private reference: { readonly fingerprint: Fingerprint; disk: DiskState } | undefined;
  private pendingRefresh: Promise<void> = Promise.resolve();
  private isDisposed = false;

  /** `onRefresh` is called after each comparison, starting with one that the constructor schedules. */
  constructor(
    private readonly services: Services,
    readonly baseline: OpenSketch,
    private readonly onRefresh: () => void,
  ) {
    this.current = baseline;
    this.subscriptions.push(services.onSettled(() => this.refresh()));
    void this.refresh();
  }

  /** Resolves when `current` and `changes` are up to date. */
  refresh(): Promise<void> {
    this.pendingRefresh = this.pendingRefresh.then(async () => {
      // A sketch that cannot be read has been deleted, renamed or broken.
      this.changes = await this.compare().catch((): ChangeKind[] => ["sketch"]);
      if (!this.isDisposed) this.onRefresh();
    });
    return this.pendingRefresh;
  }

  /** Returns `item` with its line in `baseline` replaced by the corresponding line in `current`. */
  relocate<Item extends { readonly location?: SketchLine }>(item: Item): Item {
    if (!item.location) return item;
    const { file, line } = item.location;
    const getText = ({ input }: SketchSnapshot): string =>
      getSourceFile(input.sources, { file, start: 0, end: 0 }).text;
    const currentText = getText(this.current);
    const location = currentText ? { file, line: mapLine(getText(this.baseline), currentText, line) } : undefined;
    return { ...item, location };
  }

  dispose(): void {
    this.isDisposed = true;
    for (const subscription of this.subscriptions.splice(0)) subscription.dispose();
  }

  private async compare(): Promise<ChangeKind[]> {
    const { baseline } = this;
    const headers = baseline.analysis.model.includes.map(({ header }) => header);
    if (!this.reference) {
      const disk = await readDiskState(baseline.project, headers);
      this.reference = { disk, fingerprint: computeFingerprint(baseline, disk) };
      this.watchDirectories(disk.directories);
    }
    const snapshot = await this.services.sketches.readSnapshot(baseline.uri);
    // Typing keeps the `project` object, and every file system event replaces it.
    if (snapshot.project !== this.current.project) this.reference.disk = await readDiskState(snapshot.project, headers);
    this.current = snapshot;
    return listChanges(this.reference.fingerprint, computeFingerprint(snapshot, this.reference.disk));
  }

  /** The workspace's watcher sees neither the sketchbook nor a sketch outside the open folders. */
  private watchDirectories(directories: readonly string[]): void {
    if (this.isDisposed) return;
    const reload = (): void => this.services.sketches.reload();
    for (const directory of directories) {
      const pattern = new vscode.RelativePattern(vscode.Uri.file(directory), "*");
      const watcher = vscode.workspace.createFileSystemWatcher(pattern);
      this.subscriptions.push(
        watcher,
        watcher.onDidCreate(reload),
        watcher.onDidChange(reload),
        watcher.onDidDelete(reload),
      );
    }
  }
}
