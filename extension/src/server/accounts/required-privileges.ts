import { listReadColumns, readsAllColumns } from "../../sql/privilege-checks";
import { getRequiredPrivileges, listCalledFunctions, matchesQualifier, type Privilege } from "../../sql/privileges";
import { isSameName } from "../../sql/schema/schema";
import type { Statement } from "../../sql/statement";
import type { Session } from "../session";

export interface RequiredPrivilege extends Privilege {
  /** The privilege may not be required, or not for all columns, so its absence does not prove a denial. */
  readonly isUncertain?: boolean;
  /** Explains a requirement that users would not expect. */
  readonly note?: string;
}

/**
 * The privileges that `statement` requires, including EXECUTE on the stored functions that `session` can see. With
 * `isAdmin`, they are narrowed to columns.
 */
export async function readRequiredPrivileges(
  session: Session,
  statement: Statement,
  database: string | undefined,
  isAdmin: boolean,
): Promise<RequiredPrivilege[]> {
  const requirements: RequiredPrivilege[] = [];
  for (const privilege of getRequiredPrivileges(statement, database)) {
    const hasColumns = ["SELECT", "INSERT"].includes(privilege.action) && !privilege.columns;
    const isOfRows = statement.kind !== "ddl" && statement.verb !== "LOCK";
    if (statement.kind === "select" && privilege.action === "UPDATE") {
      // For a locking read, MySQL also accepts DELETE or LOCK TABLES, and MariaDB requires no further privilege.
      if (session.verifiedLogin.greeting.flavor === "mysql") requirements.push({ ...privilege, isUncertain: true });
    } else if (
      statement.body.kind === "insert" &&
      privilege.action === "UPDATE" &&
      session.verifiedLogin.greeting.flavor === "mariadb"
    ) {
      // With ON DUPLICATE KEY UPDATE, MariaDB requires UPDATE on the inserted columns too.
      const inserted = statement.body.columns?.map(({ name }) => name.text);
      requirements.push({ ...privilege, columns: inserted && [...inserted, ...(privilege.columns ?? [])] });
    } else if (hasColumns && isOfRows) {
      requirements.push(
        ...narrowToColumns(privilege, statement, isAdmin ? await readColumnNames(session, privilege) : [], session),
      );
    } else requirements.push(privilege);
  }
  if (statement.kind === "ddl" || database === undefined) return requirements;
  const calls = listCalledFunctions(statement).filter((call) => call.database === undefined);
  const sql = `SELECT ROUTINE_NAME FROM information_schema.ROUTINES
    WHERE ROUTINE_SCHEMA = ? AND ROUTINE_TYPE = 'FUNCTION'`;
  const stored = calls.length > 0 ? (await session.queryRows(sql, [database])).flat() : [];
  const called = stored.filter((name) => calls.some((call) => isSameName(call.name, name)));
  return [
    ...requirements,
    ...called.map((name): RequiredPrivilege => ({ action: "EXECUTE", on: "function", database, name })),
  ];
}

async function readColumnNames(session: Session, { database = "", name }: Privilege): Promise<string[]> {
  const sql = "SELECT COLUMN_NAME FROM information_schema.COLUMNS WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ?";
  return (await session.queryRows(sql, [database, name])).flat();
}

function narrowToColumns(
  privilege: Privilege,
  statement: Statement,
  all: readonly string[],
  { verifiedLogin }: Session,
): RequiredPrivilege[] {
  const { body, tables } = statement;
  const uses = tables.filter(({ name }) => name === privilege.name);
  const isTarget = uses.every(({ written }) => written);
  if (all.length === 0) return [{ ...privilege, isUncertain: privilege.action === "SELECT" && isTarget }];
  if (privilege.action === "INSERT") return [{ ...privilege, columns: all }];

  const read = listReadColumns(statement).filter(({ table }) => uses.some((use) => matchesQualifier(use, table?.text)));
  const names = read.map(({ name }) => name.text);
  // MariaDB requires SELECT on the columns that ON DUPLICATE KEY UPDATE sets.
  if (body.kind === "insert" && isTarget && verifiedLogin.greeting.flavor === "mariadb") {
    const updates = getRequiredPrivileges(statement, privilege.database).filter(({ action }) => action === "UPDATE");
    names.push(...updates.flatMap(({ columns = [] }) => columns));
  }
  const usesAll = readsAllColumns(statement);
  const columns = all.filter((column) => usesAll || names.some((name) => isSameName(name, column)));
  if (tables.length === 1) return isTarget && columns.length === 0 ? [] : [{ ...privilege, columns }];
  // With several tables, an unqualified column may belong to another table.
  return [
    { ...privilege, columns, isUncertain: true },
    ...(isTarget && read.every(({ table }) => !table) ? [] : [{ ...privilege, columns: [] }]),
  ];
}
