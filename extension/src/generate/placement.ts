// Finds where generated code goes in a sketch, and builds the edits.

import type { Include, SketchModel } from "../sketch/model";
import { tokenizeFile } from "../sketch/preprocess/lexer";
import { getSourceFile, type Span, type TextEdit } from "../sketch/source";
import type { Block } from "../sketch/syntax/ast";
import { walkAst } from "../sketch/syntax/walk";
import { indentLines } from "./layout";

/** Where new code goes for a cursor or a selection. */
export interface Placement {
  /** The file-scope offset for definitions. */
  readonly definitionAt: number;
  /** The innermost block that holds the cursor, when that is inside a function. */
  readonly enclosing: Block | undefined;
}

function findLineStart(text: string, offset: number): number {
  return offset === 0 ? 0 : Math.max(text.lastIndexOf("\n", offset - 1), text.lastIndexOf("\r", offset - 1)) + 1;
}

export function findLineEnd(text: string, offset: number): number {
  const length = text.slice(offset).search(/[\r\n]/);
  return length < 0 ? text.length : offset + length;
}

function getLinePrefix(text: string, offset: number): string {
  return text.slice(findLineStart(text, offset), offset);
}

function containsStrictly(span: Span, at: Span): boolean {
  return span.file === at.file && span.start < at.start && at.end < span.end;
}

export function findEnclosingBlock({ program }: SketchModel, at: Span): Block | undefined {
  let innermost: Block | undefined;
  for (const { body } of program.functions.filter(({ body }) => containsStrictly(body.span, at))) {
    walkAst(body, (node) => {
      if (node.kind === "block" && containsStrictly(node.span, at)) innermost = node;
    });
  }
  return innermost;
}

export function getPlacement(model: SketchModel, at: Span): Placement {
  const { text } = getSourceFile(model.sources, at);
  const enclosingFunction = model.functions.find(({ topLevel }) => containsStrictly(topLevel, at));
  const enclosing = findEnclosingBlock(model, at);
  if (enclosingFunction) return { definitionAt: findLeadingCommentStart(model, enclosingFunction.topLevel), enclosing };
  // The code needs the library's types.
  const include = findLibraryInclude(model, at);
  if (at.start < at.end)
    return include && at.start < include.span.end ? getPlacementNear(model, at) : { definitionAt: at.start, enclosing };
  if (include && at.start < include.span.end) return { definitionAt: findLineEnd(text, include.span.start), enclosing };
  const declarations = [
    ...model.functions.map(({ topLevel }) => topLevel),
    ...model.program.globals.map(({ declaration }) => declaration),
  ];
  const end = findFreeLineEnd(text, [...model.comments, ...declarations], at);
  const isBlankLine = text.slice(findLineStart(text, at.start), end).trim() === "";
  return { definitionAt: isBlankLine ? at.start : end, enclosing };
}

function findLibraryInclude({ includes }: SketchModel, { file }: Span): Include | undefined {
  return includes.findLast(({ header, span }) => isLibraryHeader(header) && span.file === file);
}

/** What C++ expects at the start of `at`. A `body` is the one statement of an `if`, an `else` or a loop without braces. */
export function getCodePosition({ sources }: SketchModel, at: Span): "statement" | "body" | "expression" {
  let isDirective = false;
  const previous = tokenizeFile(getSourceFile(sources, at))
    .tokens.filter(({ startsLine, text, end }) => {
      if (startsLine) isDirective = text === "#";
      return !isDirective && end <= at.start;
    })
    .at(-1);
  if (!previous || ["{", "}", ";", ":"].includes(previous.text)) return "statement";
  return [")", "else", "do"].includes(previous.text) ? "body" : "expression";
}

export function isLibraryHeader(header: string): boolean {
  return /mysql/i.test(header);
}

/**
 * The placement for SQL that stays in its string or comment: above the enclosing or next function, below the includes.
 */
