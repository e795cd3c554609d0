import { connect } from "node:net";
import { InputError } from "../../base/input-error";
import { computeNativeAuthResponse } from "../../protocol/authentication";
import { CAPABILITY, COLLATION, COMMAND, MARKER } from "../../protocol/constants";
import { decodeGreeting, encodeLogin, NATIVE_PASSWORD } from "../../protocol/handshake";
import { decodeError, encodeCommand } from "../../protocol/packets";
import type { StatementResult, StatementWarning } from "../contract";
import type { HostedServer } from "../host";
import { SANDBOX_USER } from "../host-messages";
import { PacketStream } from "./packet-stream";
import { hasWarnings, type Reply, readReply, toStatementResult } from "./reply";

const BASE_FLAGS =
  CAPABILITY.longPassword | CAPABILITY.protocol41 | CAPABILITY.secureConnection | CAPABILITY.pluginAuth;
/** The client capabilities that change how statements behave, and are forwarded to the server. */
const FORWARDED_FLAGS =
  CAPABILITY.foundRows |
  CAPABILITY.longFlag |
  CAPABILITY.ignoreSpace |
  CAPABILITY.interactive |
  CAPABILITY.transactions |
  CAPABILITY.multiStatements |
  CAPABILITY.multiResults;
const DEFAULT_CLIENT = {
  flags: CAPABILITY.longFlag | CAPABILITY.transactions | CAPABILITY.multiResults,
  collation: COLLATION.utf8mb4GeneralCi,
};

export class ServerGoneError extends InputError {
  constructor() {
    super("The sandbox's server has stopped. Make sure that 1 GB of memory is free, and try again.");
  }
}

/** A connection to the sandbox's server. Replies are kept as packets, so that they can be forwarded unchanged. */
export class ServerSession {
  private queue: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly stream: PacketStream,
    readonly id: number,
    readonly version: string,
  ) {}

  static async open(
    { port, password }: Pick<HostedServer, "port" | "password">,
    { flags, collation }: { flags: number; collation: number } = DEFAULT_CLIENT,
  ): Promise<ServerSession> {
    const stream = new PacketStream(connect(port, "127.0.0.1"));
    try {
      const first = await stream.read();
      const greeting = first && decodeGreeting(first);
      if (!greeting) throw new ServerGoneError();
      const login = {
        user: SANDBOX_USER,
        authResponse: computeNativeAuthResponse(password, greeting.nonce),
        database: Buffer.alloc(0),
        plugin: NATIVE_PASSWORD,
      };
      stream.write([encodeLogin({ ...login, flags: BASE_FLAGS | (flags & FORWARDED_FLAGS), collation })]);
      const response = await stream.read();
      if (!response) throw new ServerGoneError();
      if (response[0] !== MARKER.ok)
        throw new Error(`The sandbox's server refused a login: ${decodeError(response).message}`);
      return new ServerSession(stream, greeting.connectionId, greeting.version);
    } catch (error) {
      stream.socket.destroy();
      throw error;
    }
  }

  /** Commands run in the order in which they are given. */
  send(payload: Buffer): Promise<Reply> {
    return this.enqueue(() => this.exchange(payload));
  }

  /** Executes `sql`. The result does not include warnings. */
  async query(sql: string | Buffer): Promise<StatementResult> {
    return toStatementResult(await this.send(encodeCommand(COMMAND.query, sql)));
  }

  /** Executes an internal statement and returns its rows. Throws if it fails. */
  async queryRows(sql: string): Promise<string[][]> {
    const result = await this.query(sql);
    if (result.kind === "error") throw new Error(`The sandbox could not run "${sql.slice(0, 80)}": ${result.message}`);
    return result.kind === "rows" ? result.rows.map((row) => row.map((each) => each ?? "")) : [];
  }

  queryWithWarnings(payload: Buffer): Promise<{ reply: Reply; result: StatementResult }> {
    return this.enqueue(async () => {
      const reply = await this.exchange(payload);
      const result = toStatementResult(reply);
      if (result.kind !== "ok" || !hasWarnings(reply)) return { reply, result };
      const shown = toStatementResult(await this.exchange(encodeCommand(COMMAND.query, "SHOW WARNINGS")));
      const warnings = (shown.kind === "rows" ? shown.rows : []).map(([level, errno, message]) => ({
        level: level as StatementWarning["level"],
        errno: Number(errno),
        message: message ?? "",
      }));
      return { reply, result: { ...result, warnings } };
    });
  }

  /** The server's implicit rollback happens only after it has closed the connection, so this rolls back first. */
  async close(): Promise<void> {
    await this.query("ROLLBACK").catch(() => undefined);
    this.stream.writeCommand(encodeCommand(COMMAND.quit));
    await this.stream.read();
    this.destroy();
  }

  destroy(): void {
    this.stream.socket.destroy();
  }

  private enqueue<T>(work: () => Promise<T>): Promise<T> {
    const done = this.queue.then(work);
    this.queue = done.catch(() => undefined);
    return done;
  }

  private async exchange(payload: Buffer): Promise<Reply> {
    this.stream.writeCommand(payload);
    const reply = await readReply(this.stream);
    if (!reply) throw new ServerGoneError();
    return reply;
  }
}
