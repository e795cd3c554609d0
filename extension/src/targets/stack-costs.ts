/** The stack that calls take on AVR, in bytes. */
export const CALL_STACK = {
  /** Below `main`: its return address, and the small objects that inlined library code keeps there. */
  main: 20,
  /** A return address, saved registers, and the numbers that do not fit in registers. */
  sketchFunction: 16,
  /** The Mega's return addresses have three bytes, and a library call is about this many calls deep. */
  longAddresses: 8,
} as const;

/** The stack use of library calls, including an interrupt. */
const LIBRARY_CALLS: ReadonlyMap<string, number> = new Map(
  Object.entries({
    "begin maintain connect beginPacket getHostByName": 140,
    "endPacket parsePacket stop open write": 90,
    "sprintf sprintf_P snprintf snprintf_P printf sscanf String": 80,
    "print println dtostrf": 56,
  }).flatMap(([names, bytes]) => names.split(" ").map((name) => [name, bytes] as const)),
);
const DEFAULT_CALL_STACK_BYTES = 30;

/** The stack use of a function of the core, the C library or the network library. */
export function getLibraryStackBytes(name: string): number {
  return LIBRARY_CALLS.get(name) ?? DEFAULT_CALL_STACK_BYTES;
}
