import { isKnownPassword, maskOutput, PASSWORD_MASK, type Secrets } from "../sql/mask";
import { isPasswordName } from "../sql/passwords";
import { quoteQualifiedName } from "../sql/schema/schema";
import { quoteIdentifier } from "../sql/tokens";
import type { Sandbox, SandboxTable, StatementResult } from "./contract";

export interface StoredRows extends SandboxTable {
  readonly count: number;
  readonly columns: readonly string[];
  /** The BIT columns, if there are any. Their values are given as decimal numbers, not as the raw bytes. */
  readonly bitColumns?: readonly string[];
  /** The last rows by primary key, oldest first. */
  readonly rows: readonly (readonly (string | null)[])[];
}

/** Reads the current rows of each table, with passwords masked. */
export async function readStoredRows(sandbox: Sandbox, rowLimit: number, secrets: Secrets): Promise<StoredRows[]> {
  const getRows = (result: StatementResult) => (result.kind === "rows" ? result.rows : []);
  const stored: StoredRows[] = [];
  for (const table of await sandbox.listTables()) {
    const name = quoteQualifiedName(table);
    const count = Number(getRows(await sandbox.query(`SELECT COUNT(*) FROM ${name}`))[0]?.[0] ?? 0);
    const key = getRows(await sandbox.query(`SHOW KEYS FROM ${name} WHERE Key_name = 'PRIMARY'`));
    const order = key.length > 0 ? `ORDER BY ${key.map((part) => quoteIdentifier(part[4] ?? ""))}` : "";
    const definitions = getRows(await sandbox.query(`SHOW COLUMNS FROM ${name}`));
    const columns = definitions.map(([column]) => column ?? "");
    const bitColumns = columns.filter((_, index) => definitions[index]?.[1]?.startsWith("bit("));
    const selectList = columns.map(
      (column) => `${quoteIdentifier(column)}${bitColumns.includes(column) ? " + 0" : ""}`,
    );
    const last = await sandbox.query(
      `SELECT ${selectList} FROM ${name} ${order} LIMIT ${Math.max(0, count - rowLimit)}, ${rowLimit}`,
    );
    // A short password can equal an id or a sensor reading, so only text values are searched for passwords.
    const shown = (text: string, index: number): string =>
      isPasswordName(columns[index]) || isKnownPassword(text, secrets)
        ? PASSWORD_MASK
        : /^[-\d.: ]+$/.test(text)
          ? text
          : maskOutput(text, secrets);
    stored.push({
      ...table,
      count,
      columns,
      ...(bitColumns.length > 0 && { bitColumns }),
      rows: getRows(last).map((row) => row.map((text, index) => text && shown(text, index))),
    });
  }
  return stored;
}
