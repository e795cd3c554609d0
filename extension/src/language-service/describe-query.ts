import type { Analysis } from "../analysis/analysis";
import type { Query } from "../sketch/model";
import { getSecrets } from "../sketch/secrets";
import { containsSpan, type Span } from "../sketch/source";
import { getPlaceholders, renderText } from "../sketch/string-template";
import { maskMessage, maskSql, type Secrets } from "../sql/mask";
import { escapeMarkdown } from "./markdown";

const MAX_SHOWN_COUNT = 4;

const STORAGE_DESCRIPTIONS: Readonly<Record<Query["storage"], string>> = {
  literal: "A string constant; it needs no buffer.",
  flash: "Kept in flash; it needs no buffer.",
  buffer: "Built in a buffer of unknown size.",
  string: "Built in a String, on the heap.",
  streamed: "Sent piece by piece; it needs no buffer.",
  unknown: "Its storage is unknown.",
};

/** Returns the hover's Markdown for each query that is built or sent at `cursor`. */
export function describeQueriesAt(analysis: Analysis, cursor: Span): { span: Span; contents: string[] } | undefined {
  const findSpanAtCursor = (query: Query): Span | undefined =>
    listQuerySpans(query).find((span) => containsSpan(span, cursor));
  const queries = analysis.model.queries.filter(findSpanAtCursor);
  const span = queries[0] && findSpanAtCursor(queries[0]);
  return (
    span && {
      span,
      contents: queries.slice(0, MAX_SHOWN_COUNT).map((query) => describeQuery(query, getSecrets(analysis))),
    }
  );
}

/** Returns the spans of the call that sends a query, of its literals, and of its buffer. */
function listQuerySpans(query: Query): Span[] {
  const literals = query.variants.flat().filter((part) => part.kind === "literal");
  return [query.span, ...literals.map((literal) => literal.span), ...(query.buffer ? [query.buffer.span] : [])];
}

function describeQuery(query: Query, secrets: Secrets): string {
  let markdown = "";
  for (const variant of query.variants.slice(0, MAX_SHOWN_COUNT)) {
    const sql = maskSql(renderText(variant), secrets);
    // The code fence must be longer than any run of backticks in the SQL.
    const fence = "`".repeat(Math.max(2, ...Array.from(sql.matchAll(/`+/g), ([run]) => run.length)) + 1);
    markdown += `\n${fence}sql\n${sql}\n${fence}\n\n`;
  }
  const hiddenCount = query.variants.length - MAX_SHOWN_COUNT;
  const assumptions = new Set(query.variants.flatMap(getPlaceholders).flatMap((hole) => hole.assumption ?? []));
  const lines = [
    ...(hiddenCount > 0 ? [`And ${hiddenCount} more.`] : []),
    ...(query.uncertainty ? [`This text is a guess, because ${query.uncertainty}.`] : []),
    describeLength(query),
    describeStorage(query),
    ...Array.from(assumptions, (sentence) => maskMessage(sentence, secrets)),
  ];
  for (const line of lines) markdown += `${escapeMarkdown(line)}  \n`;
  return markdown;
}

function describeLength({ minBytes, maxBytes }: Query): string {
  if (minBytes === maxBytes) return `Length: ${minBytes} bytes.`;
  if (Number.isFinite(maxBytes)) return `Length: ${minBytes} to ${maxBytes} bytes.`;
  return `Length: at least ${minBytes} bytes; the maximum is unknown.`;
}

function describeStorage({ storage, buffer, maxBytes }: Query): string {
  if (!buffer) return STORAGE_DESCRIPTIONS[storage];
  const bufferText = `Buffer: ${buffer.name}[${buffer.bytes}]`;
  if (!Number.isFinite(maxBytes)) return `${bufferText}.`;
  const spareBytes = buffer.bytes - maxBytes - 1;
  return spareBytes >= 0
    ? `${bufferText}, with ${spareBytes} to spare after the longest query and its terminating NUL.`
    : `${bufferText}, ${-spareBytes} too small for the longest query and its terminating NUL.`;
}
