import { timingSafeEqual } from "node:crypto";
import type { Socket } from "node:net";
import { COMMAND, MARKER } from "../../protocol/constants";
import { ERRNO } from "../../protocol/errno";
import { decodeProtocolText } from "../../protocol/fields";
import type { LoginFields, ServerIdentity } from "../../protocol/handshake";
import { encodeCommand, encodeError, encodeOk } from "../../protocol/packets";
import type { ErrorResult, ListenerOptions, StatementRequest } from "../contract";
import type { HostedServer } from "../host";
import { acceptLogin, type LoginCache } from "./handshake";
import { PacketStream } from "./packet-stream";
import { ServerSession } from "./server-session";
import { type ClientSessionState, translateStatement } from "./translate";

/** These report on the previous statement, so no internal statement may run before them. */
const READS_PREVIOUS_RESULT = /\b(ROW_COUNT|FOUND_ROWS|WARNINGS|WARNING_COUNT|DIAGNOSTICS)\b/i;
const KILL = /^\s*KILL\s+(?:(QUERY)\s+|CONNECTION\s+)?(\d+)[\s;]*$/i;
const MAY_CHANGE_DATABASE = /(^|;|\*\/)\s*(USE|DROP\s+(DATABASE|SCHEMA))\b/im;
/** A COM_STMT_PREPARE response: statement 1, with no columns and no parameters. */
const PREPARED = Buffer.from("000100000000000000000000", "hex");

/** The state that the connections of all listeners share. */
export interface ListenerHost {
  readonly server: HostedServer;
  /** The assignments of the SET statement that starts each client's session. */
  readonly settings: string;
  /** The database that is selected when the one that a client requests does not exist. */
  readonly fallbackDatabase: string | undefined;
  recordStatement(sql: string): void;
  withLimit(request: StatementRequest, errorResult: ErrorResult): Promise<ErrorResult>;
}

export interface ListenerState extends ListenerOptions {
  readonly identity: ServerIdentity;
  readonly accessToken: string;
  readonly cachedUsers: LoginCache;
  /** Maps the connection id in a client's greeting to the id of its session on the server. */
  sessionId(id: number): number | undefined;
}

/** One client of a listener, and its session on the server. */
export class ClientConnection {
  session: ServerSession | undefined;
  isBusy = false;
  private readonly stream: PacketStream;
  private database: string | undefined;
  private readonly facts: ClientSessionState = { user: "", rowCount: undefined };
  private timestamp: number | undefined;

  constructor(
    readonly id: number,
    readonly socket: Socket,
    private readonly host: ListenerHost,
    private readonly listener: ListenerState,
  ) {
    this.stream = new PacketStream(socket);
  }

  /** Resolves when the client has disconnected and its session is closed. */
  async serve(): Promise<void> {
    try {
      if (!(await this.verifyAccessToken())) return;
      const login = await acceptLogin(this.stream, this.listener.identity, this.id, this.listener.cachedUsers);
      const session = login && (await this.openSession(login));
      while (session) {
        const packet = await this.stream.read();
        if (!packet || packet[0] === COMMAND.quit) break;
        this.isBusy = true;
        this.stream.write(await this.answer(session, packet));
        this.isBusy = false;
      }
    } finally {
      this.socket.end();
      await this.session?.close();
    }
  }

  private async verifyAccessToken(): Promise<boolean> {
    const expected = Buffer.from(this.listener.accessToken);
    const received = await this.stream.readBytes(expected.length);
    return received !== undefined && timingSafeEqual(received, expected);
  }

  private async openSession(login: LoginFields): Promise<ServerSession | undefined> {
    const session = await ServerSession.open(this.host.server, login);
    this.session = session;
    this.facts.user = login.user;
    const keys = `foreign_key_checks = ${this.listener.checksForeignKeys ?? true}`;
    // The status flags of this OK tell the client whether backslashes are escape characters.
    const [ready = encodeOk()] = (
      await session.send(encodeCommand(COMMAND.query, `SET ${this.host.settings}, ${keys}`))
    ).flat();
    const response = login.database.length > 0 ? await this.use(session, login.database) : ready;
    this.stream.write([response]);
    return response[0] === MARKER.ok ? session : undefined;
  }

