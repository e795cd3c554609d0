// The privileges that a sketch's statements require, and the SQL for an account with only those.

import type { Query } from "../../sketch/model";
import { formatGrants, PASSWORD_PLACEHOLDER, quoteAccount } from "../../sql/account";
import { FUNCTION_ARITIES } from "../../sql/functions";
import { getRequiredPrivileges, listCalledFunctions, type Privilege } from "../../sql/privileges";
import { isSameName, type QualifiedName } from "../../sql/schema/schema";
import { parseStatements, type Statement } from "../../sql/statement";
import { fillQuery } from "../query/fill-query";
import { getDefaultDatabase } from "../target";

/** The families of built-in functions that FUNCTION_ARITIES does not list in full. */
const BUILT_IN_FAMILIES = /^(ST_|MBR|JSON_|UUID_V\d$|VEC_)|_ORACLE$|FROM(TEXT|WKB)$/i;

/** A statement of the sketch, with sample values in its placeholders. */
export interface SketchStatement {
  readonly query: Query;
  readonly sql: string;
  readonly statement: Statement;
  readonly database: string | undefined;
}

export interface SketchStatements {
  readonly statements: readonly SketchStatement[];
  /** The queries whose tables are known only when the sketch runs. */
  readonly unknown: readonly Query[];
}

export function collectSketchStatements(queries: readonly Query[], givenDatabase?: string): SketchStatements {
  const statements: SketchStatement[] = [];
  const unknown = new Set<Query>();
  for (const query of queries) {
    for (const text of query.variants) {
      const { sql, problem } = fillQuery(query, text);
      if (problem) unknown.add(query);
      let database = getDefaultDatabase(query.database, givenDatabase);
      for (const statement of problem ? [] : parseStatements(sql)) {
        statements.push({ query, sql, statement, database });
        database = statement.usedDatabase ?? database;
      }
    }
  }
  return { statements, unknown: [...unknown] };
}

/** `storedFunctions` are the schema's. Any other function counts as stored unless its name is a built-in one. */
export function collectSketchPrivileges(
  { statements }: SketchStatements,
  storedFunctions: readonly QualifiedName[] = [],
): Privilege[] {
  const isStored = (name: string): boolean =>
    !FUNCTION_ARITIES.has(name.toUpperCase()) &&
    (!BUILT_IN_FAMILIES.test(name) || storedFunctions.some((each) => isSameName(each.name, name)));
  const executions = statements.flatMap(({ statement, database }) =>
    (statement.kind === "ddl" ? [] : listCalledFunctions(statement))
      .filter((call) => call.database === undefined && isStored(call.name))
      .map(({ name }): Privilege => ({ action: "EXECUTE", on: "function", database, name })),
  );
  return [
    ...statements.flatMap(({ statement, database }) => getRequiredPrivileges(statement, database)),
    ...executions,
  ].filter(({ database }) => database?.toLowerCase() !== "information_schema");
}

/** The placeholder is written without quotes, so that a statement that still has it is a syntax error. */
export const REPLACE_PASSWORD = `-- Replace ${PASSWORD_PLACEHOLDER} with the password from the sketch, in single quotes.`;

export interface AccountScriptOptions {
  readonly storedFunctions?: readonly QualifiedName[];
  /** For a script that must also run when some of its accounts exist. */
  readonly ifNotExists?: boolean;
}

/** Creates `user` for each host, with only the privileges that the sketch's queries require. */
export function formatAccountScript(
  user: string,
  hosts: readonly string[],
  sketch: SketchStatements,
  { storedFunctions, ifNotExists }: AccountScriptOptions = {},
): string {
  const privileges = collectSketchPrivileges(sketch, storedFunctions);
  const lines = [REPLACE_PASSWORD];
  if (sketch.unknown.length > 0) lines.push("-- Add the privileges for the queries that are built at run time.");
  if (privileges.some(({ database }) => database === undefined))
    lines.push("-- First USE the database that holds the tables.");
  const accountStatements = hosts.flatMap((host) => [
    `CREATE USER ${ifNotExists ? "IF NOT EXISTS " : ""}${quoteAccount({ user, host })} IDENTIFIED BY ${PASSWORD_PLACEHOLDER};`,
    ...formatGrants({ user, host }, privileges),
  ]);
  // If CREATE USER fails, TRADITIONAL keeps MariaDB's GRANT from creating the account without a password.
  return [...lines, "SET sql_mode = 'TRADITIONAL';", ...accountStatements].join("\n");
}

/** A name for an account that only the board uses. */
export function chooseBoardUser(user: string | undefined): string {
  return !user || ["root", "admin"].includes(user) ? "arduino" : user;
}
