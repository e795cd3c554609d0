import type { ColumnName, Expression, Name, Query, SqlRange, TableSource } from "../ast";
import type { Column, ColumnType, Schema, Table } from "../schema/schema";

export interface Catalog {
  readonly schema: Schema;
  /** The connection's default database, where it is known. */
  readonly database: string | undefined;
  /** Whether the text in `range` is known only at run time. */
  readonly isDynamic?: (range: SqlRange) => boolean;
}

/** A column of a result set, table or subquery. */
export interface ResultColumn {
  /** The name in the result; empty for an expression without an alias. */
  readonly name: string;
  readonly type: ColumnType | undefined;
  /** Undefined if unknown. */
  readonly nullable: boolean | undefined;
  /** Set for an unmodified table column. `owner` is the table's alias or name in the statement. */
  readonly origin?: { readonly table: Table; readonly column: Column; readonly owner: string };
  /** The SELECT list item that produces the column. */
  readonly item?: Expression;
}

/** A name that is unknown or ambiguous. */
export type NameError =
  | {
      readonly kind: "unknown-column";
      readonly node: ColumnName;
      readonly choices: readonly ResultColumn[];
      readonly isAlias: boolean;
    }
  | { readonly kind: "ambiguous"; readonly node: ColumnName; readonly qualifiers: readonly string[] }
  | { readonly kind: "unknown-qualifier"; readonly node: Name; readonly qualifiers: readonly string[] }
  | { readonly kind: "duplicate-table"; readonly node: Name };

/** The tables and columns that the names of one statement refer to. */
export interface Resolution {
  /** Every table reference except common table expressions. The value is undefined if the schema lacks the table. */
  readonly tables: ReadonlyMap<TableSource, Table | undefined>;
  readonly columns: ReadonlyMap<ColumnName, ResultColumn>;
  /** The columns of each query in the statement. Undefined if even their count is unknown. */
  readonly queries: ReadonlyMap<Query, readonly ResultColumn[] | undefined>;
  /** The columns of the statement's result. Undefined if it has none, or if their count is unknown. */
  readonly result: readonly ResultColumn[] | undefined;
  readonly nameErrors: readonly NameError[];
}
