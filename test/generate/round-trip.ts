import { expect } from "vitest";
import type { CodeTarget } from "../../extension/src/generate/code-target";
import type { CppHelper } from "../../extension/src/generate/cpp-helpers";
import { toCppString } from "../../extension/src/generate/cpp-literal";
import { formatSampleLiteral } from "../../extension/src/generate/cpp-types";
import type { Argument } from "../../extension/src/generate/function-writer";
import { EMPTY_SCOPE } from "../../extension/src/generate/insertion-scope";
import { planFromTable, type TableVerb } from "../../extension/src/generate/plan-from-table";
import { generateQueryFunction, type QueryFunction } from "../../extension/src/generate/query-function";
import { getIntegerRange } from "../../extension/src/sql/schema/column-types";
import type { Table } from "../../extension/src/sql/schema/schema";
import { quoteQualifiedName } from "../../extension/src/sql/schema/schema";
import { quoteIdentifier } from "../../extension/src/sql/tokens";
import type { TestServer } from "../testbed/database-server";

/** A number is compared within the precision of a float, and a string exactly. */
type Value = string | number | null;

/** Code that writes extreme rows to a table and prints them, with the expected results. */
export interface RoundTrip {
  readonly table: Table;
  /** Defines `run()` in a namespace of this name. */
  readonly namespace: string;
  readonly code: string;
  readonly stored: Value[][];
  /** For each column, the characters that the reader keeps. */
  readonly readLimits: number[];
}

const TEXT_UNITS = ["'", "\\", "\u{1F331}", '%s"??/*/é'];
const TIMES = { date: ["1000-01-01", "9999-12-31"], time: ["-838:59:59.000", "838:59:58.999"] };

