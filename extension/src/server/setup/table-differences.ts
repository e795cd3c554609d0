import { type Column, findColumn, type Table } from "../../sql/schema/schema";

/** What `actual` lacks of the definition `expected`, as noun phrases. Additional columns and keys are no difference. */
export function findMissingDefinitions(expected: Table, actual: Table): string[] {
  const formatKey = (columns: readonly string[]): string => columns.toSorted().join(", ").toLowerCase();
  const actualKeys = new Set(actual.uniqueKeys.map(formatKey));
  const missingKeys = expected.uniqueKeys.filter((key) => !actualKeys.has(formatKey(key)));
  return [
    ...expected.columns.flatMap((column) => describeMissingColumn(column, findColumn(actual, column.name)) ?? []),
    ...missingKeys.map(
      (key) =>
        `the ${formatKey(key) === formatKey(expected.primaryKey) ? "primary" : "unique"} key (${key.join(", ")})`,
    ),
  ];
}

function describeMissingColumn(expected: Column, actual: Column | undefined): string | undefined {
  const { name, type, family, length, scale, filledBy } = expected;
  if (!actual) return `the column ${name}`;
  if (filledBy === "auto-increment" && actual.filledBy !== filledBy) return `AUTO_INCREMENT on ${name}`;
  // The length of an integer is only its display width.
  const isShorter = family !== "integer" && (actual.length ?? Infinity) < (length ?? 0);
  if (actual.family === family && !isShorter && (actual.scale ?? Infinity) >= (scale ?? 0)) return undefined;
  const size = length === undefined ? "" : `(${[length, scale || []].flat().join(",")})`;
  return `the type ${type.toUpperCase()}${size} for ${name}`;
}
