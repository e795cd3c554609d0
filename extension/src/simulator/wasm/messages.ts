// The messages between the engine and the sketch's thread. They alternate: each blocks while the other runs.

import type { BoardInputs, EngineMetrics } from "../engine";
import type { Endpoint, Fault, Leak, MemoryUse, Notice, StackTrace } from "../types";
import type { CoreIssue } from "./core-issues";
import type { CoreModel } from "./core-models";

export interface ThreadSetup {
  readonly module: Uint8Array;
  readonly coreModel: CoreModel;
  /** The wall-clock time at power-on. */
  readonly epochMs: number;
  readonly fastForwardsIdleTime: boolean;
}

export type HostMessage =
  | { readonly type: "inputs"; readonly inputs: BoardInputs }
  | { readonly type: "serial"; readonly bytes: Uint8Array }
  | { readonly type: "millis"; readonly millis: number }
  | { readonly type: "link"; readonly isUp: boolean }
  | { readonly type: "resolved"; readonly address: string }
  | { readonly type: "connected" | "closed"; readonly socket: number }
  | { readonly type: "data"; readonly socket: number; readonly bytes: Uint8Array };

export type SketchMessage =
  | { readonly type: "serial"; readonly bytes: Uint8Array }
  | { readonly type: "notice"; readonly kind: Notice["kind"]; readonly message: string }
  | { readonly type: "fault" | "non-fatal-fault"; readonly fault: Fault }
  | {
      readonly type: "failed-allocation";
      readonly requestedBytes: number;
      readonly heapBytes: number;
      readonly trace: StackTrace;
    }
  | { readonly type: "watchdog"; readonly message: string; readonly trace: StackTrace }
  | { readonly type: "no-socket"; readonly sockets: number }
  | { readonly type: "resolve"; readonly name: string }
  | { readonly type: "datagram"; readonly destination: Endpoint }
  | { readonly type: "connect"; readonly socket: number; readonly destination: Endpoint }
  | { readonly type: "send"; readonly socket: number; readonly bytes: Uint8Array }
  | { readonly type: "close"; readonly socket: number };

export interface TimeSlice {
  /** The sketch yields to the host at this board time, or earlier. */
  readonly limitMicros: number;
  readonly messages: readonly HostMessage[];
  /** The sketch does not run, and the report includes its `trace`. */
  readonly requestsStackTrace?: true;
}

/** The order is one setup, any number of time slices, then `power-off`. */
export type ThreadRequest = ThreadSetup | TimeSlice | "power-off";

export interface SliceReport {
  readonly micros: number;
  readonly messages: readonly SketchMessage[];
  readonly peaks: MemoryUse;
  readonly metrics: EngineMetrics;
  readonly trace?: StackTrace;
  readonly leak: Leak | undefined;
  readonly coreIssues: readonly CoreIssue[];
  /** The bytes that each open socket holds unread. */
  readonly backlogs: ReadonlyMap<number, number>;
}

/** The channel from the sketch's thread to the engine. */
export interface HostChannel {
  /** Queues `message` for the next report. */
  postMessage(message: SketchMessage): void;
  /** Sends the report, and blocks until the next time slice begins. */
  yieldToHost(): void;
}
