import { isAbsolute, join } from "node:path";
import type { BuildFlags } from "../../sketch/source";
import { PRINTF_FLOAT_FLAGS } from "../boards-txt";
import { toSketchPath } from "../sketch-path";
import { getCurrentHost, type Host } from "../sketchbook";
import type { BoardDirectories } from "./board-file";
import { PlatformioConfig, UNKNOWN } from "./config";
import { readFlags } from "./flags";
import { type PlatformioLibraries, readLibraries } from "./libraries";

/** An environment's board options other than the id. */
export interface BoardSettings {
  readonly platform: string;
  readonly directories: BoardDirectories;
  /** `chip` and `sramBytes` override the board's own values. */
  readonly chip?: string;
  readonly sramBytes?: number;
  /** `board_build.core`. */
  readonly core?: string;
  readonly printsFloats?: boolean;
}

/** The environment that `pio run` builds first. */
export interface PlatformioEnvironment extends PlatformioLibraries {
  readonly board: string | undefined;
  readonly boardSettings: BoardSettings;
  readonly flags: BuildFlags;
  readonly notices: readonly string[];
}

const FLOAT_SWITCHES = /^PIO_FRAMEWORK_ARDUINO_(NANOLIB_FLOAT_PRINTF|STANDARD_LIB)$/;

/** `boards` are the ids of a board that was named elsewhere. Throws when platformio.ini cannot be read or parsed. */
export async function readEnvironment(
  project: string,
  boards: readonly string[] = [],
  host = getCurrentHost(),
): Promise<PlatformioEnvironment> {
  const config = await PlatformioConfig.read(project, host);
  const name = config.selectEnvironment(boards) ?? "";
  const getOption = (key: string): string | undefined =>
    config.get(`env:${name}`, key)?.replaceAll(UNKNOWN, "").trim() || undefined;
  const notices: string[] = [];
  const flags = readFlags(config, name, notices);
  const sramBytes = Number(getOption("board_upload.maximum_ram_size"));
  const environment = {
    ...(await readLibraries(config, name)),
    board: getOption("board"),
    boardSettings: {
      platform: getOption("platform") ?? "",
      directories: {
        custom: [config.getDirectory("boards_dir"), join(config.getDirectory("core_dir"), "boards")],
        platforms: config.getDirectory("platforms_dir"),
      },
      chip: getOption("board_build.mcu"),
      core: getOption("board_build.core"),
      sramBytes: Number.isSafeInteger(sramBytes) && sramBytes > 0 ? sramBytes : undefined,
      printsFloats:
        flags.linker.some((flag) => PRINTF_FLOAT_FLAGS.test(flag)) ||
        flags.defines.some((define) => FLOAT_SWITCHES.test(define.name)),
    },
    flags,
  };
  if (config.unresolved.size > 0) {
    const references = [...config.unresolved].map((reference) => `$\{${reference}}`).join(", ");
    notices.push(
      `platformio.ini uses ${references}, which is not set, so it is analyzed as unknown and compiled as empty. Set the variable, or add the file that extra_configs names. Write a literal $ as $$.`,
    );
  }
  return { ...environment, notices };
}

/** The settings for a PlatformIO board id that is used outside a project. */
export function getDefaultBoardSettings({ home, env }: Host = getCurrentHost()): BoardSettings {
  const core = env.PLATFORMIO_CORE_DIR || join(home, ".platformio");
  return { platform: "", directories: { custom: [join(core, "boards")], platforms: join(core, "platforms") } };
}

/** `src_dir`, relative and with forward slashes; empty for the project directory itself. */
export async function readPlatformioSourceDirectory(project: string): Promise<string> {
  const directory = await PlatformioConfig.read(project)
    .then((config) => toSketchPath({ directory: project }, config.getDirectory("src_dir")))
    .catch(() => "src");
  return isAbsolute(directory) || directory.startsWith("..") ? "src" : directory;
}
