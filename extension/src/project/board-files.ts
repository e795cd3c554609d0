// Reads the board that a sketch names in sketch.yaml or .vscode/arduino.json.

import { dirname, join } from "node:path";
import { type ParseError, parse as parseJsonc, printParseErrorCode } from "jsonc-parser";
import { getErrorMessage } from "../base/input-error";
import { getPosition } from "../sketch/source";
import { getStringField, parseYaml } from "./json-fields";
import type { BoardSettings } from "./platformio/platformio";
import { exists, readTextIfPresent } from "./text-file";

/** A board name from the user or from a file: a short name, an FQBN or a PlatformIO id. */
export interface BoardRequest {
  readonly name: string;
  /** The source of the name, worded to follow "from": `sketch.yaml`, `the Arduino IDE`. */
  readonly origin: string;
  /** The user has just typed `name`, so an unknown name is an error rather than a notice. */
  readonly isTyped?: boolean;
  /** For a board from platformio.ini. */
  readonly platformio?: BoardSettings;
}

export interface BoardFiles {
  /** In order of precedence. */
  readonly requests: readonly BoardRequest[];
  /** A build with a sketch.yaml profile ignores the sketchbook's libraries. */
  readonly usesProfile: boolean;
  /** One for each file that could not be read. */
  readonly notices: readonly string[];
}

export async function readBoardFiles(directory: string): Promise<BoardFiles> {
  const requests: BoardRequest[] = [];
  const notices: string[] = [];
  let usesProfile = false;

  async function parseSketchYamlBoard(text: string): Promise<string | undefined> {
    const yaml = await parseYaml(text);
    const profile = getStringField(yaml, "default_profile");
    const profileBoard = profile === undefined ? undefined : getStringField(yaml, "profiles", profile, "fqbn");
    if (profile !== undefined && !profileBoard) throw new Error(`no profile "${profile}" with an fqbn is defined`);
    usesProfile = profileBoard !== undefined;
    // As in arduino-cli, a default profile overrides default_fqbn.
    return profileBoard ?? getStringField(yaml, "default_fqbn");
  }

  const readers = [
    [directory, "sketch.yaml", parseSketchYamlBoard],
    [directory, "sketch.yml", parseSketchYamlBoard],
    [await findWorkspaceDirectory(directory), ".vscode/arduino.json", parseArduinoJsonBoard],
  ] as const;
  for (const [base, origin, parseBoard] of readers) {
    try {
      const text = await readTextIfPresent(join(base, origin));
      const name = text === undefined ? undefined : await parseBoard(text);
      if (name) requests.push({ name, origin });
    } catch (error) {
      notices.push(`The board in ${origin} is ignored until that file is fixed: ${getErrorSummary(error)}.`);
    }
  }
  return { requests, usesProfile, notices };
}

/** The first line of the message. A parser's later lines quote the file, which may contain secrets. */
export function getErrorSummary(error: unknown): string {
  return (getErrorMessage(error).split("\n")[0] ?? "").replace(/[:.]$/, "");
}

/** arduino.json is in VS Code's workspace directory, which can be an ancestor of the sketch's. */
async function findWorkspaceDirectory(directory: string): Promise<string> {
  for (const candidate of [directory, dirname(directory), dirname(dirname(directory))]) {
    if (await exists(join(candidate, ".vscode", "arduino.json"))) return candidate;
  }
  return directory;
}

function parseArduinoJsonBoard(text: string): string | undefined {
  const errors: ParseError[] = [];
  const json: unknown = parseJsonc(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const board = getStringField(json, "board");
  const [error] = errors;
  if (error && !board) {
    throw new Error(
      `${printParseErrorCode(error.error)} at line ${getPosition({ path: "", text }, error.offset).line}`,
    );
  }
  const options = getStringField(json, "configuration");
  return board && options ? `${board}:${options}` : board;
}
