import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { COMMAND, MARKER } from "../../protocol/constants";
import { decodeError, encodeCommand } from "../../protocol/packets";
import { SERVER_OPTIONS } from "../server-options";
import { Heap } from "./heap";
import { CONNECTION, METHODS, THREAD, WRAPPER } from "./layout";
import { encodeResults } from "./result-packets";
import { StatementCanceller } from "./statement-canceller";

const OPTIONS = [
  ...SERVER_OPTIONS,
  "innodb-log-file-size=8M",
  "innodb-undo-tablespaces=0",
  "character-set-collations=",
];

/** The part of Emscripten's module that is used. */
interface Module {
  readonly FS: {
    mkdirTree(path: string): void;
    writeFile(path: string, text: string): void;
    chmod(path: string, mode: number): void;
    analyzePath(path: string): { exists: boolean };
  };
  _l4m_open(): number;
  _l4m_close(): void;
  _malloc(bytes: number): number;
  _free(address: number): void;
}

/** The WebAssembly MariaDB of lite4mariadb, with an in-memory file system. A connection is the address of a MYSQL. */
export class EmbeddedServer {
  private constructor(
    private readonly module: Module,
    private readonly heap: Heap,
    private readonly functions: WebAssembly.Table,
    readonly canceller: StatementCanceller,
  ) {}

  static async load(directory: string): Promise<EmbeddedServer> {
    const dist = join(directory, "dist");
    const compiled = await WebAssembly.compile(await readFile(join(dist, "lite4mariadb.wasm")));
    const { default: create } = await import(pathToFileURL(join(dist, "lite4mariadb.js")).href);
    let parts: unknown[] = [];
    const module: Module = await create({
      print: () => {},
      printErr: () => {},
      instantiateWasm(
        imports: WebAssembly.Imports,
        done: (instance: WebAssembly.Instance, module: WebAssembly.Module) => void,
      ) {
        const instance = new WebAssembly.Instance(compiled, imports);
        parts = [imports.env?.memory, instance.exports.__indirect_function_table];
        done(instance, compiled);
      },
    });
    module.FS.mkdirTree("/etc");
    module.FS.writeFile("/etc/my.cnf", ["[server]", ...OPTIONS, ""].join("\n"));
    module.FS.chmod("/etc/my.cnf", 0o644);
    const [memory, functions] = parts as [WebAssembly.Memory, WebAssembly.Table];
    return new EmbeddedServer(module, new Heap(memory), functions, StatementCanceller.create(memory));
  }

  /** Opens a connection. The first call starts the server. */
  connect(): number {
    const hasTest = this.module.FS.analyzePath("/mariadb/data/test").exists;
    const status = this.module._l4m_open();
    if (status !== 0) throw new Error(`The embedded server did not open (${status}).`);
    // With `isOpen` cleared, the wrapper opens a new connection on the next call, and never stops the server.
    this.heap.bytes[WRAPPER.isOpen] = 0;
    const connection = this.heap.readUint32(WRAPPER.connection);
    // The wrapper selects the database `test`, and only dropping the current database clears that selection.
    const temporaryDatabase = "`sandbox passing`";
    this.run(
      connection,
      hasTest
        ? `CREATE DATABASE ${temporaryDatabase}; USE ${temporaryDatabase}; DROP DATABASE ${temporaryDatabase}`
        : "DROP DATABASE test",
    );
    return connection;
  }

  setCapabilities(connection: number, flags: number): void {
    this.heap.bytes.writeUInt32LE(flags, this.heap.readUint32(connection + CONNECTION.thread) + THREAD.capabilities);
  }

  disconnect(connection: number): void {
    this.heap.bytes.writeUInt32LE(connection, WRAPPER.connection);
    this.module._l4m_close();
  }

  /** Executes a command packet and returns the reply packets. `session` identifies the statement to the canceller. */
  send(connection: number, packet: Buffer, session = 0): Buffer[] {
    const { heap, module } = this;
    const argument = module._malloc(packet.length) >>> 0;
    if (argument === 0) throw new Error("The embedded server is out of memory.");
    heap.bytes.set(packet.subarray(1), argument);
    heap.bytes[argument + packet.length - 1] = 0;
    const advancedCommand = this.functions.get(
      heap.readUint32(heap.readUint32(connection + CONNECTION.methods) + METHODS.advancedCommand),
    );
    const thread = heap.readUint32(connection + CONNECTION.thread);
    this.canceller.runCancellable(session, thread + THREAD.killed, () =>
      advancedCommand(connection, packet[0], 0, 0, argument, packet.length - 1, 1, 0),
    );
    module._free(argument);
    return encodeResults(heap, heap.readUint32(thread + THREAD.firstResult));
  }

  /** Executes an internal statement. Throws if it fails. */
  run(connection: number, sql: string): void {
    const last = this.send(connection, encodeCommand(COMMAND.query, sql)).at(-1);
    if (last?.[0] === MARKER.error) throw new Error(decodeError(last).message);
  }
}
