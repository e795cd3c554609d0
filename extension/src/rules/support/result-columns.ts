// Joins the sketch's uses of a result column to the column's definition in the statement and the schema.

import type { SendCall } from "../../sketch/flow/facts";
import type { ColumnRef, ColumnUse } from "../../sketch/flow/result-facts";
import type { SketchModel } from "../../sketch/model";
import { getSentSql, resolveSentSql, type SentSql } from "../../sketch/sql/sent";
import type { Resolution, ResultColumn } from "../../sql/resolve/resolution";
import { formatSqlType } from "../../sql/schema/column-types";
import type { Column, ColumnType } from "../../sql/schema/schema";
import type { RuleContext, RuleReport } from "../rule";

type Context = Pick<RuleContext, "model" | "schema">;

/** One variant of a statement, with its resolved result columns. */
export interface KnownResult {
  readonly sent: SentSql;
  readonly resolution: Resolution;
  readonly columns: readonly ResultColumn[];
}

export interface ReadColumn extends ResultColumn {
  readonly result: KnownResult;
  /** The column's name, or the SQL expression that computes it. */
  readonly label: string;
}

/** Lists every variant of `sends`. Empty unless each variant is fully known and is a single statement. */
export function listStatementForms(model: SketchModel, sends: Iterable<SendCall | undefined>): SentSql[] {
  const lists = [...sends].map((send) =>
    send?.variants.every(([first]) => first?.kind !== "placeholder")
      ? getSentSql(model).filter((sent) => sent.send === send)
      : [],
  );
  const isPlain = ({ query, statements }: SentSql): boolean => !query.uncertainty && statements.length === 1;
  return lists.every((variants) => variants.length > 0 && variants.every(isPlain)) ? lists.flat() : [];
}

const resolutions = new WeakMap<SentSql, { schema: Context["schema"]; resolution: Resolution | undefined }>();

/** Returns no results unless the columns of every variant are known. */
export function resolveResults({ model, schema }: Context, sends: readonly SendCall[]): KnownResult[] {
  const results = listStatementForms(model, sends).map((sent) => {
    const known = resolutions.get(sent);
    const resolution = known?.schema === schema ? known.resolution : resolveSentSql(sent, schema);
    resolutions.set(sent, { schema, resolution });
    return resolution?.result && { sent, resolution, columns: resolution.result };
  });
  return results.every((result) => result !== undefined) ? results : [];
}

export function getResultColumn(result: KnownResult, index: number): ReadColumn | undefined {
  const column = result.columns[index];
  const label = column?.name || result.sent.sql.slice(column?.item?.start, column?.item?.end);
  return column && { ...column, result, label };
}

/** Resolves the column in each variant of the statement. Empty unless every variant has it. */
export function resolveColumns(context: Context, { sends, index }: ColumnRef): ReadColumn[] {
  const columns =
    index === undefined ? [] : resolveResults(context, sends).map((result) => getResultColumn(result, index));
  return columns.every((column) => column !== undefined) ? columns : [];
}

/**
 * Reports a use only if it is wrong for every variant of its statement, since the sketch may select both together. Each
 * column gets at most one report.
 */
export function checkColumnUses<Use extends ColumnUse>(
  context: Context,
  uses: readonly Use[],
  checkUse: (use: Use, column: ReadColumn) => RuleReport | undefined,
): RuleReport[] {
  const reported: ColumnRef[] = [];
  return uses.flatMap((use) => {
    if (reported.some((column) => canBeSameColumn(column, use.column))) return [];
    const reports = resolveColumns(context, use.column).map((column) => checkUse(use, column));
    if (!reports[0] || reports.includes(undefined)) return [];
    reported.push(use.column);
    return [reports[0]];
  });
}

export function canBeSameColumn(a: ColumnRef, b: ColumnRef): boolean {
  const isSameIndex = a.index === undefined || b.index === undefined || a.index === b.index;
  return isSameIndex && a.sends.some((send) => b.sends.includes(send));
}

/** Finds the uses of `kinds`, or of any kind if none is given, that may refer to `column`. */
export function findColumnUses<Kind extends ColumnUse["kind"]>(
  { facts }: SketchModel,
  column: ColumnRef,
  ...kinds: Kind[]
): (ColumnUse & { kind: Kind })[] {
  return facts.results.findUsesAtIndex(column.index, ...kinds).filter((use) => canBeSameColumn(use.column, column));
}

/** Returns the table column that the values come from, also through MIN, MAX and similar functions. */
export function getDeclaredColumn({ type }: ResultColumn): Column | undefined {
  return type && "filledBy" in type ? (type as Column) : undefined;
}

/** Formats a phrase such as `owner is a VARCHAR(60)`. */
export function describeColumnType(label: string, type: ColumnType): string {
  const text = formatSqlType(type);
  return `${label} is ${/^[AEIO]/.test(text) ? "an" : "a"} ${text}`;
}

export function isNumeric(type: ColumnType | undefined): boolean {
  return type?.family === "integer" || type?.family === "decimal" || type?.family === "float";
}
