// Derives the privileges that a statement requires.

import type { Assignment, Delete, Insert, Update } from "./ast";
import type { Statement, TableUse } from "./statement";
import { isKeyword } from "./tokens";
import { isFunctionCall, listNodes } from "./walk";

/** A privilege that a statement requires. */
export interface Privilege {
  /** The privilege's name in a GRANT: `SELECT`, `EXECUTE`. */
  readonly action: string;
  readonly on: "table" | "procedure" | "function" | "database";
  /** Undefined when the name has none and there is no default database. */
  readonly database: string | undefined;
  /** Empty for a database. */
  readonly name: string;
  /** The columns that an INSERT or UPDATE sets, where it lists them. */
  readonly columns?: readonly string[];
}

const TABLE_DDL: Readonly<Record<string, readonly string[]>> = {
  CREATE: ["CREATE"],
  DROP: ["DROP"],
  TRUNCATE: ["DROP"],
  ALTER: ["ALTER"],
  RENAME: ["ALTER", "DROP"],
};

/** The privileges that the text shows. A stored function is recognized only if it is qualified with its database. */
export function getRequiredPrivileges(statement: Statement, defaultDatabase: string | undefined): Privilege[] {
  const { procedure, body } = statement;
  if (statement.verb === "LOCK") return getLockPrivileges(statement, defaultDatabase);
  const privileges: Privilege[] = statement.tables.flatMap((table): Privilege[] => {
    const database = table.database ?? defaultDatabase;
    if (table.written && body.kind === "ddl" && body.isTemporary) {
      return [{ action: "CREATE TEMPORARY TABLES", on: "database", database, name: "" }];
    }
    return getTableActions(statement, table).map((tableAction) => ({
      ...tableAction,
      on: "table",
      database,
      name: table.name,
    }));
  });
  if (procedure) {
    const database = procedure.database ?? defaultDatabase;
    privileges.push({ action: "EXECUTE", on: "procedure", database, name: procedure.name });
  }
  if (statement.kind === "ddl") return [...privileges, ...getDatabaseDdlPrivileges(statement)];
  const functions = listCalledFunctions(statement).filter((call) => call.database !== undefined);
  return [...privileges, ...functions.map((call): Privilege => ({ action: "EXECUTE", on: "function", ...call }))];
}

/** The functions that the statement calls, including built-in ones. */
export function listCalledFunctions({ body }: Statement): Pick<Privilege, "database" | "name">[] {
  return listNodes(body)
    .filter(isFunctionCall)
    .map(({ database, name }) => ({ database: database?.text, name: name.text }));
}

type TableAction = Pick<Privilege, "action" | "columns">;

const SELECT: TableAction = { action: "SELECT" };

function getTableActions(statement: Statement, table: TableUse): TableAction[] {
  const { kind, body } = statement;
  if (!table.written) {
    const locks = kind === "select" && listNodes(body).some((node) => node.kind === "select" && node.lock === "update");
    return locks ? [SELECT, { action: "UPDATE" }] : [SELECT];
  }
  const getUpdateActions = (assignments: readonly Assignment[]): TableAction[] =>
    assignments.length > 0 ? [{ action: "UPDATE", columns: assignments.map(({ column }) => column.name.text) }] : [];
  const getReadActions = (write: Insert | Update | Delete): TableAction[] => (readsTargetTable(write) ? [SELECT] : []);
  switch (body.kind) {
    case "delete": {
      const isTarget = body.targets.length === 0 || body.targets.some(({ name }) => matchesQualifier(table, name.text));
      return isTarget ? [{ action: "DELETE" }, ...getReadActions(body)] : [SELECT];
    }
    case "update": {
      const tableAssignments = body.assignments.filter(({ column }) => matchesQualifier(table, column.table?.text));
      return tableAssignments.length > 0 ? [...getUpdateActions(tableAssignments), ...getReadActions(body)] : [SELECT];
    }
    case "insert":
      return [
        { action: "INSERT", columns: body.columns?.map(({ name }) => name.text) },
        ...getReadActions(body),
        ...(kind === "replace" ? [{ action: "DELETE" }] : []),
        ...getUpdateActions(body.onDuplicate),
      ];
    default:
      return getDdlActions(statement).map((action) => ({ action }));
  }
}

function getDdlActions({ verb, body, tokens }: Statement): readonly string[] {
  if (body.kind === "ddl" && body.query) return ["CREATE", "INSERT"];
  if (verb === "ALTER" && tokens.some((token) => isKeyword(token, "RENAME", "PARTITION")))
    return ["ALTER", "CREATE", "INSERT"];
  return TABLE_DDL[verb] ?? [];
}

function getDatabaseDdlPrivileges({ verb, body }: Statement): Privilege[] {
  const isOfDatabase = body.kind === "ddl" && ["DATABASE", "SCHEMA"].includes(body.object) && verb !== "ALTER";
  return isOfDatabase && body.name ? [{ action: verb, on: "database", database: body.name.name.text, name: "" }] : [];
}

function getLockPrivileges({ tables }: Statement, defaultDatabase: string | undefined): Privilege[] {
  return tables.flatMap(({ database = defaultDatabase, name }): Privilege[] => [
    { action: "LOCK TABLES", on: "database", database, name: "" },
    { action: "SELECT", on: "table", database, name },
  ]);
}

export function matchesQualifier(table: TableUse, qualifier: string | undefined): boolean {
  return qualifier === undefined || qualifier === (table.alias ?? table.name);
}

/** A write also needs SELECT if it reads columns: in a condition, ORDER BY, RETURNING or a new value. */
function readsTargetTable(write: Insert | Update | Delete): boolean {
  if (write.kind !== "update" && write.returning.length > 0) return true;
  // MariaDB requires SELECT for any ON DUPLICATE KEY UPDATE.
  if (write.kind === "insert") return write.onDuplicate.length > 0;
  if (write.where || write.orderBy.length > 0 || write.from.some(({ kind }) => kind === "join")) return true;
  return (
    write.kind === "update" &&
    write.assignments.some(({ value }) => listNodes(value).some(({ kind }) => kind === "column"))
  );
}
