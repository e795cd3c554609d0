import fc from "fast-check";
import { parseSchema } from "../../extension/src/sql/schema/parse-schema";
import type { Table } from "../../extension/src/sql/schema/schema";
import { quoteIdentifier } from "../../extension/src/sql/tokens";

const SPECIAL_NAMES = [
  ...["a`b", "it's", 'say "hi"', "100%", "%s%n", "back\\slash", "ends\\", "what??/", "*/ x /*", "two words", "a?b"],
  ...["order", "select", "int", "class", "max", "errno", "Größe", "温度", "2nd", "_", "#x", "-- y", "a;b", "x.y"],
  ...["sql", "format", "length", "cursor", "row", "conn", "sqlEscape", "value", "Value", "text", "Serial", "PI"],
];

const name = fc.oneof(
  { weight: 4, arbitrary: fc.constantFrom(...SPECIAL_NAMES) },
  { weight: 1, arbitrary: fc.stringMatching(/^[!-~][ -~]{0,6}[!-~]$/) },
);

const type = fc.oneof(
  fc
    .tuple(fc.constantFrom("TINYINT", "SMALLINT", "MEDIUMINT", "INT", "BIGINT"), fc.constantFrom("", " UNSIGNED"))
    .map((words) => words.join("")),
  fc.constantFrom("FLOAT", "DOUBLE", "DECIMAL(4,1)", "DECIMAL(2,2)", "DECIMAL(6,3)", "DECIMAL(12,0)", "FLOAT(5,2)"),
  fc.constantFrom("CHAR(1)", "VARCHAR(8)", "VARCHAR(20)", "VARCHAR(255)", "TEXT", "VARCHAR(6) CHARACTER SET ascii"),
  fc.constantFrom("BOOLEAN", "BIT(12)", "YEAR", "DATE", "TIME(3)", "ENUM('on','it''s 100%','größer')"),
);

/** Keys that make a second row, or any row, hard to store. MySQL and MariaDB both accept each. */
const KEYS = [
  "row_id INT AUTO_INCREMENT PRIMARY KEY",
  "row_id CHAR(36) NOT NULL DEFAULT (UUID()) PRIMARY KEY",
  "row_id BINARY(16) NOT NULL DEFAULT (UNHEX(REPLACE(UUID(), '-', ''))) PRIMARY KEY",
  "row_id BIGINT UNSIGNED NOT NULL DEFAULT (UUID_SHORT()) PRIMARY KEY",
  "row_id CHAR(36) PRIMARY KEY",
  "row_id SMALLINT PRIMARY KEY",
  "row_id VARCHAR(8) NOT NULL, part INT NOT NULL, UNIQUE KEY one (part, row_id)",
];
const EXTRAS = [
  "doc JSON NOT NULL",
  "measured DATETIME NOT NULL, changed TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP ON UPDATE CURRENT_TIMESTAMP",
  "began DATETIME NOT NULL, ended DATETIME NOT NULL, removed DATETIME",
  "day_of DATE NOT NULL, time_of TIME NOT NULL",
];

const columns = fc.uniqueArray(fc.record({ name, type, nullable: fc.boolean() }), {
  minLength: 1,
  maxLength: 5,
  selector: (column) => column.name.toLowerCase(),
});

/** Each table is in its own database, and has an AUTO_INCREMENT id. */
export function createRandomTables(seed: number, count: number): (Table & { database: string })[] {
  return fc.sample(fc.record({ name, columns }), { seed, numRuns: count }).map((sampled, index) => {
    const database = `d${seed}_${index} ${sampled.name}`;
    const list = sampled.columns.map(
      (column) => `${quoteIdentifier(column.name)} ${column.type}${column.nullable ? "" : " NOT NULL"}`,
    );
    const sql = `CREATE TABLE ${quoteIdentifier(sampled.name)} (row_id INT AUTO_INCREMENT PRIMARY KEY, ${list.join(", ")})`;
    return { ...parseSchema([sql]).tables[0], database };
  });
}

export interface LoggerTable {
  readonly name: string;
  readonly definition: string;
  /** Whether to read the definition back from the server with ANSI_QUOTES. */
  readonly ansi: boolean;
}

/** One table for each of KEYS, with EXTRAS in rotation. Every fourth has 40 columns. */
export function createLoggerTables(seed: number): LoggerTable[] {
  const sampled = fc.sample(fc.record({ columns, wide: fc.array(type, { minLength: 40, maxLength: 40 }) }), {
    seed,
    numRuns: KEYS.length,
  });
  return sampled.map(({ columns, wide }, index) => {
    const rotation = index + seed;
    const readings =
      rotation % 4 === 0
        ? wide.map((each, index) => `value_${index} ${each}`)
        : columns.map((each) => `${quoteIdentifier(each.name)} ${each.type}${each.nullable ? "" : " NOT NULL"}`);
    const definition = `(${[KEYS[index], EXTRAS[rotation % EXTRAS.length], ...readings].join(", ")})`;
    return { name: `log_${seed}_${index}`, definition, ansi: rotation % 3 === 0 };
  });
}
