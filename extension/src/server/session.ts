// A connection to the user's server, on mysql2, with a timeout and cancellation.

import type { Socket } from "node:net";
import { type Connection, createConnection, type FieldPacket, type QueryError, type ResultSetHeader } from "mysql2";
import { getErrorMessage, InputError } from "../base/input-error";
import type { ServerKey } from "../protocol/authentication";
import { decodeProtocolText } from "../protocol/fields";
import type { Greeting } from "../protocol/handshake";
import type { Endpoint } from "./network";
import { StatementError } from "./statement-error";
import type { Login } from "./wire/login";
import { type Charset, getCollation } from "./wire/profiles";

/** A login that has succeeded, with the plugin, key and TLS setting that it needed. */
export interface VerifiedLogin {
  readonly endpoint: Endpoint;
  readonly login: Login;
  readonly greeting: Greeting;
  readonly plugin: string | undefined;
  readonly key: ServerKey | undefined;
  readonly tls: boolean;
}

export interface SessionOptions {
  readonly signal: AbortSignal;
  readonly charset?: Charset;
  /** The timeout of each statement. */
  readonly timeLimitMs?: number;
  readonly multipleStatements?: boolean;
}

export type RawRow = readonly (Buffer | null)[];

export interface ReplyReader {
  onColumns(columns: readonly FieldPacket[]): void;
  /** The buffers are valid only during the call. Return false to stop the statement, which ends the session. */
  onRow(row: RawRow): boolean;
  onDone(header: ResultSetHeader): void;
}

const DEFAULT_TIME_LIMIT_MS = 20_000;
const MAX_ROW_MEGABYTES = 128;

/** One connection. Cancellation and the timeout reject a pending call at once; `close` then kills the statement. */
export class Session {
  private readonly socket: Socket;
  private readonly connection: Connection;
  private busy = false;
  private broken: Error | undefined;
  private interrupt: ((error: unknown) => void) | undefined;

  static async use<T>(
    verifiedLogin: VerifiedLogin,
    options: SessionOptions,
    work: (session: Session) => Promise<T>,
  ): Promise<T> {
    options.signal.throwIfAborted();
    const session = new Session(verifiedLogin, options);
    try {
      await session.wait<void>((resolve, reject) =>
        session.connection.connect((error) => (error ? reject(error) : resolve())),
      );
      return await work(session);
    } finally {
      await session.close();
    }
  }

  private constructor(
    readonly verifiedLogin: VerifiedLogin,
    private readonly options: SessionOptions,
  ) {
    this.socket = verifiedLogin.endpoint.network.connect(verifiedLogin.endpoint.ip, verifiedLogin.endpoint.port);
    this.connection = createConnection({
      stream: this.socket,
      host: verifiedLogin.endpoint.ip,
      ...verifiedLogin.login,
      charsetNumber: getCollation(options.charset ?? "utf8mb4", verifiedLogin.greeting),
      serverPublicKey: verifiedLogin.key?.pem,
      ssl: verifiedLogin.tls ? { rejectUnauthorized: false } : undefined,
      multipleStatements: options.multipleStatements,
      // mysql2 sets these flags and no Arduino library does. They change row counts and parsing, and expose local
      // files.
      flags: ["-FOUND_ROWS", "-IGNORE_SPACE", "-LOCAL_FILES", "-SESSION_TRACK"],
      maxAllowedPacket: MAX_ROW_MEGABYTES * 2 ** 20,
      connectTimeout: 0,
      typeCast: false,
      rowsAsArray: true,
      disableEval: true,
    });
    this.connection.on("error", (error: QueryError) => {
      this.broken = error;
      this.interrupt?.(error);
    });
  }

  /** Returns every value as text, and NULL as an empty string. Each `?` is bound to one of `values`. */
  async queryRows(sql: string, values: readonly string[] = []): Promise<string[][]> {
    const rows: string[][] = [];
    await this.read(values.length > 0 ? this.connection.format(sql, [...values]) : sql, {
      onColumns: () => {},
      onRow: (row) => rows.push(row.map((value) => (value ? decodeProtocolText(value) : ""))) > 0,
      onDone: () => {},
    });
    return rows;
  }

