import { ERRNO, isErrno } from "../protocol/errno";
import { getPrivilegeCheckMethod, setsGlobalVariable } from "../sql/privilege-checks";
import { getRequiredPrivileges } from "../sql/privileges";
import type { Statement } from "../sql/statement";
import { isSymbol, quoteIdentifier } from "../sql/tokens";
import { predictDenial } from "./accounts/denial";
import { readOwnPrivileges } from "./accounts/read-privileges";
import { readServerSettings } from "./accounts/settings";
import { hasProcedure } from "./read-schema";
import type { Session } from "./session";
import { catchStatementError, StatementError } from "./statement-error";

export function useDatabase(session: Session, database: string): Promise<StatementError | undefined> {
  return catchStatementError(session.queryRows(`USE ${quoteIdentifier(database)}`));
}

/**
 * Returns the error that the server would give for one statement of `sql`, without executing it. `database` is the
 * session's current one. The error `notPreparable` means that the server cannot validate this kind of statement.
 */
export async function validateStatement(
  session: Session,
  sql: string,
  statement: Statement,
  database: string | undefined,
): Promise<StatementError | undefined> {
  const rejection = await prepareStatement(session, sql, statement);
  if (rejection && !isErrno(rejection, "notPreparable")) return rejection;
  return (await predictExecutionError(session, statement, database)) ?? rejection;
}

/** Has the server prepare `statement`. A USE is executed, since it changes only the session. */
export async function prepareStatement(
  session: Session,
  sql: string,
  statement: Statement,
): Promise<StatementError | undefined> {
  if (statement.usedDatabase !== undefined) return useDatabase(session, statement.usedDatabase);
  const placeholder = statement.tokens.find((token) => isSymbol(token, "?"));
  if (placeholder) {
    // Preparing would accept the `?`, but the board sends plain queries.
    const rest = sql.slice(placeholder.start, statement.end).slice(0, 80);
    return new StatementError(ERRNO.syntax, `Nothing fills the ? near '${rest}' at line 1`);
  }
  const text = sql.slice(statement.start, statement.end);
  if (!setsGlobalVariable(statement)) return catchStatementError(session.prepare(text));
  // If the privilege is missing, MySQL answers COM_STMT_PREPARE with a malformed packet. The PREPARE statement works.
  await session.queryRows(`SET @arduino_mysql_text = CONVERT(X'${Buffer.from(text).toString("hex")}' USING utf8mb4)`);
  return catchStatementError(session.queryRows("PREPARE arduino_mysql_check FROM @arduino_mysql_text"));
}

/**
 * Predicts the errors that preparing misses: privileges for most DDL, locks and settings, and on MariaDB any CALL
 * error.
 */
async function predictExecutionError(
  session: Session,
  statement: Statement,
  database: string | undefined,
): Promise<StatementError | undefined> {
  const { kind, procedure } = statement;
  if (kind !== "ddl" && getPrivilegeCheckMethod(statement) !== "text") return undefined;
  if (kind === "call" && session.verifiedLogin.greeting.flavor === "mysql") return undefined;
  const privileges = await readOwnPrivileges(session, await readServerSettings(session));
  // For a table that DDL or a CALL only reads, the columns cannot be determined from the text.
  const requirements = getRequiredPrivileges(statement, database).filter(
    ({ action }) => action !== "SELECT" || kind === "other",
  );
  const denial = predictDenial(privileges, statement, requirements);
  if (denial && denial !== "unknown") return new StatementError(denial.errno, denial.message);
  const called = procedure && { database: procedure.database ?? database, name: procedure.name };
  if (!called || (await hasProcedure(session, called))) return undefined;
  return new StatementError(ERRNO.unknownRoutine, `PROCEDURE ${called.database}.${called.name} does not exist`);
}
