// The schema model, and name lookup in it.

import type { ServerInfo } from "../server-info";
import { quoteIdentifier } from "../tokens";

export type TypeFamily =
  | "integer"
  | "decimal"
  | "float"
  | "bit"
  | "temporal"
  | "text"
  | "binary"
  /** Geometry, vectors and whatever a later server adds. */
  | "other";

export interface ColumnType {
  /** Lower case, without length or attributes, aliases resolved: `int`, `varchar`, `decimal`. */
  readonly type: string;
  readonly family: TypeFamily;
  /** The maximum bytes of a value as text in a result row, counting multi-byte characters. */
  readonly maxBytes: number;
  /** The maximum characters of a value, which equal its bytes on the stock libraries' latin1 connection. */
  readonly maxChars: number;
  readonly unsigned: boolean;
  /** The first number in parentheses: characters, digits or bits. */
  readonly length: number | undefined;
  /** Digits after the point, where the type fixes them. */
  readonly scale: number | undefined;
  /** The values of an ENUM or SET. */
  readonly members: readonly string[];
  /** In lower case. Undefined unless the column, its table or its database specifies one. */
  readonly charset: string | undefined;
}

export interface Column extends ColumnType {
  readonly name: string;
  readonly nullable: boolean;
  readonly hasDefault: boolean;
  /** The DEFAULT expression, as written. */
  readonly defaultSql?: string | undefined;
  /** How the server fills the column if an INSERT omits it. A `generator` is a default such as UUID(). */
  readonly filledBy: "auto-increment" | "clock" | "generator" | "expression" | undefined;
  /** Whether the column has ON UPDATE CURRENT_TIMESTAMP. */
  readonly hasOnUpdateTimestamp: boolean;
  /** Whether `*`, and an INSERT without a column list, omit the column. */
  readonly isInvisible: boolean;
}

export interface Table {
  readonly database: string | undefined;
  readonly name: string;
  readonly columns: readonly Column[];
  readonly primaryKey: readonly string[];
  /** The columns of each unique key, including the primary key. */
  readonly uniqueKeys: readonly (readonly string[])[];
  /** The text after the name in an equivalent CREATE TABLE, with every later ALTER TABLE applied. */
  readonly definition: string;
  /** Where the definition is from. `sketch` is a CREATE TABLE that the sketch sends. A `comment` may be out of date. */
  readonly origin: "file" | "comment" | "sketch";
  /** Whether a trigger may fill or change the written values. */
  readonly hasTrigger: boolean;
  /** Whether the login that saved the schema could not see the table's triggers. */
  readonly mayHaveTrigger: boolean;
  /** Whether a dump shows more than one row. */
  readonly hasMultipleRows: boolean;
}

export interface ProcedureParameter extends ColumnType {
  readonly name: string;
  readonly mode: "in" | "out" | "inout";
}

export interface Procedure {
  readonly database: string | undefined;
  readonly name: string;
  readonly parameters: readonly ProcedureParameter[];
}

export interface Schema {
  readonly tables: readonly Table[];
  readonly procedures: readonly Procedure[];
  readonly functions: readonly QualifiedName[];
  /** Views, and tables whose columns are not known. */
  readonly otherTables: readonly QualifiedName[];
  /** The databases that are known to have no other tables than these. */
  readonly completeDatabases: readonly string[];
  readonly server: ServerInfo | undefined;
  /** One message for each table that could not be parsed completely. */
  readonly problems: readonly string[];
  /** The entries of `otherTables` whose columns the user can supply, by correcting or saving the schema. */
  readonly unparsedTables: readonly UnparsedTable[];
  /** Whether Save Schema wrote one of the scripts. */
  readonly isSaved: boolean;
  readonly locations: ReadonlyMap<Table | Column, DefinitionLocation>;
}

export interface UnparsedTable extends QualifiedName {
  /** The table's entry in `problems`. Undefined if a saved schema has only its name. */
  readonly problem: string | undefined;
}

/** Where a name is defined: the index of the script, and the offset in `stripRows` of that script. */
export interface DefinitionLocation {
  readonly script: number;
  readonly offset: number;
}

export interface QualifiedName {
  readonly database?: string | undefined;
  readonly name: string;
}

export const EMPTY_SCHEMA: Schema = {
  tables: [],
  procedures: [],
  functions: [],
  otherTables: [],
  completeDatabases: [],
  server: undefined,
  problems: [],
  unparsedTables: [],
  isSaved: false,
  locations: new Map(),
};

export function quoteQualifiedName({ database, name }: QualifiedName): string {
  return [database ?? [], name].flat().map(quoteIdentifier).join(".");
}

export function isSameName(a: string | undefined, b: string | undefined): boolean {
  return a?.toLowerCase() === b?.toLowerCase();
}

/** A name without a database matches any database. */
export function canBeSameObject(a: QualifiedName, b: QualifiedName): boolean {
  return isSameName(a.name, b.name) && (!a.database || !b.database || isSameName(a.database, b.database));
}

/**
 * Undefined if no table matches, or if a name without a database matches several. A table that was defined without a
 * database matches any. Case matters only between tables that differ in nothing else.
 */
export function findTable(schema: Schema, target: QualifiedName): Table | undefined {
  return findByName(schema.tables, target);
}

export function findProcedure(schema: Schema, target: QualifiedName): Procedure | undefined {
  return findByName(schema.procedures, target);
}

export function findColumn(table: Table, name: string): Column | undefined {
  return table.columns.find((column) => isSameName(column.name, name));
}

export function isSingleColumnKey(key: readonly string[], columnName: string | undefined): boolean {
  return key.length === 1 && isSameName(key[0], columnName);
}

/** Whether the column alone is the primary key or a unique key. */
export function isUniqueColumn({ uniqueKeys }: Table, columnName: string | undefined): boolean {
  return uniqueKeys.some((key) => isSingleColumnKey(key, columnName));
}

export function hasForeignKey({ definition }: Table): boolean {
  return /\bREFERENCES\b/i.test(definition);
}

const indexes = new WeakMap<readonly QualifiedName[], Map<string, QualifiedName[]>>();

/** The entries with `name`, in any database and any letter case. */
export function findAllByName<T extends QualifiedName>(all: readonly T[], name: string): T[] {
  let index = indexes.get(all);
  if (!index) {
    index = new Map();
    for (const item of all) index.set(item.name.toLowerCase(), [...(index.get(item.name.toLowerCase()) ?? []), item]);
    indexes.set(all, index);
  }
  return (index.get(name.toLowerCase()) ?? []) as T[];
}

function findByName<T extends QualifiedName>(all: readonly T[], target: QualifiedName): T | undefined {
  const prefer = (items: T[], test: (item: T) => boolean): T[] => (items.some(test) ? items.filter(test) : items);
  const named = findAllByName(all, target.name).filter(
    (item) =>
      item.database === undefined || target.database === undefined || isSameName(item.database, target.database),
  );
  const inDatabase = prefer(named, (item) => isSameName(item.database, target.database));
  const found = prefer(inDatabase, (item) => item.name === target.name);
  return found.length === 1 ? found[0] : undefined;
}
