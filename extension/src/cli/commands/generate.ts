import { randomBytes } from "node:crypto";
import { basename, join, resolve } from "node:path";
import { Argument, type Command, Option } from "commander";
import { InputError } from "../../base/input-error";
import { getBoardNetworks, NETWORK_IDS, NETWORKS, type NetworkId } from "../../generate/networks";
import { generateSketch } from "../../generate/new-sketch";
import { createTableFromReadings, READINGS_EXAMPLE, validateSqlName } from "../../generate/readings-table";
import {
  RANDOM_BYTES,
  type SketchOptions,
  validateServerHost,
  validateSketchName,
} from "../../generate/sketch-options";
import { chooseBoard } from "../../project/choose-board";
import { findExistingFiles, readSchemaFile, writeSketch } from "../../project/generated-sketch";
import { DEFAULT_PORT } from "../../server/address";
import { requireServer } from "../../server/target";
import { findTable, type QualifiedName, type Table } from "../../sql/schema/schema";
import { UNO } from "../../targets/boards";
import { withSram } from "../../targets/find-board";
import { LIBRARIES } from "../../targets/libraries";
import { resolveConnectionOptions } from "../connection-options";
import { runInterruptible } from "../interrupt";
import { printJson } from "../json/common";
import { toGenerateJson } from "../json/generate";
import { addSharedOptions, getBoardRequests, type SharedOptions } from "../options";
import { resolveSketchKey } from "../sketch-key";
import { chooseSketchLogin } from "../sketch-login";

interface GenerateOptions extends SharedOptions {
  readonly table: string;
  readonly out: string;
  readonly schema?: string;
  readonly readings?: string;
  readonly columns?: string;
  readonly network?: NetworkId;
  readonly boardIp?: string;
  readonly queue?: boolean;
  readonly force?: boolean;
}

export function registerGenerate(program: Command): void {
  const command = program
    .command("generate")
    .description("generate a sketch that inserts into a table or selects from it")
    .addArgument(new Argument("<verb>", "insert for a logger, select for a reader").choices(["insert", "select"]))
    .requiredOption("--table <db.table>", "the table, with its database")
    .requiredOption("--out <dir>", "the output folder, which names the sketch")
    .option("--schema <file.sql>", "read the table from this file instead of --server")
    .addOption(
      new Option("--readings <list>", `define a new table from a list such as "${READINGS_EXAMPLE}"`).conflicts(
        "schema",
      ),
    )
    .option("--columns <a,b>", "use only these columns")
    .addOption(new Option("--network <id>", "default: the board's own Wi-Fi, else ethernet").choices(NETWORK_IDS))
    .option("--board-ip <address>", "a static IP address, for Ethernet")
    .option("--queue", "queue readings while the server is unreachable")
    .option("--force", "overwrite existing files");
  addSharedOptions(command, {
    board: "a short name such as mega, an FQBN or a PlatformIO id (default: uno)",
    library: "the MySQL library (default: bundled)",
    server: "the server that has the table; its address and RSA key go into the sketch",
    user: "the login, with MYSQL_PWD; it also goes into the sketch, unless it is an administrator's",
  }).action((verb: SketchOptions["verb"], options: GenerateOptions) =>
    runInterruptible((signal) => runGenerate(verb, options, signal)),
  );
}