  read(sql: string, reader: ReplyReader): Promise<void> {
    return this.wait((resolve, reject) => {
      let stopped = false;
      this.connection
        .query(this.encode(sql))
        .on("fields", (columns: unknown) => columns && reader.onColumns(columns as FieldPacket[]))
        .on("result", (result: unknown) => {
          if (stopped) return;
          if (!Array.isArray(result)) return reader.onDone(result as ResultSetHeader);
          stopped = !reader.onRow(result);
          if (stopped) resolve(undefined, "still-running");
        })
        .on("error", reject)
        .on("end", () => stopped || resolve());
    });
  }

  /** Has the server validate `sql` without executing it. */
  prepare(sql: string): Promise<void> {
    return this.wait((resolve, reject) => {
      this.connection.prepare(this.encode(sql), (error, statement) => {
        if (error) return reject(error);
        statement.close();
        resolve();
      });
    });
  }

  /** A sketch sends its UTF-8 bytes whatever charset its library names, so mysql2 must not convert them. */
  private encode(sql: string): string {
    return this.options.charset === "latin1" ? Buffer.from(sql).toString("latin1") : sql;
  }

  private async wait<T>(
    start: (resolve: (value: T, state?: "still-running") => void, reject: (error: unknown) => void) => void,
  ): Promise<T> {
    const { signal, timeLimitMs = DEFAULT_TIME_LIMIT_MS } = this.options;
    signal.throwIfAborted();
    if (this.broken) throw this.explain(this.broken);
    if (this.busy) throw new InputError("The server has not finished the last statement.");
    const onAbort = (): void => this.interrupt?.(signal.reason);
    const timer = setTimeout(() => this.interrupt?.(new TimeLimitError(timeLimitMs)), timeLimitMs);
    signal.addEventListener("abort", onAbort);
    this.busy = true;
    try {
      return await new Promise<T>((resolve, reject) => {
        this.interrupt = reject;
        start(
          (value, state) => {
            this.busy = state === "still-running";
            resolve(value);
          },
          (error) => {
            this.busy = !isFromServer(error);
            reject(error);
          },
        );
      });
    } catch (error) {
      throw signal.aborted || error instanceof TimeLimitError ? error : this.explain(error);
    } finally {
      clearTimeout(timer);
      signal.removeEventListener("abort", onAbort);
    }
  }

  private explain(error: unknown): Error {
    if (isFromServer(error)) {
      const isBytes = this.options.charset === "latin1";
      return new StatementError(
        error.errno,
        isBytes ? decodeProtocolText(Buffer.from(error.message, "latin1")) : error.message,
      );
    }
    if ((error as QueryError).code === "ER_NET_PACKET_TOO_LARGE") {
      return new InputError(`A row is larger than ${MAX_ROW_MEGABYTES} MB. Select less, for example with LEFT().`);
    }
    return new InputError(`The connection to the server broke: ${getErrorMessage(error)}`);
  }

  private async close(): Promise<void> {
    const { threadId } = this.connection;
    if (this.busy && threadId) {
      // Closing the socket is not enough: the server notices that only at its next write.
      this.socket.pause();
      const options = { signal: AbortSignal.timeout(this.verifiedLogin.endpoint.network.timeoutMs) };
      await Session.kill(this.verifiedLogin, options, threadId);
    } else if (!this.busy && !this.broken && !this.socket.destroyed) {
      await new Promise<void>((resolve) => {
        this.socket.once("close", resolve).setTimeout(1000, resolve);
        this.connection.end();
      });
    }
    this.socket.destroy();
  }

  /** The KILL may fail, for example if the account allows only one connection. Then only the socket is closed. */
  private static async kill(verifiedLogin: VerifiedLogin, options: SessionOptions, threadId: number): Promise<void> {
    const session = new Session(verifiedLogin, options);
    await session.queryRows(`KILL CONNECTION ${threadId}`).catch(() => undefined);
    session.connection.end();
    session.socket.destroySoon();
  }
}

class TimeLimitError extends InputError {
  constructor(limitMs: number) {
    super(`The server did not finish within ${limitMs / 1000} s, so the statement was stopped.`);
  }
}

function isFromServer(error: unknown): error is Error & { errno: number } {
  return error instanceof Error && "sqlState" in error && "errno" in error && typeof error.errno === "number";
}
