// Resolves a board name to a Board, from the installed core's files and the built-in table.

import { InputError } from "../base/input-error";
import { type Board, type BoardFacts, describeBoard } from "../targets/board";
import { BOARDS } from "../targets/boards";
import { findChip } from "../targets/chips";
import { createUnlistedBoard, findBoard, findPlatformioBoard, withSram } from "../targets/find-board";
import { parseFqbn } from "../targets/fqbn";
import type { BoardRequest } from "./board-files";
import { type CoreDirectories, readInstalledBoard } from "./installed-cores";
import { readPlatformioBoard } from "./platformio/board-file";
import { type BoardSettings, getDefaultBoardSettings } from "./platformio/platformio";
import { findDataDirectories, findSketchbook } from "./sketchbook";

export interface BoardChoice {
  /** Undefined when no board is requested. The analysis then infers one from the sketch. */
  readonly chosen: { readonly board: Board; readonly request: BoardRequest } | undefined;
  readonly notices: readonly string[];
}

const BOARD_NAMES = BOARDS.map((board) => board.id).join(", ");

/** Uses the first of `requests` even if its board is unknown, because a later request would name a different board. */
export async function chooseBoard(
  requests: readonly BoardRequest[],
  cores?: CoreDirectories,
  sramBytes?: number,
): Promise<BoardChoice> {
  const [request] = requests;
  if (!request) return { chosen: undefined, notices: [] };
  const notices: string[] = [];
  const name = request.name.trim();
  const settings = request.platformio ?? getDefaultBoardSettings();
  const common = request.platformio ? findPlatformioBoard(name) : findBoard(name);
  const facts = await readBoardFacts(name, common, request, settings, cores).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    notices.push(`The board's definition file is ignored. ${error.message}`);
  });
  const described = facts
    ? mergeBoardFacts(name, facts, common)
    : (common ?? createUnlistedBoard(name, settings.platform, settings.chip));
  const board = applyBoardSettings(described, settings);
  const isUnknown = board.architecture === "other" && board.isSramAssumed;
  if (isUnknown && request.isTyped && !parseFqbn(name)) {
    throw new InputError(`No board is known as "${name}". Give an FQBN, a PlatformIO id or one of: ${BOARD_NAMES}.`);
  }
  if (board.isSramAssumed && !sramBytes) notices.push(formatUnknownBoardNotice(board, request));
  return { chosen: { board: sramBytes ? withSram(board, sramBytes) : board, request }, notices };
}

async function readBoardFacts(
  name: string,
  common: Board | undefined,
  request: BoardRequest,
  { platform, directories }: BoardSettings,
  cores: CoreDirectories | undefined,
): Promise<Omit<BoardFacts, "id"> | undefined> {
  const fqbn = parseFqbn(name);
  if (fqbn)
    return readInstalledBoard(fqbn, cores ?? { ...(await findDataDirectories()), sketchbook: await findSketchbook() });
  // A short name selects the built-in board, even if PlatformIO has a board with that id.
  return common && !request.platformio ? undefined : readPlatformioBoard(name, platform, directories);
}

/** `facts` supplies the sizes. `common` adds what board files lack: the short name, the other tool's id and the radio. */
function mergeBoardFacts(name: string, facts: Omit<BoardFacts, "id">, common: Board | undefined): Board {
  const fromFile = describeBoard({ ...facts, id: name, fqbns: parseFqbn(name) ? [name] : [] });
  if (common?.architecture !== fromFile.architecture || !hasSameChip(common, fromFile.chip)) return fromFile;
  return describeBoard({
    ...common,
    sramBytes: fromFile.isSramAssumed ? common.sramBytes : fromFile.sramBytes,
    flashBytes: facts.flashBytes ?? common.flashBytes,
    macros: [...common.macros, ...fromFile.macros],
    printfFloat: facts.printfFloat ?? common.printfFloat,
    megahertz: facts.megahertz ?? common.megahertz,
  });
}

/** The names may differ by a package suffix. An undefined `chip` matches any board. */
function hasSameChip(board: Board, chip: string | undefined): boolean {
  const [a, b] = [findChip(board.chip ?? ""), findChip(chip ?? board.chip ?? "")];
  const isVariant = board.architecture === "esp32" && a?.name !== b?.name;
  return a?.architecture === b?.architecture && a?.sramBytes === b?.sramBytes && !isVariant;
}

function applyBoardSettings(board: Board, { chip, core, sramBytes, printsFloats }: BoardSettings): Board {
  const { id, name, architecture } = board;
  let adjusted = board;
  // With another chip or core, the board's FQBN and sizes do not apply.
  if (chip && !hasSameChip(board, chip))
    adjusted = describeBoard({ id, name: `${name} (${chip})`, architecture, chip });
  else if (core === "earlephilhower" && architecture === "mbed") {
    adjusted = describeBoard({ id, name: name.replace(" (Mbed core)", ""), chip: board.chip, radio: board.radio });
  }
  return {
    ...adjusted,
    ...(sramBytes && architecture !== "esp32" && { sramBytes, isSramAssumed: false }),
    ...(printsFloats && { printfFloat: "yes" }),
  };
}

function formatUnknownBoardNotice(
  { architecture, sramBytes }: Board,
  { name, origin, platformio }: BoardRequest,
): string {
  const assumedBoard = architecture === "other" ? "a 32-bit board" : `a board of the ${architecture} family`;
  const suggestion = platformio ? "build the project once with PlatformIO" : "install its core with the Boards Manager";
  return `The board "${name}" from ${origin} is unknown, so it is treated as ${assumedBoard} with ${sramBytes} bytes of SRAM. Check its spelling, ${suggestion}, or give its SRAM with Select Board.`;
}
