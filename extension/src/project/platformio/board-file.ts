import { join } from "node:path";
import { InputError } from "../../base/input-error";
import type { BoardFacts } from "../../targets/board";
import { findChip } from "../../targets/chips";
import { resolveArchitecture } from "../../targets/find-board";
import { findArchitecture } from "../../targets/platforms";
import { parseMacroFlags } from "../build-flags";
import { getField, getStringField } from "../json-fields";
import { listDirectory, readTextIfPresent } from "../text-file";

/** Where PlatformIO looks for a board's JSON file. The directories need not exist. */
export interface BoardDirectories {
  /** The project's and the user's own boards. */
  readonly custom: readonly string[];
  readonly platforms: string;
}

/** Undefined when there is no file for the id. Throws an InputError for one that cannot be read. */
export async function readPlatformioBoard(
  id: string,
  platform: string,
  directories: BoardDirectories,
): Promise<Omit<BoardFacts, "id"> | undefined> {
  if (!/^\w[\w .-]*$/.test(id)) return undefined;
  const family = findArchitecture(platform);
  const installed = (await listDirectory(directories.platforms)).directories.filter(
    (name) => platform === "" || findArchitecture(name) === family,
  );
  const candidates = [
    ...directories.custom.map((directory) => [directory, platform] as const),
    ...installed.map((name) => [join(directories.platforms, name, "boards"), name] as const),
  ];
  for (const [directory, owner] of candidates) {
    const path = join(directory, `${id}.json`);
    const text = await readTextIfPresent(path);
    if (text === undefined) continue;
    try {
      return parseBoardJson(JSON.parse(text), id, owner);
    } catch {
      throw new InputError(`${path} is not valid JSON. Fix it, or install its platform again.`);
    }
  }
  return undefined;
}

function parseBoardJson(json: unknown, id: string, platform: string): Omit<BoardFacts, "id"> {
  const getPositiveInteger = (...keys: string[]): number | undefined => {
    const number = Number(String(getField(json, ...keys)).replace(/[UL]+$/i, ""));
    return Number.isSafeInteger(number) && number > 0 ? number : undefined;
  };
  const chip = getStringField(json, "build", "mcu")?.toLowerCase();
  const knownChip = findChip(chip ?? "");
  const isMbed = getStringField(json, "build", "core") === "arduino" && /^(rp2040|nrf52|stm32h7)/.test(chip ?? "");
  const family = platform === "" ? knownChip?.architecture : findArchitecture(platform);
  const architecture = isMbed ? "mbed" : (resolveArchitecture(chip ?? "", family) ?? "other");
  const hertz = getPositiveInteger("build", "f_cpu");
  return {
    name: getStringField(json, "name") ?? id,
    architecture,
    chip,
    // Some ESP32 files add the PSRAM or the code's RAM, which hold no globals and no stack.
    sramBytes: architecture === "esp32" && knownChip ? undefined : getPositiveInteger("upload", "maximum_ram_size"),
    flashBytes: getPositiveInteger("upload", "maximum_size"),
    macros: parseMacroFlags([getField(json, "build", "extra_flags")].flat().join(" ")),
    variant: getStringField(json, "build", "variant"),
    megahertz: hertz && hertz / 1e6,
  };
}
