// Describes a table or column for a hover. The first line has its name and type.

import { formatNumber } from "../../base/format";
import { formatMaxFixedPoint, formatSqlType, getIntegerRange } from "./column-types";
import { type Column, isSingleColumnKey, isUniqueColumn, type Table } from "./schema";

const MAX_COLUMNS = 16;
const MAX_MEMBERS = 20;
const TEMPORAL_RANGES: Readonly<Record<string, string>> = {
  date: "A date such as '2025-12-31'.",
  time: "A time such as '23:59:59', up to 838 hours.",
  datetime: "A date and time such as '2025-12-31 23:59:59'.",
  timestamp: "A date and time such as '2025-12-31 23:59:59', from 1970 on.",
};

export function describeTable({ database, name, columns, primaryKey }: Table): string[] {
  const more = columns.length - MAX_COLUMNS;
  return [
    `Table ${[database ?? [], name].flat().join(".")}`,
    ...columns
      .slice(0, MAX_COLUMNS)
      .map((column) => `${column.name}: ${formatSqlType(column)}${column.nullable ? "" : " NOT NULL"}`),
    ...(more > 0 ? [`And ${more} more.`] : []),
    ...(primaryKey.length > 0 ? [`Primary key: ${primaryKey.join(", ")}.`] : []),
  ];
}

export function describeColumn(table: Table, column: Column): string[] {
  return [
    `${table.name}.${column.name}: ${formatSqlType(column)}`,
    describeRange(column),
    column.nullable ? "May be NULL." : "Never NULL.",
    describeDefault(table, column),
    isSingleColumnKey(table.primaryKey, column.name)
      ? "The primary key."
      : isUniqueColumn(table, column.name)
        ? "Unique: no two rows may have the same value."
        : "",
  ].filter(Boolean);
}

function describeRange(column: Column): string {
  const { type, family, length, scale, unsigned, members, maxChars } = column;

  if (type === "year") return "From 1901 to 2155.";
  if (family === "integer" || family === "bit") {
    const { min, max } = getIntegerRange(column);
    return `From ${formatNumber(min)} to ${formatNumber(max)}.`;
  }
  if (scale !== undefined && (family === "decimal" || family === "float")) {
    const maxValue = formatMaxFixedPoint(length ?? 10, scale);
    return `From ${unsigned ? "0" : `-${maxValue}`} to ${maxValue}.`;
  }
  if (family === "float") return `About ${type === "float" ? 7 : 15} significant digits.`;
  if (type === "enum" || type === "set") {
    const shown = members.slice(0, MAX_MEMBERS).map((member) => `'${member}'`);
    const more = members.length > MAX_MEMBERS ? ` and ${members.length - MAX_MEMBERS} more` : "";
    return `${type === "enum" ? "One" : "Any"} of ${shown.join(", ")}${more}.`;
  }
  if (family === "temporal") return TEMPORAL_RANGES[type] ?? "";
  if (family === "other" || type === "json") return "";
  return `Up to ${formatNumber(maxChars)} ${family === "binary" || type.endsWith("text") ? "bytes" : "characters"}.`;
}

function describeDefault(
  { hasTrigger }: Table,
  { filledBy, defaultSql, nullable, hasOnUpdateTimestamp }: Column,
): string {
  if (filledBy === "auto-increment") return "The server numbers it (AUTO_INCREMENT).";
  if (filledBy === "expression") return "The server computes it.";
  const onUpdate = hasOnUpdateTimestamp ? " Every UPDATE sets it to the current time." : "";
  if (defaultSql !== undefined || nullable) return `Default: ${defaultSql ?? "NULL"}.${onUpdate}`;
  return `No default.${hasTrigger ? " A trigger may fill it." : ""}${onUpdate}`;
}
