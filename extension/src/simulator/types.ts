// The inputs, events and outcome of a run. They are plain data, sent to workers and panels. Times are board time.

import type { CoreFaultCause, CoreIssue } from "./wasm/core-issues";

/** In bytes. `heap` and `stack` are peaks; `free` is the minimum, and negative once heap and stack have collided. */
export interface MemoryUse {
  readonly static: number;
  readonly heap: number;
  readonly stack: number;
  readonly free: number;
}

/** The peaks since the previous sample. */
export interface MemorySample extends MemoryUse {
  readonly ms: number;
}

export type ServerResponse =
  | { readonly kind: "ok"; readonly affectedRows: number; readonly insertId: string; readonly warnings: number }
  | { readonly kind: "rows"; readonly columns: number; readonly rows: number }
  | { readonly kind: "error"; readonly errno: number; readonly message: string }
  | { readonly kind: "closed" }
  /** The run ended before the answer. */
  | { readonly kind: "stopped" };

/** A login, or a command after it. */
export interface ProtocolExchange {
  readonly id: number;
  readonly kind: "login" | "query" | "command";
  /** The SQL, the user that logs in, or the command's name. Passwords in SQL are masked. */
  readonly text: string;
  /** When its last byte was sent. */
  readonly sentMs: number;
  /** When the last byte of the answer reached the shield. */
  readonly answeredMs?: number;
  readonly answer?: ServerResponse;
}

export interface Notice {
  readonly kind: "refused" | "network" | "reset" | "allocation" | "restart" | "model" | "scenario";
  readonly ms: number;
  readonly message: string;
}

export interface Leak {
  /** Averaged over the passes of loop() that use the heap, including the allocator's overhead. */
  readonly bytesPerPass: number;
  readonly bytesPerSecond: number;
  readonly secondsLeft: number;
  /** Where most of the live blocks were allocated. */
  readonly trace: StackTrace;
}

export interface StackTrace {
  /** Byte addresses in the code: the current instruction, then the call site in each caller. */
  readonly addresses: readonly number[];
  readonly inLoop: boolean;
}

export type FaultCause =
  | CoreFaultCause
  | "collision"
  | "heap-full"
  | "null-write"
  | "wild-write"
  | "return-address"
  | "wild-jump"
  | "restart"
  | "bad-interrupt"
  | "abort"
  | "null-read"
  | "overrun"
  | "overread"
  | "bad-index"
  | "use-after-free"
  | "bad-free"
  | "wild-pointer"
  | "missing-return"
  | "division-by-zero"
  | "stack-overflow"
  | "no-room"
  | "undefined";

export interface OverflowedObject {
  /** Undefined for a heap block, and when the firmware has no debug information for it. */
  readonly name: string | undefined;
  readonly size: number;
}

export interface Fault {
  readonly cause: FaultCause;
  readonly trace: StackTrace;
  /** The size of an allocation that failed just before. If it is set, the fault counts as out of memory. */
  readonly requestedBytes?: number;
  /** What an `overrun` wrote past the end of, where that is known. */
  readonly object?: OverflowedObject;
}

/** Why a connection did not reach the login. */
export type ConnectFailure =
  /** The real server refused the connection, or could not be reached. */
  | { readonly kind: "unreachable"; readonly code: string }
  /** The real server's port accepted the connection, but sent no MySQL greeting. */
  | { readonly kind: "not-mysql" }
  /** The sketch connected to an address that reaches no server from a board. */
  | { readonly kind: "unusable-address"; readonly host: string }
  /** The sketch connected to a destination that none of its MySQL connect calls names. */
  | { readonly kind: "elsewhere"; readonly destination: Endpoint; readonly isServerHost: boolean };

