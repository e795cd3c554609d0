// Lists the fixes that free SRAM.

import type { Diagnostic, Fix } from "../../base/diagnostic";
import type { Budget } from "../../memory/budget";
import type { BufferWrite } from "../../sketch/flow/facts";
import type { SketchModel } from "../../sketch/model";
import type { Span } from "../../sketch/source";
import { getPlaceholders } from "../../sketch/string-template";
import type { Name, StringLiteral, Variable } from "../../sketch/syntax/ast";
import { getCalleeName, getReceiverName } from "../../sketch/syntax/walk";
import { getSourceText, replaceSpan } from "./edits";
import { moveLiteralToFlash } from "./flash-access";

export interface Saving {
  readonly bytes: number;
  readonly span: Span;
  readonly fix: Fix;
}

/** A smaller saving does not justify changing a working buffer. */
const MIN_BUFFER_SAVING_BYTES = 16;

/** Lists the fixes that free SRAM, largest first: those in `diagnostics`, and those that belong to no rule. */
export function listSavings(model: SketchModel, budget: Budget, diagnostics: readonly Diagnostic[]): Saving[] {
  const offered = diagnostics
    .filter(({ rule }) => rule !== "low-memory")
    .flatMap(({ span, fixes }) => fixes.map((fix) => ({ bytes: fix.savesBytes ?? 0, span, fix })));
  return [...offered, ...findFlashSavings(model, budget), ...findBufferSavings(model, budget)]
    .filter(({ bytes }) => bytes > 0)
    .sort((a, b) => b.bytes - a.bytes);
}

function createSaving(shortTitle: string, bytes: number, span: Span, fix: Pick<Fix, "edits" | "safe">): Saving {
  return { bytes, span, fix: { ...fix, title: `${shortTitle} (saves ${bytes} bytes)`, shortTitle, savesBytes: bytes } };
}

/** A text leaves SRAM only if every use of it moves. */
function findFlashSavings(model: SketchModel, { texts }: Budget): Saving[] {
  const isPrinted = (literal: StringLiteral): boolean => {
    const call = model.index.getParent(literal);
    const isOwnText = /^"[\s\S]*"$/.test(getSourceText(model, literal));
    return (
      call?.kind === "call" &&
      /^print(ln)?$/.test(getCalleeName(call)) &&
      /^Serial/.test(getReceiverName(call)) &&
      isOwnText
    );
  };
  const moves = texts.flatMap(({ literals, bytes, sharedBytes }) => {
    const edits = literals.map((literal) => (isPrinted(literal) ? moveLiteralToFlash(model, literal) : undefined));
    return edits.every((each) => each !== undefined)
      ? [{ span: literals[0].span, edits: edits.flat(), bytes: bytes - sharedBytes }]
      : [];
  });
  const [widest] = moves.toSorted((a, b) => b.bytes - a.bytes);
  if (!widest) return [];
  const bytes = moves.reduce((sum, move) => sum + move.bytes, 0);
  const what = moves.length === 1 ? "a printed message" : `${moves.length} printed messages`;
  const edits = moves.flatMap(({ edits }) => edits);
  return [createSaving(`Wrap ${what} in F()`, bytes, widest.span, { edits, safe: true })];
}

function findBufferSavings(model: SketchModel, { items }: Budget): Saving[] {
  const counted = new Set(items.map(({ span }) => span));
  const writesByBuffer = new Map<Variable, BufferWrite[]>();
  for (const write of model.facts.writes.values()) {
    const { variable, parent } = write.buffer.origin;
    if (variable && !parent && counted.has(variable.span) && !writesByBuffer.get(variable)?.push(write))
      writesByBuffer.set(variable, [write]);
  }
  return [...writesByBuffer].flatMap(([variable, writes]) => {
    const { type, name, span, initializer } = variable;
    const length = type.kind === "array" ? type.length : undefined;
    if (length?.kind !== "number" || initializer || !/^\d+$/.test(getSourceText(model, length))) return [];
    if (!writes.every(hasKnownLength) || !model.index.getUses(variable).every((use) => isCovered(model, use, writes)))
      return [];
    const needed = Math.max(...writes.map(({ maxBytes: most }) => most)) + 1;
    const bytes = length.value - needed;
    const edits = [replaceSpan(length.span, String(needed))];
    return bytes >= MIN_BUFFER_SAVING_BYTES
      ? [createSaving(`Shrink ${name} to ${needed} bytes`, bytes, span, { edits, safe: false })]
      : [];
  });
}

/** A size argument that is a numeric literal would have to change with the buffer. */
function hasKnownLength({ call, limit, widest }: BufferWrite): boolean {
  const followsBuffer = limit === undefined || call.args.some(({ kind }) => kind === "sizeof");
  return followsBuffer && getPlaceholders(widest).every(({ assumption }) => !assumption);
}

/** Whether `use` is one of `writes`, or only reads the buffer. */
function isCovered({ index }: SketchModel, use: Name, writes: readonly BufferWrite[]): boolean {
  const parent = index.getParent(use);
  if (parent?.kind !== "call") return parent?.kind === "sizeof";
  return (
    writes.some(({ call }) => call === parent) ||
    /^(execute|cmd_query|query|print|println|strlen)$/.test(getCalleeName(parent))
  );
}
