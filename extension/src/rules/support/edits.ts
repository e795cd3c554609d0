// Builds the text edits of fixes, and reads the source around them.

import type { Fix } from "../../base/diagnostic";
import type { SketchModel } from "../../sketch/model";
import { getSourceFile, getSpanText, getStartPosition, type Span, type TextEdit } from "../../sketch/source";
import type { Call, Expression, Statement, StringLiteral, Variable } from "../../sketch/syntax/ast";
import { type AstNode, getCalleeName } from "../../sketch/syntax/walk";

export const INSTALL_CONNECTOR: Fix = {
  title: "Install the bundled connector",
  edits: [],
  safe: false,
  action: "install-connector",
};

/** Returns undefined if any of `edits` is undefined. */
export function createFix(
  title: string,
  safe: boolean,
  ...edits: (TextEdit | readonly TextEdit[] | undefined)[]
): Fix | undefined {
  return edits.every((edit) => edit !== undefined) ? { title, safe, edits: edits.flat() } : undefined;
}

export function replaceSpan(span: Span, text: string): TextEdit {
  return { span: { file: span.file, start: span.start, end: span.end }, text };
}

export function insertAt({ file }: Span, offset: number, text: string): TextEdit {
  return { span: { file, start: offset, end: offset }, text };
}

export function getSourceText({ sources }: SketchModel, { span }: { readonly span: Span }): string {
  return getSpanText(sources, span);
}

/** Returns the source of `expression`, in parentheses if a `.` or a cast would otherwise bind to part of it. */
export function formatOperand(model: SketchModel, expression: Expression): string {
  const text = getSourceText(model, expression);
  return ["name", "member", "index", "call", "number"].includes(expression.kind) ? text : `(${text})`;
}

export function formatLineReference({ sources }: SketchModel, span: Span, from: Span = span): string {
  return `line ${getStartPosition(sources, span).line}${span.file === from.file ? "" : ` of ${span.file}`}`;
}

function getIndent({ sources }: SketchModel, span: Span): string {
  const { column } = getStartPosition(sources, span);
  return /^[ \t]*/.exec(getSourceFile(sources, span).text.slice(span.start - column + 1, span.start))?.[0] ?? "";
}

/** Returns undefined for a call inside a macro, whose name is not at that span. */
export function renameCall(model: SketchModel, call: Call, name: string): TextEdit | undefined {
  const span = call.callee.kind === "member" ? call.callee.nameSpan : call.callee.span;
  return getSourceText(model, { span }) === getCalleeName(call) ? replaceSpan(span, name) : undefined;
}

/** Returns undefined if the declaration has several variables, or does not spell the type as `from`. */
export function changeVariableType(
  model: SketchModel,
  variable: Variable,
  from: string,
  to: string,
): TextEdit | undefined {
  const { declaration, span } = variable;
  const offset = getSourceText(model, { span: { ...declaration, end: span.start } }).search(
    new RegExp(`(?<=^(\\s*(static|volatile|const|constexpr)\\s)*\\s*)${from}\\s+$`),
  );
  if (!variable.isSoleDeclarator || variable.storage === "parameter" || offset < 0) return undefined;
  const start = declaration.start + offset;
  return replaceSpan({ ...span, start, end: start + from.length }, to);
}

/** Returns the receiver with its operator, such as `cursor->` or `cursor.`. */
export function formatReceiver(model: SketchModel, { callee }: Call): string {
  return callee.kind === "member" ? getSourceText(model, callee.object) + (callee.arrow ? "->" : ".") : "";
}

/** Finds the statement around `node` as written: a `for` is one statement, although the AST splits it. */
export function findSourceStatement(model: SketchModel, node: AstNode): Statement | undefined {
  let statement = model.index.findEnclosingStatement(node);
  for (
    let parent = statement && model.index.getParent(statement);
    parent?.kind === "block" && !/^(\{|case\b|default\b)/.test(getSourceText(model, parent));
    parent = model.index.getParent(parent)
  ) {
    statement = parent;
  }
  return statement && /[;}]$/.test(getSourceText(model, statement)) ? statement : undefined;
}

/**
 * Returns the statements of the enclosing block, or only `statement` if it is the braceless body of an `if` or loop.
 */
