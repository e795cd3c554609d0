import { InputError } from "../../base/input-error";
import { ERRNO, isErrno } from "../../protocol/errno";
import { parseStatements, type Statement } from "../../sql/statement";
import { isSymbol } from "../../sql/tokens";
import type { Session } from "../session";
import type { StatementError } from "../statement-error";
import { validateStatement } from "../validate";
import type { Charset } from "../wire/profiles";
import { ReplyCollector, type ResultSet } from "./reply-collector";
import { chooseExecutionMode, findRollbackBlocker } from "./safety";

export interface ServerWarning {
  readonly code: number;
  readonly message: string;
}

export interface Execution {
  /** `validated` and `unchecked` statements were not executed; the server could not validate the latter either. */
  readonly mode: "read" | "rolled-back" | "committed" | "validated" | "unchecked";
  /** Why the statement was not executed. */
  readonly reason?: string;
  readonly error?: { readonly errno: number | null; readonly message: string };
  readonly sets: readonly ResultSet[];
  readonly truncated: boolean;
  readonly affectedRows: number;
  readonly warnings: readonly ServerWarning[];
  /** Set when the statement was committed, and the server's warnings could not be read afterwards. */
  readonly areWarningsUnknown?: boolean;
  readonly milliseconds?: number;
}

export interface ExecuteOptions {
  readonly database: string | undefined;
  readonly charset: Charset;
  readonly backslashEscapes: boolean;
  readonly rowLimit: number;
  /** The user has confirmed that the statement is to be committed. */
  readonly commit: boolean;
}

export const NOT_RUN = { sets: [], truncated: false, affectedRows: 0, warnings: [] } as const;

/** Validation cannot detect this error, because it prepares the statement, where `?` is allowed. */
const UNBOUND_PLACEHOLDER_ERROR = {
  errno: ERRNO.syntax,
  message: "The '?' in this text is not bound to a value, so the server rejects it",
};

/** Executes `sql` as far as is possible without changing data, unless `commit` is set. `session` cannot be reused. */
export async function executeStatement(session: Session, sql: string, options: ExecuteOptions): Promise<Execution> {
  const statements = parseStatements(sql, options);
  const executionMode = chooseExecutionMode(sql, statements);
  let reason = executionMode.kind === "unsafe" ? executionMode.reason : undefined;
  if (executionMode.kind === "read") {
    await session.queryRows("START TRANSACTION READ ONLY");
    const read = await runStatement(session, sql, "read", options);
    if (!isErrno(read.error, "readOnlyTransaction")) return read;
    await session.queryRows("ROLLBACK");
    reason = "it changes or locks data, for example through a stored function";
  }
  if (options.commit) return runStatement(session, sql, "committed", options);

  if (statements.some(({ tokens }) => tokens.some((token) => isSymbol(token, "?"))))
    return { ...NOT_RUN, mode: "validated", error: UNBOUND_PLACEHOLDER_ERROR };
  const rejection = await validateAll(session, sql, statements, options.database);
  const isUnchecked = isErrno(rejection, "notPreparable") || statements.length === 0;
  if (rejection && !isUnchecked) return { ...NOT_RUN, mode: "validated", error: toExecutionError(rejection) };
  if (statements[0]) reason ??= await findRollbackBlocker(session, sql, statements[0], options.database);
  if (reason !== undefined) return { ...NOT_RUN, mode: isUnchecked ? "unchecked" : "validated", reason };

  // The server rolls back when the connection closes, which covers every error path.
  await session.queryRows("START TRANSACTION");
  const written = await runStatement(session, sql, "rolled-back", options);
  if (!written.error && !written.truncated) await session.queryRows("ROLLBACK");
  return written;
}

async function validateAll(
  session: Session,
  sql: string,
  statements: readonly Statement[],
  database: string | undefined,
): Promise<StatementError | undefined> {
  let current = database;
  let unchecked: StatementError | undefined;
  let definedSomething = false;
  for (const statement of statements) {
    const rejection = await validateStatement(session, sql, statement, current);
    const awaitsDefinition = definedSomething && isErrno(rejection, "unknownTable", "unknownDatabase", "unknownColumn");
    if (awaitsDefinition) return unchecked;
    if (isErrno(rejection, "notPreparable")) unchecked = rejection;
    else if (rejection) return rejection;
    current = statement.usedDatabase ?? current;
    definedSomething ||= statement.kind === "ddl";
  }
  return unchecked;
}

async function runStatement(
  session: Session,
  sql: string,
  mode: Execution["mode"],
  options: ExecuteOptions,
): Promise<Execution> {
  const isCommit = mode === "committed";
  const reply = new ReplyCollector({ ...options, drain: isCommit });
  const started = performance.now();
  const error = await catchInputError(session.read(sql, reply));
  const milliseconds = Math.round(performance.now() - started);
  const { sets, truncated, affectedRows } = reply;
  const execution = { mode, error, sets, truncated, affectedRows, warnings: [], milliseconds };
  if (error || (truncated && !isCommit)) return execution;
  if (!isCommit) return { ...execution, warnings: await readWarnings(session) };

  // From here on the data may have changed, so a lost connection must not discard the reply.
  const warnings = readWarnings(session);
  const warningsError = await catchInputError(warnings);
  // The text may have begun a transaction, or the server may have autocommit off.
  const commitError = reply.isAutocommitted ? undefined : await catchInputError(session.queryRows("COMMIT"));
  if (commitError) return { ...execution, error: commitError };
  return warningsError ? { ...execution, areWarningsUnknown: true } : { ...execution, warnings: await warnings };
}

async function readWarnings(session: Session): Promise<ServerWarning[]> {
  const rows = await session.queryRows("SHOW WARNINGS LIMIT 20");
  return rows.map(([, code, message = ""]) => ({ code: Number(code), message }));
}

async function catchInputError(operation: Promise<unknown>): Promise<Execution["error"]> {
  try {
    await operation;
    return undefined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return toExecutionError(error);
  }
}

export function toExecutionError(error: InputError): NonNullable<Execution["error"]> {
  return { errno: "errno" in error && typeof error.errno === "number" ? error.errno : null, message: error.message };
}
