import type { SandboxTable } from "../contract";
import type { ServerSession } from "../wire/server-session";

export const SYSTEM_DATABASES = ["mysql", "sys", "information_schema", "performance_schema"];
/** The database that holds a copy of the schema files' rows for `reset`. */
export const SNAPSHOT_DATABASE = "sandbox snapshot";
export const NOT_IN_SYSTEM_DATABASES = `NOT IN ('${[...SYSTEM_DATABASES, SNAPSHOT_DATABASE].join("', '")}')`;

export async function listDatabases(session: ServerSession): Promise<string[]> {
  return (
    await session.queryRows(
      `SELECT schema_name FROM information_schema.schemata WHERE schema_name ${NOT_IN_SYSTEM_DATABASES}`,
    )
  ).flat();
}

export async function listTables(session: ServerSession): Promise<SandboxTable[]> {
  const rows = await session.queryRows(
    `SELECT table_schema, table_name FROM information_schema.tables WHERE table_schema ${NOT_IN_SYSTEM_DATABASES} AND table_type IN ('BASE TABLE', 'SYSTEM VERSIONED') ORDER BY 1, 2`,
  );
  return rows.map(([database = "", name = ""]) => ({ database, name }));
}

export async function listTriggeredTables(session: ServerSession): Promise<string[]> {
  return (
    await session.queryRows(
      `SELECT event_object_table FROM information_schema.triggers WHERE event_object_schema ${NOT_IN_SYSTEM_DATABASES}`,
    )
  ).flat();
}
