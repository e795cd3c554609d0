import { isSessionStatement } from "../simulator/network/statement-kinds";
import type { Statement, StatementKind } from "../sql/statement";

/** The kind and the table of a statement: "insert readings". Undefined for one that only sets up the session. */
export function getStatementKey(statement: Statement | undefined): string | undefined {
  if (!statement || isSessionStatement(statement)) return undefined;
  // The queue queries information_schema for its table's keys, which reads none of the user's rows.
  const table = statement.tables.find(({ database }) => database?.toLowerCase() !== "information_schema");
  return `${statement.kind} ${table?.name ?? statement.procedure?.name ?? ""}`;
}

export function hasKind(statementKey: string, ...kinds: readonly StatementKind[]): boolean {
  return kinds.some((kind) => statementKey.startsWith(`${kind} `));
}

export function hasTable(statementKey: string): boolean {
  return statementKey.indexOf(" ") < statementKey.length - 1;
}

export function isWriteKey(statementKey: string): boolean {
  return hasKind(statementKey, "insert", "replace", "update", "call");
}

/** Identifies one of the sketch's queries in the SQL that it sends. */
export interface QueryPattern {
  /** The literal parts of each of its variants. */
  readonly variants: readonly (readonly string[])[];
  /** Whether the query is reported when no scenario sends it. */
  readonly isRequired: boolean;
  readonly repeats: boolean;
}

export function findMatchingQueries(sql: string, patterns: readonly QueryPattern[]): number[] {
  return patterns.flatMap(({ variants }, index) =>
    variants.some((parts) => containsInOrder(sql, parts)) ? [index] : [],
  );
}

function containsInOrder(sql: string, parts: readonly string[]): boolean {
  let from = 0;
  return parts.every((part) => {
    const start = sql.indexOf(part, from);
    from = start + part.length;
    return start >= 0;
  });
}
