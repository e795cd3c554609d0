import { CAPABILITY, COMMAND, MARKER, SERVER_STATUS, SHA2_MESSAGE } from "../../protocol/constants";
import { decodeProtocolText, FieldReader } from "../../protocol/fields";
import { MAX_FRAME_BYTES, type Packet, PacketFramer } from "../../protocol/framing";
import { LOGIN_HEADER_BYTES } from "../../protocol/handshake";
import { decodeEofStatus, decodeError, decodeOk, type OkFields } from "../../protocol/packets";
import { maskServerError, maskSql, NO_SECRETS, type Secrets } from "../../sql/mask";
import type { ProtocolExchange, ServerResponse } from "../types";

type Request = Pick<ProtocolExchange, "kind" | "text">;

/** Passively decodes a MySQL connection: the board's requests, the server's responses, and which side sends next. */
export class ProtocolDecoder {
  /** Initially true, since the server sends the greeting. */
  awaitsServer = true;
  private readonly boardPackets = new PacketFramer();
  private readonly serverPackets = new PacketFramer();
  private phase: "greeting" | "login" | "authentication" | "result" | "columns" | "rows" = "greeting";
  private hasEofPackets = true;
  private lastSql = "";
  private columnPacketsLeft = 0;
  /** The latest result set of this response. */
  private table: { columns: number; rows: number } | undefined;

  /** Whether the first packet of the peer was a MySQL greeting or error. */
  isMysql = false;

  constructor(private readonly secrets: Secrets = NO_SECRETS) {}

  decodeRequests(bytes: Buffer): Request[] {
    return this.boardPackets.split(bytes).flatMap((packet) => this.decodeRequestPacket(packet) ?? []);
  }

  /** Returns the response that these bytes complete. */
  decodeResponse(bytes: Buffer): ServerResponse | undefined {
    let response: ServerResponse | undefined;
    for (const packet of this.serverPackets.split(bytes))
      response = this.decodeResponsePacket(packet.payload) ?? response;
    if (response) this.awaitsServer = false;
    return response;
  }

  private decodeRequestPacket({ payload: bytes, sequence }: Packet): Request | undefined {
    this.awaitsServer = true;
    if (this.phase === "greeting" || this.phase === "login") {
      this.phase = "authentication";
      this.hasEofPackets = !(new FieldReader(bytes).readInt(4) & CAPABILITY.deprecateEof);
      const user = bytes.subarray(LOGIN_HEADER_BYTES);
      return { kind: "login", text: decodeProtocolText(user.subarray(0, Math.max(0, user.indexOf(0)))) };
    }
    // These packets carry the password.
    if (this.phase === "authentication" || sequence !== 0) return undefined;
    const [command = 0] = bytes;
    if (command === COMMAND.query) {
      this.lastSql = decodeProtocolText(bytes.subarray(1));
      return { kind: "query", text: maskSql(this.lastSql, this.secrets) };
    }
    if (command === COMMAND.initDb) return { kind: "command", text: `Use ${decodeProtocolText(bytes.subarray(1))}` };
    if (command === COMMAND.ping) return { kind: "command", text: "Ping" };
    this.awaitsServer = command !== COMMAND.quit;
    return { kind: "command", text: command === COMMAND.quit ? "Quit" : `Command ${command}` };
  }

  private decodeResponsePacket(bytes: Buffer): ServerResponse | undefined {
    if (this.phase === "greeting") this.isMysql = bytes[0] === MARKER.greeting || bytes[0] === MARKER.error;
    if (bytes[0] === MARKER.error) {
      const error = decodeError(bytes);
      return this.endResponse({
        kind: "error",
        errno: error.errno,
        message: maskServerError(error.message, this.lastSql, this.secrets),
      });
    }
    switch (this.phase) {
      case "greeting":
      case "login":
        this.phase = "login";
        this.awaitsServer = false;
        return undefined;
      case "authentication":
        if (bytes[0] === MARKER.ok) return this.endResponse(toOkResponse(decodeOk(bytes)));
        this.awaitsServer =
          bytes[0] === MARKER.moreData && bytes[1] === SHA2_MESSAGE.fastAuthSuccess && bytes.length === 2;
        return undefined;
      case "result":
        return this.startResult(bytes);
      case "columns":
        if (--this.columnPacketsLeft === 0) this.phase = "rows";
        return undefined;
      case "rows":
        return this.decodeRow(bytes);
    }
  }

  private startResult(bytes: Buffer): ServerResponse | undefined {
    if (bytes[0] === MARKER.ok) {
      const ok = decodeOk(bytes);
      // A procedure's rows are followed by its own OK.
      return ok.status & SERVER_STATUS.moreResults
        ? undefined
        : this.endResponse(this.table ? { kind: "rows", ...this.table } : toOkResponse(ok));
    }
    if (bytes[0] === MARKER.localInfile) {
      this.awaitsServer = false;
      return undefined;
    }
    this.table = { columns: Number(new FieldReader(bytes).readLengthInt()), rows: 0 };
    this.columnPacketsLeft = this.table.columns + (this.hasEofPackets ? 1 : 0);
    this.phase = "columns";
    return undefined;
  }

  private decodeRow(bytes: Buffer): ServerResponse | undefined {
    const table = this.table ?? { columns: 0, rows: 0 };
    // A row starts with this byte only when its first value has 16 MB or more.
    if (bytes[0] !== MARKER.eof || bytes.length >= MAX_FRAME_BYTES) {
      table.rows++;
      return undefined;
    }
    const status = this.hasEofPackets ? decodeEofStatus(bytes) : decodeOk(bytes).status;
    this.phase = "result";
    return status & SERVER_STATUS.moreResults ? undefined : this.endResponse({ kind: "rows", ...table });
  }

  private endResponse(response: ServerResponse): ServerResponse {
    this.phase = "result";
    this.table = undefined;
    return response;
  }
}

function toOkResponse({ affectedRows, insertId, warningCount }: OkFields): ServerResponse {
  return { kind: "ok", affectedRows: Number(affectedRows), insertId: String(insertId), warnings: warningCount };
}
