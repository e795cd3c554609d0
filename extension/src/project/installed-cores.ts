import { stat } from "node:fs/promises";
import { join } from "node:path";
import type { BoardFacts } from "../targets/board";
import type { Fqbn } from "../targets/fqbn";
import { parseBoardNames, parseBoardProperties, toBoardFacts } from "./boards-txt";
import { exists, listDirectory, readTextFile } from "./text-file";

/** These directories need not exist. */
export interface CoreDirectories {
  readonly sketchbook: string;
  readonly packages: string;
}

/** The boards.txt files of the ESP32 and RP2040 cores are several megabytes long. */
const MAX_BYTES = 32 * 1024 * 1024;
const BOARD_FILE_NAMES = ["boards.txt", "boards.local.txt"];

/** Projects are loaded again at every save, and a core seldom changes. */
let cachedBoard: { readonly key: string; readonly properties: Map<string, string> } | undefined;

/** Undefined when no installed core has the board. Throws an InputError for a boards.txt that cannot be read. */
export async function readInstalledBoard(
  fqbn: Fqbn,
  directories: CoreDirectories,
): Promise<Omit<BoardFacts, "id"> | undefined> {
  const core = await findCoreDirectory(fqbn.vendor, fqbn.architecture, directories);
  if (!core) return undefined;
  const stats = await Promise.all(BOARD_FILE_NAMES.map((name) => stat(join(core, name)).catch(() => undefined)));
  const key = JSON.stringify([core, fqbn.board, stats.map((info) => [info?.mtimeMs, info?.size])]);
  const properties =
    cachedBoard?.key === key ? cachedBoard.properties : parseBoardProperties(await readBoardsTxt(core), fqbn.board);
  cachedBoard = { key, properties };
  return toBoardFacts(properties, fqbn);
}

/** Lists the boards of every installed core, skipping a core that cannot be read. */
export async function listInstalledBoards(directories: CoreDirectories): Promise<{ name: string; fqbn: string }[]> {
  const listSubdirectories = async (...path: string[]): Promise<readonly string[]> =>
    (await listDirectory(join(...path))).directories;
  const manualDirectory = join(directories.sketchbook, "hardware");
  const boards: { name: string; fqbn: string }[] = [];
  for (const vendor of new Set([
    ...(await listSubdirectories(manualDirectory)),
    ...(await listSubdirectories(directories.packages)),
  ])) {
    const architectures = [
      ...(await listSubdirectories(manualDirectory, vendor)),
      ...(await listSubdirectories(directories.packages, vendor, "hardware")),
    ];
    for (const architecture of new Set(architectures)) {
      const core = await findCoreDirectory(vendor, architecture, directories);
      const text = core ? await readBoardsTxt(core).catch(() => "") : "";
      for (const [id, name] of parseBoardNames(text)) boards.push({ name, fqbn: `${vendor}:${architecture}:${id}` });
    }
  }
  return boards;
}

/** As in arduino-cli, a core in the sketchbook takes precedence, then the newest version from the Boards Manager. */
async function findCoreDirectory(
  vendor: string,
  architecture: string,
  directories: CoreDirectories,
): Promise<string | undefined> {
  const managedDirectory = join(directories.packages, vendor, "hardware", architecture);
  const versions = (await listDirectory(managedDirectory)).directories.toSorted((a, b) =>
    b.localeCompare(a, "en", { numeric: true }),
  );
  const manualDirectory = join(directories.sketchbook, "hardware", vendor, architecture);
  for (const directory of [manualDirectory, ...versions.map((version) => join(managedDirectory, version))]) {
    if (await exists(join(directory, "boards.txt"))) return directory;
  }
  return undefined;
}

async function readBoardsTxt(core: string): Promise<string> {
  const texts: string[] = [];
  for (const path of BOARD_FILE_NAMES.map((name) => join(core, name))) {
    if (await exists(path)) texts.push((await readTextFile(path, MAX_BYTES)).text);
  }
  return texts.join("\n");
}
