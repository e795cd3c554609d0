/** A pass of loop() that is shorter than this contains no wait. */
const MAX_BUSY_PASS_MS = 1;
/** The step size for each minimum idle time, longest first. */
const STEPS_BY_IDLE_TIME: readonly (readonly [quietMs: number, strideMs: number])[] = [
  [10_000, 1000],
  [1000, 500],
  [200, 100],
  [16, 10],
];

/**
 * The interval between the passes of a loop() that has been idle for `idleMs`, or 0 for no fast-forward. The next pass
 * starts on a multiple of it, so that `millis() % 1000 == 0` still becomes true. A sketch that keeps time by counting
 * its delays is not fast-forwarded.
 */
export function getFastForwardStepMs(idleMs: number, passMs: number, hasReadClock: boolean): number {
  const stepMs = STEPS_BY_IDLE_TIME.find(([minIdleMs]) => idleMs >= minIdleMs)?.[1] ?? 0;
  return passMs < (hasReadClock ? stepMs : MAX_BUSY_PASS_MS) ? stepMs : 0;
}
