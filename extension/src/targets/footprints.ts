import { type Board, hasChip } from "./board";
import type { Architecture } from "./platforms";

/** SRAM that code outside the sketch takes for as long as the board runs. */
export interface Footprint {
  readonly owner: "core" | "network" | "libraries";
  readonly label: string;
  readonly bytes: number;
  /** Whether it is allocated at startup, and so is not in the compiler's size of globals. */
  readonly onHeap?: boolean;
  readonly measured: boolean;
}

/** The sketch's use of libraries, which determines the code that is linked. */
export interface LibraryUsage {
  readonly board: Board;
  readonly includes: (header: RegExp) => boolean;
  /** Whether code that the linker keeps has this name, as a function, a class or a library's global. */
  readonly uses: (name: string) => boolean;
  readonly usesDhcp: boolean;
}

interface LibraryFootprint {
  readonly owner: Footprint["owner"];
  readonly label: string;
  readonly headers: RegExp;
  /** The size on AVR, without the objects that the sketch declares. */
  readonly bytes: number | ((usage: LibraryUsage) => number);
  readonly measured?: false;
}

const ETHERNET = /^(Ethernet(Client|Server|Udp|2|3)?|Dns|Dhcp)\.h$/;
const ENC28J60 = /^(UIPEthernet|EthernetENC)\.h$/;
const WIFI = /^(ESP8266)?WiFi(NINA|101|S3|Client|Udp|Multi|Server|ClientSecure)?\.h$/;

/** A new library is one entry here, and one in class-sizes.ts for each of its classes. */
const LIBRARY_FOOTPRINTS: readonly LibraryFootprint[] = [
  {
    owner: "libraries",
    label: "Wire",
    headers: /^(Wire|LiquidCrystal_I2C)\.h$/,
    bytes: ({ uses }) => (uses("Wire") || uses("LiquidCrystal_I2C") ? 218 : 143),
  },
  { owner: "libraries", label: "SoftwareSerial", headers: /^SoftwareSerial\.h$/, bytes: 86 },
  { owner: "libraries", label: "SD", headers: /^SD\.h$/, bytes: 640 },
  { owner: "libraries", label: "LiquidCrystal", headers: /^LiquidCrystal(_I2C)?\.h$/, bytes: 16 },
  { owner: "libraries", label: "DallasTemperature", headers: /^DallasTemperature\.h$/, bytes: 6 },
  { owner: "libraries", label: "MFRC522", headers: /^MFRC522\.h$/, bytes: 10 },
  { owner: "libraries", label: "Servo", headers: /^Servo\.h$/, bytes: ({ board }) => (isMega(board) ? 149 : 38) },
  { owner: "network", label: "ENC28J60 driver and TCP stack", headers: ENC28J60, bytes: 900, measured: false },
];

/** Headers that add no globals, or whose globals are counted with the core, the network or the connector. */
const COUNTED_ELSEWHERE = [
  ETHERNET,
  WIFI,
  /^(Arduino|SPI|EEPROM|DHT|OneWire|Client|IPAddress|Print|Stream|WString|HardwareSerial|sha1|mysql)\.h$/i,
  /^(MySQL_\w+|ESP32_MySQL\w*)\.h(pp)?$/,
  /^(std\w+|string|math|ctype|limits|float|inttypes|time|pgmspace|wdt|sleep|power|io|interrupt|delay|atomic|dtostrf)\.h$/,
  /^[a-z_]+$/,
];

/** These are estimates, not measurements. `radio` is what Wi-Fi adds. */
const OTHER_CORES: Readonly<
  Record<
    Exclude<Architecture, "avr">,
    { core: number; tasks?: number; radio: number; radioHeap?: number; tls?: number }
  >
> = {
  megaavr: { core: 200, radio: 300, radioHeap: 64 },
  renesas: { core: 4000, radio: 2800, radioHeap: 1100 },
  sam: { core: 2700, radio: 600, radioHeap: 1500 },
  samd: { core: 3000, radio: 1200, radioHeap: 1500 },
  esp8266: { core: 28_000, radio: 500, radioHeap: 8000, tls: 28_000 },
  esp32: { core: 21_000, tasks: 25_000, radio: 24_000, radioHeap: 55_000, tls: 45_000 },
  rp2040: { core: 10_000, radio: 62_000, radioHeap: 4000, tls: 28_000 },
  mbed: { core: 44_000, radio: 10_000, radioHeap: 20_000 },
  stm32: { core: 1200, radio: 600, radioHeap: 1500 },
  teensy: { core: 2500, radio: 600, radioHeap: 1500 },
  other: { core: 3000, radio: 1200, radioHeap: 1500 },
};

