// The parts of a logger that keeps its readings in a MySQL_Queue.
import { type Column, isSameName, isUniqueColumn, quoteQualifiedName, type Table } from "../sql/schema/schema";
import { quoteIdentifier } from "../sql/tokens";
import type { Board } from "../targets/boards";
import { QUEUE_BYTES } from "../targets/connector-costs";
import { generateLoopFunction, generateSetupFunction, READINGS_COMMENT } from "./connection-code";
import { toCppString } from "./cpp-literal";
import type { CppType } from "./cpp-types";
import type { Argument } from "./function-writer";
import { wrapList } from "./layout";
import type { GenerationError, QueryPlan } from "./plan";
import { planFromTable } from "./plan-from-table";
import { getLoggerValues } from "./server-values";
import type { SketchOptions } from "./sketch-options";

export const READING_ID_COLUMN = "`reading_id` BIGINT UNIQUE";
export const QUEUE_NAMES = ["readings", "hasNetwork"];

/** The queue size that leaves an Uno enough SRAM for the first login to MySQL. */
const SMALL_BOARD = { sramBytes: 2560, rowsBytes: 120 };
const MAX_QUEUE_BYTES = 16_000;
const MAX_TEXT_LENGTH = 60;

export interface QueuePlan {
  /** The plan for the reading's values, without its id and time. */
  readonly plan: QueryPlan;
  /** The table without the queue's two columns. */
  readonly readingTable: SketchOptions["table"];
  readonly sql: string;
}

export function planQueue({ table, columns, library, verb }: SketchOptions): QueuePlan | GenerationError {
  if (library.id !== "bundled" || verb !== "insert") return { problem: "A queue is for a logger with MySQL Direct." };
  const idColumn = table.columns.find((column) => isReadingIdColumn(table, column));
  const timeColumns = table.columns.filter(
    ({ type, hasOnUpdateTimestamp, filledBy }) =>
      /^(datetime|timestamp)$/.test(type) && !hasOnUpdateTimestamp && filledBy !== "expression",
  );
  const timeColumn = timeColumns.find(({ filledBy }) => !filledBy) ?? timeColumns[0];
  if (!idColumn || !timeColumn) {
    const missingColumns = [idColumn ? [] : READING_ID_COLUMN, timeColumn ? [] : "`measured_at` DATETIME(3)"].flat();
    const sql = `ALTER TABLE ${quoteQualifiedName(table)} ${missingColumns.map((column) => `ADD ${column}`).join(", ")};`;
    return { problem: `A queue needs a unique BIGINT named like reading_id, and a column for the time. Run: ${sql}` };
  }
  const isQueueColumn = (name: string): boolean => isSameName(name, idColumn.name) || isSameName(name, timeColumn.name);
  const readingTable = {
    ...table,
    columns: table.columns.filter(({ name }) => !isQueueColumn(name)),
    uniqueKeys: table.uniqueKeys.filter((key) => !key.some(isQueueColumn)),
  };
  const plan = planFromTable(
    "insert",
    readingTable,
    columns?.filter((name) => !isQueueColumn(name)),
    (_, written) =>
      getLoggerValues({ ...table, columns: [...readingTable.columns, { ...timeColumn, filledBy: "clock" }] }, written),
  );
  if ("problem" in plan) return plan;
  const [head = "", ...values] = plan.parts.map((part) => (typeof part === "string" ? part : "?"));
  if (!values.includes("?")) return { problem: `Table ${table.name} has no column for a reading.` };
  const start = `INSERT INTO ${quoteQualifiedName(table)} (`;
  const queueColumns = `${quoteIdentifier(idColumn.name)}, ${quoteIdentifier(timeColumn.name)}, `;
  return { plan, readingTable, sql: `${start}${queueColumns}${head.slice(start.length)}?, ?, ${values.join("")}` };
}

/** The name must match too: a unique BIGINT could be a card number, which the queue must not overwrite. */
function isReadingIdColumn(table: Table, { name, type, filledBy }: Column): boolean {
  return (
    type === "bigint" &&
    !filledBy &&
    isUniqueColumn(table, name) &&
    /^((reading|queue|row)_?(id|number)|id)$/i.test(name)
  );
}

function getQueueSlot({ value, parameter }: Argument, board: Board): { type: string; bytes: number } {
  if (value.kind !== "text") return { type: value.type, bytes: getTypeBytes(value, board) };
  const bytes = Math.min(parameter.type.maxChars, MAX_TEXT_LENGTH) + 1;
  return { type: `char[${bytes}]`, bytes };
}

function getTypeBytes({ kind, type }: CppType, { intBytes, doubleBytes }: Board): number {
  if (kind === "bool") return 1;
  return kind === "int64" ? 8 : type === "double" ? doubleBytes : type.endsWith("int") ? intBytes : 4;
}

export function generateQueueGlobals(
  { board }: SketchOptions,
  values: readonly Argument[],
): string[] | GenerationError {
  const slots = values.map((value) => getQueueSlot(value, board));
  const rowBytes = slots.reduce((sum, { bytes }) => sum + bytes, Number(QUEUE_BYTES.time));
  const availableBytes =
    board.sramBytes <= SMALL_BOARD.sramBytes ? SMALL_BOARD.rowsBytes : Math.min(board.sramBytes / 4, MAX_QUEUE_BYTES);
  const capacity = Math.floor(availableBytes / rowBytes);
  if (capacity < 2) {
    return {
      problem: `A reading takes ${rowBytes} bytes, too many for a queue on the ${board.name}. Choose fewer columns.`,
    };
  }
  return [
    `// Up to ${capacity} readings are queued while the server is unreachable. A power loss clears them.`,
    ...wrapList("MySQL_Queue<", [String(capacity), ...slots.map(({ type }) => type)], "> readings(&conn);"),
  ];
}

export function generateQueueFunctions(
  options: SketchOptions,
  sql: string,
  values: readonly Argument[],
  samples: readonly string[],
): string[][] {
  const isEthernet = options.network.kind === "ethernet";
  const setup = [
    "// The queue fills in the first two ?: the reading's number and its time.",
    "readings.begin(server, SERVER_PORT, user, password, nullptr,",
    `               F(${toCppString(sql)}));`,
  ];
  const loop = [
    ...(isEthernet
      ? ["static bool hasNetwork = false;", "if (!hasNetwork) hasNetwork = joinNetwork();"]
      : ["joinNetwork();"]),
    "",
    READINGS_COMMENT,
    ...samples,
    ...wrapList(
      "readings.add(",
      values.map(({ name }) => name),
      ");",
    ),
    'Serial.print(F("Readings that wait: "));',
    "Serial.println(readings.waiting());",
  ];
  return [generateSetupFunction(options, setup), generateLoopFunction(options, loop)];
}
