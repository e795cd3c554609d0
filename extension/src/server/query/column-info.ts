import { type FieldPacket, Types } from "mysql2";
import { COLLATION } from "../../protocol/constants";
import { decodeProtocolText } from "../../protocol/fields";
import type { Charset } from "../wire/profiles";

export interface ColumnInfo {
  readonly database: string;
  /** Empty for a computed value. */
  readonly table: string;
  readonly name: string;
  /** The column's name in its table, regardless of its alias. Empty for a computed value. */
  readonly originalName: string;
  readonly kind: "number" | "time" | "text" | "binary";
  /** The widest value that the type allows, as the server would send it. */
  readonly maxValueBytes: number;
}

const UNSIGNED_FLAG = 0x20;
const ZEROFILL_FLAG = 0x40;
const FLOATING_DECIMALS = 31;
/** Plain notation is used down to 1e-15, and the length that the server states does not allow for it. */
const FLOAT_BYTES: Readonly<Record<number, number>> = { [Types.FLOAT]: 23, [Types.DOUBLE]: 34 };

/**
 * The text widths, signed and unsigned. The declared length is only a display width: an INT(3) holds ten digits too.
 */
const INTEGER_BYTES: Readonly<Record<number, readonly [number, number]>> = {
  [Types.TINY]: [4, 3],
  [Types.SHORT]: [6, 5],
  [Types.INT24]: [8, 8],
  [Types.LONG]: [11, 10],
  [Types.LONGLONG]: [20, 20],
};

export function toColumnInfo(field: FieldPacket, charset: Charset): ColumnInfo {
  const decode = (name = ""): string => (charset === "latin1" ? decodeProtocolText(Buffer.from(name, "latin1")) : name);
  return {
    database: decode(field.schema),
    table: decode(field.table),
    name: decode(field.name),
    originalName: decode(field.orgName),
    ...getColumnType(field, charset),
  };
}

function getColumnType(field: FieldPacket, charset: Charset): Pick<ColumnInfo, "kind" | "maxValueBytes"> {
  const { columnType: type = Types.NULL, columnLength: length = 0, decimals } = field;
  const flags = Number(field.flags);
  const integer = INTEGER_BYTES[type]?.[flags & UNSIGNED_FLAG ? 1 : 0];
  if (integer) return { kind: "number", maxValueBytes: Math.max(integer, flags & ZEROFILL_FLAG ? length : 0) };
  const float = FLOAT_BYTES[type];
  if (float) return { kind: "number", maxValueBytes: decimals >= FLOATING_DECIMALS ? float : length + 2 };
  if ([Types.DECIMAL, Types.NEWDECIMAL, Types.YEAR].includes(type)) return { kind: "number", maxValueBytes: length };
  const isBinary = field.characterSet === COLLATION.binary;
  // The length of a text column is its character count times the widest character of the connection's charset.
  const characters = isBinary || charset === "latin1" ? length : Math.ceil(length / 4);
  if ([Types.DATE, Types.TIME, Types.DATETIME, Types.TIMESTAMP].includes(type))
    return { kind: "time", maxValueBytes: characters };
  if (type === Types.BIT) return { kind: "binary", maxValueBytes: Math.ceil(length / 8) };
  if (type === Types.JSON) return { kind: "text", maxValueBytes: length };
  // The limit of a TEXT column is in bytes.
  const isBlobColumn = type >= Types.TINY_BLOB && type <= Types.BLOB && field.orgTable !== "";
  return {
    kind: isBinary ? "binary" : "text",
    maxValueBytes: isBlobColumn && length < 2 ** 32 - 1 ? characters : length,
  };
}
