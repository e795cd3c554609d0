import { encodeInt, encodeLengthInt, encodeLengthString } from "../../protocol/fields";
import { encodeEof, encodeError, encodeOk } from "../../protocol/packets";
import type { Heap } from "./heap";
import { COLUMN, DETAILS, RESULT, ROW } from "./layout";

/** The client library sets this flag on numeric columns. A server does not send it. */
const NUM_FLAG = 0x8000;

/** Encodes a linked list of results as the packets that a server would send. */
export function encodeResults(heap: Heap, first: number): Buffer[] {
  const packets: Buffer[] = [];
  for (let result = first; result !== 0; ) {
    const details = heap.readUint32(result + RESULT.details);
    const [status, warnings] = [
      heap.readUint32(details + DETAILS.status) & 0xffff,
      heap.readUint32(details + DETAILS.warnings),
    ];
    const columns = heap.readUint32(details + DETAILS.columns);
    if (columns !== 0) {
      const columnCount = heap.readUint32(result + RESULT.columnCount);
      packets.push(encodeLengthInt(columnCount));
      for (let index = 0; index < columnCount; index++) packets.push(encodeColumn(heap, columns + index * COLUMN.size));
      packets.push(encodeEof(0, status));
      let row = heap.readUint32(result + RESULT.firstRow);
      for (let left = heap.readUint32(result + RESULT.rowCount); left > 0; left--) {
        packets.push(encodeRow(heap, heap.readUint32(row + ROW.values), columnCount));
        row = heap.readUint32(row + ROW.next);
      }
    }
    const [errno, info] = [heap.readUint32(details + DETAILS.errno), heap.readCString(details + DETAILS.info)];
    if (errno !== 0)
      return [...packets, encodeError(errno, info, String(heap.readCString(details + DETAILS.sqlState)))];
    const [affectedRows, insertId] = [
      heap.readUint64(details + DETAILS.affectedRows),
      heap.readUint64(details + DETAILS.insertId),
    ];
    packets.push(
      columns !== 0
        ? encodeEof(warnings, status)
        : encodeOk({ affectedRows, insertId, status, warningCount: warnings, info: String(info) }),
    );
    result = heap.readUint32(details + DETAILS.next);
  }
  return packets;
}

function encodeColumn(heap: Heap, column: number): Buffer {
  const readUint32 = (offset: number): number => heap.readUint32(column + offset);
  const names = [COLUMN.database, COLUMN.table, COLUMN.originalTable, COLUMN.name, COLUMN.originalName];
  return Buffer.concat([
    encodeLengthString(Buffer.from("def")),
    ...names.map((offset) => encodeLengthString(heap.readCString(readUint32(offset)))),
    Buffer.of(12),
    encodeInt(readUint32(COLUMN.charset), 2),
    encodeInt(readUint32(COLUMN.length), 4),
    Buffer.of(readUint32(COLUMN.type)),
    encodeInt(readUint32(COLUMN.flags) & 0xffff & ~NUM_FLAG, 2),
    Buffer.of(readUint32(COLUMN.decimals), 0, 0),
  ]);
}

/** The length of each value is stored in the word before it. */
function encodeRow(heap: Heap, values: number, length: number): Buffer {
  return Buffer.concat(
    Array.from({ length }, (_, index) => {
      const start = heap.readUint32(values + 4 * index);
      return encodeLengthString(start === 0 ? null : heap.bytes.subarray(start, start + heap.readUint32(start - 4)));
    }),
  );
}
