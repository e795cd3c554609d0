import {
  type ADCConfig,
  ADCMuxInputType,
  ADCReference,
  type AVRExternalInterrupt,
  type AVRPortConfig,
  type AVRTimerConfig,
  adcConfig,
  INT0,
  PCINT0,
  PCINT1,
  PCINT2,
  portAConfig,
  portBConfig,
  portCConfig,
  portDConfig,
  portEConfig,
  portFConfig,
  portGConfig,
  portHConfig,
  portJConfig,
  portKConfig,
  portLConfig,
  timer0Config,
  timer1Config,
  timer2Config,
} from "avr8js";

export type ChipId = "atmega328p" | "atmega2560";

/** A microcontroller as its Arduino board wires it. Vectors are word addresses, as in the datasheet. */
export interface Chip {
  readonly flashBytes: number;
  readonly ramStart: number;
  readonly ramEnd: number;
  readonly eepromBytes: number;
  readonly vectorCount: number;
  readonly vectors: Readonly<Record<"watchdog" | "spi" | "usart0" | "eeprom" | "twi", number>>;
  /** Serial1 and up: UCSRnA, and the first of the three vectors. */
  readonly otherUsarts: readonly (readonly [base: number, vector: number])[];
  readonly timers: readonly [AVRTimerConfig, ...AVRTimerConfig[]];
  readonly adc: ADCConfig;
  readonly ports: Readonly<Record<string, AVRPortConfig>>;
  /** Port and bit of each Arduino pin number. The analog pins come last. */
  readonly pins: readonly string[];
  readonly analogPins: number;
}

const ATMEGA328P: Chip = {
  flashBytes: 0x8000,
  ramStart: 0x100,
  ramEnd: 0x8ff,
  eepromBytes: 1024,
  vectorCount: 26,
  vectors: { watchdog: 0x0c, spi: 0x22, usart0: 0x24, eeprom: 0x2c, twi: 0x30 },
  otherUsarts: [],
  timers: [timer0Config, timer1Config, timer2Config],
  adc: adcConfig,
  ports: { B: portBConfig, C: portCConfig, D: portDConfig },
  pins: "D0 D1 D2 D3 D4 D5 D6 D7 B0 B1 B2 B3 B4 B5 C0 C1 C2 C3 C4 C5".split(" "),
  analogPins: 6,
};

/** Nothing is wired to the Mega's PWM outputs; avr8js's defaults would drive the ATmega328P's pins. */
const NO_TIMER_PINS = { compPortA: 0, compPortB: 0, externalClockPort: 0 };

function createMegaTimer8(base: AVRTimerConfig, vector: number): AVRTimerConfig {
  return { ...base, ...NO_TIMER_PINS, compAInterrupt: vector, compBInterrupt: vector + 2, ovfInterrupt: vector + 4 };
}

function createMegaTimer16(index: number, TCCRA: number, vector: number): AVRTimerConfig {
  return {
    ...timer1Config,
    ...NO_TIMER_PINS,
    captureInterrupt: vector,
    compAInterrupt: vector + 2,
    compBInterrupt: vector + 4,
    compCInterrupt: vector + 6,
    ovfInterrupt: vector + 8,
    TIFR: timer0Config.TIFR + index,
    TIMSK: timer0Config.TIMSK + index,
    TCCRA,
    TCCRB: TCCRA + 1,
    TCCRC: TCCRA + 2,
    TCNT: TCCRA + 4,
    ICR: TCCRA + 6,
    OCRA: TCCRA + 8,
    OCRB: TCCRA + 10,
    OCRC: TCCRA + 12,
    OCFC: 8,
    OCIEC: 8,
  };
}

function createMegaInterrupt(index: number): AVRExternalInterrupt {
  return { ...INT0, index, EICR: INT0.EICR + (index >> 2), iscOffset: (index % 4) * 2, interrupt: 2 + index * 2 };
}

const ATMEGA2560: Chip = {
  flashBytes: 0x40000,
  ramStart: 0x200,
  ramEnd: 0x21ff,
  eepromBytes: 4096,
  vectorCount: 57,
  vectors: { watchdog: 0x18, spi: 0x30, usart0: 0x32, eeprom: 0x3c, twi: 0x4e },
  otherUsarts: [
    [0xc8, 0x48],
    [0xd0, 0x66],
    [0x130, 0x6c],
  ],
  timers: [
    createMegaTimer8(timer0Config, 0x2a),
    createMegaTimer16(1, 0x80, 0x20),
    createMegaTimer8(timer2Config, 0x1a),
    createMegaTimer16(3, 0x90, 0x3e),
    createMegaTimer16(4, 0xa0, 0x52),
    createMegaTimer16(5, 0x120, 0x5c),
  ],
  adc: {
    ...adcConfig,
    adcInterrupt: 0x3a,
    numChannels: 16,
    muxInputMask: 0x3f,
    muxChannels: Object.fromEntries([
      ...Array.from({ length: 16 }, (_, channel) => [
        channel < 8 ? channel : 0x20 + channel - 8,
        { type: ADCMuxInputType.SingleEnded, channel },
      ]),
      [0x1e, { type: ADCMuxInputType.Constant, voltage: 1.1 }],
    ]),
    adcReferences: [ADCReference.AREF, ADCReference.AVCC, ADCReference.Internal1V1, ADCReference.Internal2V56],
  },
  ports: {
    A: portAConfig,
    B: { ...portBConfig, pinChange: { ...PCINT0, pinChangeInterrupt: 0x12 } },
    C: { ...portCConfig, pinChange: undefined },
    D: { ...portDConfig, pinChange: undefined, externalInterrupts: [0, 1, 2, 3].map(createMegaInterrupt) },
    E: { ...portEConfig, externalInterrupts: [null, null, null, null, ...[4, 5, 6, 7].map(createMegaInterrupt)] },
    F: portFConfig,
    G: portGConfig,
    H: portHConfig,
    J: { ...portJConfig, pinChange: { ...PCINT1, pinChangeInterrupt: 0x14, mask: 0x7f, offset: 1 } },
    K: { ...portKConfig, pinChange: { ...PCINT2, pinChangeInterrupt: 0x16 } },
    L: portLConfig,
  },
  pins: `E0 E1 E4 E5 G5 E3 H3 H4 H5 H6 B4 B5 B6 B7 J1 J0 H1 H0 D3 D2 D1 D0 A0 A1 A2 A3 A4 A5 A6 A7
    C7 C6 C5 C4 C3 C2 C1 C0 D7 G2 G1 G0 L7 L6 L5 L4 L3 L2 L1 L0 B3 B2 B1 B0
    F0 F1 F2 F3 F4 F5 F6 F7 K0 K1 K2 K3 K4 K5 K6 K7`.split(/\s+/),
  analogPins: 16,
};

export const CHIPS: Readonly<Record<ChipId, Chip>> = { atmega328p: ATMEGA328P, atmega2560: ATMEGA2560 };