export function getSiblings({ index }: SketchModel, statement: Statement): readonly Statement[] {
  const parent = index.getParent(statement);
  return parent?.kind === "block" ? parent.statements : [statement];
}

/** Adds lines before and after `statement`, with braces if it is the braceless body of an `if` or loop. */
export function addLines(
  model: SketchModel,
  statement: Statement | undefined,
  before: readonly string[],
  after: readonly string[] = [],
): TextEdit[] | undefined {
  if (!statement) return undefined;
  const { span } = statement;
  const isBare = model.index.getParent(statement)?.kind !== "block";
  const gap = isBare ? " " : `\n${getIndent(model, span)}`;
  const [open, close] = isBare ? ["{ ", " }"] : ["", ""];
  const comment = isBare
    ? ""
    : (/^[ \t]*\/\/[^\r\n]*/.exec(getSourceFile(model.sources, span).text.slice(span.end, span.end + 400))?.[0] ?? "");
  const edits = [
    insertAt(span, span.start, open + before.map((line) => line + gap).join("")),
    insertAt(span, span.end + comment.length, after.map((line) => gap + line).join("") + close),
  ];
  return edits.filter(({ text }) => text);
}

/** Wraps the statements from `first` to `last` in `if (condition)`. */
export function wrapInCondition(model: SketchModel, condition: string, first: Statement, last = first): TextEdit[] {
  const indent = getIndent(model, first.span);
  const span = { ...first.span, end: last.span.end };
  const body = getSourceText(model, { span }).replace(/(\r\n|\r|\n)/g, "\n  ");
  const guarded = `if (${condition}) {\n${indent}  ${body}\n${indent}}`;
  // Without braces, the new `if` would capture the `else` of the enclosing one.
  return [replaceSpan(span, model.index.getParent(first)?.kind === "if" ? `{ ${guarded} }` : guarded)];
}

/** Removes `statement`, and its line if nothing else is on it. */
export function removeStatement(model: SketchModel, statement: Statement): TextEdit {
  const { span } = statement;
  if (model.index.getParent(statement)?.kind !== "block") return replaceSpan(span, "{}");
  const { text } = getSourceFile(model.sources, span);
  const lead = /(\r\n|\r|\n)[ \t]*$/.exec(text.slice(Math.max(span.start - 200, 0), span.start))?.[0];
  const isAlone = lead !== undefined && /^[ \t]*[\r\n]/.test(text.slice(span.end, span.end + 200));
  return replaceSpan(isAlone ? { ...span, start: span.start - lead.length } : span, "");
}

/**
 * Returns the span of `expected`, which starts at `offset` in the literal's value. Undefined if escapes or macros hide
 * it.
 */
export function locateInLiteral(
  model: SketchModel,
  literal: StringLiteral,
  offset: number,
  expected: string,
): Span | undefined {
  const written = getSourceText(model, { span: literal.spelled });
  const findOffsets = (text: string): number[] =>
    [...text.split("").entries()].filter(([, character]) => character === expected[0]).map(([itemIndex]) => itemIndex);
  const [inValue, inSource] = [findOffsets(literal.value), findOffsets(written)];
  const start = inValue.length === inSource.length ? inSource[inValue.indexOf(offset)] : undefined;
  if (start === undefined || !written.startsWith(expected, start)) return undefined;
  return {
    file: literal.spelled.file,
    start: literal.spelled.start + start,
    end: literal.spelled.start + start + expected.length,
  };
}

/** Returns a name that is neither in the sketch nor in `usedNames`, and adds it to `usedNames`. */
export function createUniqueName(
  { identifiers }: SketchModel,
  baseName: string,
  usedNames: Set<string> = new Set(),
): string {
  let name = baseName;
  for (let suffix = 2; identifiers.has(name) || usedNames.has(name); suffix++) name = `${baseName}${suffix}`;
  usedNames.add(name);
  return name;
}

/** Whether `expression` can be evaluated twice without side effects. */
export function isPure(expression: Expression): boolean {
  return (
    expression.kind === "name" ||
    expression.kind === "number" ||
    (expression.kind === "member" && isPure(expression.object)) ||
    (expression.kind === "index" && isPure(expression.object) && isPure(expression.index))
  );
}
