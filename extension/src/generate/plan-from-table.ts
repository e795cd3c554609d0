import {
  type Column,
  findColumn,
  isSameName,
  type Procedure,
  quoteQualifiedName,
  type Table,
} from "../sql/schema/schema";
import { quoteIdentifier } from "../sql/tokens";
import { getComparedType } from "./parameter-types";
import {
  describeUnsupportedType,
  type Field,
  type GenerationError,
  isSupportedType,
  joinParts,
  type Parameter,
  type QueryPlan,
  type SelectedField,
} from "./plan";
import { getRowTimeValues, type ServerValues } from "./server-values";

export type TableVerb = "insert" | "update" | "select";

const OWN_SQL_SUGGESTION = "Write the SQL yourself, with HEX() or another function that gives text";

function toField(column: Column): Field {
  return { name: column.name, type: column, nullable: column.nullable };
}

function toParameter(column: Column): Parameter {
  return { role: "parameter", ...toField(column) };
}

/** `chosen` narrows the columns that are written or read; it never changes an UPDATE's key. */
export function planFromTable(
  verb: TableVerb,
  table: Table,
  chosen?: readonly string[],
  getServerValues: (table: Table, written: readonly Column[]) => ServerValues = getRowTimeValues,
): QueryPlan | GenerationError {
  const unknown = chosen?.find((name) => !findColumn(table, name));
  if (unknown !== undefined) {
    const known = table.columns.map((column) => column.name).join(", ");
    return { problem: `Table ${table.name} has no column ${unknown}. Its columns are: ${known}.` };
  }
  const requested = getSelectableColumns(verb, table).filter(
    (column) => chosen?.some((name) => isSameName(name, column.name)) ?? true,
  );
  const serverValues: ServerValues = verb === "select" ? new Map() : getServerValues(table, requested);
  const isOmitted = (column: Column): boolean => serverValues.has(column) && serverValues.get(column) === undefined;
  const columns = requested.filter((column) => isSupportedType(column) && !isOmitted(column));
  const notes = requested
    .filter((column) => !columns.includes(column))
    .map((column) =>
      isOmitted(column)
        ? `${column.name} is left out, because the board has no clock and another column holds the row's time.`
        : `${describeUnsupportedType(toField(column))}, so it is left out.`,
    );
  const body = { insert, update, select }[verb](table, columns, serverValues);
  return "problem" in body ? body : { verb, subject: table.name, notes, ...body };
}

/** The columns that the user may choose from. */
export function getSelectableColumns(verb: TableVerb, table: Table): Column[] {
  if (verb === "select") return [...table.columns];
  const written = table.columns.filter((column) => !column.filledBy);
  return verb === "insert" ? written : written.filter((column) => !isKey(table, column));
}

function isKey(table: Table, column: Column): boolean {
  return table.primaryKey.some((name) => isSameName(name, column.name));
}

type Body = Pick<QueryPlan, "parts" | "reply"> | GenerationError;

function insert(table: Table, columns: readonly Column[], serverValues: ServerValues): Body {
  const missing = table.columns.find(
    (column) => !column.nullable && !column.hasDefault && !column.filledBy && !columns.includes(column),
  );
  if (missing) {
    const problem = isSupportedType(missing)
      ? `Every new row needs a value for ${missing.name}. Choose that column too, or give it a default.`
      : `${describeUnsupportedType(toField(missing))}, and every new row needs it. Give it a default or allow NULL.`;
    return { problem };
  }
  const names = columns.map((column) => quoteIdentifier(column.name)).join(", ");
  const values = columns.map((column) => [serverValues.get(column) ?? toParameter(column)]);
  return {
    parts: [`INSERT INTO ${quoteQualifiedName(table)} (${names}) VALUES (`, ...joinParts(values, ", "), ")"],
    reply: { kind: "none" },
  };
}

function update(table: Table, columns: readonly Column[], serverValues: ServerValues): Body {
  const key = table.columns.filter((column) => isKey(table, column));
  if (key.length === 0) {
    return {
      problem: `Table ${table.name} has no primary key to find a row by. Write the UPDATE yourself, with ? for each value.`,
    };
  }
  const unsupported = key.find((column) => !isSupportedType(column));
  if (unsupported)
    return { problem: `The key ${describeUnsupportedType(toField(unsupported))}. ${OWN_SQL_SUGGESTION}.` };
  if (columns.length === 0) return { problem: `Table ${table.name} has no column to update besides its key.` };
  const formatEquality = (column: Column, value: string | Parameter): (string | Parameter)[] => [
    `${quoteIdentifier(column.name)} = `,
    value,
  ];
  const changes = columns.map((column) => formatEquality(column, serverValues.get(column) ?? toParameter(column)));
  const conditions = key.map((column) =>
    formatEquality(column, { ...toParameter(column), type: getComparedType(column) }),
  );
  return {
    parts: [
      `UPDATE ${quoteQualifiedName(table)} SET `,
      ...joinParts(changes, ", "),
      " WHERE ",
      ...joinParts(conditions, " AND "),
    ],
    reply: { kind: "none" },
  };
}

function select(table: Table, columns: readonly Column[]): Body {
  if (columns.length === 0)
    return { problem: `Table ${table.name} has no column that a sketch can read. ${OWN_SQL_SUGGESTION}.` };
  const fields = columns.map((column): SelectedField => ({ role: "selected", ...toField(column) }));
  const list = joinParts(
    fields.map((field) => [field]),
    ", ",
  );
  return { parts: ["SELECT ", ...list, ` FROM ${quoteQualifiedName(table)}`], reply: { kind: "rows", fields } };
}

export function planFromProcedure(procedure: Procedure): QueryPlan | GenerationError {
  const unsupported = procedure.parameters.find((parameter) => parameter.mode === "in" && !isSupportedType(parameter));
  if (unsupported)
    return {
      problem: `${describeUnsupportedType({ name: unsupported.name, type: unsupported })}. ${OWN_SQL_SUGGESTION}.`,
    };
  const formatUserVariable = (name: string): string => `@${quoteIdentifier(name)}`;
  const values = procedure.parameters.map((parameter): (string | Parameter)[] => [
    parameter.mode === "in"
      ? { role: "parameter", name: parameter.name, type: parameter, nullable: true }
      : formatUserVariable(parameter.name),
  ]);
  const notes = procedure.parameters
    .filter(({ mode }) => mode !== "in")
    .map(({ name, mode }) => {
      const before = mode === "inout" ? `Send SET ${formatUserVariable(name)} = ... before the call. ` : "";
      return `${before}The server keeps ${name}: read it afterwards with SELECT ${formatUserVariable(name)}.`;
    });
  return {
    verb: "call",
    subject: procedure.name,
    parts: [`CALL ${quoteQualifiedName(procedure)}(`, ...joinParts(values, ", "), ")"],
    reply: { kind: "call" },
    notes,
  };
}
