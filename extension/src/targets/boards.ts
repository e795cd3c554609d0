import { type Board, type BoardFacts, describeBoard } from "./board";

export { type Board, hasChip } from "./board";

/** FQBNs and PlatformIO ids are each separated by spaces. `define` is the core's `build.board`. */
export type BoardRow = readonly [
  name: string,
  chip: string,
  fqbns: string,
  platformioIds: string,
  define: string,
  more?: Partial<BoardFacts>,
];

/** A board without a short name has its FQBN as its id. */
export function createBoardFromRow([name, chip, fqbnList, idList, define, more]: BoardRow): Board {
  const words = (list: string): string[] => list.split(" ").filter(Boolean);
  const [fqbns, platformioIds] = [words(fqbnList), words(idList)];
  const macros = words(define).map((each) => `ARDUINO_${each}`);
  return describeBoard({ id: fqbns[0] ?? name, name, chip, fqbns, platformioIds, macros, ...more });
}

export const UNO_PINS = { variant: "standard", megahertz: 16 } as const;
export const NANO_PINS = { variant: "eightanaloginputs", megahertz: 16 } as const;
export const MEGA_PINS = { variant: "mega", megahertz: 16 } as const;

// biome-ignore format: a table
const ROWS: Readonly<Record<string, BoardRow>> = {
  uno: ["Uno", "atmega328p", "arduino:avr:uno", "uno", "AVR_UNO", { ...UNO_PINS, flashBytes: 32256 }],
  nano: ["Nano", "atmega328p", "arduino:avr:nano arduino:avr:nano:cpu=atmega328old", "nanoatmega328new nanoatmega328", "AVR_NANO", { ...NANO_PINS, flashBytes: 30720 }],
  nano168: ["Nano (ATmega168)", "atmega168", "arduino:avr:nano:cpu=atmega168", "nanoatmega168", "AVR_NANO", { flashBytes: 14336 }],
  leonardo: ["Leonardo", "atmega32u4", "arduino:avr:leonardo", "leonardo", "AVR_LEONARDO", { flashBytes: 28672 }],
  mega: ["Mega 2560", "atmega2560", "arduino:avr:mega:cpu=atmega2560 arduino:avr:mega", "megaatmega2560", "AVR_MEGA2560", { ...MEGA_PINS, flashBytes: 253952 }],
  mega1280: ["Mega 1280", "atmega1280", "arduino:avr:mega:cpu=atmega1280", "megaatmega1280", "AVR_MEGA", { flashBytes: 126976 }],
  "nano-every": ["Nano Every", "atmega4809", "arduino:megaavr:nona4809", "nano_every", "AVR_NANO_EVERY"],
  "uno-wifi-rev2": ["Uno WiFi Rev2", "atmega4809", "arduino:megaavr:uno2018", "uno_wifi_rev2", "AVR_UNO_WIFI_REV2", { flashBytes: 48640, radio: "wifinina" }],
  "uno-r4-wifi": ["Uno R4 WiFi", "ra4m1", "arduino:renesas_uno:unor4wifi", "uno_r4_wifi", "UNOR4_WIFI UNOWIFIR4", { radio: "wifis3" }],
  due: ["Due", "sam3x8e", "arduino:sam:arduino_due_x_dbg arduino:sam:arduino_due_x", "due dueUSB", "SAM_DUE"],
  mkr1000: ["MKR1000", "samd21g18a", "arduino:samd:mkr1000", "mkr1000USB", "SAMD_MKR1000", { radio: "wifi101" }],
  "nano-33-iot": ["Nano 33 IoT", "samd21g18a", "arduino:samd:nano_33_iot", "nano_33_iot", "SAMD_NANO_33_IOT", { radio: "wifinina" }],
  nodemcu: ["NodeMCU 1.0", "esp8266", "esp8266:esp8266:nodemcuv2", "nodemcuv2", "ESP8266_NODEMCU_ESP12E"],
  "d1-mini": ["D1 mini", "esp8266", "esp8266:esp8266:d1_mini", "d1_mini", "ESP8266_WEMOS_D1MINI"],
  esp32: ["ESP32 Dev Module", "esp32", "esp32:esp32:esp32", "esp32dev", "ESP32_DEV"],
  "pico-w": ["Pico W", "rp2040", "rp2040:rp2040:rpipicow", "rpipicow", "RASPBERRY_PI_PICO_W", { radio: "pico-w" }],
  giga: ["Giga R1 WiFi", "stm32h747", "arduino:mbed_giga:giga", "giga_r1_m7", "GIGA", { radio: "mbed-wifi" }],
  bluepill: ["Blue Pill F103C8", "stm32f103c8", "STMicroelectronics:stm32:GenF1:pnum=BLUEPILL_F103C8", "bluepill_f103c8", "BLUEPILL_F103C8"],
  teensy41: ["Teensy 4.1", "imxrt1062", "teensy:avr:teensy41", "teensy41", "TEENSY41", { flashBytes: 8126464 }],
};

/** The boards that have a short name: at least one of each family. `common-boards.ts` has more. */
export const BOARDS: readonly Board[] = Object.entries(ROWS).map(([id, row]) => ({ ...createBoardFromRow(row), id }));

export const UNO = BOARDS[0] as Board;
