// The pins that libraries own.

/** How many of the constructor's first arguments are pins. */
export const PIN_CLASSES: ReadonlyMap<string, number> = new Map(
  Object.entries({ DHT: 1, OneWire: 1, SoftwareSerial: 2, MFRC522: 2, NewPing: 2, LiquidCrystal: 6 }),
);

export interface SpiDevice {
  /** The device's class, or the library's global. */
  readonly owner: string;
  readonly name: string;
  /** The index of the chip select among the constructor's arguments, when there are two or more. */
  readonly inConstructor?: number;
  /** The method whose first argument is the chip select, when it has `args` arguments. It overrides the constructor. */
  readonly setter?: { readonly method: string; readonly args: number };
  /** The default chip select of `begin()`, with this header on these architectures. */
  readonly preset?: { readonly pin: number; readonly header: string; readonly architectures: readonly string[] };
}

export const SPI_DEVICES: readonly SpiDevice[] = [
  {
    owner: "Ethernet",
    name: "the Ethernet shield",
    setter: { method: "init", args: 1 },
    preset: { pin: 10, header: "Ethernet.h", architectures: ["avr", "megaavr"] },
  },
  { owner: "MFRC522", name: "the RFID reader", inConstructor: 0, setter: { method: "PCD_Init", args: 2 } },
  { owner: "SD", name: "the SD card", setter: { method: "begin", args: 1 } },
  { owner: "RF24", name: "the nRF24 radio", inConstructor: 1 },
  {
    owner: "LoRa",
    name: "the LoRa radio",
    setter: { method: "setPins", args: 1 },
    preset: { pin: 10, header: "LoRa.h", architectures: ["avr", "megaavr"] },
  },
];

/** The data lines of the SPI bus, by chip. The clock is left out: on an Uno it has the LED, which sketches blink harmlessly. */
export const SPI_DATA_PINS: Readonly<Record<string, readonly number[]>> = {
  atmega328p: [11, 12],
  atmega2560: [50, 51],
};
