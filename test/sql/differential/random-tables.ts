import type { SeededRandom } from "./seeded-random";

export interface RandomColumn {
  name: string;
  kind: "number" | "text" | "date" | "other";
  definition: string;
  isRequired: boolean;
  validValues: string[];
  /** Values at or beyond the type's limits. The server decides which are valid. */
  boundaryValues: string[];
}

export interface RandomTable {
  name: string;
  columns: RandomColumn[];
}

const split = (list: string) => list.split(" | ");
const NUMBERS = split(
  "-1 | 127 | 128 | 255 | 256 | -129 | 32767 | 32768 | 65536 | 99.99 | 99.995 | 100 | 999.9 | 1000 | 8388608 | 2147483648 | 4294967296 | 1e39 | 9223372036854775808 | 12.5 | '12' | '12.5' | '12,5' | '' | ' 7' | '21 C' | 'on' | 'nan' | 'NULL' | TRUE | -0.2 | '1e2' | 0x10",
);
const TEXTS = split(
  "'' | 'abcde' | 'abcdef' | 'twelve chars' | 'thirteen char' | 'abc      ' | 'é' | 'żółć' | '温度' | '🌱' | 123456 | 1.5 | 'it''s' | 'a\\\\b' | \"dq\" | NOW() | UUID() | '192.0.2.100 is longer than most'",
);
const DATES = split(
  "'2024-02-29' | '2023-02-29' | '2024-13-01' | '31/12/2024' | '12/31/2024' | '2024/1/5' | '2024-01-05 24:00:00' | '2024-01-05T10:00:00' | '2024-01-05T10:00:00Z' | '0000-00-00' | '1969-01-01' | '2040-01-01' | '' | 'NOW()' | 'now' | 1700000000 | 20240105 | '10:30' | '10:61:00' | '10:30 PM' | '900:00:00' | UNIX_TIMESTAMP() | '5 Jan 2024' | 0 | '2024-01-05 10:00'",
);
const MEMBERS = split("'OPEN' | 'opened' | '' | 0 | 1 | 4 | '2' | 'open,shut' | 'open, shut' | 'shut ' | 9");

const TYPES: [definitions: string, kind: RandomColumn["kind"], good: string, boundaryValues: string[]][] = [
  [
    "TINYINT | TINYINT UNSIGNED | BOOLEAN | SMALLINT | SMALLINT UNSIGNED | MEDIUMINT | INT | INT UNSIGNED | BIGINT",
    "number",
    "0 | 1 | 42 | '7'",
    NUMBERS,
  ],
  [
    "DECIMAL(4,2) | DECIMAL(4,1) | DECIMAL(6,2) UNSIGNED | DECIMAL | FLOAT | DOUBLE | FLOAT(5,2)",
    "number",
    "0 | 21.5 | 3 | '7.2'",
    NUMBERS,
  ],
  [
    "CHAR(5) | VARCHAR(5) | VARCHAR(12) | VARCHAR(40) | TEXT | VARCHAR(12) CHARACTER SET latin1 | VARCHAR(20) CHARACTER SET ascii | VARCHAR(20) CHARACTER SET utf8mb3 | VARBINARY(5)",
    "text",
    "'a' | 'shed' | 'n 1'",
    TEXTS,
  ],
  [
    "DATE | DATETIME | DATETIME(3) | TIMESTAMP",
    "date",
    "'2024-01-05' | '2024-01-05 10:00:00' | NOW() | CURRENT_TIMESTAMP",
    DATES,
  ],
  ["TIME", "other", "'10:30:00' | CURTIME()", DATES],
  ["ENUM('open','shut','ajar') | SET('open','shut')", "other", "'open' | 'shut'", MEMBERS],
  ["YEAR | BIT(1) | BIT(8)", "other", "1 | 0", split("2 | 2024 | 1900 | 256 | '1' | -1 | b'1'")],
  [
    "JSON",
    "other",
    `'{"a": 1}' | '[1, 2]' | JSON_OBJECT('a', 1)`,
    split("'{a: 1}' | '' | 'text' | '\"text\"' | 5 | '{\"a\": 1,}' | 'null'"),
  ],
];
const COLUMN_NAMES = split(
  "temp | humidity | level | value | status | date | time | name | node | room | state | taken | pressure | volts | rssi | note | uid | `key` | `condition` | `range` | `rank` | `air temp` | Lux | type | count | data | user | position | comment | `offset`",
);
const TABLE_NAMES = split(
  "readings | log | Sensors | doors | weather | events | nodes | meter_2024 | `order` | history",
);

export function createRandomTables(random: SeededRandom, count: number): RandomTable[] {
  return random.some(TABLE_NAMES, count).map((name) => {
    // Every table has a number, a text and a date.
    const kinds = [
      random.below(2),
      2,
      3,
      ...Array.from({ length: 1 + random.below(4) }, () => random.below(TYPES.length)),
    ];
    const columns = random.some(COLUMN_NAMES, kinds.length).map((name, index): RandomColumn => {
      const [definitions, kind, validValues, boundaryValues] = TYPES[kinds[index]];
      const type = random.pick(split(definitions));
      const isRequired = random.chance(0.3);
      const hasDefault = !isRequired && !/TEXT|JSON/.test(type) && random.chance(0.3);
      const attributes = isRequired ? "NOT NULL" : hasDefault ? `NOT NULL DEFAULT ${split(validValues)[0]}` : "NULL";
      return {
        name,
        kind,
        isRequired,
        definition: `${name} ${type} ${attributes}`,
        validValues: split(validValues),
        boundaryValues: [...boundaryValues, "NULL", "DEFAULT"],
      };
    });
    return { name, columns };
  });
}

export function formatCreateTable({ name, columns }: RandomTable) {
  return `CREATE TABLE ${name} (id INT AUTO_INCREMENT PRIMARY KEY, ${columns.map(({ definition }) => definition)}) CHARSET utf8mb4;
    INSERT INTO ${name} VALUES (1, ${columns.map(({ validValues }) => validValues[0])});`;
}
