import { LRUCache } from "lru-cache";
import type { SqlRange } from "../../sql/ast";
import { parseStatements, type QuotingMode, type Statement } from "../../sql/statement";
import type { Placeholder, StringTemplate } from "../string-template";

/** A string template rendered as SQL, with one dummy character for each placeholder. */
export interface RenderedSql {
  readonly text: StringTemplate;
  readonly sql: string;
  readonly statements: readonly Statement[];
  /** Where each part of `text` begins in `sql`. */
  readonly offsets: readonly number[];
  readonly placeholders: readonly (SqlRange & { readonly hole: Placeholder })[];
}

const parsedBySql = new LRUCache<string, readonly Statement[], { sql: string; quoting: QuotingMode }>({
  max: 4000,
  memoMethod: (_key, _stale, { context }) => parseStatements(context.sql, context.quoting),
});

export function isNumericPlaceholder({ type }: Placeholder): boolean {
  return type === "integer" || type === "float";
}

export function renderSql(text: StringTemplate, quoting: QuotingMode = {}): RenderedSql {
  const offsets: number[] = [];
  const placeholders: (SqlRange & { hole: Placeholder })[] = [];
  let sql = "";
  for (const part of text) {
    offsets.push(sql.length);
    if (part.kind === "literal") {
      sql += part.text;
      continue;
    }
    const isCount = !isNumericPlaceholder(part) && /\b(LIMIT(\s+\d+\s*,)?|OFFSET)\s*$/i.test(sql.slice(-32));
    const quote = part.isParameter && !isNumericPlaceholder(part) && !isCount ? "'" : "";
    const start = sql.length + quote.length;
    placeholders.push({ start, end: start + 1, hole: part });
    sql += quote + (isNumericPlaceholder(part) || isCount ? "0" : "_") + quote;
  }
  const key = `${Number(quoting.ansiQuotes ?? false)}${Number(quoting.backslashEscapes ?? true)}${sql}`;
  return {
    text,
    sql,
    offsets,
    placeholders,
    statements: parsedBySql.memo(key, { context: { sql, quoting } }),
  };
}

export function hasPlaceholderIn({ placeholders }: RenderedSql, { start, end }: SqlRange): boolean {
  return placeholders.some((hole) => hole.start < end && start < hole.end);
}

/** Whether the placeholder is inside a terminated SQL string. */
export function isQuoted({ placeholders, statements }: RenderedSql, hole: Placeholder): boolean {
  const offset = placeholders.find((each) => each.hole === hole)?.start ?? -1;
  const token = statements.flatMap(({ tokens }) => tokens).findLast(({ start }) => start <= offset);
  return token?.kind === "string" && !token.unclosed;
}