export function getPlacementNear(model: SketchModel, at: Span): Placement {
  const { text } = getSourceFile(model.sources, at);
  const offset = Math.max(at.start, findLibraryInclude(model, at)?.span.end ?? 0);
  const starts = model.functions.flatMap(({ topLevel }) =>
    topLevel.file === at.file && topLevel.end > offset ? topLevel.start : [],
  );
  return {
    definitionAt:
      starts.length > 0 ? findLeadingCommentStart(model, { ...at, start: Math.min(...starts) }) : text.length,
    enclosing: undefined,
  };
}

/** The start of the comments directly above a function, which must stay attached to it. */
function findLeadingCommentStart(model: SketchModel, { file, start }: Span): number {
  const { text } = getSourceFile(model.sources, { file, start, end: start });
  const attached = model.comments.findLast((comment) => comment.file === file && comment.end <= start);
  const isAttached =
    attached &&
    /^[ \t]*(\r\n|\r|\n)[ \t]*$/.test(text.slice(attached.end, start)) &&
    getLinePrefix(text, attached.start).trim() === "";
  return isAttached ? findLeadingCommentStart(model, attached) : start;
}

/** Replaces `span` with `code`, with one empty line on either side. */
export function createDefinitionEdit(model: SketchModel, span: Span, code: string): TextEdit {
  const { text } = getSourceFile(model.sources, span);
  const countLineBreaks = (space: string): number => space.match(/\r\n|\r|\n/g)?.length ?? 0;
  const [before, after] = [text.slice(0, span.start), text.slice(span.end)];
  const padLineBreaks = (requiredCount: number, space: string): string =>
    "\n".repeat(Math.max(requiredCount - countLineBreaks(space), 0));
  const lead = before.trim() === "" ? "" : padLineBreaks(2, before.slice(before.trimEnd().length));
  const trail = padLineBreaks(after.trim() === "" ? 1 : 2, after.slice(0, after.length - after.trimStart().length));
  return { span, text: lead + code + trail };
}

/**
 * Replaces a selection or fills a blank line with `lines`. On any other line, inserts them after the current statement.
 */
export function createStatementEdit(model: SketchModel, at: Span, block: Block, lines: readonly string[]): TextEdit {
  const { text } = getSourceFile(model.sources, at);
  const start = findLineStart(text, at.start);
  const ownIndent = /^[ \t]*/.exec(text.slice(start, findLineEnd(text, start)))?.[0] ?? "";
  const isSelection = at.start < at.end;
  const statements = isSelection && getCodePosition(model, at) === "body" ? ["{", ...indentLines(lines), "}"] : lines;
  const joinStatements = (indent: string): string => indentLines(statements, indent).join("\n");
  const createEdit = (from: number, to: number, code: string): TextEdit => ({
    span: { ...at, start: from, end: to },
    text: code,
  });
  const end = isSelection
    ? findLineEnd(text, at.end)
    : findFreeLineEnd(text, [...block.statements.map(({ span }) => span), ...model.comments], at);
  if ((text.slice(start, at.start) + text.slice(at.end, end)).trim() === "")
    return createEdit(start, end, joinStatements(ownIndent || "  "));
  if (isSelection) return createEdit(at.start, at.end, joinStatements(ownIndent).trimStart());
  const closingBrace = block.span.end - 1;
  if (end > closingBrace && text.charAt(closingBrace) === "}") {
    const isAlone = text.slice(start, closingBrace).trim() === "";
    const code = `${joinStatements(`${ownIndent}  `)}\n`;
    return isAlone ? createEdit(start, start, code) : createEdit(closingBrace, closingBrace, `\n${code}${ownIndent}`);
  }
  return createEdit(end, end, `\n${joinStatements(start <= block.span.start ? `${ownIndent}  ` : ownIndent)}`);
}

/** The first line end from `at` on that is outside all `spans`. */
function findFreeLineEnd(text: string, spans: readonly Span[], at: Span): number {
  const end = findLineEnd(text, at.end);
  const containing = spans.find((span) => containsStrictly(span, { ...at, start: end, end }));
  return containing ? findFreeLineEnd(text, spans, containing) : end;
}
