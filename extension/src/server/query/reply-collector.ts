import type { FieldPacket, ResultSetHeader } from "mysql2";
import { SERVER_STATUS } from "../../protocol/constants";
import { decodeProtocolText } from "../../protocol/fields";
import type { RawRow, ReplyReader } from "../session";
import type { Charset } from "../wire/profiles";
import { type ColumnInfo, toColumnInfo } from "./column-info";

export interface Cell {
  /** Binary data is in hexadecimal, after `0x`. Null is SQL NULL. */
  readonly text: string | null;
  /** The length of the whole value, as the server sent it. */
  readonly bytes: number;
  /** Whether `text` is truncated. */
  readonly cut: boolean;
}

export interface ResultSet {
  readonly columns: readonly ColumnInfo[];
  readonly rows: readonly (readonly Cell[])[];
}

const SHOWN_VALUE_BYTES = 1024;
const MAX_KEPT_BYTES = 4 * 2 ** 20;
const MAX_READ_BYTES = 64 * 2 ** 20;

/** Collects the first rows of a reply of any size. */
export class ReplyCollector implements ReplyReader {
  readonly sets: { readonly columns: ColumnInfo[]; readonly rows: Cell[][] }[] = [];
  affectedRows = 0;
  /** Whether the server had more rows than were kept. */
  truncated = false;
  /** Whether the last OK packet reported no open transaction. False after rows, whose status mysql2 does not pass on. */
  isAutocommitted = false;
  private keptRows = 0;
  private keptBytes = 0;
  private readBytes = 0;

  /** With `drain`, the surplus rows are read and dropped, so that the statement runs to its end. */
  constructor(private readonly options: { rowLimit: number; charset: Charset; drain: boolean }) {}

  onColumns(columns: readonly FieldPacket[]): void {
    this.isAutocommitted = false;
    if (this.truncated) return;
    this.sets.push({ columns: columns.map((column) => toColumnInfo(column, this.options.charset)), rows: [] });
  }

  onRow(row: RawRow): boolean {
    const set = this.sets.at(-1);
    this.truncated ||=
      this.keptRows >= this.options.rowLimit || this.keptBytes > MAX_KEPT_BYTES || this.readBytes > MAX_READ_BYTES;
    if (this.truncated || !set) return this.options.drain;
    const cells = row.map((value, index) => toCell(value, set.columns[index]?.kind === "binary"));
    set.rows.push(cells);
    this.keptRows++;
    for (const { text, bytes } of cells) {
      this.keptBytes += text?.length ?? 0;
      this.readBytes += bytes;
    }
    return true;
  }

  onDone({ affectedRows, serverStatus }: ResultSetHeader): void {
    this.isAutocommitted = (serverStatus & SERVER_STATUS.inTransaction) === 0;
    this.affectedRows += affectedRows;
  }
}

function toCell(value: Buffer | null, isBinary: boolean): Cell {
  if (value === null) return { text: null, bytes: 0, cut: false };
  let end = Math.min(value.length, SHOWN_VALUE_BYTES);
  // Never cut inside a UTF-8 character.
  while (!isBinary && end > SHOWN_VALUE_BYTES - 3 && ((value[end] ?? 0) & 0xc0) === 0x80) end--;
  const shown = value.subarray(0, end);
  const text = isBinary ? `0x${shown.toString("hex").toUpperCase()}` : decodeProtocolText(shown);
  return { text, bytes: value.length, cut: end < value.length };
}
