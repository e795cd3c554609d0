// Finds, in the sketch model, the complete text that a selected string is part of.

import { Cell } from "../sketch/flow/cell";
import type { Query, SketchModel } from "../sketch/model";
import { tokenizeFile } from "../sketch/preprocess/lexer";
import { containsSpan, getSourceFile, getSpanText, type SourceFile, type Span } from "../sketch/source";
import { getMinBytes, type StringTemplate } from "../sketch/string-template";
import type { Call, Expression, StringLiteral } from "../sketch/syntax/ast";
import { readString } from "../sketch/syntax/literals";
import { getCalleeName } from "../sketch/syntax/walk";
import type { GenerationError } from "./plan";

/** The model ignores or approximates what these methods of `String` do. */
const UNMODELED_METHODS = /^(remove|pop_back|toUpperCase|toLowerCase)$/;
/** Functions that only read their text arguments, or whose writes the model follows. */
const MODELED_FUNCTIONS =
  /^(print(ln|f)?|write|String|concat|append|toCharArray|memset|memcpy|sn?printf|str(len|[nl]?(cpy|cat|cmp))|FPSTR)(_P)?$/;

export const OWN_SQL_SUGGESTION = 'Run Insert Query Code, choose "My own SQL", and type it with ? for each value.';

export function overlaps(first: Span, second: Span): boolean {
  return first.file === second.file && first.start < second.end && second.start < first.end;
}

/** A literal of a macro is selected at the macro's definition and at its use. */
export function findSelectedLiterals({ index }: SketchModel, selection: Span): StringLiteral[] {
  return index.strings.filter(({ span, pieces }) => [span, ...pieces].some((each) => overlaps(each, selection)));
}

/** Each variant that the sketch sends and that has one of `literals`. Undefined when there is none. */
export function findSentTexts(
  model: SketchModel,
  selection: Span,
  literals: readonly StringLiteral[],
): StringTemplate[] | GenerationError | undefined {
  const isSelected = (query: Query, text: StringTemplate): boolean =>
    literals.length > 0 ? hasAnyLiteral(text, literals) : text.length > 0 && containsSpan(selection, query.span);
  const sent = model.queries.flatMap((query) =>
    query.send.variants.filter((text) => isSelected(query, text)).map((text) => ({ query, text })),
  );
  if (sent.length === 0) return undefined;
  const reason = sent.map(({ query, text }) => query.uncertainty ?? explainUnknownText(model, text)).find(Boolean);
  return reason ? createUnknownTextError(reason) : sent.map(({ text }) => text);
}

/** The text of the one selected literal, if the sketch joins it to no other text: it is unused, or only printed. */
export function findUnusedLiteral(
  { index, sources }: SketchModel,
  selection: Span,
  literals: readonly StringLiteral[],
): string | undefined {
  const [literal, second] = literals;
  if (!literal) return readUnusedMacro(getSourceFile(sources, selection), selection);
  const isUnused = (expression: Expression): boolean => {
    const variable = index.findInitializedVariable(expression);
    if (variable) return index.getUses(variable).every(isUnused);
    const parent = index.getParent(expression);
    if (parent?.kind !== "call") return parent?.kind === "expression";
    return /^(F|PSTR)$/.test(getCalleeName(parent)) ? isUnused(parent) : /^print(ln)?$/.test(getCalleeName(parent));
  };
  return !second && isUnused(literal) ? literal.value : undefined;
}

/** The syntax tree has no node for `#define NAME "text"` unless NAME is used. */
function readUnusedMacro(file: SourceFile, selection: Span): string | undefined {
  const { tokens } = tokenizeFile(file);
  const selected = tokens.findIndex((token) => token.kind === "string" && overlaps(token, selection));
  const start = tokens.findLastIndex(({ startsLine }, index) => startsLine && index <= selected);
  const end = tokens.findIndex(({ startsLine }, index) => startsLine && index > selected);
  const [hash, directive, name, ...body] = tokens.slice(start, end < 0 ? undefined : end);
  const isTextMacro = hash?.text === "#" && directive?.text === "define" && body.every(({ kind }) => kind === "string");
  const isUsed = tokens.some((token) => token !== name && token.text === name?.text);
  return isTextMacro && !isUsed ? body.map(({ text }) => readString(text)).join("") : undefined;
}

