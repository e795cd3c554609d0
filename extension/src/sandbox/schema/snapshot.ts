import { quoteQualifiedName } from "../../sql/schema/schema";
import { quoteIdentifier } from "../../sql/tokens";
import type { ServerSession } from "../wire/server-session";
import { listTriggeredTables, NOT_IN_SYSTEM_DATABASES, SNAPSHOT_DATABASE } from "./catalog";

const ONLY_READS = /^\s*(SELECT|SHOW|DESC|DESCRIBE)\b[^;]*;?\s*$/i;
const MAY_DEFINE = /\b(CREATE|ALTER|DROP|RENAME|PREPARE|EXECUTE)\b/i;
const ONLY_SETS_COUNTER = /^\s*ALTER TABLE (`[^`]*`|[\w.])+ AUTO_INCREMENT ?= ?\d+$/i;

interface SavedTable {
  /** The table's name, in lower case. */
  readonly name: string;
  /** Whether a foreign key action can change the table in a statement that does not name it. */
  readonly isChild: boolean;
  readonly restoringSql: readonly string[];
}

/** Restores the rows of the tables that statements have named, which is much faster than reloading a dump. */
export class RowSnapshot {
  private readonly touched = new Set<SavedTable>();
  private isOutdated = false;

  private constructor(
    private readonly session: ServerSession,
    private readonly tables: readonly SavedTable[],
    /**
     * Objects through which a write (`written`), or any statement (`used`), may change tables that it does not name.
     */
    private readonly indirect: { readonly written: readonly string[]; readonly used: readonly string[] },
  ) {}

  static async take(session: ServerSession): Promise<RowSnapshot> {
    const listed = (columns: string, table: string, schemaColumn: string, more = ""): Promise<string[][]> =>
      session.queryRows(
        `SELECT ${columns} FROM information_schema.${table} WHERE ${schemaColumn} ${NOT_IN_SYSTEM_DATABASES} ${more}`,
      );
    const all = await listed("table_schema, table_name, table_type, auto_increment", "tables", "table_schema");
    const stored = await listed(
      "table_schema, table_name, column_name",
      "columns",
      "table_schema",
      "AND is_generated = 'NEVER'",
    );
    const children = (await listed("table_name", "referential_constraints", "constraint_schema")).flat();
    const written = await listTriggeredTables(session);
    const used = (await listed("routine_name", "routines", "routine_schema")).flat();
    await session.queryRows(`CREATE DATABASE ${quoteIdentifier(SNAPSHOT_DATABASE)}`);
    const tables: SavedTable[] = [];
    for (const [database, name = "", type, counter] of all) {
      const table = quoteQualifiedName({ database, name });
      const copy = quoteQualifiedName({ database: SNAPSHOT_DATABASE, name: `t${tables.length}` });
      const columns = stored
        .filter((each) => each[0] === database && each[1] === name)
        .map(([, , column = ""]) => quoteIdentifier(column));
      const first = type === "BASE TABLE" ? await session.query(`SELECT 1 FROM ${table} LIMIT 1`) : undefined;
      const hasRows = first?.kind === "rows" && first.rows.length > 0;
      const copied = hasRows ? await session.query(`CREATE TABLE ${copy} AS SELECT ${columns} FROM ${table}`) : first;
      if (!copied || copied.kind === "error") {
        written.push(name);
        continue;
      }
      const refill = `SET STATEMENT sql_mode = 'NO_AUTO_VALUE_ON_ZERO,ALLOW_INVALID_DATES' FOR INSERT INTO ${table} (${columns}) SELECT * FROM ${copy}`;
      const resetCounter = `ALTER TABLE ${table} AUTO_INCREMENT = ${counter}`;
      const restoringSql = [
        `TRUNCATE ${table}`,
        ...(hasRows ? [refill] : []),
        ...(Number(counter) > 1 ? [resetCounter] : []),
      ];
      tables.push({ name: name.toLowerCase(), isChild: children.includes(name), restoringSql });
    }
    // A column's default may advance a sequence. The empty name matches every statement.
    if (all.some(([, , type]) => type === "SEQUENCE")) used.push("");
    const lower = (names: string[]): string[] => names.map((name) => name.toLowerCase());
    return new RowSnapshot(session, tables, { written: lower(written), used: lower(used) });
  }

  /** Must be called for every statement. A false match of a name only costs time. */
  recordStatement(sql: string): void {
    if (this.isOutdated) return;
    const text = sql.toLowerCase().replaceAll("``", "`");
    // A non-ASCII name may have been sent in another character set.
    const isNamed = (name: string): boolean => text.includes(name) || /[^ -~]/.test(name);
    this.isOutdated = this.indirect.used.some(isNamed);
    if (ONLY_READS.test(sql)) return;
    for (const table of this.tables) if (table.isChild || isNamed(table.name)) this.touched.add(table);
    this.isOutdated ||= MAY_DEFINE.test(sql) && !ONLY_SETS_COUNTER.test(sql);
    this.isOutdated ||= this.indirect.written.some(
      (name) => isNamed(name) || [...this.touched].some((each) => each.name === name),
    );
  }

  /** Returns false if the schema must be reloaded instead. Either way, the recorded changes are cleared. */
  async restore(): Promise<boolean> {
    const [statements, isOutdated] = [[...this.touched].flatMap(({ restoringSql }) => restoringSql), this.isOutdated];
    this.touched.clear();
    this.isOutdated = false;
    if (isOutdated) return false;
    for (const sql of statements) if ((await this.session.query(sql)).kind === "error") return false;
    return true;
  }
}
