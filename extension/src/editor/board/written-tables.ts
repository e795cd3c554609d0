import { setTimeout as sleep } from "node:timers/promises";
import { formatCount, formatNumber } from "../../base/format";
import type { Sandbox, StatementRequest, StatementResult } from "../../sandbox/contract";
import { readStoredRows, type StoredRows } from "../../sandbox/stored-rows";
import type { Secrets } from "../../sql/mask";
import { canBeSameObject, type QualifiedName, quoteQualifiedName } from "../../sql/schema/schema";
import { parseStatements } from "../../sql/statement";

const MAX_SHOWN_ROWS = 5;
const MAX_CELL_CHARACTERS = 100;
const REFRESH_INTERVAL_MS = 400;
/** The limit for each refresh. A fast board sends hundreds of nearly identical statements in one interval. */
const MAX_PARSED_STATEMENTS = 50;

const UNCOMMITTED_NOTE =
  "The sketch has written rows in a transaction that it has not committed. They show here after COMMIT, and are lost if the connection ends first.";

export interface StoredTable {
  readonly name: string;
  readonly summary: string;
  readonly columns: readonly string[];
  /** The table's last rows, with passwords masked. */
  readonly rows: readonly (readonly (string | null)[])[];
}

export interface StoredRowsView {
  readonly tables: readonly StoredTable[];
  /** Explains where the displayed rows differ from what the sketch sent. */
  readonly notes: readonly string[];
}

/** Tracks the sandbox tables that the sketch writes to. */
export class WrittenTables {
  view: StoredRowsView = { tables: [], notes: [] };
  private hasUncommittedWrites = false;
  private readonly writes: StatementRequest[] = [];
  private readonly written = new Map<string, QualifiedName>();
  private startCounts = new Map<string, number>();
  private isOutdated = false;
  private pendingRefresh: Promise<void> | undefined;

  private constructor(
    private readonly sandbox: Sandbox,
    private readonly secrets: Secrets,
    private readonly onChange: () => void,
  ) {}

  static async watch(sandbox: Sandbox, secrets: Secrets, onChange: () => void): Promise<WrittenTables> {
    const rows = new WrittenTables(sandbox, secrets, onChange);
    const counts = await readStoredRows(sandbox, 0, secrets);
    rows.startCounts = new Map(counts.map((table) => [quoteQualifiedName(table), table.count]));
    return rows;
  }

  /** Call it with each statement of the sketch and its result. It schedules a refresh of `view`. */
  recordStatement(request: StatementRequest, result: StatementResult): void {
    if (result.kind === "error") return;
    if (result.kind === "ok" && this.writes.length < MAX_PARSED_STATEMENTS) this.writes.push(request);
    if (result.kind === "ok" && result.affectedRows > 0) this.hasUncommittedWrites = result.isInTransaction === true;
    else if (this.hasUncommittedWrites && parseStatements(request.sql).at(-1)?.verb === "COMMIT")
      this.hasUncommittedWrites = false;
    this.isOutdated = true;
    this.pendingRefresh ??= this.refreshUntilCurrent();
  }

  /** Resolves when `view` reflects every recorded statement. */
  async flush(): Promise<void> {
    await this.pendingRefresh;
  }

  private async refreshUntilCurrent(): Promise<void> {
    while (this.isOutdated) {
      await sleep(REFRESH_INTERVAL_MS);
      this.isOutdated = false;
      // If the sandbox has exited, the run reports that, and the last rows stay visible.
      this.view = await this.readView().catch(() => this.view);
      this.onChange();
    }
    this.pendingRefresh = undefined;
  }

  private async readView(): Promise<StoredRowsView> {
    for (const { sql, database } of this.writes.splice(0)) {
      for (const use of parseStatements(sql).flatMap(({ tables }) => tables.filter(({ written }) => written))) {
        const table = { database: use.database ?? database, name: use.name };
        this.written.set(quoteQualifiedName(table), table);
      }
    }
    const written = [...this.written.values()];
    const getStartCount = (table: StoredRows): number => this.startCounts.get(quoteQualifiedName(table)) ?? 0;
    // A procedure or a trigger writes to tables that no statement names.
    const tables = (await readStoredRows(this.sandbox, MAX_SHOWN_ROWS, this.secrets)).filter(
      (table) => table.count !== getStartCount(table) || written.some((each) => canBeSameObject(each, table)),
    );
    const bitColumns = tables.flatMap(({ name, bitColumns = [] }) => bitColumns.map((column) => `${name}.${column}`));
    return {
      tables: tables.map((table) => toStoredTable(table, getStartCount(table))),
      notes: [
        ...(this.hasUncommittedWrites ? [UNCOMMITTED_NOTE] : []),
        ...(bitColumns.length > 0 ? [`BIT values are shown as decimal numbers: ${bitColumns.join(", ")}.`] : []),
      ],
    };
  }
}

function toStoredTable({ database, name, count, columns, rows }: StoredRows, startCount: number): StoredTable {
  const startCountText = startCount > 0 ? `, from ${formatNumber(startCount)} at the start` : "";
  const truncateCell = (text: string): string =>
    text.length > MAX_CELL_CHARACTERS ? `${text.slice(0, MAX_CELL_CHARACTERS)}…` : text;
  return {
    name: `${database}.${name}`,
    summary: `${formatCount(count, "row")}${startCountText}${count > rows.length ? `; the last ${rows.length}:` : ""}`,
    columns,
    rows: rows.map((row) => row.map((text) => text && truncateCell(text))),
  };
}
