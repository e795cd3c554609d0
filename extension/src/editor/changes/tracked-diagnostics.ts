import * as vscode from "vscode";
import type { Diagnostic } from "../../base/diagnostic";
import { EDITOR_SEVERITIES, replaceDiagnostics } from "../diagnostics";
import { getFileUri, type OpenSketch, toRange } from "../open-sketch";
import type { Services } from "../services";
import type { ChangeKind } from "./fingerprint";
import { SketchTracker } from "./sketch-tracker";

/** A compiler's diagnostic has no `rule`. */
export type TrackedDiagnostic = Pick<Diagnostic, "span" | "severity" | "message"> & { readonly rule?: string };

/** The diagnostics of each sketch's last compile or rehearsal. They are in the Problems view while they are current. */
export class TrackedDiagnostics {
  private readonly collection: vscode.DiagnosticCollection;
  /** Keyed by the path of the sketch's main file. */
  private readonly runs = new Map<string, { tracker: SketchTracker; diagnostics: readonly TrackedDiagnostic[] }>();

  /** A change of a kind in `ignoredChanges` leaves the diagnostics current. */
  constructor(
    private readonly services: Services,
    private readonly source: string,
    private readonly ignoredChanges: readonly ChangeKind[] = [],
  ) {
    this.collection = vscode.languages.createDiagnosticCollection(source);
    services.context.subscriptions.push(this.collection, {
      dispose: () => {
        for (const { tracker } of this.runs.values()) tracker.dispose();
      },
    });
  }

  /** Replaces the diagnostics of `sketch`. */
  set(sketch: OpenSketch, diagnostics: readonly TrackedDiagnostic[]): void {
    const key = sketch.uri.fsPath;
    this.runs.get(key)?.tracker.dispose();
    this.runs.delete(key);
    this.publish();
    if (diagnostics.length === 0) return;
    this.runs.set(key, { diagnostics, tracker: new SketchTracker(this.services, sketch, () => this.publish()) });
  }

  private publish(): void {
    const entries: [vscode.Uri, vscode.Diagnostic][] = [];
    for (const { tracker, diagnostics } of this.runs.values()) {
      if (tracker.changes.some((kind) => !this.ignoredChanges.includes(kind))) continue;
      for (const { span, severity, message, rule } of diagnostics) {
        const diagnostic = new vscode.Diagnostic(toRange(tracker.baseline, span), message, EDITOR_SEVERITIES[severity]);
        entries.push([
          getFileUri(tracker.baseline, span.file),
          Object.assign(diagnostic, { source: this.source, code: rule }),
        ]);
      }
    }
    replaceDiagnostics(this.collection, entries);
  }
}
