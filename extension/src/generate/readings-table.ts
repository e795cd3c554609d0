import { parseSchema } from "../sql/schema/parse-schema";
import { isSameName, quoteQualifiedName, type Table } from "../sql/schema/schema";
import { quoteIdentifier } from "../sql/tokens";
import type { GenerationError } from "./plan";
import { READING_ID_COLUMN } from "./queue-sketch";

const KINDS = new Map([
  ["number", "FLOAT"],
  ["float", "FLOAT"],
  ["integer", "INT"],
  ["int", "INT"],
  ["boolean", "BOOLEAN"],
  ["bool", "BOOLEAN"],
  ["text", "VARCHAR"],
]);
const DEFAULT_TEXT_LENGTH = 20;
const MAX_TEXT_LENGTH = 255;
const MAX_NAME_LENGTH = 64;

export const READINGS_EXAMPLE = "temperature, light: integer, door open: boolean, place: text(20)";

/** Returns an error message if the server rejects `name` as a database, table or column name. */
export function validateSqlName(name: string): string | undefined {
  if (name === "" || name.length > MAX_NAME_LENGTH) return `A name needs 1 to ${MAX_NAME_LENGTH} characters.`;
  return /[\p{Cc}\u{10000}-\u{10ffff}]| $/u.test(name) ? `MySQL does not allow "${name}" as a name.` : undefined;
}

/** A table with an id, the time and a column for each reading, from a list such as READINGS_EXAMPLE. */
export function createTableFromReadings(
  database: string,
  name: string,
  readings: string,
  forQueue = false,
): Table | GenerationError {
  const nameProblem = validateSqlName(database) ?? validateSqlName(name);
  if (nameProblem) return { problem: nameProblem };
  const names = ["id", "recorded_at", ...(forQueue ? ["reading_id"] : [])];
  const columns: string[] = [];
  for (const reading of readings.split(/[,;\n]/).filter((item) => item.trim() !== "")) {
    const [column = "", kind = "number", ...more] = reading.split(":").map((part) => part.trim());
    const [, word = "", length] = /^([a-z]+)\s*(?:\(\s*(\d+)\s*\))?$/.exec(kind.toLowerCase()) ?? [];
    const type = KINDS.get(word);
    if (!type || more.length > 0 || (length !== undefined && type !== "VARCHAR")) {
      return {
        problem: `"${reading.trim()}" has an unknown type. After the colon, write number, integer, boolean or text(20).`,
      };
    }
    const characters = Number(length ?? DEFAULT_TEXT_LENGTH);
    if (characters < 1 || characters > MAX_TEXT_LENGTH)
      return { problem: `Text takes 1 to ${MAX_TEXT_LENGTH} characters.` };
    const problem = names.some((other) => isSameName(other, column))
      ? `The table already has a column ${column}.`
      : validateSqlName(column);
    if (problem) return { problem };
    names.push(column);
    columns.push(`${quoteIdentifier(column)} ${type === "VARCHAR" ? `VARCHAR(${characters})` : type}`);
  }
  const definitions = [
    "`id` INT UNSIGNED NOT NULL AUTO_INCREMENT PRIMARY KEY",
    "`recorded_at` TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP",
    ...(forQueue ? [READING_ID_COLUMN] : []),
    ...columns,
  ];
  const [table] = parseSchema([
    `CREATE TABLE ${quoteQualifiedName({ database, name })} (\n  ${definitions.join(",\n  ")}\n)`,
  ]).tables;
  return table && columns.length > 0 ? table : { problem: `Name at least one reading, as in: ${READINGS_EXAMPLE}` };
}