function createLongestText(unit: string, maxChars: number, maxBytes: number): string {
  const characters = [...unit.repeat(Math.min(maxChars, maxBytes))].slice(0, maxChars);
  while (Buffer.byteLength(characters.join("").replace(/['\\]/g, "$&$&")) > maxBytes) characters.pop();
  return characters.join("");
}

function getExtremeValues({ name, parameter, value }: Argument, notes: readonly string[]): Value[] {
  const { type, nullable } = parameter;
  if (value.kind === "bool") return ["0", "1"];
  if (type.type === "year") return ["1901", "2155"];
  if (type.family === "integer" || type.family === "bit") return Object.values(getIntegerRange(type)).map(String);
  if (type.scale !== undefined) {
    const max = "9".repeat((type.length ?? 0) - type.scale) + (type.scale > 0 ? `.${"9".repeat(type.scale)}` : "");
    return value.kind === "float" ? [-max, +max, nullable ? null : 0] : [`-${max}`, max];
  }
  if (value.kind === "float") {
    const [huge, tiny] = value.type === "double" ? [Number.MAX_VALUE, 2.3e-308] : [3.402823e38, 1.2e-38];
    return [-huge, -tiny, -9999999.4, nullable ? null : 0.3];
  }
  if (type.members.length > 0) return [...type.members];
  if (type.family === "temporal") return TIMES[type.type];
  const limit = notes.find((note) => note.startsWith(`${name} is limited`))?.match(/(\d+) bytes/)?.[1] ?? 200;
  const units = type.maxBytes === type.maxChars && type.type === "varchar" ? TEXT_UNITS.slice(0, 2) : TEXT_UNITS;
  return units.map((unit) => createLongestText(unit, type.maxChars, Math.min(Number(limit), 300)));
}

function formatLiteral({ parameter, value }: Argument, extreme: Value): string {
  if (extreme === null) return "NAN";
  if (value.kind === "text") return `inRam(PSTR(${toCppString(String(extreme))}))`;
  return formatSampleLiteral(parameter.type, value, String(extreme));
}

/** Undefined if the generator reports that the table does not fit the board. */
export function createRoundTrip(table: Table, target: CodeTarget, namespace: string): RoundTrip | undefined {
  const written: QueryFunction[] = [];
  const findExistingHelper = (helper: CppHelper) =>
    written
      .map(({ code }) => code.split(helper.body))
      .find((halves) => halves.length > 1)?.[0]
      .match(/(\w+)\([^(]*$/)?.[1];
  for (const verb of ["insert", "update", "select"] satisfies TableVerb[]) {
    const plan = planFromTable(verb, table);
    const taken = new Set(written.flatMap(({ code }) => code.match(/\w+(?=\()/g) ?? []));
    const result =
      "problem" in plan ? plan : generateQueryFunction(plan, target, { ...EMPTY_SCOPE, taken, findExistingHelper });
    if ("problem" in result) return undefined;
    written.push(result);
  }
  const [insert, update, select] = written;
  const row = (query: QueryFunction, index: number): Value[] =>
    query.arguments.slice(0, table.columns.length - 1).map((argument) => {
      const values = getExtremeValues(argument, query.notes);
      return values[index % values.length];
    });
  const call = (query: QueryFunction, index: number, ...more: string[]): string => {
    const values = row(query, index).map((value, index) => formatLiteral(query.arguments[index], value));
    return `Serial.println(${query.name}(${[...values, ...more].join(", ")}) ? F("ok") : F("failed")); freeCopies();`;
  };
  const calls = [0, 1, 2, 0].map((index) => call(insert, index));
  const body = [...calls, call(update, 3, "4"), `Serial.println(${select.name}() ? F("ok") : F("failed"));`];
  const findTruncationNote = (column: string) =>
    select.notes.find((note) => note.includes(`characters of ${column} are read`));
  return {
    table,
    namespace,
    code: `namespace ${namespace} {\n${written.map(({ code }) => code).join("\n")}\nvoid run() {\n${body.join("\n")}\n}\n}`,
    stored: [row(insert, 0), row(insert, 1), row(insert, 2), row(update, 3)],
    readLimits: table.columns
      .slice(1)
      .map(({ name }) => Number(findTruncationNote(name)?.match(/\d+/)?.[0] ?? Infinity)),
  };
}

/** `connection` declares `conn`, and `login` connects it. */
export function buildRoundTripSketch(trips: readonly RoundTrip[], connection: string, login: string): string {
  return `${connection}
char *copies[8];
int copyCount = 0;
const char *inRam(const char *text) {
  return strcpy_P(copies[copyCount++] = (char *)malloc(strlen_P(text) + 1), text);
}
void freeCopies() {
  while (copyCount > 0) free(copies[--copyCount]);
}
${trips.map(({ code }) => code).join("\n")}
void setup() {
  Serial.begin(115200);
  ${login}
  ${trips.map(({ namespace }) => `Serial.println(F("trip"));\n  ${namespace}::run();`).join("\n  ")}
  Serial.println(F("finished"));
}
void loop() {}
`;
}

export async function createTables(db: TestServer, trips: readonly RoundTrip[]): Promise<void> {
  for (const { table } of trips) {
    const database = quoteIdentifier(table.database ?? "");
    await db.query(`DROP DATABASE IF EXISTS ${database}`);
    await db.query(`CREATE DATABASE ${database} CHARACTER SET utf8mb4`);
    await db.query(`CREATE TABLE ${quoteQualifiedName(table)} ${table.definition}`);
  }
}

function expectValue(actual: string | null, expected: Value, tolerance: number, where: string): void {
  if (typeof expected !== "number") expect(actual, where).toBe(expected);
  else
    expect(
      Math.abs(Number(actual ?? Number.NaN) - expected),
      `${where}: ${actual} for ${expected}`,
    ).toBeLessThanOrEqual(Math.abs(expected) * 1e-5 + tolerance);
}

/** Checks what the server holds, and what the sketch printed of it. */
export async function expectRoundTrips(
  db: TestServer,
  trips: readonly RoundTrip[],
  lines: readonly string[],
): Promise<void> {
  const outputs = lines
    .join("\n")
    .split(/^(?:trip|finished)$/m)
    .slice(1, -1);
  expect(outputs, lines.join("\n")).toHaveLength(trips.length);
  for (const [index, { table, stored, readLimits, code }] of trips.entries()) {
    const output = outputs[index].trim().split("\n");
    expect(
      output.filter((line) => !line.startsWith("rowId=")),
      code,
    ).toEqual(Array(6).fill("ok"));
    const columns = table.columns.slice(1);
    const list = columns.map(
      ({ name, family }, index) => `CONCAT(${quoteIdentifier(name)}${family === "bit" ? " + 0" : ""}) AS c${index}`,
    );
    const rows = await db.query<Record<string, string | null>>(
      `SELECT ${list} FROM ${quoteQualifiedName(table)} ORDER BY row_id`,
    );
    expect(rows).toHaveLength(stored.length);
    for (const [rowIndex, row] of stored.entries()) {
      const printed = output[5 + rowIndex].split(/, \w+=/).slice(1);
      for (const [column, value] of row.entries()) {
        const where = `${table.definition}, row ${rowIndex}, column ${column}`;
        expectValue(rows[rowIndex][`c${column}`], value, 0, where);
        const read = typeof value === "string" ? [...value].slice(0, readLimits[column]).join("") : (value ?? "nan");
        // Serial on an Uno prints "ovf" for what an unsigned long cannot hold.
        if (printed[column] === "ovf") expect(Math.abs(Number(value))).toBeGreaterThan(2 ** 32 - 256);
        else expectValue(printed[column], read, 1e-4, `${where}, as read`);
      }
    }
  }
}
