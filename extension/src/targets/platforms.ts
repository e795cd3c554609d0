/** `other` is an unlisted family, which is treated as a typical 32-bit one. */
export type Architecture =
  | "avr"
  | "megaavr"
  | "renesas"
  | "sam"
  | "samd"
  | "mbed"
  | "esp8266"
  | "esp32"
  | "rp2040"
  | "stm32"
  | "teensy"
  | "other";

/** The properties of the compiler and C library of a board family. */
export interface Platform {
  readonly architecture: Architecture;
  readonly intBytes: 2 | 4;
  readonly pointerBytes: 2 | 4;
  readonly doubleBytes: 4 | 8;
  /** newlib-nano links float printing only on demand: the core's `dtostrf` asks for it, or else a linker flag must. */
  readonly printfFloat: "yes" | "no" | "with-dtostrf" | "with-flag";
  /** The header that declares `dtostrf`, where Arduino.h does not. */
  readonly dtostrfHeader?: string;
  /** The maximum decimals that `dtostrf` prints correctly, where it holds them in an `int`. */
  readonly dtostrfDecimals?: number;
  /** Whether string literals are copied to SRAM, so that PROGMEM saves something. */
  readonly literalsInRam: boolean;
  /** The predefined macros: `NAME` or `NAME=value`. */
  readonly macros: readonly string[];
}

const AVR: Platform = {
  architecture: "avr",
  intBytes: 2,
  pointerBytes: 2,
  doubleBytes: 4,
  printfFloat: "no",
  literalsInRam: true,
  macros: ["__AVR__", "ARDUINO_ARCH_AVR"],
};

function create32BitPlatform(
  architecture: Architecture,
  macros: string[],
  differences: Partial<Platform> = {},
): Platform {
  return {
    architecture,
    intBytes: 4,
    pointerBytes: 4,
    doubleBytes: 8,
    printfFloat: "yes",
    literalsInRam: false,
    macros,
    ...differences,
  };
}

const OWN_HEADER = { dtostrfHeader: "avr/dtostrf.h" };

export const PLATFORMS: Readonly<Record<Architecture, Platform>> = {
  avr: AVR,
  megaavr: { ...AVR, architecture: "megaavr", literalsInRam: false, macros: ["__AVR__", "ARDUINO_ARCH_MEGAAVR"] },
  // This core is linked with --whole-archive, so its dtostrf is in every program.
  renesas: create32BitPlatform("renesas", ["ARDUINO_ARCH_RENESAS", "__arm__"]),
  sam: create32BitPlatform("sam", ["ARDUINO_ARCH_SAM", "__arm__"], OWN_HEADER),
  samd: create32BitPlatform("samd", ["ARDUINO_ARCH_SAMD", "__arm__"], { ...OWN_HEADER, printfFloat: "with-dtostrf" }),
  mbed: create32BitPlatform("mbed", ["ARDUINO_ARCH_MBED", "__MBED__", "__arm__"], OWN_HEADER),
  esp8266: create32BitPlatform("esp8266", ["ARDUINO_ARCH_ESP8266", "ESP8266"], { literalsInRam: true }),
  esp32: create32BitPlatform("esp32", ["ARDUINO_ARCH_ESP32", "ESP32", "ESP_PLATFORM"]),
  rp2040: create32BitPlatform("rp2040", ["ARDUINO_ARCH_RP2040", "__arm__"]),
  stm32: create32BitPlatform("stm32", ["ARDUINO_ARCH_STM32", "__arm__"], {
    printfFloat: "with-flag",
    dtostrfDecimals: 9,
  }),
  teensy: create32BitPlatform("teensy", ["TEENSYDUINO=159", "CORE_TEENSY", "__arm__"]),
  other: create32BitPlatform("other", []),
};

/** Matched against the `vendor:architecture` of an FQBN, and against a PlatformIO `platform`, which may be a URL. */
const FAMILY_NAMES: readonly (readonly [RegExp, Architecture])[] = [
  // Teensy's FQBNs all say `avr`.
  [/teensy/, "teensy"],
  [/:mbed/, "mbed"],
  [/:megaavr$|atmelmegaavr/, "megaavr"],
  [/:avr$|atmelavr/, "avr"],
  [/:sam$/, "sam"],
  [/:samd$|atmelsam/, "samd"],
  [/:renesas|renesas-ra/, "renesas"],
  [/:esp8266$|espressif8266/, "esp8266"],
  [/:esp32$|espressif32/, "esp32"],
  [/:rp2040$|raspberrypi/, "rp2040"],
  [/:stm32|ststm32/, "stm32"],
];

export function findArchitecture(name: string): Architecture | undefined {
  return FAMILY_NAMES.find(([pattern]) => pattern.test(name.toLowerCase()))?.[1];
}
