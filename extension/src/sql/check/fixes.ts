// Builds the quick fixes of SQL diagnostics.

import type { Name, SqlRange } from "../ast";
import { needsBackticks } from "../reserved-words";
import { quoteIdentifier } from "../tokens";
import { type SqlEdit, type SqlFix, toRange } from "./context";

export function createInsertEdit(offset: number, text: string): SqlEdit {
  return { start: offset, end: offset, text };
}

export function createWrapEdits({ start, end }: SqlRange, before: string, after: string): SqlEdit[] {
  return [createInsertEdit(start, before), createInsertEdit(end, after)];
}

/** Replaces the opening and the closing quote of a range with `quote`, which may be empty. */
export function createQuoteEdits({ start, end }: SqlRange, quote: string): SqlEdit[] {
  return [start, end - 1].map((offset) => ({ start: offset, end: offset + 1, text: quote }));
}

export function createReplaceFix(range: SqlRange, text: string, title = `Change it to ${text}`): SqlFix {
  return { title, edits: [{ ...toRange(range), text }] };
}

export function createRenameFix(name: Name, newName: string): SqlFix {
  return createReplaceFix(name, name.isQuoted || needsBackticks(newName) ? quoteIdentifier(newName) : newName);
}

export function createQuoteFix(range: SqlRange): SqlFix {
  return { title: "Put it in quotes", edits: createWrapEdits(range, "'", "'") };
}

export function createBacktickFix(range: SqlRange): SqlFix {
  return { title: "Put it in backticks", edits: createWrapEdits(range, "`", "`") };
}
