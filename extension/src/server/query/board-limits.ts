// Checks a query's result against the board's SRAM and the library's limits.

import type { Analysis } from "../../analysis/analysis";
import { formatCount } from "../../base/format";
import { computeRowBytes, type ResultColumn } from "../../memory/row-cost";
import { CACHING_SHA2, NATIVE_PASSWORD } from "../../protocol/handshake";
import type { ConnectCall, Query, SketchModel } from "../../sketch/model";
import { allowsCachingSha2 } from "../../sketch/server-identification";
import type { Board } from "../../targets/boards";
import type { VerifiedLogin } from "../session";
import { type Charset, getClientProfile } from "../wire/profiles";
import type { Execution } from "./execute";
import type { ResultSet } from "./reply-collector";

/** The SRAM that a result's rows need on the board, in bytes. */
export interface BoardCost {
  readonly rows: readonly number[];
  readonly widest: number;
  /** The cost of a row with the widest values that the column types allow. */
  readonly worst: number;
  /** The SRAM that is available for a row. */
  readonly free: number;
  /** Whether the bundled library streams the rows. The figures are then what a cursor would need. */
  readonly isStreamed: boolean;
}

/** A problem that would occur on the board although the server accepts the statement. */
export interface QueryNote {
  readonly status: "info" | "warn" | "fail";
  readonly text: string;
  /** The note says that the board may send a different text. */
  readonly isGuess?: boolean;
}

const REPLY_TIMEOUT_MS = { stock: 3000, bundled: 10_000 };

export function computeBoardCost({ model, budget }: Analysis, query: Query, { columns, rows }: ResultSet): BoardCost {
  const cost = (valueBytes: readonly number[]): number =>
    computeRowBytes(
      model.library,
      model.board,
      columns.map((column, index) => ({ ...column, valueBytes: valueBytes[index] ?? 0 })),
    );
  const planned = budget.queries.find((each) => each.query === query);
  const free =
    planned?.free === undefined ? budget.sram - budget.static - budget.withoutRsa.stack : planned.free + planned.row;
  const measured = rows.map((row) => cost(row.map(({ bytes }) => bytes)));
  return {
    rows: measured,
    widest: Math.max(0, ...measured),
    worst: cost(columns.map(({ maxValueBytes }) => maxValueBytes)),
    free: Math.max(0, free),
    isStreamed: model.library.id === "bundled" && planned?.columns === 0,
  };
}

export function describeCost({ name }: Board, { rows, widest, worst, free, isStreamed }: BoardCost): string {
  const sizes = [
    ...(rows.length > 0 ? [`the widest row takes ${formatCount(widest, "byte")}`] : []),
    `the column types allow rows of up to ${formatCount(worst, "byte")}`,
  ].join(", and ");
  return isStreamed
    ? `The sketch holds no row in SRAM. Held by a cursor on the ${name}, ${sizes}.`
    : `On the ${name}, ${sizes}. About ${formatCount(free, "byte")} are left for a row.`;
}

function getMaxValueBytes({ rows }: ResultSet, index: number): number {
  return Math.max(0, ...rows.map((row) => row[index]?.bytes ?? 0));
}

/** Uses each type's maximum width, except for computed text, whose declared length far exceeds any real value. */
export function measureResultColumns(set: ResultSet): ResultColumn[] {
  return set.columns.map(({ database, table, name, kind, maxValueBytes }, index) => {
    const isComputedText = table === "" && (kind === "text" || kind === "binary");
    return {
      database,
      table,
      name,
      valueBytes: Math.max(getMaxValueBytes(set, index), isComputedText ? 0 : maxValueBytes),
    };
  });
}

export function checkBoardLimits(
  analysis: Analysis,
  sql: string,
  charset: Charset,
  { sets, milliseconds = 0, error }: Execution,
  costs: readonly BoardCost[],
): QueryNote[] {
  const { library } = analysis.model;
  const notes = sets.flatMap((set, index) => checkRowLimits(analysis, set, costs[index]));
  if (charset === "latin1" && /[^\0-\x7f]/.test(sql)) {
    const text =
      "The connection is latin1 and the sketch is UTF-8, so the server reads é as Ã©. Send SET NAMES utf8mb4 after connecting.";
    notes.push({ status: "warn", text });
  }
  const timeoutMs = library.id === "bundled" ? REPLY_TIMEOUT_MS.bundled : REPLY_TIMEOUT_MS.stock;
  if (!error && milliseconds > timeoutMs) {
    const text = `${library.name} waits about ${timeoutMs / 1000} s for a reply, and this one took longer. Add an index or a LIMIT.`;
    notes.push({ status: "warn", text });
  }
  return notes;
}

/** Warns if this computer's login used a plugin, TLS or a key that the sketch lacks. */
export function checkBoardLogin(
  model: SketchModel,
  { plugin = NATIVE_PASSWORD, tls }: VerifiedLogin,
  connect?: ConnectCall,
): QueryNote[] {
  const profile = getClientProfile(model, connect);
  const lacksKey =
    plugin === CACHING_SHA2 && profile.identification && allowsCachingSha2(profile.identification) === false;
  const needed = [
    !profile.plugins.includes(plugin) && plugin,
    tls && !profile.tls && "TLS",
    lacksKey && "the server's key",
  ].find(Boolean);
  const text = `This login needs ${needed}, which the sketch lacks. Test Connection (the doctor command) suggests a fix.`;
  return needed ? [{ status: "warn", text }] : [];
}

function checkRowLimits(
  { model: { library, board } }: Analysis,
  set: ResultSet,
  cost: BoardCost | undefined,
): QueryNote[] {
  if (cost?.isStreamed) return [];
  const notes: QueryNote[] = [];
  const add = (isCertain: boolean, text: string): number => notes.push({ status: isCertain ? "fail" : "warn", text });
  const suggestion =
    library.id === "bundled"
      ? "Select less, or read with next_row() and read(), which hold no row in memory."
      : "Select fewer columns, or shorten them with LEFT().";
  if (set.columns.length > library.maxColumns) {
    add(
      true,
      `The result has ${set.columns.length} columns, and a cursor of ${library.name} takes ${library.maxColumns}. Select fewer.`,
    );
  }
  set.columns.forEach(({ name, maxValueBytes }, index) => {
    const widest = getMaxValueBytes(set, index);
    if (Math.max(widest, maxValueBytes) <= library.maxValueBytes) return;
    const isTooLong = widest > library.maxValueBytes;
    const size = isTooLong
      ? `has a value of ${formatCount(widest, "byte")}`
      : `can hold ${formatCount(maxValueBytes, "byte")}`;
    add(
      isTooLong,
      `${name} ${size}, and ${library.name} corrupts values over ${library.maxValueBytes}. Shorten it with LEFT(), or install the bundled connector.`,
    );
  });
  if (cost && Math.max(cost.widest, cost.worst) > cost.free) {
    const isTooLarge = cost.widest > cost.free;
    const size = isTooLarge
      ? `The widest row takes ${formatCount(cost.widest, "byte")}`
      : `A row can take ${formatCount(cost.worst, "byte")}`;
    add(
      isTooLarge,
      `${size}, and about ${formatCount(cost.free, "byte")} are left for it on the ${board.name}. ${suggestion}`,
    );
  }
  return notes;
}
