// Message text that several SQL checks share.

import { formatList, type ListOptions } from "../../base/format";
import type { SqlDiagnostic } from "./context";

export const QUOTE_SUGGESTION = "Put it in single quotes.";
export const PASS_VARIABLE_SUGGESTION =
  "Put its value into the query with snprintf, or with a ? in MySQL Direct's query().";
export const UNIX_TIME_SUGGESTION = "Convert seconds since 1970 with FROM_UNIXTIME(), or write NOW().";

export function describeUnformattedSpecifier(specifier: string): Pick<SqlDiagnostic, "cause" | "suggestion"> {
  return {
    cause: `The format specifier ${specifier} was never replaced by a value`,
    suggestion: "Build the text with snprintf first, and send that buffer.",
  };
}

export function formatShortList(items: readonly string[], type?: ListOptions["type"]): string {
  return formatList(items, { type, maxItems: 9 });
}

/** Shortens `text` to one line of at most 40 characters. */
export function abbreviate(text: string): string {
  const line = text.replace(/\s+/g, " ");
  return line.length > 40 ? `${line.slice(0, 39)}…` : line;
}
