// The commands that move one query or all queries to PROGMEM.

import * as vscode from "vscode";
import type { Analysis } from "../../analysis/analysis";
import type { Fix } from "../../base/diagnostic";
import { loadAnalyzer } from "../../project/analyzer";
import { applySourceEdits, diffSources } from "../../project/edits";
import { fixSources } from "../../project/fix-sources";
import { createSavingMeter } from "../../project/measure-saving";
import { getSpanText, type Span, type TextEdit } from "../../sketch/source";
import { applyEdits, isTouching, type OpenSketch, toSpan } from "../open-sketch";
import type { Services } from "../services";
import { pickChoiceIfSeveral, showResultMessage } from "./prompts";

const RULE = "query-in-ram";

/** Returns an analyzer that reports only `query-in-ram`, even if the user has disabled that rule. */
async function loadQueryInRamAnalyzer(): Promise<(input: OpenSketch["input"]) => Analysis> {
  const analyze = await loadAnalyzer();
  return (input) => {
    const analysis = analyze({ ...input, severities: { ...input.severities, [RULE]: "info" } });
    return { ...analysis, diagnostics: analysis.diagnostics.filter(({ rule }) => rule === RULE) };
  };
}

/** Finds the fix that moves the string at `selection`, or the string that the code there uses. */
export function findProgmemFix({ diagnostics }: Analysis, selection: Span): Fix | undefined {
  return diagnostics
    .filter(({ rule }) => rule === RULE)
    .flatMap(({ span, fixes }) =>
      fixes.filter(
        ({ edits }) => isTouching(span, selection) || edits.some((edit) => isTouching(edit.span, selection)),
      ),
    )
    .find(({ edits }) => edits.length > 0);
}

export async function applyProgmemFix(sketch: OpenSketch, fix: Fix): Promise<void> {
  const savedBytes = (await createEditMeter(sketch))(fix.edits);
  await applyEdits(sketch, fix.edits);
  showResultMessage(`Moved the query to PROGMEM, which ${describeSaving(savedBytes)}.`);
}

/** Returns a function that computes the bytes of SRAM that edits of the sketch save. */
async function createEditMeter({ input }: OpenSketch): Promise<(edits: readonly TextEdit[]) => number> {
  const measureSaving = createSavingMeter(await loadAnalyzer(), input);
  return (edits) => measureSaving({ sources: applySourceEdits(input.sources, edits) });
}

function describeSaving(bytes: number): string {
  return bytes > 0
    ? `saves ${bytes} bytes of SRAM`
    : bytes < 0
      ? `takes ${-bytes} more bytes of SRAM`
      : "saves no SRAM";
}

export async function moveOneToProgmem({ sketches }: Services): Promise<void> {
  const sketch = await sketches.require();
  const analysis = (await loadQueryInRamAnalyzer())(sketch.input);
  const editor = vscode.window.activeTextEditor;
  const atCursor = editor && findProgmemFix(analysis, toSpan(sketch, editor.document, editor.selection));
  if (atCursor) return applyProgmemFix(sketch, atCursor);
  const measureEdits = await createEditMeter(sketch);
  const choices = analysis.diagnostics.flatMap(({ span, fixes }) =>
    fixes
      .filter(({ edits }) => edits.length > 0)
      .map((value) => ({
        label: getSpanText(sketch.input.sources, span).replace(/\s+/g, " "),
        description: describeSaving(measureEdits(value.edits)),
        value,
      })),
  );
  if (choices.length === 0) return showResultMessage(explainNoMovableQuery(analysis));
  await applyProgmemFix(sketch, await pickChoiceIfSeveral("Move Query to PROGMEM", "Which query?", choices));
}

export async function moveAllToProgmem({ sketches }: Services, uri: unknown): Promise<void> {
  const sketch = await sketches.require(uri);
  const { analysis, applied } = fixSources(await loadQueryInRamAnalyzer(), sketch.input);
  if (applied.length === 0) return showResultMessage(explainNoMovableQuery(analysis));
  const edits = diffSources(sketch.input.sources, analysis.model.sources);
  const savedBytes = (await createEditMeter(sketch))(edits);
  await applyEdits(sketch, edits);
  const notes =
    analysis.diagnostics.length > 0
      ? [`${formatQueryCount(analysis.diagnostics.length)} could not be moved safely.`]
      : [];
  showResultMessage(
    `Moved ${formatQueryCount(applied.length)} to PROGMEM, which ${describeSaving(savedBytes)}.`,
    notes,
  );
}

function formatQueryCount(count: number): string {
  return count === 1 ? "1 query" : `${count} queries`;
}

function explainNoMovableQuery({ model, diagnostics }: Analysis): string {
  if (!model.board.literalsInRam)
    return `The ${model.board.name} keeps its strings in flash anyway, so PROGMEM saves nothing.`;
  return diagnostics.length > 0
    ? "No query can be moved safely: the code that uses them needs their text in SRAM."
    : "No query in this sketch has text in SRAM that PROGMEM could hold.";
}
