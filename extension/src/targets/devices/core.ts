// The constants and result ranges of the Arduino cores, the connectors, the C library and the clock libraries.

export const CORE_CONSTANTS: Readonly<Record<string, number>> = {
  LOW: 0,
  HIGH: 1,
  BIN: 2,
  OCT: 8,
  DEC: 10,
  HEX: 16,
  RESULT_OK: 0,
  RESULT_FAIL: 1,
  RESULT_PENDING: 2,
  MAX_FIELDS: 32,
};

/** Fields of `struct tm` and of the clock libraries' structs, and the methods of the same names. */
export const CALENDAR_RANGES: Readonly<Record<string, readonly [number, number]>> = {
  sec: [0, 59],
  second: [0, 59],
  min: [0, 59],
  minute: [0, 59],
  hour: [0, 23],
  day: [1, 31],
  mday: [1, 31],
  wday: [0, 7],
  weekday: [0, 7],
  dayoftheweek: [0, 7],
  mon: [0, 12],
  month: [1, 12],
  year: [0, 2100],
};

/** The uptime functions, with the seconds per unit of their result. */
export const SECONDS_PER_CLOCK_TICK: Readonly<Record<string, number>> = { millis: 1e-3, micros: 1e-6 };

/** The cores' own serial ports by name, and the classes of those that a sketch declares. */
export const SERIAL_PORT_PATTERN = /^Serial|Serial$/;

/** Functions for which only the result type is known. With `derives`, a NaN argument gives NaN. */
export const RESULT_TYPES: readonly {
  readonly names: RegExp;
  readonly type: "int" | "long" | "unsignedLong" | "double";
  readonly derives?: true;
  /** The architectures to which the row applies; undefined for all. */
  readonly architectures?: readonly string[];
}[] = [
  { names: /^(atoi|toupper|tolower|strn?(case)?cmp(_P)?|memcmp)$/, type: "int" },
  { names: /^(atol|strtol)$/, type: "long" },
  { names: /^(strtoul|pulseIn)$/, type: "unsignedLong" },
  { names: /^(atof|strtod)$/, type: "double" },
  // The AVR core has a macro of this name.
  { names: /^round$/, type: "double", derives: true, architectures: ["esp8266", "esp32"] },
  { names: /^l?round$/, type: "long", derives: true },
  {
    names: /^((sqrt|pow|log(10)?|exp|floor|ceil|trunc)f?|roundf|fmod|a?tan2?|asin|acos)$/,
    type: "double",
    derives: true,
  },
];

/** The maximum result of `analogRead`, by architecture, where it is not 1023. */
export const ANALOG_MAXIMA: Readonly<Record<string, number>> = { esp32: 4095, esp8266: 1024 };
