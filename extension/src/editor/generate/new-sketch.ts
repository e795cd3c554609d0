// The New Sketch command.

import { randomBytes } from "node:crypto";
import { join } from "node:path";
import * as vscode from "vscode";
import { formatNumber } from "../../base/format";
import { hasSmallFlash } from "../../generate/flash-estimate";
import { getBoardNetworks, getCompatibleLibraries } from "../../generate/networks";
import { generateSketch } from "../../generate/new-sketch";
import { createTableFromReadings, READINGS_EXAMPLE, validateSqlName } from "../../generate/readings-table";
import {
  NEW_SKETCH_SRAM,
  RANDOM_BYTES,
  type SketchOptions,
  suggestSketchName,
  validateBoardAddress,
  validateServerHost,
  validateSketchName,
} from "../../generate/sketch-options";
import { writeBoardSelection } from "../../project/board-selection";
import { findExistingFiles, writeSketch } from "../../project/generated-sketch";
import { findSketchbook } from "../../project/sketchbook";
import { DEFAULT_PORT, formatAddress, parseServer, type ServerAddress } from "../../server/address";
import { EMPTY_SCHEMA } from "../../sql/schema/schema";
import { COMMON_BOARDS } from "../../targets/common-boards";
import { LIBRARIES, type LibraryId } from "../../targets/libraries";
import { promptForText } from "../server/connection-options";
import { escapeNotification, type Services } from "../services";
import { readSettings } from "../settings";
import { chooseColumns, listExternalSources, requireFirstObject, type SchemaSelection } from "./choose-table";
import { type Choice, getValidationMessage, pickChoice, unwrapResult } from "./prompts";

const TITLE = "New Sketch";
const DEFAULT_DATABASE = "arduino";
const NEXT_COMMANDS: Readonly<Record<string, string>> = {
  Rehearse: "rehearse",
  "Create the Table and Account": "createTable",
};

export async function runNewSketchCommand(services: Services): Promise<void> {
  const { verb, queue } = await pickChoice<Pick<SketchOptions, "verb" | "queue">>(TITLE, "What should the sketch do?", [
    { label: "Logger", description: "stores readings in a table", value: { verb: "insert" } },
    {
      label: "Queue",
      description: "stores readings, and buffers them while the server is unreachable",
      value: { verb: "insert", queue: true },
    },
    { label: "Reader", description: "reads the rows of a table", value: { verb: "select" } },
  ]);
  const boards = COMMON_BOARDS.filter(({ sramBytes }) => sramBytes >= NEW_SKETCH_SRAM);
  const board = await pickChoice(
    TITLE,
    "Which board?",
    boards.map((value) => ({
      label: value.name,
      description: `${formatNumber(value.sramBytes)} bytes of SRAM`,
      value,
    })),
  );
  const network = await pickChoice(
    TITLE,
    "How does the board reach the network?",
    getBoardNetworks(board).map((value) => ({
      label: value.name,
      description:
        queue && value.id === "ethernet" && hasSmallFlash({ board, library: LIBRARIES.bundled })
          ? "too large for this board's flash with a queue and MySQL 8 or later"
          : undefined,
      value,
    })),
  );
  const boardAddress = network.id === "ethernet-static" ? await promptForBoardAddress() : undefined;
  const library = queue
    ? LIBRARIES.bundled
    : await pickChoice(TITLE, "Which MySQL library?", listLibraryChoices(getCompatibleLibraries(board, network)));
  const { table, columns, server } = await promptForTable(services, verb, queue);
  const { host, port } = await promptForServer(server);
  const options = {
    verb,
    queue,
    table,
    columns,
    board,
    network,
    boardAddress,
    library,
    host,
    port,
    random: randomBytes(RANDOM_BYTES),
  };
  // A trial generation rejects a table that the board cannot hold before the user is asked for a name and directory.
  unwrapResult(generateSketch({ ...options, name: suggestSketchName(verb, table.name) }));
  const name = await promptForText({
    title: TITLE,
    prompt: "The sketch's name",
    value: suggestSketchName(verb, table.name),
    validateInput: validateSketchName,
  });
  const { files, notes, steps } = unwrapResult(generateSketch({ ...options, name }));
  const directory = join(await promptForParentDirectory(services), name);
  const existing = await findExistingFiles(directory, files);
  if (existing.length > 0) {
    const detail = `${directory} already has: ${existing.join(", ")}`;
    if (!(await vscode.window.showWarningMessage("Replace these files?", { modal: true, detail }, "Replace"))) return;
  }
  await writeSketch(directory, files, existing);
  const firstTab = vscode.Uri.file(join(directory, `${name}.ino`));
  // The `board` setting, or the stored selection of a replaced sketch, would override the new sketch.yaml.
  const selection = readSettings(firstTab).board ? { board: board.id } : undefined;
  await writeBoardSelection({ kind: "arduino", directory, main: `${name}.ino`, foreign: [] }, selection);
  services.sketches.reload();
  await vscode.window.showTextDocument(firstTab, { preview: false });
  const message = escapeNotification([`Created ${name}.`, ...steps, ...notes].join(" "));
  void vscode.window
    .showInformationMessage(message, ...Object.keys(NEXT_COMMANDS))
    .then((button) => button && vscode.commands.executeCommand(`arduinoMysql.${NEXT_COMMANDS[button]}`, firstTab));
}

