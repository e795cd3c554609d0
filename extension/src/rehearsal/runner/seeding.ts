import type { Sandbox, SandboxTable, StatementRequest } from "../../sandbox/contract";
import type { Expression } from "../../sql/ast";
import {
  type Column,
  canBeSameObject,
  findTable,
  type QualifiedName,
  quoteQualifiedName,
  type Schema,
  type Table,
} from "../../sql/schema/schema";
import type { Statement, TableUse } from "../../sql/statement";
import { quoteIdentifier } from "../../sql/tokens";
import { listNodes } from "../../sql/walk";
import type { DataVariant } from "../run-types";
import { canHoldLargeIds, getEdgeValue, getTypicalValue, LARGE_ID, toSqlString } from "./synthetic-values";

export const MANY_ROWS = 200;
const MAX_SEEDED_STATEMENTS = 12;

export interface TableFacts {
  readonly schema: Schema;
  readonly withRows: readonly QualifiedName[];
  /** The tables that the sketch inserts into, and those that it selects from. */
  readonly filled: readonly QualifiedName[];
  readonly read: readonly QualifiedName[];
}

/**
 * Inserts rows for the sketch's SELECTs to return. They are real rows that satisfy each `column = value` of the
 * statement, so every result is one that the user's server could return too.
 */
export class Seeder {
  private readonly seeded = new Set<string>();

  constructor(
    private readonly sandbox: Sandbox,
    private readonly facts: TableFacts,
    private readonly data: DataVariant,
  ) {}

  async prepare(): Promise<void> {
    const { sandbox, data, facts } = this;
    if (data !== "none" && data !== "large-ids") return;
    for (const table of await sandbox.listTables()) {
      if (data === "large-ids") await this.raiseIds(table);
      else if (facts.read.some((each) => canBeSameObject(each, table)))
        await sandbox.query(`DELETE FROM ${quoteQualifiedName(table)}`);
    }
  }

  async before({ sql, database }: StatementRequest, statement: Statement | undefined, nowMs: number): Promise<void> {
    const { data, facts, seeded } = this;
    if (statement?.kind !== "select" || data === "none" || seeded.has(sql) || seeded.size >= MAX_SEEDED_STATEMENTS)
      return;
    seeded.add(sql);
    for (const use of statement.tables) {
      const name = { database: use.database ?? database, name: use.name };
      const table = findTable(facts.schema, name);
      const hasOwnRows = [...facts.withRows, ...facts.filled].some((each) => canBeSameObject(each, name));
      if (table && !(data === "typical" && hasOwnRows))
        await this.seed(quoteQualifiedName(name), table, findConditions(use, statement, sql), nowMs / 1000);
    }
  }

  private async raiseIds(name: SandboxTable): Promise<void> {
    const column = findTable(this.facts.schema, name)?.columns.find(canHoldLargeIds);
    if (!column) return;
    const [table, id] = [quoteQualifiedName(name), quoteIdentifier(column.name)];
    await this.sandbox.query(`UPDATE ${table} SET ${id} = ${id} + ${LARGE_ID - 1} ORDER BY ${id} DESC`);
    await this.sandbox.query(`ALTER TABLE ${table} AUTO_INCREMENT = ${LARGE_ID}`);
  }

  private async seed(name: string, table: Table, conditions: Conditions, nowSeconds: number): Promise<void> {
    const { sandbox, data } = this;
    const isKey = (column: Column): boolean => table.uniqueKeys.some((key) => key.includes(column.name));
    const getRequiredValue = (column: Column): string | undefined => conditions.get(column.name.toLowerCase());
    const isOmitted = (column: Column): boolean =>
      column.filledBy === "expression" || (!getRequiredValue(column) && column.filledBy === "auto-increment");
    const columns = table.columns.filter((column) => !isOmitted(column));
    const getCellValue = (column: Column, number: number): string =>
      getRequiredValue(column) ??
      (column.hasDefault &&
      column.defaultSql?.toUpperCase() !== "NULL" &&
      column.family !== "temporal" &&
      !isKey(column)
        ? "DEFAULT"
        : getTypicalValue(column, isKey(column) ? number : 1, nowSeconds));
    const rows = Array.from(
      { length: data === "many" ? MANY_ROWS : 1 },
      (_, index) => `(${columns.map((column) => getCellValue(column, index + 1)).join()})`,
    );
    const names = columns.map((column) => quoteIdentifier(column.name));
    await sandbox.query(`INSERT IGNORE INTO ${name} (${names.join()}) VALUES ${rows.join()}`);
    for (const column of columns) {
      const isNeeded = conditions.has(column.name.toLowerCase()) || (isKey(column) && column.family !== "text");
      const value = isNeeded ? undefined : getEdgeValue(column, data);
      // One column per statement, since a CHECK constraint may reject any of the values.
      if (value) await sandbox.query(`UPDATE IGNORE ${name} SET ${quoteIdentifier(column.name)} = ${value}`);
    }
  }
}

/** The columns that a statement filters on, in lower case, with the required value as SQL where there is one. */
type Conditions = ReadonlyMap<string, string | undefined>;

function findConditions(use: TableUse, { body }: Statement, sql: string): Conditions {
  const conditions = new Map<string, string | undefined>();
  const getColumnName = (node: Expression | undefined): string | undefined =>
    node?.kind === "column" && (!node.table || [use.alias, use.name].includes(node.table.text))
      ? node.name.text.toLowerCase()
      : undefined;
  const filters = listNodes(body).flatMap((node) => ("where" in node ? node.where : "on" in node ? node.on : []) ?? []);
  for (const node of filters.flatMap((filter) => listNodes(filter))) {
    if (node.kind === "column") {
      const name = getColumnName(node);
      if (name && !conditions.has(name)) conditions.set(name, undefined);
    } else if (node.kind === "operation" && node.operator === "IS") {
      const name = getColumnName(node.args[0]);
      if (name && /\bIS\s+NULL$/i.test(sql.slice(node.start, node.end))) conditions.set(name, "NULL");
    } else if (node.kind === "operation" && ["=", "IN"].includes(node.operator)) {
      const [name, value] = [getColumnName(node.args[0]), node.args[1]];
      if (name && value?.kind === "literal" && value.type !== "other")
        conditions.set(
          name,
          value.type === "string" ? toSqlString(value.value) : value.type === "null" ? "NULL" : value.value,
        );
    }
  }
  return conditions;
}
