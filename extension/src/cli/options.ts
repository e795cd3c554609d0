// Options and argument parsers that several commands share.

import { type Command, InvalidArgumentError, Option } from "commander";
import type { BoardRequest } from "../project/board-files";
import { LIBRARY_IDS, type LibraryId } from "../targets/libraries";

export interface SharedOptions {
  readonly board?: string;
  readonly sram?: number;
  readonly library?: LibraryId;
  /** The unparsed `--server` argument. */
  readonly server?: string;
  readonly user?: string;
  readonly json?: boolean;
}

const DEFAULT_HELP = {
  board: "a short name such as uno, an FQBN or a PlatformIO id (default: detected)",
  library: "the MySQL library (default: detected)",
  server: "replaces the sketch's server: host, host:port, [::1]:port or a mysql:// URL",
  user: "replaces the sketch's user; MYSQL_PWD replaces its password",
};

/** Help text for the shared options that have a different meaning in one command. */
type HelpOverrides = Partial<typeof DEFAULT_HELP>;

export const FIRMWARE_USER_HELP = "has no effect: the firmware uses the sketch's login";

export function addSharedOptions(command: Command, helpOverrides: HelpOverrides = {}): Command {
  const help = { ...DEFAULT_HELP, ...helpOverrides };
  return command
    .option("--board <name>", help.board)
    .option("--sram <bytes>", "the SRAM size of an unlisted board", parsePositiveInteger)
    .addOption(new Option("--library <id>", help.library).choices(LIBRARY_IDS))
    .option("--server <host:port>", help.server)
    .option("--user <name>", help.user)
    .option("--json", "print JSON");
}

/** Adds a command that takes `<sketch>` and the shared options. */
export function addSketchCommand(
  program: Command,
  name: string,
  description: string,
  helpOverrides?: HelpOverrides,
): Command {
  return addSharedOptions(
    program.command(name).description(description).argument("<sketch>", "a sketch folder or one of its files"),
    helpOverrides,
  );
}

export function addSchemaOption(command: Command): Command {
  return command.option(
    "--schema <file.sql>",
    "CREATE TABLE statements or a dump (default: the sketch's .sql files); repeatable",
    collectValues,
  );
}

export function parsePositiveInteger(text: string): number {
  if (!/^\s*[1-9]\d{0,8}\s*$/.test(text)) throw new InvalidArgumentError("Give an integer above 0.");
  return Number(text);
}

/** The argument parser of a repeatable option. */
export function collectValues(value: string, previous: readonly string[] = []): string[] {
  return [...previous, value];
}

export function getBoardRequests({ board }: SharedOptions): BoardRequest[] {
  return board === undefined ? [] : [{ name: board, origin: "--board", isTyped: true }];
}
