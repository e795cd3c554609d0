import type { ColumnName, Expression, Insert } from "../ast";
import { type Column, type ColumnType, findProcedure, type Schema, type Table } from "../schema/schema";
import type { Statement } from "../statement";
import { getFirstSelect, listNodes } from "../walk";
import type { Catalog, Resolution } from "./resolution";
import { resolveNames } from "./resolve-names";

/** A value, and the column or parameter that it is stored in or compared with. */
export interface Destination {
  readonly value: Expression;
  readonly use: "stored" | "passed" | "compared" | "matched";
  /** Undefined for a list position whose column or parameter is unknown. */
  readonly name: string | undefined;
  readonly type: ColumnType | undefined;
  readonly column: Column | undefined;
  readonly table: Table | undefined;
  /** The value's index in a row of an INSERT. */
  readonly position?: number;
  /** The comparison operator. */
  readonly operator?: string;
}

export const COMPARISONS = ["=", "<=>", "<>", "<", "<=", ">", ">="];

/** The columns that the values of an INSERT go to, in order. Undefined when they are not known. */
export function getInsertedColumns(
  { columns, target }: Insert,
  resolution: Resolution,
): (Column | undefined)[] | undefined {
  return (
    columns?.map((name) => resolution.columns.get(name)?.origin?.column) ??
    resolution.tables.get(target)?.columns.filter(({ isInvisible }) => !isInvisible)
  );
}

export function getDestinations(
  { body, procedure }: Statement,
  resolution: Resolution,
  { schema, database }: Catalog,
): Destination[] {
  const toDestination = (
    name: ColumnName,
    value: Expression,
    use: Destination["use"],
    operator?: string,
  ): Destination => {
    const { type, origin } = resolution.columns.get(name) ?? {};
    return { value, use, operator, name: name.name.text, type, column: origin?.column, table: origin?.table };
  };
  return listNodes(body).flatMap((node): Destination[] => {
    if (node.kind === "update")
      return node.assignments.map(({ column, value }) => toDestination(column, value, "stored"));
    if (node.kind === "insert") {
      const columns = getInsertedColumns(node, resolution);
      const table = resolution.tables.get(node.target);
      const selected = node.query && getFirstSelect(node.query)?.items.map(({ value }) => value);
      const rows = selected
        ? selected.some(({ kind }) => kind === "star")
          ? []
          : [selected]
        : node.rows.map(({ values }) => values);
      const listed = rows.flatMap((values) =>
        values.map((value, index): Destination => {
          const column = columns?.[index];
          return {
            value,
            use: "stored",
            position: index,
            name: node.columns?.[index]?.name.text ?? column?.name,
            type: column,
            column,
            table,
          };
        }),
      );
      return [...listed, ...node.onDuplicate.map(({ column, value }) => toDestination(column, value, "stored"))];
    }
    if (node === body && node.kind === "call" && procedure) {
      const { parameters } = findProcedure(schema, { ...procedure, database: procedure.database ?? database }) ?? {};
      return node.args.map((value, index) => ({
        value,
        use: "passed",
        name: parameters?.[index]?.name,
        type: parameters?.[index],
        column: undefined,
        table: undefined,
      }));
    }
    if (node.kind !== "operation") return [];
    const { operator, args } = node;
    const [left, ...others] = args;
    const [right] = others;
    if (left?.kind === "column" && (operator === "LIKE" || operator === "REGEXP") && right)
      return [toDestination(left, right, "matched", operator)];
    if (![...COMPARISONS, "IN", "BETWEEN"].includes(operator) || !left || !right) return [];
    if (left.kind === "column") return others.map((value) => toDestination(left, value, "compared", operator));
    return right.kind === "column" && COMPARISONS.includes(operator)
      ? [toDestination(right, left, "compared", operator)]
      : [];
  });
}

/** Resolves the names of `statement` and returns only its destinations. */
export function findDestinations(statement: Statement, schema: Schema): Destination[] {
  const catalog = { schema, database: undefined };
  return getDestinations(statement, resolveNames(statement, catalog), catalog);
}
