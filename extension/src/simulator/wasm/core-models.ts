import type { Board } from "../../targets/boards";
import { getCoreProfile } from "../../targets/core-differences";
import type { CoreProfile } from "../../targets/core-profile";
import type { InputPin, PinLayout } from "../board-models";
import type { FloatPrinting } from "./thread/printf-format";

/** The properties of a board family that can break a sketch. docs/virtual-esp.md has the sources. */
export interface CoreModel {
  readonly core: CoreProfile;
  /** For a sketch that does not link the floating-point code of printf itself. */
  readonly floatPrinting: FloatPrinting;
  /** For the sketch's globals and its heap together. */
  readonly heapBytes: number;
  readonly largestBlockBytes: number;
  /** The allocator adds `blockOverhead` bytes to each block, and rounds it up to a multiple of `blockStep`. */
  readonly blockOverhead: number;
  readonly blockStep: number;
  readonly stackBytes: number;
  /**
   * Set when the system task runs only while the sketch yields. The watchdog resets the board after this long without a
   * yield.
   */
  readonly yieldWithinMs?: number;
  readonly analogMax: number;
  /** The name in `Controls.pins` of each pin number that has one. */
  readonly pinNames: Readonly<Record<number, string>>;
}

const KB = 1024;
const createRange = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, index) => first + index);
const createInputPins = (pins: readonly number[], max: number): InputPin[] =>
  pins.map((pin) => ({ name: `${pin}`, max }));
const NODEMCU_PINS = [16, 5, 4, 0, 2, 14, 12, 13, 15];
const ESP32_ANALOG = [0, 2, 4, 12, 13, 14, 15, 25, 26, 27, ...createRange(32, 39)];
/** As in core/arduino/pins_arduino.h. */
const FIRST_ANALOG_PIN = 100;

const FLOAT_PRINTING = { yes: "linked", no: "missing", "with-dtostrf": "uncertain", "with-flag": "missing" } as const;

export function getWasmModel(board: Board): PinLayout & { readonly coreModel: CoreModel } {
  const { architecture, chip, sramBytes } = board;
  const behavior = { core: getCoreProfile(board), floatPrinting: FLOAT_PRINTING[board.printfFloat] };
  if (architecture === "esp8266") {
    return {
      coreModel: {
        ...behavior,
        heapBytes: 50 * KB,
        largestBlockBytes: 50 * KB,
        blockOverhead: 4,
        blockStep: 8,
        stackBytes: 4 * KB,
        yieldWithinMs: 3200,
        analogMax: 1023,
        pinNames: { 17: "A0" },
      },
      pins: [
        { name: "A0", max: 1023 },
        ...NODEMCU_PINS.map((pin, index) => ({ name: `${pin}`, alias: `D${index}`, max: 1 })),
      ],
      pinsText: "A0, and D0 to D8 or their GPIO numbers",
    };
  }
  const defaults = { ...behavior, blockOverhead: 8, blockStep: 4, analogMax: 1023 };
  if (architecture === "esp32") {
    const isOriginalChip = chip === undefined || chip === "esp32";
    const pins = isOriginalChip
      ? [...createInputPins(ESP32_ANALOG, 4095), ...createInputPins([5, 16, 17, 18, 19, 21, 22, 23], 1)]
      : createInputPins(createRange(0, 48), 4095);
    return {
      coreModel: {
        ...defaults,
        heapBytes: 240 * KB,
        largestBlockBytes: 110 * KB,
        stackBytes: 8 * KB,
        analogMax: 4095,
        pinNames: {},
      },
      pins: pins.map((pin) => (pin.name === "36" ? { ...pin, alias: "A0" } : pin)),
      pinsText: `the GPIO numbers ${isOriginalChip ? "0, 2, 4, 5, 12 to 19, 21 to 23, 25 to 27 and 32 to 39" : "0 to 48"}`,
    };
  }
  // On other boards the stack and the heap share the SRAM. Each gets its maximum, so that neither overflows too early.
  const heapBytes = Math.min(sramBytes, 1024 * KB) - 2 * KB;
  const analog = createRange(0, 7).map((index) => [FIRST_ANALOG_PIN + index, `A${index}`] as const);
  return {
    coreModel: {
      ...defaults,
      heapBytes,
      largestBlockBytes: heapBytes,
      stackBytes: Math.min(heapBytes, 256 * KB),
      pinNames: Object.fromEntries(analog),
    },
    pins: [...analog.map(([, name]) => ({ name, max: 1023 })), ...createInputPins(createRange(0, 28), 1)],
    pinsText: "A0 to A7 and 0 to 28",
  };
}
