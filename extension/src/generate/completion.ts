// Completes table and column names inside C++ strings.

import type { SketchModel } from "../sketch/model";
import { type Token, tokenizeFile } from "../sketch/preprocess/lexer";
import { getSourceFile, type SketchSources, type Span } from "../sketch/source";
import { getSentSql } from "../sketch/sql/sent";
import { mapSpanToSqlRange } from "../sketch/sql/source-map";
import { type CompletionCandidate, findCompletionCandidates } from "../sql/completion-candidates";
import { needsBackticks } from "../sql/reserved-words";
import type { Schema } from "../sql/schema/schema";
import { quoteIdentifier, tokenizeSql } from "../sql/tokens";
import { escapePrintfFormat, toCppString } from "./cpp-literal";
import { findNameSuffix } from "./name-suffix";

export interface SqlCompletion extends Omit<CompletionCandidate, "path"> {
  /** The name, escaped for the C++ string. */
  readonly text: string;
}

export interface SqlCompletions {
  /** The part of a name that is already typed. */
  readonly replaces: Span;
  readonly items: readonly SqlCompletion[];
}

/** The SQL on both sides of the cursor. */
interface CursorContext {
  readonly before: string;
  readonly after: string;
  readonly database?: string | undefined;
}

const FORMAT = /%[-+]?[\d.]*l*[diusfcx]/g;
const OPENING_QUOTE = /^\w*R"[^(]*\(|^\w*"/;
const RAW_END = /\)[^)]*"$/;
const TYPED_NAME = /`?[\w$\u0080-\uffff]*$/;

/** Completions for the cursor, if it is in an SQL string at a position where a name is valid. */
export function completeSql(
  { model, schema }: { model: SketchModel; schema: Schema },
  cursor: Span,
): SqlCompletions | undefined {
  const literal = findStringContext(model.sources, cursor);
  if (!literal) return undefined;
  const isFormat = (literal.before + literal.after).search(FORMAT) >= 0;
  const fillSpecifiers = (sql: string): string => sql.replace(FORMAT, (format) => (/[sc]$/.test(format) ? "_" : "0"));
  const current = { before: fillSpecifiers(literal.before), after: fillSpecifiers(literal.after) };
  // A name that continues in another string cannot be replaced with one edit.
  const hasSameWord = (context: CursorContext): boolean => getWordAtCursor(context) === getWordAtCursor(current);
  const escapeName = (name: string): string => {
    const text = isFormat ? escapePrintfFormat(name) : name;
    return literal.isRaw ? text : toCppString(text).slice(1, -1);
  };
  for (const context of [...findSentContexts(model, cursor).filter(hasSameWord), current]) {
    const completions = completeInContext(schema, context, cursor, escapeName);
    if (completions) return completions;
  }
  return undefined;
}

function getWordAtCursor({ before, after }: CursorContext): string {
  return `${TYPED_NAME.exec(before)?.[0]} ${findNameSuffix("", after)}`;
}

/** The context in the complete statement, if the sketch sends the string at `cursor`. */
function findSentContexts(model: SketchModel, cursor: Span): CursorContext[] {
  for (const sent of getSentSql(model)) {
    const end = mapSpanToSqlRange(model.sources, sent, { ...cursor, start: cursor.start - 1 })?.end;
    if (end !== undefined)
      return [{ before: sent.sql.slice(0, end), after: sent.sql.slice(end), database: sent.database }];
  }
  return [];
}

function completeInContext(
  schema: Schema,
  context: CursorContext,
  cursor: Span,
  escapeName: (name: string) => string,
): SqlCompletions | undefined {
  const last = tokenizeSql(context.before).at(-1);
  const inBackticks = last?.kind === "name" && last.unclosed;
  if (last?.unclosed && !inBackticks) return undefined;
  const typed = inBackticks ? last.text : (TYPED_NAME.exec(context.before)?.[0] ?? "");
  if (!inBackticks && typed.startsWith("`")) return undefined;
  const head = context.before.slice(0, context.before.length - typed.length);
  const rest = findNameSuffix(typed, context.after);
  const completions = findCompletionCandidates(head, context.after.slice(rest.length), {
    schema,
    database: context.database,
  });
  const items = completions.map(({ path, ...item }): SqlCompletion => {
    const sql = path.map((name) => (inBackticks || needsBackticks(name) ? quoteIdentifier(name) : name)).join(".");
    return { ...item, text: escapeName(sql) };
  });
  return items.length > 0
    ? { replaces: { ...cursor, start: cursor.start - typed.length, end: cursor.start + rest.length }, items }
    : undefined;
}

/**
 * The text on both sides of the cursor, including adjacent literals, which the compiler joins. Uses the C++ tokens,
 * because a line that is being typed does not parse.
 */
function findStringContext(
  sources: SketchSources,
  cursor: Span,
): (CursorContext & { readonly isRaw: boolean }) | undefined {
  const { tokens } = tokenizeFile(getSourceFile(sources, cursor));
  const index = tokens.findIndex(
    ({ kind, start, end }) => kind === "string" && start < cursor.start && cursor.start <= end,
  );
  const current = tokens[index];
  if (!current || (cursor.start === current.end && /."$/.test(current.text))) return undefined;
  const isRaw = /^\w*R"/.test(current.text);
  let before = unescapeRoughly(current.text.slice(0, cursor.start - current.start).replace(OPENING_QUOTE, ""), isRaw);
  let after = unescapeRoughly(
    current.text.slice(cursor.start - current.start).replace(isRaw ? RAW_END : /"$/, ""),
    isRaw,
  );
  const getContent = (token: Token | undefined): string =>
    unescapeRoughly(token?.text.replace(OPENING_QUOTE, "").slice(0, -1) ?? "", false);
  for (let adjacentIndex = index - 1; tokens[adjacentIndex]?.kind === "string"; adjacentIndex--)
    before = getContent(tokens[adjacentIndex]) + before;
  for (let adjacentIndex = index + 1; tokens[adjacentIndex]?.kind === "string"; adjacentIndex++)
    after += getContent(tokens[adjacentIndex]);
  return { before, after, isRaw };
}

/** Unescapes just enough to distinguish names from quoted values. */
function unescapeRoughly(source: string, isRaw: boolean): string {
  return isRaw ? source : source.replace(/\\(.)/g, (_, next: string) => ("nrt".includes(next) ? " " : next));
}
