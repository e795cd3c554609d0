// The behavior in which the 32-bit cores and their network libraries differ. core-differences.ts has the values.

export type WifiStatus = "idle" | "no-ssid" | "connected" | "connect-failed" | "disconnected";

export interface WifiProfile {
  /** Whether `WiFi.begin()` returns only after the attempt to join. */
  readonly beginBlocks: "always" | "never" | "unless-mode-was-set";
  /** Whether `WiFi.begin(ssid)` drops an existing connection, and its sockets with it. */
  readonly beginDisconnects: boolean;
  /** Whether the station keeps trying after a lost link or a failed attempt, unless the sketch disables that. */
  readonly autoReconnects: boolean;
  /** Whether `WiFi.reconnect()` also aborts an attempt that is under way. */
  readonly reconnectAbortsJoin: boolean;
  /** The default of the second parameter of `WiFi.disconnect()`. */
  readonly disconnectErasesCredentials: boolean;
  /** Whether a socket aborts the program until Wi-Fi has initialized the TCP/IP stack. */
  readonly requiresStartBeforeSockets: boolean;
  /** `WiFi.status()` before the first `WiFi.begin()`. */
  readonly initialStatus: WifiStatus;
  /** `WiFi.status()` after the connection ended. */
  readonly disconnectedStatus: WifiStatus;
  /** `WiFi.status()` after an attempt that found no access point. */
  readonly joinFailedStatus: WifiStatus;
}

/** A `WiFiClient` or an `EthernetClient`. */
export interface ClientProfile {
  readonly socketCount: number;
  /** Whether the last copy of a client closes its socket. Otherwise `if (client)` tests only that it has one. */
  readonly destructorCloses: boolean;
  /** What frees a socket that the peer has closed: the close itself, a call of `connected()`, or only `stop()`. */
  readonly releasedBy: "peer-close" | "connected-call" | "stop";
  readonly failedConnectHoldsSocket: boolean;
  /** What `connected()` returns after the peer has closed, while data is unread. */
  readonly isConnectedWhileReadable: boolean;
  readonly connectTimeoutMs: number;
}

export type CallbackKind = "ticker" | "interrupt";

/** What code may do in a `Ticker` callback or an interrupt handler. */
export interface CallbackProfile {
  readonly yieldPanics: boolean;
  /** `stalls`: a Wi-Fi call returns, but no packet arrives. `fails`: the call itself hangs or resets the board. */
  readonly wifi: "works" | "stalls" | "fails";
  readonly serialHangs: boolean;
  /** Whether `millis()` does not advance. */
  readonly freezesClock: boolean;
  /** After this time in one call, a watchdog resets the board. */
  readonly timeoutMs: number | undefined;
}

export interface SystemProfile {
  readonly isCharSigned: boolean;
  /** Whether printf knows the length modifiers `ll`, `hh`, `z`, `j` and `t`. newlib-nano does not. */
  readonly hasC99Printf: boolean;
  /** Whether `attachInterrupt()` aborts for a handler without `IRAM_ATTR`. */
  readonly requiresIramHandlers: boolean;
  readonly pinsWithoutInterrupt: readonly number[];
  /** Whether a load of 8 or 16 bits from `PROGMEM` data raises an exception. */
  readonly requiresWordFlashReads: boolean;
}

export interface CoreProfile {
  readonly system: SystemProfile;
  readonly wifi: WifiProfile;
  readonly wifiClient: ClientProfile;
  readonly ethernetClient: ClientProfile;
  readonly ticker: CallbackProfile;
  readonly interrupt: CallbackProfile;
}
