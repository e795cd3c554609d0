// The libraries that deliver untrusted input.

export interface InputSource {
  /** Classes, or the names of a library's own globals. */
  readonly classes: RegExp;
  /** For messages: "comes from …". */
  readonly origin: string;
  /** Methods that return the text. */
  readonly returns?: RegExp;
  /** Methods that return one character, or write to their arguments. */
  readonly reads?: RegExp;
  /** The index of the one argument that `reads` writes to, if the others are not data. */
  readonly buffer?: number;
  /** Methods that return a pointer to another of these classes. */
  readonly leadsTo?: Readonly<Record<string, string>>;
}

const STREAM = {
  returns: /^(readString(Until)?|getString)$/,
  reads: /^(read|peek|readBytes(Until)?|recv|receive|readData)$/,
};

/** The first matching row applies. */
export const INPUT_SOURCES: readonly InputSource[] = [
  { classes: /Serial|^Stream$/, origin: "the serial port", ...STREAM },
  { classes: /LoRa|RF24|^RH_|^RFM/, origin: "the radio", ...STREAM },
  {
    classes: /WebServer/,
    origin: "a web request",
    returns: /^(arg|argName|pathArg|header)$/,
    leadsTo: { getParam: "AsyncWebParameter", getHeader: "AsyncWebHeader" },
  },
  { classes: /^AsyncWeb(Parameter|Header)$/, origin: "a web request", returns: /^value$/ },
  { classes: /Client|UDP|Udp/, origin: "the network", ...STREAM, returns: /^(readString(Until)?|getString|header)$/ },
  { classes: /^MFRC522$/, origin: "a card", reads: /^MIFARE_Read$/, buffer: 1 },
  {
    classes: /^(Adafruit_)?PN532$/,
    origin: "a card",
    reads: /^(mifareclassic_ReadDataBlock|(mifareultralight|ntag2xx)_ReadPage)$/,
    buffer: 1,
  },
];

/** Functions that test the class of a character, or of each character in a string. */
export const CHARACTER_TESTS =
  /^(is(alnum|alpha|x?digit|upper|lower|punct|AlphaNumeric|Alpha|Digit|HexadecimalDigit|UpperCase|LowerCase|Punct)|strc?spn|strpbrk)$/;

/** Callbacks whose payload has no terminating NUL, with the parameter indexes of the payload and of its length. */
export const UNTERMINATED_PAYLOAD_CALLBACKS = [
  { owner: "PubSubClient", registers: "setCallback", bytes: 1, count: 2 },
] as const;
