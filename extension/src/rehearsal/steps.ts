// The steps that scenarios consist of. They are plain data, since the runner process executes them (runner/run-steps.ts).

/** Where a connection is cut, relative to one statement's request and reply. */
export type CutPoint = "within-request" | "after-request" | "within-reply" | "after-reply";

export interface Outage {
  readonly kind: "outage";
  readonly effect: "server-down" | "packet-loss" | "link-down" | "sensor-failure";
  /** Shown on the plot and in the transcript. */
  readonly label: string;
  /** By default an outage starts midway between two iterations. */
  readonly startsImmediately?: boolean;
  /** Lasts 12 hours. By default it lasts 20 seconds, or 2.2 of the sketch's intervals if that is longer. */
  readonly isLong?: boolean;
}

export type InjectedFault =
  | Outage
  | { readonly kind: "slow-replies" | "close-idle-connection" | "refuse-statement" | "wrap-millis" }
  | { readonly kind: "cut"; readonly point: CutPoint };

/** A step that does not reach its goal ends the run. */
export type Step =
  /** Waits until each of the sketch's queries has been sent often enough to measure its `SendProfile`. */
  | { readonly kind: "wait-for-queries" }
  /** Runs for more than a day, or until the statement limit. */
  | { readonly kind: "run-long" }
  /** Waits until the baseline's statements have been attempted again. */
  | { readonly kind: "repeat-statements" }
  /** Waits until the sketch sends periodically, if it did so in the baseline. */
  | { readonly kind: "warm-up" }
  /** Injects `fault` and waits for recovery; with `repeats`, several times. */
  | { readonly kind: "inject-fault"; readonly fault: InjectedFault; readonly repeats: boolean }
  /** Lets the sketch process the last reply. */
  | { readonly kind: "settle" };

export function injectsFault(steps: readonly Step[]): boolean {
  return steps.some(({ kind }) => kind === "inject-fault");
}
