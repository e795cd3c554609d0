import type { Architecture } from "./platforms";

export interface Chip {
  /** In lower case, as the cores' `build.mcu` has it. */
  readonly name: string;
  readonly architecture: Architecture;
  /** What the core's linker script gives a sketch, which can be less than the datasheet's. */
  readonly sramBytes: number;
  readonly flashBytes: number;
}

const KB = 1024;

/** KB of SRAM and of flash, by chip name. A name also matches with a suffix, such as a package code. */
const MEMORY_SIZES: Readonly<Partial<Record<Architecture, Readonly<Record<string, readonly [number, number]>>>>> = {
  avr: {
    attiny85: [0.5, 8],
    atmega8: [1, 8],
    atmega88: [1, 8],
    atmega16: [1, 16],
    atmega168: [1, 16],
    atmega32: [2, 32],
    atmega324: [2, 32],
    atmega328: [2, 32],
    atmega32u4: [2.5, 32],
    atmega64: [4, 64],
    atmega644: [4, 64],
    atmega128: [4, 128],
    atmega640: [8, 64],
    atmega1280: [8, 128],
    atmega1281: [8, 128],
    at90usb1286: [8, 128],
    atmega2560: [8, 256],
    atmega2561: [8, 256],
    atmega1284: [16, 128],
    atmega128rfa1: [16, 128],
    atmega256rfr2: [32, 256],
  },
  megaavr: {
    atmega3208: [4, 32],
    atmega3209: [4, 32],
    atmega4808: [6, 48],
    atmega4809: [6, 48],
    avr32d: [4, 32],
    avr64d: [8, 64],
    avr128d: [16, 128],
  },
  sam: { at91sam3x8e: [96, 512], sam3x8e: [96, 512] },
  samd: {
    samd21e18: [32, 256],
    samd21g18: [32, 256],
    samd21j18: [32, 256],
    samd51g19: [192, 496],
    samd51j19: [192, 496],
    samd51p19: [192, 496],
    same51j19: [192, 496],
    samd51j20: [256, 1008],
    samd51p20: [256, 1008],
  },
  renesas: { ra4m1: [32, 256], r7fa6m5: [523_624 / KB, 2048] },
  mbed: { nrf52840: [256, 960], stm32h747: [523_624 / KB, 1920] },
  rp2040: { rp2040: [256, 2044], rp2350: [512, 4088] },
  esp8266: { esp8266: [80, 1_044_464 / KB] },
  esp32: {
    esp32: [320, 1280],
    esp32s2: [320, 1280],
    esp32s3: [320, 1280],
    esp32c2: [272, 1280],
    esp32c3: [320, 1280],
    esp32c5: [320, 1280],
    esp32c6: [320, 1280],
    esp32h2: [320, 1280],
    esp32p4: [500, 1280],
  },
  stm32: {
    stm32f103c8: [20, 64],
    stm32f103cb: [20, 128],
    stm32f103rb: [20, 128],
    stm32f103rc: [48, 256],
    stm32f103re: [64, 512],
    stm32f401cc: [64, 256],
    stm32f401ce: [96, 512],
    stm32f401re: [96, 512],
    stm32f407ve: [128, 512],
    stm32f407vg: [128, 1024],
    stm32f411ce: [128, 512],
    stm32f411re: [128, 512],
    stm32f429zi: [192, 2048],
    stm32f446re: [128, 512],
    stm32f767zi: [512, 2048],
    stm32h743zi: [512, 2048],
    stm32l476rg: [96, 1024],
  },
  teensy: {
    mkl26z64: [8, 62],
    mk20dx128: [16, 128],
    mk20dx256: [64, 256],
    mk64fx512: [262_136 / KB, 512],
    mk66fx1m0: [256, 1024],
    imxrt1062: [512, 1984],
  },
};

/** The longest names first, so that `esp32c3` is tried before `esp32`. */
const CHIPS: readonly Chip[] = (Object.keys(MEMORY_SIZES) as Architecture[])
  .flatMap((architecture) =>
    Object.entries(MEMORY_SIZES[architecture] ?? {}).map(([name, [sram, flash]]) => ({
      name,
      architecture,
      sramBytes: sram * KB,
      flashBytes: flash * KB,
    })),
  )
  .sort((a, b) => b.name.length - a.name.length);

export function findChip(mcu: string): Chip | undefined {
  const name = mcu.trim().toLowerCase();
  const chip = CHIPS.find((each) => name.startsWith(each.name) && /^([a-z]\w*)?$/.test(name.slice(each.name.length)));
  return chip && { ...chip, name };
}

/** The chip of this family that a board's id mentions: `esp32-c3-devkitm-1`, `pnum=GENERIC_F407VGTX`. */
export function findChipInId(id: string, architecture: Architecture): Chip | undefined {
  const text = id.toLowerCase().replace(/(?<=esp32)[-_](?=[a-z]\d)/, "");
  // Only on AVR does a letter after the number denote a different chip.
  const suffix = architecture === "avr" ? "(?:p[ab]?|a)?" : "";
  for (const chip of CHIPS.filter((each) => each.architecture === architecture)) {
    const stem = chip.name.replace(/^stm32/, "");
    const found = new RegExp(`${stem}(?!\\d)(${suffix})`).exec(text);
    if (found) return { ...chip, name: chip.name + found[1] };
  }
  return undefined;
}

/** The macros by which the compiler or the core names the chip. */
export function getChipMacros(name: string, architecture: Architecture): string[] {
  const upper = name.toUpperCase();
  if (architecture === "avr" || architecture === "megaavr") {
    return [`__AVR_${upper.replace(/^AT(MEGA|TINY)/, (_, kind: string) => `AT${kind.toLowerCase()}`)}__`];
  }
  if (architecture === "esp32") return [`CONFIG_IDF_TARGET_${upper}`];
  if (architecture === "stm32") return [upper.slice(0, 7), `${upper.slice(0, 7)}xx`];
  if (architecture === "samd") return [`__${upper}__`, ...(/^sam[de]51/.test(name) ? ["__SAMD51__"] : [])];
  if (architecture === "sam") return ["__SAM3X8E__"];
  if (architecture === "teensy") return [`__${upper}__`];
  return name === "rp2040" ? ["ARDUINO_ARCH_RP2040"] : [];
}

/** For a board of which only the family is known: the default chip, and the largest SRAM in the family. */
export const FAMILY_RANGES: Readonly<
  Record<Architecture, { readonly defaultChip: string; readonly maxSramBytes: number }>
> = {
  avr: { defaultChip: "atmega328p", maxSramBytes: 32 * KB },
  megaavr: { defaultChip: "atmega4809", maxSramBytes: 16 * KB },
  renesas: { defaultChip: "ra4m1", maxSramBytes: 1024 * KB },
  sam: { defaultChip: "sam3x8e", maxSramBytes: 96 * KB },
  samd: { defaultChip: "samd21g18a", maxSramBytes: 256 * KB },
  mbed: { defaultChip: "nrf52840", maxSramBytes: 512 * KB },
  esp8266: { defaultChip: "esp8266", maxSramBytes: 80 * KB },
  esp32: { defaultChip: "esp32", maxSramBytes: 512 * KB },
  rp2040: { defaultChip: "rp2040", maxSramBytes: 512 * KB },
  stm32: { defaultChip: "stm32f401cc", maxSramBytes: 1024 * KB },
  teensy: { defaultChip: "mk66fx1m0", maxSramBytes: 512 * KB },
  other: { defaultChip: "samd21g18a", maxSramBytes: 1024 * KB },
};
