import type { FaultCause, StackTrace } from "../../types";

Error.stackTraceLimit = 64;

/** In the order of `BoardBoot` in core/arduino/board_host.h. */
export const BOOT_CAUSES = ["power-on", "restart", "deep-sleep", "watchdog"] as const;
export type BootCause = (typeof BOOT_CAUSES)[number];

/** Thrown through the sketch's frames, which cannot catch it. */
export class Restart extends Error {
  constructor(
    readonly boot: BootCause,
    readonly sleepMicros = 0,
  ) {
    super(boot);
  }
}

export class Crash extends Error {
  constructor(
    readonly fault: FaultCause,
    readonly requestedBytes?: number,
  ) {
    super(fault);
  }
}

/** The sketch's frames in an error's stack, as offsets in the module. */
export function captureStackTrace(error: Error = new Error()): StackTrace {
  const frames = (error.stack ?? "").matchAll(/wasm-function\[\d+\]:(0x[\da-f]+)/g);
  // Every function keeps its name here, so `inLoop` is not needed to tell setup() from loop().
  return { addresses: Array.from(frames, ([, offset]) => Number(offset)), inLoop: false };
}
