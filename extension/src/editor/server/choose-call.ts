// Selects the connect or query call that a command applies to.

import * as vscode from "vscode";
import { InputError } from "../../base/input-error";
import { getLoginKey } from "../../server/target";
import type { ConnectCall, Query } from "../../sketch/model";
import { getSecrets } from "../../sketch/secrets";
import { getSpanText, getStartPosition, type Span, toSpanKey } from "../../sketch/source";
import { renderText } from "../../sketch/string-template";
import { maskSql } from "../../sql/mask";
import { getSketchFileName, type OpenSketch, toRange } from "../open-sketch";

/** Returns a location such as `main.ino:12`. */
export function formatSpanLocation(sketch: OpenSketch, span: Span): string {
  return `${span.file}:${getStartPosition(sketch.input.sources, span).line}`;
}

/**
 * Returns the call at `lensSpan`, else the one under the cursor, else the first if all use one login, else the user's
 * pick.
 */
export async function chooseConnectCall(
  sketch: OpenSketch,
  lensSpan: Span | undefined,
): Promise<ConnectCall | undefined> {
  const { connects } = sketch.analysis.model;
  const [selected] = findSelectedCalls(sketch, connects, lensSpan);
  if (selected || new Set(connects.map(getLoginKey)).size < 2) return selected ?? connects[0];
  return pickCall(sketch, connects, "Which connection?", ({ host, receiver }) => (host.known ? host.value : receiver));
}

export async function chooseQueries(
  sketch: OpenSketch,
  selection: Span | "all" | undefined,
): Promise<readonly Query[]> {
  const { queries } = sketch.analysis.model;
  if (queries.length === 0) throw new InputError("This sketch sends no query that could be tested.");
  if (selection === "all" || queries.length === 1) return queries;
  const selected = findSelectedCalls(sketch, queries, selection);
  if (selected.length > 0) return selected;
  return [
    await pickCall(sketch, queries, "Which query?", ({ variants }) =>
      maskSql(renderText(variants[0] ?? []), getSecrets(sketch.analysis)),
    ),
  ];
}

/** Finds `call` in a later version of the sketch: by its index, or by its text if calls were added or removed. */
export function findMatchingCall<T extends { span: Span }>(
  oldSketch: OpenSketch,
  newSketch: OpenSketch,
  getCalls: (sketch: OpenSketch) => readonly T[],
  call: T,
): T | undefined {
  const [oldCalls, newCalls] = [getCalls(oldSketch), getCalls(newSketch)];
  if (oldCalls.length === newCalls.length) return newCalls[oldCalls.indexOf(call)];
  const matches = newCalls.filter(
    ({ span }) => getSpanText(newSketch.input.sources, span) === getSpanText(oldSketch.input.sources, call.span),
  );
  return matches.length === 1 ? matches[0] : undefined;
}

function findSelectedCalls<T extends { span: Span }>(
  sketch: OpenSketch,
  calls: readonly T[],
  lensSpan: Span | undefined,
): T[] {
  if (lensSpan) return calls.filter(({ span }) => toSpanKey(span) === toSpanKey(lensSpan));
  const editor = vscode.window.activeTextEditor;
  if (!editor) return [];
  const { line } = editor.selection.active;
  return calls.filter(({ span }) => {
    const { start, end } = toRange(sketch, span);
    return span.file === getSketchFileName(sketch, editor.document.uri) && start.line <= line && line <= end.line;
  });
}

async function pickCall<T extends { span: Span }>(
  sketch: OpenSketch,
  calls: readonly T[],
  title: string,
  getLabel: (call: T) => string,
): Promise<T> {
  const items = calls.map((call) => ({
    label: getLabel(call),
    description: formatSpanLocation(sketch, call.span),
    call,
  }));
  const picked = await vscode.window.showQuickPick(items, { title, matchOnDescription: true });
  if (!picked) throw new vscode.CancellationError();
  return picked.call;
}
