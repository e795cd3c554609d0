import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { type Connection, createConnection } from "mysql2/promise";
import { ServerProcess, type ServerTemplate } from "../../extension/src/sandbox/installed/server-process";

export { findFreePort } from "../../extension/src/sandbox/installed/server-process";
export type { ServerTemplate };

export interface ServerOptions {
  /** Defaults to a free port. */
  readonly port?: number;
  /** Server options, which override the defaults: `--max-connections=10`. */
  readonly args?: readonly string[];
  /** Look up clients' names, as a stock server does, but only in /etc/hosts. Check `shouldSkipResolverTests` first. */
  readonly resolveNames?: boolean;
}

/** A temporary server on loopback. Its only account is root@localhost; create the others with `query`. */
export interface TestServer {
  readonly flavor: ServerTemplate["flavor"];
  readonly host: "127.0.0.1";
  readonly port: number;
  /** `host:port`, as `--server` takes it. */
  readonly address: string;
  /** The temporary directory, whose `data` subdirectory is the data directory. */
  readonly directory: string;
  /** Runs one or several statements as root, and returns the rows of a single one. */
  query<Row = Record<string, unknown>>(sql: string, values?: unknown[]): Promise<Row[]>;
  /** Keeps the port and the data. `args` replace those of the last start. */
  restart(args?: readonly string[]): Promise<void>;
  /** Ends the process and keeps the data, until `restart`. */
  halt(): Promise<void>;
  stop(): Promise<void>;
}

/** The servers refuse to run as root unless told to. */
export const RUN_AS = `--user=${userInfo().username}`;

/** The command prefix for a private name service configuration, so that a server's reverse look-ups never reach a DNS server. */
function getNoDnsCommandPrefix(directory: string): string[] {
  const config = join(directory, "nsswitch.conf");
  writeFileSync(config, "passwd: files\ngroup: files\nhosts: files\n");
  return ["unshare", "--mount", "sh", "-c", 'mount --bind "$0" /etc/nsswitch.conf && exec "$@"', config];
}

/** For `it.skipIf`. */
export function shouldSkipResolverTests(): boolean {
  if (spawnSync("unshare", ["--mount", "true"]).status === 0) return false;
  console.warn("SKIPPED: the tests of servers that look up names need a mount namespace, which needs root on Linux.");
  return true;
}

export async function startServer(kind: ServerTemplate, options: ServerOptions): Promise<TestServer> {
  const server = await ServerProcess.prepare(kind, options.port);
  const { directory, port, address } = server;
  // Root connects through a Unix socket, so that a test controls the TCP port and its accounts.
  const socketPath = join(directory, "socket");
  const fixedArgs = [`--socket=${socketPath}`, ...(options.resolveNames ? [] : ["--skip-name-resolve"])];
  let args = options.args ?? [];
  let admin: Connection | undefined;

  async function logIn(): Promise<void> {
    admin = await createConnection({ socketPath, user: "root", multipleStatements: true });
  }

  function logOut(): void {
    admin?.destroy();
    admin = undefined;
  }

  const start = (): Promise<void> =>
    server.start([...fixedArgs, ...args], logIn, options.resolveNames ? getNoDnsCommandPrefix(directory) : []);

  function halt(): Promise<void> {
    logOut();
    return server.halt();
  }

  function stop(): Promise<void> {
    logOut();
    return server.remove();
  }

  try {
    await start();
  } catch (error) {
    await stop();
    throw error;
  }
  return {
    flavor: kind.flavor,
    host: "127.0.0.1",
    port,
    address,
    directory,
    async query<Row>(sql: string, values?: unknown[]): Promise<Row[]> {
      if (!admin) throw new Error(`${kind.flavor} is not running`);
      return (await admin.query(sql, values))[0] as Row[];
    },
    async restart(newArgs = args): Promise<void> {
      await halt();
      args = newArgs;
      await start();
    },
    halt,
    stop,
  };
}