/** The stack that `setup` and `loop` get, where the core fixes it. */
export const STACK_LIMITS: Readonly<Partial<Record<Architecture, number>>> = {
  esp8266: 4096,
  esp32: 8192,
  mbed: 32_768,
};

export function hasKnownFootprint(header: string): boolean {
  return [...COUNTED_ELSEWHERE, ...LIBRARY_FOOTPRINTS.map(({ headers }) => headers)].some((known) =>
    known.test(header),
  );
}

export function computeFootprints(usage: LibraryUsage): Footprint[] {
  const isAvr = usage.board.architecture === "avr";
  const libraries = LIBRARY_FOOTPRINTS.filter(({ headers }) => usage.includes(headers)).map(
    ({ owner, label, bytes, measured = true }) => ({
      owner,
      label,
      bytes: typeof bytes === "number" ? bytes : bytes(usage),
      measured: measured && isAvr,
    }),
  );
  return [...computeCoreFootprints(usage), ...computeNetworkFootprints(usage), ...libraries].filter(
    ({ bytes }) => bytes > 0,
  );
}

function isMega(board: Board): boolean {
  return hasChip(board, "ATmega1280", "ATmega2560");
}

function computeCoreFootprints({ board, uses }: LibraryUsage): Footprint[] {
  const part = (label: string, bytes: number): Footprint => ({ owner: "core", label, bytes, measured: true });
  if (board.architecture !== "avr") {
    const { core: bytes, tasks = 0 } = OTHER_CORES[board.architecture];
    return [
      { ...part("Arduino core", bytes), measured: false },
      { ...part("System tasks and their stacks", tasks), onHeap: true, measured: false },
    ];
  }
  const hasUsb = hasChip(board, "ATmega32U4");
  const ports = ["Serial", "Serial1", "Serial2", "Serial3"].slice(hasUsb ? 1 : 0).filter(uses);
  const extras = (uses("attachInterrupt") ? (isMega(board) ? 16 : 4) : 0) + (uses("tone") ? 19 : 0);
  return [
    part(hasUsb ? "Arduino core, with USB" : "Arduino core", (hasUsb ? 149 : 9) + extras),
    // The first port also links the class's vtable.
    ...ports.map((name, position) => part(`${name} and its buffers`, position === 0 ? 175 : 157)),
  ];
}

function computeNetworkFootprints(usage: LibraryUsage): Footprint[] {
  const { board, includes, uses, usesDhcp } = usage;
  const { architecture } = board;
  const part = (label: string, bytes = 0, measured = false): Footprint => ({
    owner: "network",
    label,
    bytes,
    measured,
  });
  const parts: Footprint[] = [];
  if (uses("Ethernet") && !includes(ENC28J60)) {
    const scale = board.pointerBytes / 2;
    // With more than 2 KB the library keeps eight sockets, not four.
    const sockets = board.sramBytes <= 2048 ? 0 : 36;
    // The compiler keeps the base class's vtable for DHCP or for a UDP object, and drops it when both are used.
    const udp = uses("EthernetUDP") ? (usesDhcp ? -40 : 40) : 0;
    const services = (uses("EthernetServer") ? 46 : 0) + udp;
    const dhcp = usesDhcp ? 156 : uses("maintain") ? 12 : 0;
    parts.push(
      part("Ethernet library", (255 + sockets + services) * scale, architecture === "avr"),
      part("DHCP", dhcp * scale, architecture === "avr"),
    );
  }
  if (!uses("WiFi") && !uses("WiFiClient") && (parts.length > 0 || !includes(WIFI))) return parts;
  if (architecture === "avr") return [...parts, part("Wi-Fi library", 300)];
  const { radio, radioHeap, tls } = OTHER_CORES[architecture];
  return [
    ...parts,
    part("Wi-Fi library", radio),
    { ...part("Wi-Fi and TCP buffers", radioHeap), onHeap: true },
    { ...part("TLS buffers", uses("WiFiClientSecure") ? tls : 0), onHeap: true },
  ];
}