  private async use(session: ServerSession, name: Buffer): Promise<Buffer> {
    let errorResult: Buffer | undefined;
    for (const each of [name, ...(this.host.fallbackDatabase ? [Buffer.from(this.host.fallbackDatabase)] : [])]) {
      const [response = encodeOk()] = (await session.send(encodeCommand(COMMAND.initDb, each))).flat();
      if (response[0] === MARKER.ok) {
        this.database = decodeProtocolText(each);
        return response;
      }
      errorResult ??= response;
    }
    return errorResult ?? encodeOk();
  }

  private async answer(session: ServerSession, packet: Buffer): Promise<readonly Buffer[]> {
    switch (packet[0]) {
      case COMMAND.query:
        return this.query(session, packet.subarray(1));
      case COMMAND.initDb:
        return [await this.use(session, packet.subarray(1))];
      case COMMAND.ping:
        return (await session.send(packet)).flat();
      case COMMAND.prepare:
        return this.prepare(session, packet.subarray(1));
      case COMMAND.closeStatement:
        return [];
      default:
        return [encodeError(ERRNO.unknownCommand, "The sandbox supports only text queries (COM_QUERY)", "08S01")];
    }
  }

  /**
   * Test Query prepares a statement only to validate it, and never executes it. No board library prepares statements.
   */
  private async prepare(session: ServerSession, bytes: Buffer): Promise<readonly Buffer[]> {
    const reply = await this.run(
      session,
      decodeProtocolText(bytes),
      `PREPARE sandbox_check FROM X'${bytes.toString("hex")}'`,
    );
    return reply[0]?.[0] === MARKER.ok ? [PREPARED] : reply;
  }

  private async query(session: ServerSession, bytes: Buffer): Promise<readonly Buffer[]> {
    const sql = decodeProtocolText(bytes);
    const [, onlyQuery = "", targetId] = KILL.exec(sql) ?? [];
    if (targetId === undefined) return this.run(session, sql, translateStatement(bytes.toString("latin1"), this.facts));
    const id = this.listener.sessionId(Number(targetId));
    return id === undefined
      ? [encodeError(ERRNO.unknownThread, `Unknown thread id: ${targetId}`)]
      : this.run(session, sql, `KILL ${onlyQuery} ${id}`);
  }

  /** The hooks receive `sql`. The server receives `sent`, which has one character per byte. */
  private async run(session: ServerSession, sql: string, sent: string): Promise<readonly Buffer[]> {
    const { hooks } = this.listener;
    const request = { sql, database: this.database };
    const errorResult = await hooks?.before?.(request);
    if (errorResult) {
      await hooks?.after?.(request, errorResult);
      return [encodeError(errorResult.errno, errorResult.message)];
    }
    const now = hooks?.now?.();
    if (now !== undefined && now !== this.timestamp && !READS_PREVIOUS_RESULT.test(sql)) {
      // A timestamp of 0 would select the real time.
      await session.query(`SET timestamp = ${(Math.max(now, 1) / 1000).toFixed(3)}`);
      this.timestamp = now;
    }
    this.host.recordStatement(sql);
    const { reply, result } = await session.queryWithWarnings(
      encodeCommand(COMMAND.query, Buffer.from(sent, "latin1")),
    );
    this.facts.rowCount = result.kind === "ok" && result.warnings.length > 0 ? result.affectedRows : undefined;
    if (MAY_CHANGE_DATABASE.test(sql))
      this.database = (await session.queryRows("SELECT DATABASE()"))[0]?.[0] || undefined;
    await hooks?.after?.(request, result.kind === "error" ? await this.host.withLimit(request, result) : result);
    return reply.flat();
  }
}
