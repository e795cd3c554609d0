// Checks whether the objects of a statement exist, without executing it.

import { ERRNO, isErrno } from "../../protocol/errno";
import type { ServerError } from "../../protocol/packets";
import { getPrivilegeCheckMethod } from "../../sql/privilege-checks";
import { getRequiredPrivileges } from "../../sql/privileges";
import { quoteQualifiedName } from "../../sql/schema/schema";
import type { Statement } from "../../sql/statement";
import { isKeyword, quoteIdentifier } from "../../sql/tokens";
import type { SketchStatement } from "../accounts/least-privilege";
import { hasProcedure } from "../read-schema";
import type { Session } from "../session";
import { catchStatementError, ignoreStatementError } from "../statement-error";
import { prepareStatement, useDatabase } from "../validate";

export function isPrivilegeError(error: ServerError | undefined): boolean {
  return isErrno(error, "databaseDenied", "tableDenied", "columnDenied", "routineDenied", "privilegeNeeded");
}

export function isMissingObjectError(error: ServerError | undefined): boolean {
  return isErrno(error, "noDatabase", "unknownDatabase", "unknownTable", "unknownColumn", "unknownRoutine");
}

/** Whether preparing `statement` detects its unknown tables and columns. */
export function isResolvedByPreparing(statement: Statement): boolean {
  return getPrivilegeCheckMethod(statement) !== "text" && statement.kind !== "show";
}

interface Table {
  readonly database: string;
  readonly name: string;
}

export interface ExistenceResult {
  /** An error that any account would get, such as a missing table. */
  readonly error?: ServerError;
  /** The login may not inspect every object that the statement uses. */
  readonly isHidden?: boolean;
  /** A hidden table that is absent from the server's InnoDB statistics. */
  readonly unlisted?: Table;
}

/** Checks with an administrator's session whether the objects of a statement exist. */
export async function checkExistenceAsAdmin(
  admin: Session,
  sketchStatement: SketchStatement,
): Promise<ExistenceResult> {
  const entry = sketchStatement.database === undefined ? undefined : await useDatabase(admin, sketchStatement.database);
  const rejection = entry ?? (await prepareStatement(admin, sketchStatement.sql, sketchStatement.statement));
  const isHidden = isPrivilegeError(rejection);
  if (rejection && !isHidden && !isErrno(rejection, "notPreparable")) return { error: rejection };
  if (!isHidden && isResolvedByPreparing(sketchStatement.statement)) return {};
  const { error, hidden } = await findMissingObjects(admin, sketchStatement, !isHidden);
  if (error) return { error };
  return { isHidden: isHidden || hidden.length > 0, unlisted: await findUnlistedTable(admin, hidden) };
}

/**
 * Checks a statement whose names are not resolved by preparing. A login sees every table on which it has a privilege.
 */
export async function checkExistenceAsOwner(own: Session, sketchStatement: SketchStatement): Promise<ExistenceResult> {
  const { error, hidden } = await findMissingObjects(own, sketchStatement, true);
  const [table] = hidden;
  const message = `Table '${table?.database}.${table?.name}' doesn't exist`;
  return { error: error ?? (table && { errno: ERRNO.unknownTable, message }) };
}

async function findMissingObjects(
  session: Session,
  { statement, database: current }: SketchStatement,
  isPrepared: boolean,
): Promise<{ error?: ServerError; hidden: Table[] }> {
  const { verb, tokens, tables } = statement;
  const hidden: Table[] = [];
  if (verb === "DROP" && tokens.some((token) => isKeyword(token, "EXISTS"))) return { hidden };
  for (const { on, database, name } of getRequiredPrivileges(statement, current)) {
    if (database === undefined) continue;
    // MySQL finds a missing procedure when it prepares, and does not list one that a role gives.
    if (
      on === "procedure" &&
      session.verifiedLogin.greeting.flavor === "mariadb" &&
      isPrepared &&
      !(await hasProcedure(session, { database, name }))
    ) {
      return {
        error: { errno: ERRNO.unknownRoutine, message: `PROCEDURE ${database}.${name} does not exist` },
        hidden,
      };
    }
    if (on !== "table") continue;
    const isNew = verb === "CREATE" && name === tables[0]?.name;
    const error = await catchStatementError(
      isNew
        ? session.queryRows(`SHOW TABLES FROM ${quoteIdentifier(database)} LIKE ''`)
        : session.prepare(`SELECT 1 FROM ${quoteQualifiedName({ database, name })}`),
    );
    if (isMissingObjectError(error)) return { error, hidden };
    const sql = "SELECT 1 FROM information_schema.TABLES WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ?";
    if (error && !isNew && (await session.queryRows(sql, [database, name])).length === 0)
      hidden.push({ database, name });
  }
  return { hidden };
}

/** A login that may read only the `mysql` database can still list the InnoDB tables there, which covers most tables. */
async function findUnlistedTable(admin: Session, tables: readonly Table[]): Promise<Table | undefined> {
  const sql = "SELECT 1 FROM mysql.innodb_table_stats WHERE database_name = ? AND table_name = ?";
  for (const table of tables) {
    // Other characters are stored in the server's file name encoding.
    if (!/^\w+$/.test(table.database + table.name)) continue;
    if ((await ignoreStatementError(admin.queryRows(sql, [table.database, table.name])))?.length === 0) return table;
  }
  return undefined;
}

/** Finds a view or routine among `objects` with SQL SECURITY INVOKER. */
export async function findInvoker(
  session: Session,
  objects: readonly { on: string; database: string | undefined; name: string }[],
): Promise<string | undefined> {
  for (const { on, database = "", name } of objects.filter((object) => object.on !== "database")) {
    const [list, prefix] = on === "table" ? ["VIEWS", "TABLE"] : ["ROUTINES", "ROUTINE"];
    const sql = `SELECT 1 FROM information_schema.${list}
      WHERE ${prefix}_SCHEMA = ? AND ${prefix}_NAME = ? AND SECURITY_TYPE = 'INVOKER'`;
    if ((await session.queryRows(sql, [database, name])).length > 0) return `${database}.${name}`;
  }
  return undefined;
}
