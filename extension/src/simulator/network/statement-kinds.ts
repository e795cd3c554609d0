import { parseStatements, type Statement, type StatementKind } from "../../sql/statement";

const SESSION_KINDS: readonly StatementKind[] = ["use", "set", "transaction"];
const WRITE_KINDS: readonly StatementKind[] = ["insert", "replace", "update", "delete", "call"];

/** Whether the statement only sets up the session, as USE and SET do. */
export function isSessionStatement({ kind }: Statement): boolean {
  return SESSION_KINDS.includes(kind);
}

export function isWriteStatement({ kind }: Statement): boolean {
  return WRITE_KINDS.includes(kind);
}

/** The statement that a request counts as: the INSERT of `USE shed; INSERT …`. */
export function findPrimaryStatement(statements: readonly Statement[]): Statement | undefined {
  return statements.find((statement) => !isSessionStatement(statement)) ?? statements.at(-1);
}

export function parsePrimaryStatement(sql: string): Statement | undefined {
  return findPrimaryStatement(parseStatements(sql));
}
