import { type ChildProcessWithoutNullStreams, execFile, spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, rename } from "node:fs/promises";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { afterAll, beforeAll, beforeEach } from "vitest";
import { getPackagePath } from "../../../extension/src/project/package-root";

export const LIBRARY_SOURCE = getPackagePath("extension", "connector", "src");
export const HOST_SOURCE = getPackagePath("test", "connector", "host");

export const CORE_SOURCE = getPackagePath("extension", "core", "arduino");

/** board.cpp has the simulated clock, and test_client.h the sockets. */
const NOT_FROM_CORE = /(portable|SocketClient)\.cpp$/;
// -DESP32 selects the delay(1) wait. The virtual Uno covers the yield() wait.
const FLAGS = ["-std=c++20", "-DESP32", "-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-g1"];

export type Argument = string | number | bigint | Uint8Array;

/** The library on this computer, under ASan and UBSan. The commands are those of driver.cpp. */
class HostDriver {
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly waiting: { resolve(line: string): void; reject(error: Error): void }[] = [];
  private readonly ended: Promise<Error | undefined>;

  constructor(program: string) {
    this.child = spawn(program);
    let report = "";
    this.child.stderr.on("data", (text) => {
      report += text;
    });
    // A crash is reported through `ended`.
    this.child.stdin.on("error", () => {});
    createInterface(this.child.stdout).on("line", (line) => this.waiting.shift()?.resolve(line));
    this.ended = once(this.child, "close").then(([status]) =>
      status === 0 ? undefined : new Error(`The library crashed or leaked:\n${report}`),
    );
    this.ended.then((error) => {
      for (const call of this.waiting.splice(0)) call.reject(error ?? new Error("The driver has ended"));
    });
  }

  /** Text in the response is read as UTF-8. */
  async call<Result = unknown>(command: string, ...args: Argument[]): Promise<Result> {
    return JSON.parse(await this.send(command, args), (_, value) =>
      typeof value === "string" ? Buffer.from(value, "latin1").toString() : value,
    );
  }

  /** For a command whose response is one string of bytes, or several. */
  async bytes(command: string, ...args: Argument[]): Promise<Buffer[]> {
    const answer: string[] = [JSON.parse(await this.send(command, args))].flat(2);
    return answer.map((text) => Buffer.from(text, "latin1"));
  }

  /** Runs a query that must succeed, and gives its rows. */
  async select(sql: string, ...values: Argument[]): Promise<(string | null)[][]> {
    if (!(await this.call("query", sql, ...values))) throw new Error(await this.call<string>("error_text"));
    return this.call("rows");
  }

  async stop(): Promise<void> {
    this.child.stdin.end();
    const error = await this.ended;
    if (error) throw error;
  }

  private async send(command: string, args: readonly Argument[]): Promise<string> {
    if (this.child.exitCode !== null || this.child.signalCode !== null) throw await this.ended;
    const words = args.map((arg) => `x${Buffer.from(arg instanceof Uint8Array ? arg : String(arg)).toString("hex")}`);
    this.child.stdin.write(`${[command, ...words].join(" ")}\n`);
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }
}

export type LibraryDriver = Pick<HostDriver, "call" | "bytes" | "select">;

/** One driver for the test file, reset before each test. */
export function useHostDriver(): LibraryDriver {
  let host: HostDriver;
  beforeAll(async () => {
    host = new HostDriver(await buildDriver());
  });
  beforeEach(async () => void (await host.call("reset")));
  afterAll(() => host?.stop());
  return {
    call: (...args) => host.call(...args),
    bytes: (...args) => host.bytes(...args),
    select: (...args) => host.select(...args),
  };
}

export async function listSourceFiles(directory: string): Promise<string[]> {
  const names = await readdir(directory, { recursive: true });
  return names
    .filter((name) => /\.(h|hpp|cpp|ino)$/.test(name))
    .sort()
    .map((name) => join(directory, name));
}

async function buildDriver(): Promise<string> {
  const directories = await Promise.all([LIBRARY_SOURCE, HOST_SOURCE, CORE_SOURCE].map(listSourceFiles));
  const sources = directories.flat().filter((source) => !NOT_FROM_CORE.test(source));
  const hash = createHash("sha1").update(FLAGS.join());
  for (const source of sources) hash.update(await readFile(source));
  const directory = getPackagePath("node_modules", ".cache", "connector-host");
  const program = join(directory, hash.digest("hex"));
  if (existsSync(program)) return program;

  await mkdir(directory, { recursive: true });
  const temporaryPath = `${program}.${process.pid}`;
  await promisify(execFile)("g++", [
    ...FLAGS,
    `-I${CORE_SOURCE}`,
    `-I${LIBRARY_SOURCE}`,
    `-I${HOST_SOURCE}`,
    ...sources.filter((source) => source.endsWith(".cpp")),
    "-Wl,--wrap=malloc,--wrap=realloc,--wrap=free",
    "-lssl",
    "-lcrypto",
    "-o",
    temporaryPath,
  ]);
  await rename(temporaryPath, program);
  return program;
}
