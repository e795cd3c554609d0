import type { ChipId } from "./avr/chips";
import type { Firmware } from "./firmware";
import type { VirtualNetwork } from "./network/virtual-network";
import type { SimulationClock } from "./simulation-clock";
import type { Controls, Fault, Leak, MemoryUse, Notice, StackTrace } from "./types";
import type { CoreIssue } from "./wasm/core-issues";
import type { CoreModel } from "./wasm/core-models";

/** A compiled sketch, and what it runs on. Plain data, so that it can be sent to a worker. */
export type Program =
  | { readonly engine: "avr"; readonly chip: ChipId; readonly firmware: Firmware }
  | { readonly engine: "wasm"; readonly coreModel: CoreModel; readonly module: Uint8Array };

export type BoardInputs = Pick<Controls, "pins" | "sensors" | "defaultPinLevels">;

export const NO_INPUTS: BoardInputs = { pins: {}, sensors: {}, defaultPinLevels: { analog: 0, pressed: 0 } };

export interface EngineOptions {
  /** Skips time between the passes of a loop() that only waits. See `getFastForwardStepMs`. */
  readonly fastForwardsIdleTime?: boolean;
  /** Treats an AVR's jump to address 0 as an intended restart, and not as a crash. */
  readonly allowsSoftReset?: boolean;
}

export interface EngineMetrics {
  /** The bytes that are currently allocated. */
  readonly heapInUse: number;
  /** When a pass of loop() last began; -1 before the first. */
  readonly lastPassMs: number;
  /** See `LoopTimer`. */
  readonly maxLoopMs?: number;
  /**
   * The simulated work so far, in estimated milliseconds of host CPU time. It is counted, not measured, so runs are
   * deterministic.
   */
  readonly workMs: number;
}

/** The environment of an engine, and the receiver of its events. */
export interface EngineHost {
  readonly clock: SimulationClock;
  readonly network: VirtualNetwork;
  /** The engine pauses after the end of a line. */
  onSerial(bytes: Iterable<number>): void;
  onNotice(kind: Notice["kind"], message: string): void;
  onFault(fault: Fault): void;
  /** A fault after which a real board keeps running. */
  onNonFatalFault(fault: Fault): void;
  onFailedAllocation(requestedBytes: number, heapBytes: number, trace: StackTrace): void;
  onWatchdogReset(message: string, trace?: StackTrace): void;
}

/** Runs a program in board time. The network, the transcript and the diagnostics are shared by both engines. */
export interface Engine {
  readonly metrics: EngineMetrics;
  readonly coreIssues?: readonly CoreIssue[];
  /** Runs one time slice. It ends at `limitMs` of board time at the latest, or when `pause` is called. */
  run(limitMs: number): void | Promise<void>;
  pause(): void;
  setInputs(inputs: BoardInputs): void;
  writeSerialInput(bytes: Buffer): void;
  /** Sets what millis() returns now. */
  setMillis(millis: number): void;
  getStackTrace(): StackTrace | Promise<StackTrace>;
  /** The peaks since the last call. */
  takePeaks(): MemoryUse;
  /** `minFreeBytes` is the minimum free memory of the whole run. */
  findLeak(minFreeBytes: number): Leak | undefined;
  close(): void | Promise<void>;
}
