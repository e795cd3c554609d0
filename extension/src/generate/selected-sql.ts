import type { SketchModel } from "../sketch/model";
import { tokenizeFile } from "../sketch/preprocess/lexer";
import { getSourceFile, getSpanText, type SketchSources, type Span, type TextEdit } from "../sketch/source";
import { parseStatements } from "../sql/statement";
import type { GenerationError } from "./plan";
import { findSelectedLiterals, findSentTexts, findUnsentText, findUnusedLiteral, overlaps } from "./selected-text";
import type { SourceValue } from "./source-values";
import { buildSqlTemplate } from "./sql-template";
import { replaceSpecifiers } from "./unused-format";

export interface SelectedSql {
  readonly sql: string;
  /** `bare` SQL is outside any string or comment, so generated code can replace it. */
  readonly origin: "bare" | "string" | "comment";
  /** For a statement that the sketch builds: one entry for each `?` of `sql`. */
  readonly values?: readonly (SourceValue | undefined)[];
}

/** The SQL for a selection in a sketch. Selecting any part of a string selects the whole statement. */
export function extractSelectedSql(model: SketchModel, selection: Span): SelectedSql | GenerationError {
  const at = trimSpan(model.sources, selection);
  const selected = getSpanText(model.sources, at);
  const { tokens, comments } = tokenizeFile(getSourceFile(model.sources, at));
  const selectedTokens = tokens.filter((token) => overlaps(token, at));
  const comment = comments.find((each) => overlaps(each, at));
  if (comment && selectedTokens.length === 0) {
    const marks = getSpanText(model.sources, comment).startsWith("//")
      ? /^[ \t]*\/\/+/gm
      : /^\s*\/\*+|\*\/\s*$|(?<=[\r\n])[ \t]*\*(?!\s*FROM\b)/gi;
    return { sql: selected.replace(marks, ""), origin: "comment" };
  }
  const literals = findSelectedLiterals(model, at);
  const sentTexts = findSentTexts(model, at, literals);
  if (!sentTexts) {
    const startsInString = selectedTokens[0]?.kind === "string";
    const isSql = (parseStatements(selected)[0]?.kind ?? "other") !== "other";
    if (!startsInString && (isSql || !selectedTokens.some(({ kind }) => kind === "string")))
      return { sql: selected, origin: "bare" };
    const unused = findUnusedLiteral(model, at, literals);
    if (unused !== undefined) return { sql: replaceSpecifiers(unused), origin: "string" };
  }
  const texts = sentTexts ?? findUnsentText(model, literals);
  const template = "problem" in texts ? texts : buildSqlTemplate(model, texts, at);
  return "problem" in template ? template : { ...template, origin: "string" };
}

/**
 * Replaces bare SQL, and a semicolon after it, with an empty statement of the same length.
 * The parser can then read the code around it, and every offset stays valid.
 */
export function maskBareSql(sources: SketchSources, selection: Span): TextEdit {
  const trimmed = trimSpan(sources, selection);
  const semicolon = /^[ \t]*;/.exec(getSourceFile(sources, trimmed).text.slice(trimmed.end))?.[0] ?? "";
  const span = { ...trimmed, end: trimmed.end + semicolon.length };
  return {
    span,
    text: `;${getSpanText(sources, span)
      .slice(1)
      .replace(/[^\r\n]/g, " ")}`,
  };
}

function trimSpan(sources: SketchSources, span: Span): Span {
  const text = getSpanText(sources, span);
  return { ...span, start: span.end - text.trimStart().length, end: span.start + text.trimEnd().length };
}
