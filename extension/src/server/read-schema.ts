import { parseSchema } from "../sql/schema/parse-schema";
import type { QualifiedName, Schema, Table } from "../sql/schema/schema";
import { quoteIdentifier } from "../sql/tokens";
import { Session } from "./session";
import { ignoreStatementError } from "./statement-error";
import type { ConnectionOptions } from "./target";
import { verifyServerLogin } from "./verify-login";

export interface SchemaObject {
  readonly kind: "table" | "procedure";
  readonly database: string;
  readonly name: string;
}

export const SYSTEM_DATABASES_SQL = "('mysql', 'sys', 'information_schema', 'performance_schema')";

/** The tables, views and procedures that the login can see, outside the server's own databases. */
export async function listSchemaObjects(
  connectionOptions: ConnectionOptions,
  signal: AbortSignal,
): Promise<SchemaObject[]> {
  return Session.use(await verifyServerLogin(connectionOptions, signal), { signal }, async (session) => {
    const tables = await session.queryRows(
      `SELECT TABLE_SCHEMA, TABLE_NAME FROM information_schema.TABLES
       WHERE TABLE_SCHEMA NOT IN ${SYSTEM_DATABASES_SQL} ORDER BY 1, 2`,
    );
    const procedures = await session.queryRows(
      `SELECT ROUTINE_SCHEMA, ROUTINE_NAME FROM information_schema.ROUTINES
       WHERE ROUTINE_TYPE = 'PROCEDURE' AND ROUTINE_SCHEMA NOT IN ${SYSTEM_DATABASES_SQL} ORDER BY 1, 2`,
    );
    const named = (kind: SchemaObject["kind"], rows: string[][]): SchemaObject[] =>
      rows.map(([database = "", name = ""]) => ({ kind, database, name }));
    return [...named("table", tables), ...named("procedure", procedures)];
  });
}

/** Omits objects that do not exist or are hidden from the login. */
export async function readSchema(
  connectionOptions: ConnectionOptions,
  objects: readonly SchemaObject[],
  signal: AbortSignal,
): Promise<Schema> {
  return Session.use(await verifyServerLogin(connectionOptions, signal), { signal }, async (session) => {
    const texts: string[] = [];
    for (const object of objects) {
      texts.push(await (object.kind === "table" ? readTableDefinition : readProcedureDefinition)(session, object));
    }
    return parseSchema(texts);
  });
}

export async function readTable(session: Session, { database, name }: QualifiedName): Promise<Table | undefined> {
  if (database === undefined) return undefined;
  return parseSchema([await readTableDefinition(session, { kind: "table", database, name })]).tables[0];
}

async function readTableDefinition(session: Session, { database, name }: SchemaObject): Promise<string> {
  const use = `USE ${quoteIdentifier(database)};`;
  const shown = await ignoreStatementError(
    session.queryRows(`SHOW CREATE TABLE ${quoteIdentifier(database)}.${quoteIdentifier(name)}`),
  );
  const definition = shown?.[0]?.[1];
  if (definition?.startsWith("CREATE TABLE")) return `${use} ${definition}`;
  // A view, or a table of which the login may use only some columns.
  const columns = await session.queryRows(
    `SELECT COLUMN_NAME, COLUMN_TYPE, CHARACTER_SET_NAME, IF(IS_NULLABLE = 'NO', 'NOT NULL', ''),
       IF(EXTRA LIKE '%auto_increment%', 'AUTO_INCREMENT', '')
     FROM information_schema.COLUMNS WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ? ORDER BY ORDINAL_POSITION`,
    [database, name],
  );
  return columns.length === 0
    ? ""
    : `${use} CREATE TABLE ${quoteIdentifier(name)} (${columns.map(formatDeclaration).join(", ")})`;
}

async function readProcedureDefinition(session: Session, { database, name }: SchemaObject): Promise<string> {
  if (!(await hasProcedure(session, { database, name }))) return "";
  return `USE ${quoteIdentifier(database)}; ${await readProcedureSignature(session, { database, name })}`;
}

/** A CREATE PROCEDURE with its parameters and an empty body. */
export async function readProcedureSignature(
  session: Session,
  { database = "", name }: QualifiedName,
): Promise<string> {
  const parameters = await session.queryRows(
    `SELECT PARAMETER_MODE, PARAMETER_NAME, DTD_IDENTIFIER, CHARACTER_SET_NAME FROM information_schema.PARAMETERS
     WHERE SPECIFIC_SCHEMA = ? AND SPECIFIC_NAME = ? AND ROUTINE_TYPE = 'PROCEDURE' ORDER BY ORDINAL_POSITION`,
    [database, name],
  );
  const list = parameters.map(([mode, ...rest]) => `${mode} ${formatDeclaration(rest)}`).join(", ");
  return `CREATE PROCEDURE ${quoteIdentifier(name)}(${list}) DO 0`;
}

export async function hasProcedure(session: Session, { database = "", name }: QualifiedName): Promise<boolean> {
  const found = await session.queryRows(
    "SELECT 1 FROM information_schema.ROUTINES WHERE ROUTINE_SCHEMA = ? AND ROUTINE_NAME = ? AND ROUTINE_TYPE = 'PROCEDURE'",
    [database, name],
  );
  return found.length > 0;
}

function formatDeclaration([name = "", type, charset, ...attributes]: string[]): string {
  return [quoteIdentifier(name), type, charset && `CHARACTER SET ${charset}`, ...attributes].join(" ");
}
