// Classifies statements for Test Connection, which checks privileges without running them.

import type { ColumnName } from "./ast";
import type { Statement } from "./statement";
import { isKeyword, isSymbol } from "./tokens";
import { listNodes, toColumnName } from "./walk";

/**
 * How to check that an account may send a statement without running it. `prepare`: the server checks when it prepares
 * the statement. `text`: the SQL shows the required privileges. `both`: either method. `neither`: only execution shows
 * it.
 */
export type PrivilegeCheckMethod = "both" | "prepare" | "text" | "neither";

/** Session variables that sketches set, and that need no privilege on either server. */
const UNPRIVILEGED_SETTING =
  /^(NAMES|CHARACTER|CHARSET|TRANSACTION|time_zone|autocommit|sql_mode|\w+_timeout|character_set_(client|connection|results)|collation_connection|lc_\w+|(foreign_key|unique)_checks|sql_(safe_updates|select_limit|notes)|group_concat_max_len|max_(execution|statement)_time|(transaction|tx)_isolation)$/i;
const UNPRIVILEGED_SHOW = "DATABASES SCHEMAS STATUS VARIABLES GLOBAL SESSION WARNINGS ERRORS PROCESSLIST ENGINES".split(
  " ",
);
const PREPARED_SHOW = "TABLES TABLE FULL COLUMNS FIELDS INDEX KEYS".split(" ");

/** Searches the tokens, for rare syntax that the tree omits. */
function hasKeyword({ tokens }: Statement, ...words: string[]): boolean {
  return tokens.some((token, index) => isKeyword(token, ...words) && !isSymbol(tokens[index - 1], "."));
}

export function getPrivilegeCheckMethod(statement: Statement): PrivilegeCheckMethod {
  const { kind, verb, tokens } = statement;
  const isSecondWord = (...words: string[]): boolean => isKeyword(tokens[1], ...words);
  switch (kind) {
    case "select":
    case "insert":
    case "replace":
    case "update":
    case "delete":
      // Unsupported syntax, such as files and sequences, needs privileges that differ between the servers.
      return statement.parseError ? "prepare" : "both";
    case "use":
    case "transaction":
      return isSecondWord("SLAVE", "REPLICA", "GROUP_REPLICATION", "NOT") ? "neither" : "both";
    case "call":
      return "text";
    case "set":
      return getSetCheckMethod(statement);
    case "show":
      if (verb === "SHOW" && isSecondWord(...UNPRIVILEGED_SHOW)) return "both";
      if (
        statement.tables.length === 1 &&
        !hasKeyword(statement, "SELECT", "INSERT", "REPLACE", "UPDATE", "DELETE", "CREATE")
      )
        return "both";
      return verb !== "SHOW" || isSecondWord(...PREPARED_SHOW) ? "prepare" : "neither";
    case "ddl": {
      const isPlain = !hasKeyword(statement, "REFERENCES", "REPLACE", "RENAME", "PARTITION", "LIKE", "DIRECTORY");
      const isTableDdl =
        verb === "TRUNCATE" || isSecondWord("TABLE") || (verb === "CREATE" && isSecondWord("TEMPORARY"));
      return isPlain && (isTableDdl || (verb !== "ALTER" && isSecondWord("DATABASE", "SCHEMA"))) ? "text" : "neither";
    }
    case "other":
      if (verb === "DO") return hasKeyword(statement, "SELECT") ? "prepare" : "both";
      return ["LOCK", "UNLOCK"].includes(verb) && isSecondWord("TABLE", "TABLES") ? "text" : "neither";
  }
}

function getSetCheckMethod(statement: Statement): PrivilegeCheckMethod {
  const { body, tables } = statement;
  if (setsGlobalVariable(statement)) return "text";
  const isUnprivileged =
    body.kind === "set" && body.settings.every(({ name }) => name.startsWith("@") || UNPRIVILEGED_SETTING.test(name));
  if (!isUnprivileged) return "neither";
  return tables.length > 0 || hasKeyword(statement, "SELECT") ? "prepare" : "both";
}

/** Whether the statement changes a setting for the whole server. */
export function setsGlobalVariable({ body }: Statement): boolean {
  return body.kind === "set" && body.settings.some(({ isGlobal }) => isGlobal);
}

/** The name of the temporary table that the statement creates. */
export function getCreatedTemporaryTable({ verb, body, tables }: Statement): string | undefined {
  return verb === "CREATE" && body.kind === "ddl" && body.isTemporary ? tables[0]?.name : undefined;
}

/** Whether a read-only server rejects the statement. Undefined if the text alone does not decide that. */
export function isWriteStatement(statement: Statement): boolean | undefined {
  const { kind, verb, body } = statement;
  if (["insert", "replace", "update", "delete"].includes(kind)) return true;
  if (body.kind === "ddl") return !body.isTemporary;
  if (verb === "LOCK") return hasKeyword(statement, "WRITE");
  if (kind === "select") return hasKeyword(statement, "UPDATE") ? undefined : false;
  return kind === "call" ? undefined : false;
}

/** The columns that the statement reads, excluding those that it only sets. */
export function listReadColumns({ body }: Statement): ColumnName[] {
  const assignments = body.kind === "update" ? body.assignments : body.kind === "insert" ? body.onDuplicate : [];
  const assigned = [...assignments.map(({ column }) => column), ...((body.kind === "insert" && body.columns) || [])];
  return listNodes(body).flatMap((node): ColumnName[] => {
    if (node.kind === "column") return assigned.includes(node) ? [] : [node];
    const joinedOn = node.kind === "join" && node.using !== "natural" ? (node.using ?? []) : [];
    return joinedOn.map(toColumnName);
  });
}

/** Whether the statement reads columns that it does not name. */
export function readsAllColumns({ body, verb }: Statement): boolean {
  return (
    verb === "TABLE" ||
    listNodes(body).some((node) => {
      const items = node.kind === "select" ? node.items : "returning" in node ? node.returning : [];
      return items.some(({ value }) => value.kind === "star") || (node.kind === "join" && node.using === "natural");
    })
  );
}