function listLibraryChoices(ids: readonly LibraryId[]): Choice<SketchOptions["library"]>[] {
  return ids.map((id) => ({
    label: LIBRARIES[id].name,
    description:
      id === "bundled" ? "recommended: comes with the extension, and logs in to every MySQL and MariaDB" : undefined,
    value: LIBRARIES[id],
  }));
}

async function promptForBoardAddress(): Promise<string> {
  const prompt = "The board's own address, such as 192.168.1.177";
  return (
    await promptForText({ title: TITLE, prompt, validateInput: (text) => validateBoardAddress(text.trim()) })
  ).trim();
}

async function promptForTable(
  services: Services,
  verb: SketchOptions["verb"],
  queue = false,
): Promise<Pick<SketchOptions, "table" | "columns"> & Pick<SchemaSelection, "server">> {
  const describeChoice = {
    label: "$(edit) Describe the readings…",
    description: "and get a new table",
    value: () => promptForReadings(queue),
  };
  const source = await pickChoice(TITLE, "Which table?", [
    describeChoice,
    ...listExternalSources(services, TITLE, "table"),
  ]);
  const { schema, server } = await source();
  const table = requireFirstObject(schema.tables, schema);
  const database = table.database ?? (await promptForSqlName("The database that holds the table", DEFAULT_DATABASE));
  const columns = source === describeChoice.value ? undefined : await chooseColumns(TITLE, verb, table);
  return { table: { ...table, database }, columns, server };
}

async function promptForReadings(forQueue: boolean): Promise<SchemaSelection> {
  const readings = await promptForText({
    title: TITLE,
    prompt: "The readings, with commas between them. Each is a number unless you add : integer, : boolean or : text",
    placeHolder: READINGS_EXAMPLE,
    validateInput: (text) =>
      getValidationMessage(createTableFromReadings(DEFAULT_DATABASE, "readings", text, forQueue)),
  });
  const database = await promptForSqlName("The database for the new table", DEFAULT_DATABASE);
  const name = await promptForSqlName("The new table's name", "readings");
  return {
    schema: { ...EMPTY_SCHEMA, tables: [unwrapResult(createTableFromReadings(database, name, readings, forQueue))] },
  };
}

async function promptForSqlName(prompt: string, value: string): Promise<string> {
  return (
    await promptForText({ title: TITLE, prompt, value, validateInput: (text) => validateSqlName(text.trim()) })
  ).trim();
}

async function promptForServer(schemaServer: ServerAddress | undefined): Promise<Pick<SketchOptions, "host" | "port">> {
  const typed = await promptForText({
    title: TITLE,
    prompt: "The server's address as the board sees it. Leave it empty to fill it in later",
    placeHolder: "host or host:port",
    value: schemaServer && !validateServerHost(schemaServer.host) ? formatAddress(schemaServer) : "",
    validateInput: (text) => {
      const parsed = parseServer(text);
      return text.trim() === ""
        ? undefined
        : "problem" in parsed
          ? parsed.problem
          : validateServerHost(parsed.server.host);
    },
  });
  const parsed = parseServer(typed);
  return "server" in parsed ? parsed.server : { host: undefined, port: schemaServer?.port ?? DEFAULT_PORT };
}

async function promptForParentDirectory({ ide }: Services): Promise<string> {
  const sketchbook = readSettings().sketchbook ?? ide.sketchbook ?? (await findSketchbook());
  const workspaceDirectories = (vscode.workspace.workspaceFolders ?? [])
    .map(({ uri }) => uri.fsPath)
    .filter((path) => path !== sketchbook);
  const chosen = await pickChoice<string | undefined>(TITLE, "Where should its folder go?", [
    ...workspaceDirectories.map((path) => ({ label: "$(root-folder) Open folder", description: path, value: path })),
    { label: "$(library) Sketchbook", description: sketchbook, value: sketchbook },
    { label: "$(folder-opened) Browse…", value: undefined },
  ]);
  const browse = { title: TITLE, canSelectFiles: false, canSelectFolders: true, openLabel: "Create Sketch Here" };
  const directory = chosen ?? (await vscode.window.showOpenDialog(browse))?.[0]?.fsPath;
  if (directory === undefined) throw new vscode.CancellationError();
  return directory;
}
