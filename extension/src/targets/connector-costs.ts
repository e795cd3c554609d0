import type { LibraryId } from "./libraries";

export type ConnectorPhase = "login" | "send" | "stream" | "columns" | "row";

/** The SRAM use of a MySQL library, in bytes on an Uno. docs/memory.md says how each value was measured. */
export interface ConnectorCosts {
  readonly measured: boolean;
  /** The library's globals and string literals. */
  readonly static: number;
  /** `connector` is the class of the 1.0 interface, which holds its network client. */
  readonly objects: { readonly connection: number; readonly connector: number; readonly cursor: number };
  /**
   * The stack below the sketch's call, including the network library and an interrupt. `stream` is `query()` and
   * `read()`.
   */
  readonly stack: Readonly<Record<ConnectorPhase, number>>;
  /** Undefined for a library that holds no packets on the heap. */
  readonly packets?: {
    /** What the login allocates beside the server's greeting. */
    readonly loginBytes: number;
    /** Whether the packet buffer keeps its greatest size. */
    readonly neverShrink: boolean;
  };
}

const STOCK: ConnectorCosts = {
  measured: true,
  static: 259,
  objects: { connection: 28, connector: 174, cursor: 139 },
  stack: { login: 178, send: 88, stream: 88, columns: 100, row: 96 },
  packets: { loginBytes: 256, neverShrink: false },
};

const GENERIC: ConnectorCosts = {
  ...STOCK,
  static: 224,
  objects: { ...STOCK.objects, connection: 32 },
  stack: { ...STOCK.stack, login: 452 },
  packets: { loginBytes: 27, neverShrink: true },
};

export const CONNECTOR_COSTS: Readonly<Record<LibraryId, ConnectorCosts>> = {
  bundled: {
    measured: true,
    static: 4,
    objects: { connection: 191, connector: 208, cursor: 4 },
    stack: { login: 184, send: 112, stream: 162, columns: 116, row: 120 },
  },
  "1.0": { ...STOCK, static: 215 },
  "1.2": STOCK,
  generic: GENERIC,
  // A fork of the Generic library, for a board whose firmware cannot be simulated.
  esp32: { ...GENERIC, measured: false },
};

/**
 * The free stack that the bundled library requires for a `caching_sha2_password` login with RSA, by pointer size. It
 * holds three numbers of 256 bytes on AVR, and of 512 elsewhere, where the remainder is estimated as twice as much.
 */
export const RSA_LOGIN_STACK = { 2: 850, 4: 1830 } as const;
/** The same after `set_server_key()`, which leaves one of the numbers in flash. */
export const STORED_KEY_LOGIN_STACK = { 2: 594, 4: 1318 } as const;
/** MariaDB 10.11's greeting, and the version text in it. */
export const GREETING = { packetBytes: 104, versionBytes: 33 } as const;

/** The bundled library's queue, on an Uno: the object without its rows, and each row's time. */
export const QUEUE_BYTES = { object: 75, time: 4 } as const;
/** What a queue's own calls add to the stack of a login, and of a streamed query. */
export const QUEUE_STACK = { login: 30, send: 140 } as const;
