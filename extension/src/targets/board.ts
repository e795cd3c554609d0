import { FAMILY_RANGES, findChip, getChipMacros } from "./chips";
import { type Architecture, PLATFORMS, type Platform } from "./platforms";

/** The Wi-Fi library of a board that has a radio. */
export type Radio = "wifinina" | "wifi101" | "wifis3" | "esp8266" | "esp32" | "pico-w" | "mbed-wifi";

export interface Board extends Platform {
  /** The value for settings and `--board`: a short name, or else the FQBN or PlatformIO id. */
  readonly id: string;
  readonly name: string;
  /** The first FQBN is used to compile. Empty for a board that only PlatformIO defines. */
  readonly fqbns: readonly string[];
  /** If there are as many as `fqbns`, each corresponds to the FQBN at the same index. */
  readonly platformioIds: readonly string[];
  /** In lower case. Undefined when only the family is known. */
  readonly chip: string | undefined;
  readonly sramBytes: number;
  readonly flashBytes: number;
  /** Whether `sramBytes` is only that of the family's default chip. */
  readonly isSramAssumed: boolean;
  readonly radio: Radio | undefined;
  /** For the virtual board: the core's `build.variant`, which numbers the pins, and the clock. */
  readonly variant?: string;
  readonly megahertz?: number;
}

/** The data from a board table or a board file. The chip, or else the family, supplies the defaults. */
export type BoardFacts = Pick<Board, "id" | "name"> &
  Partial<Omit<Board, "isSramAssumed" | "intBytes" | "pointerBytes" | "doubleBytes">>;

export function describeBoard(facts: BoardFacts): Board {
  const knownChip = findChip(facts.chip ?? "");
  const architecture = facts.architecture ?? knownChip?.architecture ?? "other";
  const platform = PLATFORMS[architecture];
  const { defaultChip, maxSramBytes } = FAMILY_RANGES[architecture];
  const memorySizes = knownChip ?? findChip(defaultChip);
  const chip = facts.chip?.trim().toLowerCase();
  const sramBytes = facts.sramBytes ?? memorySizes?.sramBytes ?? maxSramBytes;
  return {
    ...platform,
    id: facts.id,
    name: facts.name,
    fqbns: facts.fqbns ?? [],
    platformioIds: facts.platformioIds ?? [],
    chip,
    sramBytes,
    flashBytes: facts.flashBytes ?? memorySizes?.flashBytes ?? 0,
    isSramAssumed: facts.sramBytes === undefined && !knownChip && sramBytes < maxSramBytes,
    radio: facts.radio ?? getChipRadio(architecture, chip),
    // The Teensy LC is built with newlib-nano.
    printfFloat: facts.printfFloat ?? (chip === "mkl26z64" ? "with-flag" : platform.printfFloat),
    macros: [
      ...new Set([...platform.macros, ...(chip ? getChipMacros(chip, architecture) : []), ...(facts.macros ?? [])]),
    ],
    variant: facts.variant,
    megahertz: facts.megahertz,
  };
}

function getChipRadio(architecture: Architecture, chip = ""): Radio | undefined {
  if (architecture === "esp8266") return "esp8266";
  return architecture === "esp32" && !/^esp32[hp]/.test(chip) ? "esp32" : undefined;
}

/** Whether the board has one of these AVR chips, named as in the datasheet. */
export function hasChip({ chip }: Board, ...chips: string[]): boolean {
  return chips.some((name) => name.toLowerCase() === chip);
}
