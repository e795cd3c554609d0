// Stores what Select Board chose in the sketch's directory, where the editor and the command line both read it.

import { rm } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../base/input-error";
import { writeFilesAtomically } from "./atomic-write";
import type { BoardRequest } from "./board-files";
import { getField, getStringField } from "./json-fields";
import type { SketchLocation } from "./locate-sketch";
import { readTextIfPresent, toFileError } from "./text-file";

export const SELECTION_FILE = ".arduino-mysql.json";
const FORMAT_VERSION = 1;

export interface BoardSelection {
  readonly board?: string;
  /** `null` selects the board's own SRAM, in spite of the setting `arduinoMysql.sramBytes`. */
  readonly sramBytes?: number | null;
}

export interface BoardOptions {
  /** In order of precedence. They override the sketch's `sketch.yaml` and other board files. */
  readonly boards?: readonly BoardRequest[];
  /** Replaces the board's SRAM. */
  readonly sramBytes?: number;
}

export interface ResolvedBoardOptions extends BoardOptions {
  readonly boards: readonly BoardRequest[];
  /** Undefined when the sketch has none, or when `overrides` names a board. */
  readonly selection: BoardSelection | undefined;
  readonly notices: readonly string[];
}

interface SelectionFile {
  readonly version: number;
  readonly sketches: Readonly<Record<string, unknown>>;
}

/** Ranks `overrides` (command-line options) above the sketch's selection, and that above `defaults` (editor settings). */
export async function resolveBoardOptions(
  location: SketchLocation,
  overrides: BoardOptions,
  defaults: BoardOptions = {},
): Promise<ResolvedBoardOptions> {
  const notices: string[] = [];
  const selection = overrides.boards?.length
    ? undefined
    : await readBoardSelection(location).catch((error: unknown) => {
        if (!(error instanceof InputError)) throw error;
        notices.push(`The selected board is ignored. ${error.message}`);
        return undefined;
      });
  const selected = selection?.board ? [{ name: selection.board, origin: SELECTION_FILE }] : [];
  const sramBytes = selection?.sramBytes === undefined ? defaults.sramBytes : selection.sramBytes;
  return {
    boards: [...(overrides.boards ?? []), ...selected, ...(defaults.boards ?? [])],
    sramBytes: overrides.sramBytes ?? sramBytes ?? undefined,
    selection,
    notices,
  };
}

/** Replaces the selection of the sketch at `location`, or removes it if `selection` is undefined. */
export async function writeBoardSelection(
  location: SketchLocation,
  selection: BoardSelection | undefined,
): Promise<void> {
  const path = join(location.directory, SELECTION_FILE);
  const file = await readSelectionFile(path);
  const sketches = { ...file.sketches, [getSketchKey(location)]: selection };
  if (Object.values(sketches).some((entry) => entry !== undefined)) {
    const content = `${JSON.stringify({ ...file, sketches }, undefined, 2)}\n`;
    return writeFilesAtomically([{ path, content, overwrite: true }]);
  }
  await rm(path, { force: true }).catch((error: unknown) => {
    throw toFileError("write", path, error);
  });
}

async function readBoardSelection(location: SketchLocation): Promise<BoardSelection | undefined> {
  const path = join(location.directory, SELECTION_FILE);
  const entry = (await readSelectionFile(path)).sketches[getSketchKey(location)];
  if (entry === undefined) return undefined;
  const sramBytes = getField(entry, "sramBytes");
  if (sramBytes === undefined || sramBytes === null || (Number.isInteger(sramBytes) && Number(sramBytes) > 0)) {
    return { board: getStringField(entry, "board"), sramBytes: sramBytes as BoardSelection["sramBytes"] };
  }
  throw new InputError(`sramBytes in ${path} is not a positive integer. Correct it, or run Select Board again.`);
}

/** Several loose sketches can share a directory. Any other is keyed by the directory, so that it can be renamed. */
function getSketchKey({ kind, main }: SketchLocation): string {
  return kind === "loose" ? main : ".";
}

/** Throws an InputError for a file that this release cannot read, so that it is never overwritten. */
async function readSelectionFile(path: string): Promise<SelectionFile> {
  const text = await readTextIfPresent(path);
  if (!text?.trim()) return { version: FORMAT_VERSION, sketches: {} };
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw new InputError(`${path} is not valid JSON. Correct it, or delete it and run Select Board again.`);
  }
  const sketches = getField(json, "sketches");
  if (getField(json, "version") !== FORMAT_VERSION || typeof sketches !== "object" || sketches === null) {
    throw new InputError(
      `${path} is not in format version ${FORMAT_VERSION}. Update Arduino MySQL, or delete the file and run Select Board again.`,
    );
  }
  return json as SelectionFile;
}
