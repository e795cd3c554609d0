import { InputError } from "../base/input-error";
import type { Board } from "../targets/boards";
import type { ChipId } from "./avr/chips";
import { type CoreModel, getWasmModel } from "./wasm/core-models";

export interface InputPin {
  readonly name: string;
  /** The label that is printed on the board, where it differs from `name`. */
  readonly alias?: string;
  /** The minimum is 0. */
  readonly max: number;
}

export interface PinLayout {
  /** The pins that can be given a value. */
  readonly pins: readonly InputPin[];
  readonly pinsText: string;
}

export interface AvrModel extends PinLayout {
  readonly engine: "avr";
  readonly chip: ChipId;
  readonly sramBytes: number;
}

export interface WasmModel extends PinLayout {
  readonly engine: "wasm";
  readonly coreModel: CoreModel;
  /** The SRAM that the core leaves to the sketch. */
  readonly sramBytes: number;
}

export type VirtualModel = AvrModel | WasmModel;

const MEGAHERTZ = 16;

/** Pins 0 and 1 are the serial port. */
function createAvrModel(chip: ChipId, sramBytes: number, digitalPins: number, analogPins: number): AvrModel {
  const pins = [
    ...Array.from({ length: analogPins }, (_, index) => ({ name: `A${index}`, max: 1023 })),
    ...Array.from({ length: digitalPins - 2 }, (_, index) => ({ name: `${index + 2}`, max: 1 })),
  ];
  return { engine: "avr", chip, sramBytes, pins, pinsText: `A0 to A${analogPins - 1} and 2 to ${digitalPins - 1}` };
}

const UNO = createAvrModel("atmega328p", 2048, 14, 6);

/** By the core's variant, which says how the pins are numbered. */
const MODELS: ReadonlyMap<string | undefined, AvrModel> = new Map([
  ["standard", UNO],
  ["ethernet", UNO],
  ["eightanaloginputs", createAvrModel("atmega328p", 2048, 14, 8)],
  ["mega", createAvrModel("atmega2560", 8192, 54, 16)],
]);

export function getVirtualModel(board: Board): VirtualModel {
  const { name, chip, variant, megahertz } = board;
  if (board.intBytes === 4) {
    const model = getWasmModel(board);
    const { heapBytes, stackBytes } = model.coreModel;
    return { engine: "wasm", sramBytes: Math.min(board.sramBytes, heapBytes + stackBytes), ...model };
  }
  const model = MODELS.get(variant);
  const hasChip = model !== undefined && model.chip === chip;
  if (hasChip && megahertz === MEGAHERTZ) return model;
  const clock = hasChip && megahertz ? `, at ${megahertz} MHz` : "";
  throw new InputError(
    `The virtual board can be an Uno, a Nano or a Mega 2560, a board with the same chip and pins at ${MEGAHERTZ} MHz, or a 32-bit board, ` +
      `but this sketch's board is the ${name}${clock}. If the sketch uses the Ethernet library, select one of those to run it.`,
  );
}

/** Returns the pin's name in `Controls.pins`. On a NodeMCU, D1 is not pin 1. */
export function validatePinValue({ pins, pinsText }: PinLayout, name: string, value: number): string {
  const hasAliases = pins.some(({ alias }) => alias?.startsWith("D"));
  const plain = hasAliases ? name : name.replace(/^D/, "");
  const pin = pins.find((each) => each.alias === name || each.name === plain);
  if (!pin) throw new InputError(`This board has no input ${name}. Its inputs are ${pinsText}.`);
  if (!Number.isInteger(value) || value < 0 || value > pin.max) {
    throw new InputError(`Give pin ${name} a whole number from 0 to ${pin.max}.`);
  }
  return pin.name;
}
