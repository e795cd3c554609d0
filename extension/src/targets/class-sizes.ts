import type { Board } from "./boards";
import { getClassRole } from "./classes";
import { CONNECTOR_COSTS, QUEUE_BYTES } from "./connector-costs";
import type { Library } from "./libraries";

/** Class sizes with avr-gcc. */
const AVR_BYTES: ReadonlyMap<string, number> = new Map(
  Object.entries({
    String: 6,
    IPAddress: 6,
    EthernetClient: 15,
    EthernetServer: 6,
    EthernetUDP: 27,
    SoftwareSerial: 31,
    SPISettings: 2,
    DHT: 19,
    OneWire: 14,
    DallasTemperature: 23,
    DeviceAddress: 8,
    LiquidCrystal: 24,
    LiquidCrystal_I2C: 13,
    MFRC522: 16,
    Servo: 3,
    File: 27,
    row_values: 64,
    column_names: 66,
    WiFiClient: 16,
    WiFiServer: 8,
    WiFiUDP: 16,
  }),
);

export function isClassMeasured(name: string, { architecture }: Board): boolean {
  return architecture === "avr" && !name.startsWith("WiFi");
}

/**
 * `sizeof` a class of the core or of a library; undefined if unknown. On 32-bit boards it is estimated as twice the
 * size on AVR, which is exact for pointers and `int`.
 */
export function getClassBytes(name: string, board: Board, library: Library): number | undefined {
  const scale = board.pointerBytes / 2;
  const role = getClassRole(name);
  if (!role) return AVR_BYTES.has(name) ? (AVR_BYTES.get(name) ?? 0) * scale : undefined;
  const { objects } = CONNECTOR_COSTS[library.id];
  if (role === "cursor") return objects.cursor * scale;
  const bytes = name === "Connector" ? objects.connector : objects.connection;
  // The bundled library's buffer is 128 bytes on AVR and 512 elsewhere.
  return library.id === "bundled" && scale > 1 ? (bytes - 128) * scale + 512 : bytes * scale;
}

/** `sizeof` a `MySQL_Queue`, from the sizes of a reading's values. */
export function computeQueueBytes(capacity: number, values: readonly number[], { pointerBytes }: Board): number {
  const row = values.reduce((sum, bytes) => sum + bytes, QUEUE_BYTES.time);
  return (QUEUE_BYTES.object * pointerBytes) / 2 + capacity * row;
}
