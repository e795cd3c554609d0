// Parses an Arduino core's boards.txt.

import type { BoardFacts } from "../targets/board";
import { findChip, findChipInId } from "../targets/chips";
import { resolveArchitecture } from "../targets/find-board";
import type { Fqbn } from "../targets/fqbn";
import { findArchitecture } from "../targets/platforms";
import { parseMacroFlags } from "./build-flags";

type Properties = Map<string, string>;

/** The properties of `board` in a core's boards.txt, without the id prefix. A later line replaces an earlier one. */
export function parseBoardProperties(text: string, board: string): Properties {
  const lines = new RegExp(`^[ \\t]*${board.replaceAll(".", "\\.")}\\.([^=\\r\\n]+)=(.*)$`, "gm");
  return new Map(Array.from(text.matchAll(lines), ([, key = "", value = ""]) => [key.trim(), value.trim()]));
}

/** The id and the name of every board. */
export function parseBoardNames(text: string): Map<string, string> {
  const lines = text.matchAll(/^[ \t]*([\w-]+)\.name[ \t]*=(.*)$/gm);
  return new Map(Array.from(lines, ([, id = "", name = ""]) => [id, name.trim()]));
}

/** Undefined when the core has no such board, or no such menu choice. */
export function toBoardFacts(boardProperties: Properties, fqbn: Fqbn): Omit<BoardFacts, "id"> | undefined {
  const properties = applyMenuChoices(boardProperties, fqbn.choices);
  const name = boardProperties.get("name");
  if (!name || !properties) return undefined;
  const value = (key: string): string =>
    (properties.get(key) ?? "").replace(/\{([^{}]+)\}/g, (_, other: string) => properties.get(other) ?? "");
  const getPositiveInteger = (key: string): number | undefined => {
    const number = Number(value(key).replace(/[UL]+$/i, ""));
    return Number.isSafeInteger(number) && number > 0 ? number : undefined;
  };
  const flags = ["build.extra_flags", "build.defines", "build.flags.defs"].map(value).join(" ");
  const family = findArchitecture(`${fqbn.vendor}:${fqbn.architecture}`) ?? "other";
  // The ARM cores give only the kind of processor as `build.mcu`, and name the chip in other properties.
  const mcu = value("build.chip") || value("build.mcu");
  const chip = /^(at|avr|esp|rp2)\w+$/.test(mcu)
    ? mcu.replace(/^avr_?/, "avr")
    : (findChip(mcu)?.name ?? findChipInId(`${flags} ${value("build.board")}`, family)?.name);
  const hertz = getPositiveInteger("build.f_cpu");
  const linksFloats = [...properties].some(([key, text]) => !key.startsWith("menu.") && PRINTF_FLOAT_FLAGS.test(text));
  return {
    // The STM32 core has one board for each series, and a menu of the real ones.
    name: properties.get("chosen.pnum") ?? name,
    architecture: resolveArchitecture(chip ?? "", family),
    chip,
    sramBytes: getPositiveInteger("upload.maximum_data_size"),
    flashBytes: getPositiveInteger("upload.maximum_size"),
    macros: [
      `ARDUINO_ARCH_${fqbn.architecture.toUpperCase()}`,
      ...parseMacroFlags(`-DARDUINO_${value("build.board")} ${flags}`),
    ],
    printfFloat: linksFloats || fqbn.choices.get("rtlib") === "full" ? "yes" : undefined,
    variant: value("build.variant").replace(/^.*:/, ""),
    megahertz: hertz && hertz / 1e6,
  };
}

/** The linker flags that give `printf` its `%f`, with avr-libc and with newlib-nano. */
export const PRINTF_FLOAT_FLAGS = /printf_flt|_printf_float/;

/** As in arduino-cli, a menu that the FQBN leaves out has its first choice. */
function applyMenuChoices(boardProperties: Properties, choices: Fqbn["choices"]): Properties | undefined {
  const chosen = new Map(choices);
  const properties = new Map(boardProperties);
  for (const [key, value] of boardProperties) {
    const [, menu, choice, property] = /^menu\.([^.]+)\.([^.]+)(?:\.(.+))?$/.exec(key) ?? [];
    if (!menu || !choice) continue;
    if (!chosen.has(menu)) chosen.set(menu, choice);
    if (chosen.get(menu) === choice) properties.set(property ?? `chosen.${menu}`, value);
  }
  const selectsChip = (menu: string): boolean => ["cpu", "pnum", "chip"].includes(menu);
  return [...choices.keys()].some((menu) => selectsChip(menu) && !properties.has(`chosen.${menu}`))
    ? undefined
    : properties;
}
