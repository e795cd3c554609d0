// Generates the sample values that a new logger stores until the user adds real readings.

import { findColumn, hasForeignKey, isSameName, type Table } from "../sql/schema/schema";
import type { Board } from "../targets/boards";
import { formatDeclaration, formatSampleLiteral } from "./cpp-types";
import type { Argument } from "./function-writer";
import type { SketchOptions } from "./sketch-options";

export const ROW_NUMBER = "rowNumber";
/** The maximum digits of an `unsigned long`. */
const ROW_NUMBER_DIGITS = 10;

export interface SampleReadings {
  readonly lines: readonly string[];
  readonly notes: readonly string[];
}

/**
 * A constant for each argument, except a counter for one column of each unique key, so that later rows are stored too.
 */
export function generateSampleReadings(
  { table, verb, board }: SketchOptions,
  values: readonly Argument[],
): SampleReadings {
  const counters = new Set<Argument>();
  const notes: string[] = [];
  for (const key of verb === "insert" ? table.uniqueKeys : []) {
    const keyArguments = values.filter(({ parameter }) => key.some((name) => isSameName(name, parameter.name)));
    if (
      keyArguments.some((value) => counters.has(value)) ||
      key.some((name) => isUniqueWithoutValue(table, name, keyArguments))
    )
      continue;
    const counter = keyArguments.findLast(canCount);
    if (counter) counters.add(counter);
    const consequence = counter
      ? `The sketch counts ${counter.parameter.name} up from 1, and starts again after a restart.`
      : "The server refuses a row that repeats it (error 1062).";
    notes.push(`No two rows may have the same ${key.join(" and ")}. ${consequence} Give each row its own value.`);
  }
  if (verb === "insert" && hasForeignKey(table))
    notes.push("The table has a foreign key: the server refuses a row until that value is in the other table.");
  const count = counters.size > 0 ? [`static unsigned long ${ROW_NUMBER} = 0;`, `${ROW_NUMBER}++;`] : [];
  return {
    lines: [
      ...count,
      ...values.flatMap((value) =>
        counters.has(value) ? declareCounterValue(value, board) : declareFixedValue(value),
      ),
    ],
    notes,
  };
}

/**
 * Whether the server gives the column a new value in each row, or leaves it NULL, which a unique key allows repeatedly.
 */
function isUniqueWithoutValue(table: Table, name: string, keyArguments: readonly Argument[]): boolean {
  const column = findColumn(table, name);
  if (!column || keyArguments.some(({ parameter }) => isSameName(parameter.name, name))) return false;
  return column.type !== "date" && (column.filledBy !== undefined || !column.hasDefault);
}

function canCount({ value, parameter: { type } }: Argument): boolean {
  return value.kind === "text" ? /char|text/.test(type.type) : value.kind !== "bool" && type.type !== "year";
}

function declareFixedValue({ name, value, parameter }: Argument): string[] {
  return [`${formatDeclaration(value, name)} = ${formatSampleLiteral(parameter.type, value)};`];
}

function declareCounterValue({ name, value }: Argument, { architecture }: Board): string[] {
  if (value.kind !== "text") return [`${formatDeclaration(value, name)} = ${ROW_NUMBER};`];
  // Not every core has ultoa, and an Uno has no flash to spare for snprintf.
  const write =
    architecture === "avr"
      ? `ultoa(${ROW_NUMBER}, ${name}, 10)`
      : `snprintf(${name}, sizeof ${name}, "%lu", ${ROW_NUMBER})`;
  return [`char ${name}[${ROW_NUMBER_DIGITS + 1}];`, `${write};`];
}
