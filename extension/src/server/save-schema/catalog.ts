// Reads the tables, routines and variables that one login can see.

import type { ServerVariables } from "../../sql/schema/header";
import type { QualifiedName } from "../../sql/schema/schema";
import { isVersionAtLeast } from "../../sql/server-info";
import { hasPrivilege } from "../accounts/account-privileges";
import { readOwnPrivileges } from "../accounts/read-privileges";
import { readServerSettings } from "../accounts/settings";
import { SYSTEM_DATABASES_SQL } from "../read-schema";
import type { Session } from "../session";

export interface CatalogEntry extends QualifiedName {
  readonly database: string;
  /** The type in information_schema: `BASE TABLE`, `VIEW`, `PROCEDURE`. */
  readonly type: string;
}

export interface ServerCatalog {
  readonly variables: ServerVariables;
  readonly tables: readonly CatalogEntry[];
  readonly routines: readonly CatalogEntry[];
  readonly seesEveryTable: (database: string) => boolean;
  readonly seesTriggers: (table: QualifiedName) => boolean;
}

const WRITES = ["INSERT", "UPDATE", "DELETE"];

/** Also clears the session's sql_mode, so that SHOW CREATE TABLE gives the portable form. */
export async function readCatalog(session: Session): Promise<ServerCatalog> {
  const [[version = "", sqlMode = "", lowerCaseTableNames = ""] = []] = await session.queryRows(
    "SELECT @@version, @@SESSION.sql_mode, @@lower_case_table_names",
  );
  await session.queryRows("SET SESSION sql_mode = '', sql_quote_show_create = 1");
  const privileges = await readOwnPrivileges(session, await readServerSettings(session));
  const may = (actions: readonly string[], on: "database" | "table", { database, name }: QualifiedName): boolean =>
    actions.some((action) => hasPrivilege(privileges, { action, on, database, name }) === true);
  const { flavor } = privileges.settings;
  // The TRIGGER privilege makes a table's triggers visible. Newer MariaDB also shows them to accounts that may write to
  // the table. The first such release is undocumented, so older releases of each series are assumed not to.
  const isOpen =
    flavor === "mariadb" && isVersionAtLeast({ flavor, version }, version.startsWith("10.") ? "10.11.19" : "11.8");
  const showing = isOpen ? ["TRIGGER", ...WRITES] : ["TRIGGER"];
  return {
    variables: { version, sqlMode, lowerCaseTableNames },
    tables: await listEntries(session, "TABLES", ["TABLE_SCHEMA", "TABLE_NAME", "TABLE_TYPE"]),
    routines: await listEntries(session, "ROUTINES", ["ROUTINE_SCHEMA", "ROUTINE_NAME", "ROUTINE_TYPE"]),
    seesEveryTable: (database) => may(["SELECT", ...WRITES], "database", { database, name: "" }),
    seesTriggers: (table) => may(showing, "table", table),
  };
}

/** Whether a trigger runs before a row is written. */
export async function hasTrigger(session: Session, { database, name }: CatalogEntry): Promise<boolean> {
  const found = await session.queryRows(
    `SELECT 1 FROM information_schema.TRIGGERS WHERE EVENT_OBJECT_SCHEMA = ? AND EVENT_OBJECT_TABLE = ?
     AND ACTION_TIMING = 'BEFORE' AND EVENT_MANIPULATION <> 'DELETE'`,
    [database, name],
  );
  return found.length > 0;
}

async function listEntries(session: Session, view: string, columns: readonly string[]): Promise<CatalogEntry[]> {
  const rows = await session.queryRows(
    `SELECT ${columns.join(", ")} FROM information_schema.${view}
     WHERE ${columns[0]} NOT IN ${SYSTEM_DATABASES_SQL} ORDER BY 1, 2`,
  );
  return rows.map(([database = "", name = "", type = ""]) => ({ database, name, type }));
}