/** The counts of a run's MySQL traffic. An exchange that the end of the run interrupted is not counted. */
export interface Traffic {
  readonly logins: { readonly accepted: number; readonly refused: number };
  /** `unanswered` ones lost their connection. */
  readonly statements: { readonly accepted: number; readonly refused: number; readonly unanswered: number };
  /** The statements that change rows or call a procedure. */
  readonly writes: { readonly accepted: number; readonly refused: number };
  /** As the server counts them: inserted, changed and deleted. */
  readonly rowsWritten: number;
  /** Whether an accepted statement did more than set up the connection, as SET and USE do. */
  readonly hasAcceptedDataStatement: boolean;
  readonly firstRefusedLogin: ServerResponse | undefined;
  readonly firstRefusedStatement: ProtocolExchange | undefined;
  readonly firstRefusedWrite: ProtocolExchange | undefined;
  /** Whether the link was down at any time. A login that this interrupted is not counted as refused. */
  readonly wasLinkDropped: boolean;
  /** The longest delay that was added to the link. */
  readonly maxLinkDelayMs: number;
  readonly connectFailure: ConnectFailure | undefined;
  /** How often the sketch requested a socket when all were in use. */
  readonly socketShortages: number;
}

export interface RunOutcome {
  readonly traffic: Traffic;
  /** `time`: the board was still running when its time was up or it was stopped. */
  readonly stop: "time" | "out-of-memory" | "crash";
  readonly ms: number;
  readonly memory: MemoryUse;
  /** The bytes that are allocated at the end. */
  readonly heapInUse: number;
  readonly failedAllocations: number;
  readonly firstFailedAllocation: StackTrace | undefined;
  /** The number of watchdog resets. */
  readonly resets: number;
  /** Undefined when the engine cannot provide it. */
  readonly firstReset: StackTrace | undefined;
  /** Faults after which the board kept running. */
  readonly nonFatalFaults: readonly Fault[];
  /** Only on a model of the core. */
  readonly coreIssues?: readonly CoreIssue[];
  /** Whether it ran on a model of the core, whose memory figures are not the chip's. */
  readonly isModel: boolean;
  readonly fault: Fault | undefined;
  readonly leak: Leak | undefined;
  /** Where the sketch was executing when the run ended. Undefined during the run. */
  readonly lastTrace?: StackTrace;
}

export interface LinkSettings {
  /** False takes the link down. */
  readonly connected: boolean;
  /** Added to every round trip. */
  readonly delayMs: number;
  /** Replies arrive in chunks of this many bytes; 0 disables splitting. */
  readonly splitBytes: number;
  readonly splitGapMs: number;
  /** Whether the server acknowledges a request at once, or only with its reply. */
  readonly ack: "early" | "with-reply";
}

export interface DefaultPinLevels {
  /** A fraction of an analog pin's range, from 0 to 1. */
  readonly analog: number;
  /** One bit per pin number, modulo 32. A set bit inverts the pin's idle level, as a pressed button does. */
  readonly pressed: number;
}

export interface Controls {
  readonly link: LinkSettings;
  /** By name. `A0` takes what analogRead() is to return; `2` or `A0` as a digital input is high unless 0. */
  readonly pins: Readonly<Record<string, number>>;
  /** By name; `null` is a failed reading. An omitted sensor has its default value. */
  readonly sensors: Readonly<Record<string, number | null>>;
  /** The levels of the pins that `pins` omits. */
  readonly defaultPinLevels: DefaultPinLevels;
  /** The maximum board seconds per real second. */
  readonly speedLimit: number;
}

export interface ControlChange {
  readonly link?: Partial<LinkSettings>;
  /** Replaces every pin's value. */
  readonly pins?: Controls["pins"];
  /** Replaces every sensor's value. */
  readonly sensors?: Controls["sensors"];
  readonly defaultPinLevels?: DefaultPinLevels;
  readonly speedLimit?: number;
  readonly serial?: string;
}

export type BoardEvent =
  | { readonly type: "serial"; readonly text: string; readonly ms: number }
  | { readonly type: "exchange"; readonly exchange: ProtocolExchange }
  | { readonly type: "notice"; readonly notice: Notice }
  | { readonly type: "memory"; readonly sample: MemorySample };

export interface Endpoint {
  readonly host: string;
  readonly port: number;
}

export interface ServerEndpoint extends Endpoint {
  /** A sandbox's token, which the link sends before any of the board's bytes. */
  readonly accessToken?: string;
}

export interface Route {
  /** The one real address that the board may reach. */
  readonly server: ServerEndpoint;
  /** The server's addresses in the sketch. An omitted host or port matches any. */
  readonly aliases: readonly Partial<Endpoint>[];
}
