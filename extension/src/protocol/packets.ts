// The payloads of commands, and of the generic responses OK, ERR and EOF.

import { MARKER, SERVER_STATUS } from "./constants";
import { decodeProtocolText, encodeInt, encodeLengthInt, encodeLengthString, FieldReader } from "./fields";

export interface ServerError {
  readonly errno: number;
  readonly message: string;
}

export interface OkFields {
  readonly affectedRows: bigint;
  readonly insertId: bigint;
  /** `SERVER_STATUS` flags. */
  readonly status: number;
  readonly warningCount: number;
  readonly info: string;
}

export function encodeCommand(command: number, argument: string | Buffer = ""): Buffer {
  return Buffer.concat([Buffer.of(command), Buffer.from(argument)]);
}

export function encodeOk({
  affectedRows = 0n,
  insertId = 0n,
  status = SERVER_STATUS.autocommit,
  warningCount = 0,
  info,
}: Partial<OkFields> = {}): Buffer {
  return Buffer.concat([
    Buffer.of(MARKER.ok),
    encodeLengthInt(affectedRows),
    encodeLengthInt(insertId),
    encodeInt(status, 2),
    encodeInt(warningCount, 2),
    ...(info ? [encodeLengthString(Buffer.from(info))] : []),
  ]);
}

export function decodeOk(payload: Buffer): OkFields {
  const reader = new FieldReader(payload, 1);
  return {
    affectedRows: reader.readLengthInt(),
    insertId: reader.readLengthInt(),
    status: reader.readInt(2),
    warningCount: reader.readInt(2),
    info: String(reader.readLengthString() ?? ""),
  };
}

export function encodeError(errno: number, message: string | Buffer, sqlState = "HY000"): Buffer {
  return Buffer.concat([
    Buffer.of(MARKER.error),
    encodeInt(errno, 2),
    Buffer.from(`#${sqlState}`),
    Buffer.from(message),
  ]);
}

export function decodeError(payload: Buffer): ServerError {
  // An error that is sent instead of the greeting has no "#" and no SQL state.
  const hasSqlState = payload.toString("latin1", 3, 4) === "#";
  return {
    errno: new FieldReader(payload, 1).readInt(2),
    message: decodeProtocolText(payload.subarray(hasSqlState ? 9 : 3)),
  };
}

export function encodeEof(warningCount: number, status: number): Buffer {
  return Buffer.concat([Buffer.of(MARKER.eof), encodeInt(warningCount, 2), encodeInt(status, 2)]);
}

/** A row can start with the same byte, but is then longer. */
export function isEof(payload: Buffer): boolean {
  return payload[0] === MARKER.eof && payload.length < 9;
}

/** The `SERVER_STATUS` flags of an EOF packet. */
export function decodeEofStatus(payload: Buffer): number {
  return new FieldReader(payload, 3).readInt(2);
}
