import { type Board, describeBoard } from "./board";
import { FAMILY_RANGES, findChipInId } from "./chips";
import { COMMON_BOARDS } from "./common-boards";
import { type Fqbn, parseFqbn } from "./fqbn";
import { type Architecture, findArchitecture, PLATFORMS } from "./platforms";

/** Finds a common board by short name, display name, FQBN or PlatformIO id. An FQBN is kept as it was written. */
export function findBoard(name: string): Board | undefined {
  const written = name.trim();
  const requested = written.toLowerCase();
  const fqbn = parseFqbn(written);
  if (fqbn) {
    const board = findListedBoard(fqbn);
    return board && { ...board, fqbns: [written], ...(enablesFloatPrintf(fqbn) && { printfFloat: "yes" }) };
  }
  return (
    COMMON_BOARDS.find((board) => [board.id, board.name].some((alias) => alias.toLowerCase() === requested)) ??
    findPlatformioBoard(written)
  );
}

export function findPlatformioBoard(id: string): Board | undefined {
  for (const board of COMMON_BOARDS) {
    const index = board.platformioIds.findIndex((own) => own.toLowerCase() === id.toLowerCase());
    if (index > 0 && board.fqbns.length === board.platformioIds.length) {
      return { ...board, fqbns: board.fqbns.slice(index) };
    }
    if (index >= 0) return board;
  }
  return undefined;
}

/** The most specific board whose menu choices all match `requested`, unless `requested` selects a different chip. */
function findListedBoard(requested: Fqbn): Board | undefined {
  const base = ({ vendor, architecture, board }: Fqbn): string => `${vendor}:${architecture}:${board}`.toLowerCase();
  const matches = COMMON_BOARDS.flatMap((board) =>
    board.fqbns.flatMap((text) => {
      const listed = parseFqbn(text);
      if (!listed || base(listed) !== base(requested)) return [];
      const isChosen = [...listed.choices].every(
        ([menu, choice]) => requested.choices.get(menu)?.toLowerCase() === choice.toLowerCase(),
      );
      return isChosen ? [{ board, choices: listed.choices.size }] : [];
    }),
  );
  const board = matches.sort((a, b) => b.choices - a.choices)[0]?.board;
  const chosen = board && findChipInId(requested.choices.get("cpu") ?? "", board.architecture);
  return chosen && chosen.sramBytes !== board?.sramBytes ? undefined : board;
}

/** Whether the STM32 core's C runtime menu selects a printf with float support. */
function enablesFloatPrintf({ choices }: Fqbn): boolean {
  return ["nanofp", "nanofps", "full"].includes(choices.get("rtlib") ?? "");
}

/** A board that is in no table or board file. Its FQBN, or PlatformIO's `platform`, may still identify its family. */
export function createUnlistedBoard(name: string, platform = "", chip?: string): Board {
  const fqbn = parseFqbn(name);
  const architecture = findArchitecture(fqbn ? `${fqbn.vendor}:${fqbn.architecture}` : platform);
  const id = fqbn ? [fqbn.board, ...fqbn.choices.values()].join(" ") : name;
  return describeBoard({
    id: name,
    name: fqbn ? (fqbn.choices.get("pnum") ?? fqbn.board) : name,
    fqbns: fqbn ? [name] : [],
    architecture: chip ? resolveArchitecture(chip, architecture) : architecture,
    chip: chip ?? (architecture && findChipInId(id, architecture)?.name),
    printfFloat: fqbn && enablesFloatPrintf(fqbn) ? "yes" : undefined,
  });
}

/** The Teensy and SAMD families each contain two architectures, which `chip` distinguishes. */
export function resolveArchitecture(chip: string, family: Architecture | undefined): Architecture | undefined {
  if (family === "teensy" && /^at/i.test(chip)) return "avr";
  return family === "samd" && /sam3/i.test(chip) ? "sam" : family;
}

/** Applies the user's SRAM setting. */
export function withSram(base: Board, sramBytes: number): Board {
  return { ...base, name: `${base.name} (custom SRAM)`, sramBytes, isSramAssumed: false };
}

/** For a board whose SRAM or type sizes are assumed: the same board under the opposite assumptions. */
export function getLargestCandidate(board: Board): Board | undefined {
  const { architecture, isSramAssumed } = board;
  const sramBytes = isSramAssumed ? FAMILY_RANGES[architecture].maxSramBytes : board.sramBytes;
  if (architecture !== "other") return isSramAssumed ? { ...board, sramBytes } : undefined;
  const { intBytes, pointerBytes, doubleBytes } = PLATFORMS.avr;
  return { ...board, intBytes, pointerBytes, doubleBytes, sramBytes };
}