async function runGenerate(verb: SketchOptions["verb"], options: GenerateOptions, signal: AbortSignal): Promise<void> {
  const directory = resolve(options.out);
  const server = options.server === undefined ? undefined : requireServer(options.server);
  const choice = await chooseBoard(getBoardRequests(options), undefined, options.sram);
  const board = choice.chosen?.board ?? (options.sram ? withSram(UNO, options.sram) : UNO);
  const defaultNetwork = options.boardIp === undefined ? getBoardNetworks(board)[0] : NETWORKS["ethernet-static"];
  const network = options.network ? NETWORKS[options.network] : (defaultNetwork ?? NETWORKS.ethernet);
  if (options.boardIp !== undefined && network.id !== "ethernet-static") {
    throw new InputError("--board-ip requires --network ethernet-static.");
  }
  const name = basename(directory);
  const table = await loadTable(options, signal);
  const { login, note: loginNote } = await chooseSketchLogin(
    options,
    options.schema === undefined && options.readings === undefined,
    signal,
  );
  const library = LIBRARIES[options.library ?? "bundled"];
  const { keyStatements, note: keyNote } =
    server && library.id === "bundled" ? await resolveSketchKey(server, login, board, signal) : {};
  const sketch = generateSketch({
    name,
    verb,
    table,
    queue: options.queue,
    columns: options.columns?.split(",").map((column) => column.trim()),
    board,
    library,
    network,
    boardAddress: options.boardIp?.trim(),
    // An address such as localhost works on this computer, but not on the board.
    host: server && !validateServerHost(server.host) ? server.host : undefined,
    port: server?.port ?? DEFAULT_PORT,
    login,
    keyStatements,
    random: randomBytes(RANDOM_BYTES),
  });
  if ("problem" in sketch) throw new InputError(sketch.problem);
  const existing = await findExistingFiles(directory, sketch.files);
  if (existing.length > 0 && !options.force) {
    throw new InputError(
      `${options.out} already has ${existing.join(", ")}. Choose another --out, or add --force to replace.`,
    );
  }
  await writeSketch(directory, sketch.files, existing);
  const files = sketch.files.map(({ path }) => path);
  const notes = [choice.notices, validateSketchName(name) ?? [], loginNote ?? [], keyNote ?? [], sketch.notes].flat();
  if (options.json) return printJson(toGenerateJson({ directory, files, notes, steps: sketch.steps }));
  for (const file of files) console.log(`Wrote ${join(options.out, file)}`);
  for (const note of notes) console.log(`note: ${note}`);
  console.log(`Before the first upload:\n${sketch.steps.map((step, index) => `  ${index + 1}. ${step}`).join("\n")}`);
}

/** Backticks are needed only around a name that contains a dot. */
function parseTableName(text: string): QualifiedName {
  const part = "(`(?:[^`]|``)+`|[^.]+)";
  const [, first, second] = new RegExp(`^${part}(?:\\.${part})?$`).exec(text.trim()) ?? [];
  const unquote = (name: string): string =>
    /^`.+`$/s.test(name) ? name.slice(1, -1).replaceAll("``", "`") : name.trim();
  if (first === undefined)
    throw new InputError("Give --table as DATABASE.TABLE. Put a name that has a dot in backticks.");
  return second === undefined ? { name: unquote(first) } : { database: unquote(first), name: unquote(second) };
}

async function loadTable(options: GenerateOptions, signal: AbortSignal): Promise<SketchOptions["table"]> {
  const target = parseTableName(options.table);
  const requireDatabase = (database: string | undefined): string => {
    const problem =
      database === undefined
        ? `Name the table's database too: --table DATABASE.${target.name}`
        : validateSqlName(database);
    if (problem || database === undefined) throw new InputError(problem);
    return database;
  };
  let table: Table;
  if (options.schema !== undefined) {
    table = await readTableFromFile(options.schema, target);
  } else if (options.readings !== undefined) {
    const definition = createTableFromReadings(
      requireDatabase(target.database),
      target.name,
      options.readings,
      options.queue,
    );
    if ("problem" in definition) throw new InputError(definition.problem);
    table = definition;
  } else if (options.server !== undefined) {
    table = await readTableFromServer(options, requireDatabase(target.database), target.name, signal);
  } else {
    throw new InputError(
      "No table definition was given. Add --schema FILE.sql, --server HOST:PORT or --readings LIST.",
    );
  }
  return { ...table, database: requireDatabase(table.database ?? target.database) };
}

/** A dump is often loaded under another database's name, so the table's own name is enough to find it. */
async function readTableFromFile(path: string, target: QualifiedName): Promise<Table> {
  const schema = await readSchemaFile(path);
  const exact = findTable(schema, target);
  const table = exact ?? findTable(schema, { name: target.name });
  if (table) return exact ?? { ...table, database: target.database };
  const names = schema.tables.map(({ database, name }) => (database === undefined ? name : `${database}.${name}`));
  const tableList =
    names.length > 0 ? `Its tables are: ${names.join(", ")}.` : "It has no CREATE TABLE that could be read.";
  throw new InputError(
    [`${path} does not define exactly one table ${target.name}.`, tableList, ...schema.problems].join(" "),
  );
}

async function readTableFromServer(
  options: GenerateOptions,
  database: string,
  name: string,
  signal: AbortSignal,
): Promise<Table> {
  const { readSchema } = await import("../../server/read-schema");
  const connectionOptions = resolveConnectionOptions(undefined, options);
  const [table] = (await readSchema(connectionOptions, [{ kind: "table", database, name }], signal)).tables;
  if (!table)
    throw new InputError(
      `The server has no table ${database}.${name}, or ${connectionOptions.login.user} has no privileges on it.`,
    );
  return table;
}