/** For a statement that no call sends: the longest text that the sketch builds with all of `literals`, in one block. */
export function findUnsentText(
  model: SketchModel,
  literals: readonly StringLiteral[],
): StringTemplate[] | GenerationError {
  const { index, queries } = model;
  const built = listBuiltTexts(model).filter(({ text }) => hasAnyLiteral(text, literals));
  const [longest] = built.toSorted((a, b) => b.text.length - a.text.length);
  if (built.some(({ cell }) => cell && queries.some(({ send }) => send.sources.has(cell))))
    return createUnknownTextError("the sketch changes or replaces this text before it sends it");
  const used = getLiterals(longest?.text ?? []);
  const blocks = used
    .map((literal) => index.findEnclosingStatement(literal))
    .map((each) => each && index.getParent(each));
  const isComplete =
    longest &&
    literals.every((literal) => used.includes(literal)) &&
    new Set(blocks.filter((block) => block !== undefined)).size <= 1;
  if (!isComplete) return createUnknownTextError("the sketch does not send this text on this board");
  const reason = explainUnknownText(model, longest.text);
  return reason ? createUnknownTextError(reason) : [longest.text];
}

/** The texts of String variables and char arrays, and of expressions whose result is printed or discarded. */
function listBuiltTexts({ facts, index }: SketchModel): { readonly text: StringTemplate; readonly cell?: Cell }[] {
  const strings = [...facts.strings].flatMap(([holder, text]) => {
    if (holder instanceof Cell) return { text, cell: holder };
    const parent = index.getParent(holder);
    const isFinal =
      parent?.kind === "call" ? /^print(ln)?$/.test(getCalleeName(parent)) : parent?.kind === "expression";
    return isFinal ? { text } : [];
  });
  return [...strings, ...[...facts.writes.values()].map(({ widest, buffer }) => ({ text: widest, cell: buffer }))];
}

/** Why the board's text may differ from `text`, as a clause. */
function explainUnknownText(model: SketchModel, text: StringTemplate): string | undefined {
  const { sources } = model;
  if (text.some((part) => part.kind === "placeholder" && part.trace?.repeats)) return "a loop builds it";
  const cut = text.find(({ cut }) => cut && getMinBytes(text.slice(0, cut.parts)) > cut.bytes)?.cut;
  if (cut) return `${cut.buffer} truncates it to ${cut.bytes} bytes`;
  const literals = getLiterals(text);
  const countMarks = (string: string): number => string.split("?").length;
  // The model has a ? for each escaped byte that is not UTF-8.
  const hasInvalidByte = ({ value, pieces }: StringLiteral): boolean =>
    countMarks(value) > countMarks(pieces.map((piece) => getSpanText(sources, piece)).join(""));
  if (literals.some(hasInvalidByte)) return "it has an escaped byte that is not UTF-8";
  const edit = findUnmodeledEdit(model, literals);
  return edit && `${getCalleeName(edit)}() may change it`;
}

/** A call that receives a variable containing one of `literals`, and whose effect on it is not modeled. */
function findUnmodeledEdit(model: SketchModel, literals: readonly StringLiteral[]): Call | undefined {
  const { index, facts } = model;
  const holders = [
    ...listBuiltTexts(model).map(({ text, cell }) => hasAnyLiteral(text, literals) && cell?.origin.variable),
    ...literals.map((literal) => index.findInitializedVariable(literal)),
  ];
  const uses = holders.flatMap((holder) => (holder && !holder.isConst ? index.getUses(holder) : []));
  return uses.flatMap((use) => {
    const parent = index.getParent(use);
    const isIndirect = parent?.kind === "member" || (parent?.kind === "unary" && parent.operator === "&");
    const call = isIndirect ? index.getParent(parent) : parent;
    if (call?.kind !== "call" || facts.callees.has(call) || facts.sendingCalls.has(call)) return [];
    const name = getCalleeName(call);
    return (call.callee === parent ? UNMODELED_METHODS.test(name) : !MODELED_FUNCTIONS.test(name)) ? call : [];
  })[0];
}

export function createUnknownTextError(reason: string): GenerationError {
  return { problem: `The complete statement is not known, because ${reason}. ${OWN_SQL_SUGGESTION}` };
}

function getLiterals(text: StringTemplate): StringLiteral[] {
  return text.flatMap((part) => (part.kind === "literal" && part.trace ? part.trace.literal : []));
}

function hasAnyLiteral(text: StringTemplate, literals: readonly StringLiteral[]): boolean {
  return getLiterals(text).some((literal) => literals.includes(literal));
}
