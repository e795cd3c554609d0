// Chooses the values of a new row that the server supplies, since a board has no clock and no good random numbers.

import { type Column, isUniqueColumn, type Table } from "../sql/schema/schema";

/** An SQL expression by column. `undefined` omits the column from the statement. */
export type ServerValues = ReadonlyMap<Column, string | undefined>;

function isDateTime({ type }: Column): boolean {
  return type === "timestamp" || type === "datetime";
}

/** For a generated function: a table's only time column gets NOW(). The caller passes any other date. */
export function getRowTimeValues(table: Table): ServerValues {
  const times = table.columns.filter(
    (column) => isDateTime(column) && !(column.filledBy && column.hasOnUpdateTimestamp),
  );
  return new Map(times.length === 1 ? times.map((column) => [column, "NOW()"]) : []);
}

/** For a logger, which must store valid rows unedited: dates and UUIDs come from the server, never from samples. */
export function getLoggerValues(table: Table, written: readonly Column[]): ServerValues {
  const values = new Map<Column, string | undefined>();
  const isRequired = ({ nullable, hasDefault }: Column): boolean => !nullable && !hasDefault;
  const hasFilledColumn = (test: (column: Column) => boolean): boolean =>
    table.columns.some(
      (column) => test(column) && (values.get(column) || (column.filledBy && !column.hasOnUpdateTimestamp)),
    );
  const requiredFirst = written.toSorted((a, b) => Number(isRequired(b)) - Number(isRequired(a)));
  for (const column of requiredFirst.filter(isDateTime))
    values.set(column, isRequired(column) || !hasFilledColumn(isDateTime) ? "NOW()" : undefined);
  const isDate = ({ type }: Column): boolean => type === "date";
  for (const column of requiredFirst.filter(isDate))
    values.set(
      column,
      isRequired(column) || !(hasFilledColumn(isDateTime) || hasFilledColumn(isDate)) ? "CURDATE()" : undefined,
    );
  // Next to a DATETIME or TIMESTAMP, a TIME column is probably a duration, which is an ordinary reading.
  const time = requiredFirst.find(({ type }) => type === "time");
  if (time && !hasFilledColumn(isDateTime)) values.set(time, "CURTIME()");
  for (const column of written) {
    const holdsUuid = column.type === "uuid" || (column.type.endsWith("char") && column.length === 36);
    if (holdsUuid && isUniqueColumn(table, column.name)) values.set(column, "UUID()");
  }
  return values;
}
