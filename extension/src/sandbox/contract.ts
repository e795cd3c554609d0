// The public interface of the sandbox.

/** A row of SHOW WARNINGS. */
export interface StatementWarning {
  readonly level: "Note" | "Warning" | "Error";
  readonly errno: number;
  readonly message: string;
}

export interface ErrorResult {
  readonly kind: "error";
  readonly errno: number;
  readonly message: string;
  /** Set when the error is due to a limit of the sandbox, so the user's server may accept the statement. */
  readonly limit?: string;
}

/** The outcome of a statement. Values are text, as in the protocol. */
export type StatementResult =
  | {
      readonly kind: "ok";
      readonly affectedRows: number;
      /** For an UPDATE: the number of rows that matched, changed or not. */
      readonly matchedRows: number | undefined;
      readonly insertId: string;
      readonly warnings: readonly StatementWarning[];
      /** Set while the session has an open transaction, whose changes other sessions cannot see. */
      readonly isInTransaction?: true;
    }
  | {
      readonly kind: "rows";
      readonly columns: readonly string[];
      readonly rows: readonly (readonly (string | null)[])[];
    }
  | ErrorResult;

/** A statement from a client of a listener. */
export interface StatementRequest {
  readonly sql: string;
  /** The connection's default database. */
  readonly database: string | undefined;
}

/** The client waits while a hook runs, and a hook may use `Sandbox.query`. */
export interface StatementHooks {
  /** A returned error is sent to the client, and the statement is not executed. */
  before?(request: StatementRequest): Promise<ErrorResult | undefined>;
  after?(request: StatementRequest, result: StatementResult): Promise<void>;
  /** The value of NOW() for the next statement, in ms since 1970. */
  now?(): number;
  /** Called when the server has stopped. No client receives a further response. */
  onServerExit?(error: Error): void;
}

/** `mysql-9` greets as MySQL 9 does after a restart, so the first login needs RSA; with `mysql-9-cached` none does. */
export type LoginMode = "native" | "mysql-9" | "mysql-9-cached";

export interface ListenerOptions {
  /** The plan's `loginMode` by default. */
  readonly login?: LoginMode;
  readonly checksForeignKeys?: boolean;
  readonly hooks?: StatementHooks;
}

/** A port on 127.0.0.1 that serves the MySQL protocol. It never closes a connection before the client does. */
export interface SandboxListener {
  readonly host: string;
  readonly port: number;
  /** A client sends this before the greeting, or is disconnected. It keeps other local programs out. */
  readonly accessToken: string;
  /** Resolves when every connection has ended and its uncommitted changes are rolled back. */
  close(): Promise<void>;
}

export interface SandboxTable {
  readonly database: string;
  readonly name: string;
}

/** A temporary server that holds a sketch's schema and accepts any login. */
export interface Sandbox {
  /** "MariaDB 10.11.6, installed on this computer" */
  readonly title: string;
  /** One message for each part of the schema that could not be loaded. */
  readonly problems: readonly string[];
  listen(options?: ListenerOptions): Promise<SandboxListener>;
  /** Executes `sql` in the administrator's session, in UTF-8 and without foreign key checks. */
  query(sql: string): Promise<StatementResult>;
  /** Lists the current base tables, including those that the sketch has created. */
  listTables(): Promise<SandboxTable[]>;
  /** Restores the tables, rows and AUTO_INCREMENT counters of the schema files. Throws while a listener is open. */
  reset(): Promise<void>;
  /** Stops the server process and removes its files. */
  close(): Promise<void>;
}
