// Reads a command's reply from the sandbox's server, and decodes it.

import { MARKER, SERVER_STATUS } from "../../protocol/constants";
import { decodeProtocolText, FieldReader } from "../../protocol/fields";
import { decodeEofStatus, decodeError, decodeOk, isEof } from "../../protocol/packets";
import type { StatementResult } from "../contract";
import type { PacketStream } from "./packet-stream";

/** The packets of each result of a command. CALL produces several results. */
export type Reply = readonly (readonly Buffer[])[];

/** Returns undefined if the server has closed the connection. */
export async function readReply(stream: PacketStream): Promise<Reply | undefined> {
  const results: Buffer[][] = [];
  for (;;) {
    let packet = await stream.read();
    if (!packet) return undefined;
    const packets = [packet];
    // One EOF ends the columns, and another the rows.
    for (let ends = packet[0] === MARKER.ok ? 2 : 0; ends < 2 && packet[0] !== MARKER.error; ) {
      packet = await stream.read();
      if (!packet) return undefined;
      packets.push(packet);
      if (isEof(packet)) ends++;
    }
    results.push(packets);
    if (packet[0] === MARKER.error) return results;
    const status = isEof(packet) ? decodeEofStatus(packet) : decodeOk(packet).status;
    if (!(status & SERVER_STATUS.moreResults)) return results;
  }
}

/** Returns the reply's error, else its first result set, else its last OK. Warnings need a separate SHOW WARNINGS. */
export function toStatementResult(reply: Reply): StatementResult {
  const last = getLastPacket(reply);
  if (last[0] === MARKER.error) return { kind: "error", ...decodeError(last) };
  const table = reply.find((packets) => packets.length > 1);
  if (table) {
    const end = table.findIndex(isEof);
    // A column's name follows its catalog, database, table alias and table.
    const columns = table.slice(1, end).map((packet) => decodeValues(packet, 5)[4] ?? "");
    return { kind: "rows", columns, rows: table.slice(end + 1, -1).map((row) => decodeValues(row, columns.length)) };
  }
  const { affectedRows, insertId, info, status } = decodeOk(last);
  const matched = /^Rows matched: (\d+)/.exec(info)?.[1];
  return {
    kind: "ok",
    affectedRows: Number(affectedRows),
    matchedRows: matched === undefined ? undefined : Number(matched),
    insertId: String(insertId),
    warnings: [],
    ...((status & SERVER_STATUS.inTransaction) !== 0 && { isInTransaction: true }),
  };
}

export function hasWarnings(reply: Reply): boolean {
  const last = getLastPacket(reply);
  return last[0] === MARKER.ok && decodeOk(last).warningCount > 0;
}

function getLastPacket(reply: Reply): Buffer {
  return reply.at(-1)?.at(-1) ?? Buffer.of(MARKER.error);
}

function decodeValues(packet: Buffer, length: number): (string | null)[] {
  const reader = new FieldReader(packet);
  return Array.from({ length }, () => {
    const bytes = reader.readLengthString();
    return bytes && decodeProtocolText(bytes);
  });
}
