import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { cp, readFile, rm, writeFile } from "node:fs/promises";
import { type AddressInfo, connect, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { IS_ROOT } from "./system";
import { createTemporaryDirectory } from "./temporary-directory";

const START_SECONDS = 180;

/** The servers refuse to run as root unless told to. */
const AS_THIS_USER = IS_ROOT ? ["--user=root"] : [];

export interface ServerTemplate {
  readonly flavor: "mariadb" | "mysql";
  /** Ends in `--no-defaults` or in options that follow it. */
  readonly command: readonly [string, ...string[]];
  /** A data directory that was initialized once and is copied for each server. */
  readonly template: string;
}

export async function findFreePort(): Promise<number> {
  const listener = createServer().listen(0, "127.0.0.1");
  await once(listener, "listening");
  const { port } = listener.address() as AddressInfo;
  await once(listener.close(), "close");
  return port;
}

/** A database server on loopback, with its data in a temporary directory. It never outlives this process. */
export class ServerProcess {
  private child: ChildProcess | undefined;
  private isRemoved = false;
  private readonly killOnExit = (): void => void this.child?.kill("SIGKILL");

  private constructor(
    private readonly kind: ServerTemplate,
    readonly directory: string,
    readonly port: number,
  ) {
    process.on("exit", this.killOnExit);
  }

  static async prepare(kind: ServerTemplate, port?: number): Promise<ServerProcess> {
    const directory = createTemporaryDirectory(kind.flavor);
    try {
      await cp(kind.template, join(directory, "data"), { recursive: true });
    } catch (error) {
      await rm(directory, { recursive: true, force: true });
      throw error;
    }
    return new ServerProcess(kind, directory, port ?? (await findFreePort()));
  }

  get address(): string {
    return `127.0.0.1:${this.port}`;
  }

  get pid(): number | undefined {
    return this.child?.pid;
  }

  /** Starts the server without a Unix socket. It first executes `sql`, which must have one statement per line. */
  async startWith(sql: string, args: readonly string[] = []): Promise<void> {
    const initFile = join(this.directory, "set-up.sql");
    await writeFile(initFile, `${sql}\n`);
    await this.start(["--socket=", "--skip-name-resolve", `--init-file=${initFile}`, ...args], () =>
      waitForGreeting(this.port),
    );
  }

  /**
   * Starts the server, and retries `probe` until it resolves. `wrapper` is a command that runs the server's command.
   */
  async start(args: readonly string[], probe: () => Promise<unknown>, wrapper: readonly string[] = []): Promise<void> {
    const log = join(this.directory, "log.txt");
    const [program = "", ...allArgs] = [
      ...wrapper,
      ...this.kind.command,
      ...AS_THIS_USER,
      `--datadir=${join(this.directory, "data")}`,
      `--tmpdir=${this.directory}`,
      `--pid-file=${join(this.directory, "pid")}`,
      `--log-error=${log}`,
      `--port=${this.port}`,
      "--bind-address=127.0.0.1",
      "--innodb-flush-log-at-trx-commit=0",
      ...args,
    ];
    if (this.isRemoved) throw new Error(`${this.kind.flavor} was stopped`);
    const child = spawn(program, allArgs, { stdio: "ignore", windowsHide: true });
    this.child = child;
    await once(child, "spawn");
    const deadline = Date.now() + START_SECONDS * 1000;
    while (!hasEnded(child) && Date.now() < deadline) {
      await sleep(20);
      try {
        await probe();
        return;
      } catch {
        // The server is still starting.
      }
    }
    throw new Error(`${this.kind.flavor} did not start:\n${await readFile(log, "utf8").catch(String)}`);
  }

  /** Stops the process and keeps the data directory. */
  async halt(signal: NodeJS.Signals = "SIGTERM"): Promise<void> {
    if (!this.child || hasEnded(this.child)) return;
    this.child.kill(signal);
    await once(this.child, "exit");
  }

  async remove(): Promise<void> {
    this.isRemoved = true;
    await this.halt("SIGKILL");
    process.off("exit", this.killOnExit);
    await rm(this.directory, { recursive: true, force: true, maxRetries: 10 });
  }
}

function hasEnded(child: ChildProcess): boolean {
  return child.exitCode !== null || child.signalCode !== null;
}

/** The port opens before the init file has run, but the server sends its greeting only afterwards. */
async function waitForGreeting(port: number): Promise<void> {
  const socket = connect(port, "127.0.0.1");
  await once(socket, "data", { signal: AbortSignal.timeout(5000) }).finally(() => socket.destroy());
}
