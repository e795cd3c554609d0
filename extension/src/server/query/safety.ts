// Decides whether a statement can be executed without changing the user's data.

import type { Statement, TableUse } from "../../sql/statement";
import { isKeyword } from "../../sql/tokens";
import type { Session } from "../session";

/** How a statement can be tested without changing data. */
export type ExecutionMode =
  /** In a read-only transaction, where the server rejects every write, including one inside a function. */
  | { readonly kind: "read" }
  /** In a transaction that is rolled back, if `findRollbackBlocker` finds nothing. */
  | { readonly kind: "write" }
  | { readonly kind: "unsafe"; readonly reason: string };

const REACHES_BEYOND_SESSION = /^\W*(global|persist|persist_only|password|role|statement|resource)\W*$/i;

export function chooseExecutionMode(sql: string, statements: readonly Statement[]): ExecutionMode {
  const unsafe = (reason: string): ExecutionMode => ({ kind: "unsafe", reason });
  const [statement] = statements;
  if (statements.length > 1) return unsafe("it contains several statements");
  // The next two checks use the raw text, so that no quoting mode of the server can hide a match.
  if (/\/\*M?!/.test(sql)) return unsafe("it contains an executable comment");
  if (/\b(OUTFILE|DUMPFILE)\b/i.test(sql)) return unsafe("it writes a file on the server");
  if (!statement) return { kind: "read" };
  const { kind, verb, tokens, parseError } = statement;
  switch (kind) {
    case "select":
    case "show":
    case "use":
      return { kind: "read" };
    case "insert":
    case "replace":
    case "update":
    case "delete":
      if (parseError) return unsafe("part of it is SQL that this test cannot parse");
      // The server does not open the tables of an unused WITH, which would invalidate `countOpenedTables`.
      return tokens.some((token) => isKeyword(token, "WITH"))
        ? unsafe("it writes through a WITH clause")
        : { kind: "write" };
    case "set":
      return tokens.some((token) => REACHES_BEYOND_SESSION.test(token.text))
        ? unsafe("it changes more than its own connection")
        : { kind: "read" };
    case "transaction":
      if (verb === "START" ? isKeyword(tokens[1], "TRANSACTION") : tokens.length <= 2) return { kind: "read" };
      break;
    case "call":
      return unsafe("a procedure can change data and commit");
    case "ddl":
      return unsafe(`${verb} cannot be rolled back`);
  }
  return unsafe(`there is no way to undo ${verb || "it"}`);
}

/** Returns why a rollback may not undo `statement`, or undefined if it provably does. The statement must be valid. */
export async function findRollbackBlocker(
  session: Session,
  sql: string,
  statement: Statement,
  database: string | undefined,
): Promise<string | undefined> {
  const nameOf = (table: TableUse): [string, string] => [table.database ?? database ?? "", table.name];
  for (const table of statement.tables) {
    const [[type, engine, transactional] = []] = await session.queryRows(
      `SELECT TABLE_TYPE, t.ENGINE, e.TRANSACTIONS = 'YES' AND e.XA = 'YES'
       FROM information_schema.TABLES t LEFT JOIN information_schema.ENGINES e ON e.ENGINE = t.ENGINE
       WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ?`,
      nameOf(table),
    );
    if (type === "VIEW") return `${table.name} is a view, which hides the tables behind it`;
    if (type !== "BASE TABLE" && type !== "SYSTEM VERSIONED") return `${table.name} is not a base table`;
    if (table.written && transactional !== "1") return `${table.name} is a ${engine} table, which has no rollback`;
  }
  const [target] = statement.tables;
  const parents = target && statement.kind === "insert" ? await countOpenedParents(session, nameOf(target)) : 0;
  if (target && (await countOpenedTables(session, sql)) === statement.tables.length + parents) return undefined;
  return "it reaches other tables, through a trigger, a stored function, a sequence or a foreign key";
}

/**
 * An account with few privileges sees neither triggers nor function bodies. But to prepare a statement, the server
 * opens every table that those could access, and counts them in the session status.
 */
async function countOpenedTables(session: Session, sql: string): Promise<number> {
  const total = async (): Promise<number> => {
    const rows = await session.queryRows(
      "SHOW SESSION STATUS WHERE Variable_name IN ('Table_open_cache_hits', 'Table_open_cache_misses')",
    );
    return rows.reduce((sum, [, value]) => sum + Number(value), 0);
  };
  // The first time, the server also opens its own dictionary. Reading the status may open tables too.
  await session.prepare(sql);
  await total();
  const [first, second] = [await total(), await total()];
  await session.prepare(sql);
  return (await total()) - second - (second - first);
}

/** Where MySQL checks foreign keys above the engine, an INSERT opens one more table for each, to read it. */
async function countOpenedParents(session: Session, table: [database: string, name: string]): Promise<number> {
  const settings = Object.fromEntries(
    await session.queryRows(
      "SHOW VARIABLES WHERE Variable_name IN ('innodb_native_foreign_keys', 'foreign_key_checks')",
    ),
  );
  if (settings.innodb_native_foreign_keys !== "OFF" || settings.foreign_key_checks !== "ON") return 0;
  const parents = await session.queryRows(
    `SELECT DISTINCT CONSTRAINT_NAME FROM information_schema.KEY_COLUMN_USAGE
     WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ? AND REFERENCED_TABLE_NAME <> TABLE_NAME`,
    table,
  );
  return parents.length;
}
