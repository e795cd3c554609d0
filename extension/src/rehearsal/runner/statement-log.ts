import type { Sandbox, StatementRequest, StatementResult } from "../../sandbox/contract";
import { quoteQualifiedName } from "../../sql/schema/schema";
import type { Statement } from "../../sql/statement";
import type { PlotPoint } from "../report";
import type { StatementRecord } from "../run-types";
import { findMatchingQueries, getStatementKey, type QueryPattern } from "../statement-key";

/** Rows are counted after each of the first 100 writes, and then after every 20th. */
const [ALWAYS_COUNTED_WRITES, COUNT_INTERVAL] = [100, 20];
const MAX_SAMPLED_ROWS = 100;

/** Records the sketch's statements, and the number of rows that they store in the sandbox. */
export class StatementLog {
  readonly sent: StatementRecord[] = [];
  readonly storedRows: PlotPoint[] = [{ ms: 0, value: 0 }];
  /** The initial row count of each written table, by its quoted name. */
  private readonly rowsBefore = new Map<string, number>();
  private readonly acceptedCounts = new Map<string, number>();
  private readonly attemptCounts = new Map<string, number>();
  private readonly queryCounts = new Map<number, number>();
  private writeCount = 0;

  constructor(
    private readonly sandbox: Sandbox,
    private readonly patterns: readonly QueryPattern[],
  ) {}

  countAccepted(statementKey: string): number {
    return this.acceptedCounts.get(statementKey) ?? 0;
  }

  countAttempts(statementKey: string): number {
    return this.attemptCounts.get(statementKey) ?? 0;
  }

  /** Whether each query has been sent, and `iterations` times if it repeats. */
  hasSeenAll(iterations: number): boolean {
    return this.patterns.every(
      ({ isRequired, repeats }, index) =>
        !isRequired || (this.queryCounts.get(index) ?? 0) >= (repeats ? iterations : 1),
    );
  }

  async before({ database }: StatementRequest, statement: Statement | undefined): Promise<void> {
    if (statement?.body.kind !== "insert" && statement?.body.kind !== "delete") return;
    for (const use of statement.tables.filter(({ written }) => written)) {
      const table = quoteQualifiedName({ database: use.database ?? database, name: use.name });
      if (!this.rowsBefore.has(table)) this.rowsBefore.set(table, await this.countTableRows(table));
    }
  }

  async add(
    ms: number,
    { sql, database }: StatementRequest,
    statement: Statement | undefined,
    result: StatementResult,
    isInjected: boolean,
  ): Promise<StatementRecord> {
    const statementKey = getStatementKey(statement);
    const body = statement?.body;
    const affected = result.kind === "ok" ? result.affectedRows : 0;
    // The server counts a row that is replaced twice.
    const insertedRowCount = body?.kind === "insert" ? Math.min(affected, body.rows.length || affected) : 0;
    const queries = findMatchingQueries(sql, this.patterns);
    const sent = {
      ms,
      sql,
      database,
      statementKey,
      queries,
      isInjected,
      insertedRowCount,
      result: result.kind === "rows" ? { kind: result.kind } : result,
    };
    this.sent.push(sent);
    for (const query of queries) this.queryCounts.set(query, (this.queryCounts.get(query) ?? 0) + 1);
    if (statementKey) this.attemptCounts.set(statementKey, this.countAttempts(statementKey) + 1);
    if (statementKey && result.kind !== "error")
      this.acceptedCounts.set(statementKey, this.countAccepted(statementKey) + 1);
    const changesRows = affected > 0 && (body?.kind === "insert" || body?.kind === "delete");
    if (
      (changesRows || statement?.verb === "COMMIT") &&
      (++this.writeCount <= ALWAYS_COUNTED_WRITES || this.writeCount % COUNT_INTERVAL === 0)
    )
      await this.countRows(ms);
    return sent;
  }

  async countRows(ms: number): Promise<number> {
    let value = 0;
    for (const [table, before] of this.rowsBefore) value += (await this.countTableRows(table)) - before;
    this.storedRows.push({ ms, value });
    return value;
  }

  async sampleStoredValues(): Promise<string[]> {
    const values: string[] = [];
    for (const table of this.rowsBefore.keys()) {
      const skipped = Math.max(0, (await this.countTableRows(table)) - MAX_SAMPLED_ROWS);
      const result = await this.sandbox.query(`SELECT * FROM ${table} LIMIT ${skipped}, ${MAX_SAMPLED_ROWS}`);
      if (result.kind === "rows") values.push(...result.rows.flat().filter((value) => value !== null));
    }
    return values;
  }

  private async countTableRows(table: string): Promise<number> {
    const result = await this.sandbox.query(`SELECT COUNT(*) FROM ${table}`);
    return result.kind === "rows" ? Number(result.rows[0]?.[0]) : 0;
  }
}
