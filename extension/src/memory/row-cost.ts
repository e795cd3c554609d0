// Computes the heap that each MySQL library needs for a result.

import type { Board } from "../targets/boards";
import { CONNECTOR_COSTS } from "../targets/connector-costs";
import type { Library } from "../targets/libraries";
import { computeBlockBytes } from "./heap";

export interface ResultColumn {
  readonly database: string;
  readonly table: string;
  readonly name: string;
  /** The length of one value on the wire: measured, or the maximum of its type. */
  readonly valueBytes: number;
}

/** The result columns that the last Test Query measured for a statement. */
export interface LearnedResult {
  /** The rendered text of the query's variant. */
  readonly sql: string;
  readonly columns: readonly ResultColumn[];
}

export const PACKET_HEADER_BYTES = 4;
/** The size of a column definition packet without its names: the catalog, the lengths and the type. */
const COLUMN_PACKET_BYTES = 22;

/** Returns the heap bytes of one buffered row: its packet and, in a stock library, a copy of each value. */
export function computeRowBytes(library: Library, board: Board, columns: readonly ResultColumn[]): number {
  return sumHeapBytes(board, [computeRowPacketBytes(library, columns), ...listValueCopySizes(library, columns)]);
}

/** Returns the heap bytes of the column names, which are held while the result is open. */
export function computeColumnBytes(library: Library, board: Board, columns: readonly ResultColumn[]): number {
  const names = columns.flatMap((column, columnIndex) =>
    listColumnBlockSizes(library, board, column, columns[columnIndex - 1]),
  );
  return sumHeapBytes(board, library.id === "bundled" ? [computeResultTableBytes(library, board), ...names] : names);
}

export function computeRowPacketBytes(library: Library, columns: readonly ResultColumn[]): number {
  const getLengthPrefixBytes = (value: number): number =>
    value < 251 ? 1 : value < 2 ** 16 ? 3 : value < 2 ** 24 ? 4 : 9;
  const header = CONNECTOR_COSTS[library.id].packets ? PACKET_HEADER_BYTES : 0;
  return columns.reduce((sum, { valueBytes }) => sum + valueBytes + getLengthPrefixBytes(valueBytes), header);
}

export function listValueCopySizes(library: Library, columns: readonly ResultColumn[]): number[] {
  return CONNECTOR_COSTS[library.id].packets ? columns.map(({ valueBytes }) => valueBytes + 1) : [];
}

export function computeColumnPacketBytes({ database, table, name }: ResultColumn): number {
  return PACKET_HEADER_BYTES + COLUMN_PACKET_BYTES + database.length + 2 * table.length + 2 * name.length;
}

/**
 * Lists the sizes of a column's struct and three names. The bundled library shares equal names with the previous
 * column.
 */
export function listColumnBlockSizes(
  library: Library,
  board: Board,
  column: ResultColumn,
  previousColumn: ResultColumn | undefined,
): number[] {
  const shared = library.id === "bundled" ? previousColumn : undefined;
  const names = [
    ...(column.database === shared?.database ? [] : [column.database]),
    ...(column.table === shared?.table ? [] : [column.table]),
    column.name,
  ];
  return [3 * board.pointerBytes, ...names.map(({ length }) => length + 1)];
}

/**
 * Returns the size of the column and value pointer table that the bundled library allocates at a cursor's first read.
 */
export function computeResultTableBytes({ maxColumns }: Library, { pointerBytes, intBytes }: Board): number {
  return (2 * maxColumns + 2) * pointerBytes + intBytes + "NULL\0".length;
}

function sumHeapBytes({ pointerBytes }: Board, sizes: readonly number[]): number {
  return sizes.reduce((sum, size) => sum + computeBlockBytes(size, pointerBytes), 0);
}
