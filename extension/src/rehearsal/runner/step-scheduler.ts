import type { SimulationClock } from "../../simulator/simulation-clock";
import type { WaitResult } from "../run-types";

/** Ends when `until()` is true, `timeoutMs` of board time elapses or `workBudgetMs` is spent. */
export interface WaitCondition {
  readonly until?: () => boolean;
  readonly timeoutMs: number;
  readonly workBudgetMs: number;
}

/** Steps are generators, since they must resume at an exact board time, which a promise cannot. */
export type Waits<Value = void> = Generator<WaitCondition, Value, WaitResult>;

/** Resumes a generator each time that its wait ends. */
export class StepScheduler {
  private current: { readonly wait: WaitCondition; readonly maxWorkMs: number } | undefined;

  constructor(
    private readonly waits: Waits,
    private readonly clock: SimulationClock,
    private readonly getWorkMs: () => number,
    private readonly onEnd: () => void,
  ) {}

  start(): void {
    this.resume("satisfied");
  }

  /** Call it whenever the current wait may have ended. */
  check(): void {
    const { current } = this;
    if (current?.wait.until?.()) this.resume("satisfied");
    else if (current && this.getWorkMs() >= current.maxWorkMs) this.resume("budget-exhausted");
  }

  private resume(result: WaitResult): void {
    this.current = undefined;
    const next = this.waits.next(result);
    if (next.done) {
      this.onEnd();
      return;
    }
    const current = { wait: next.value, maxWorkMs: this.getWorkMs() + next.value.workBudgetMs };
    this.current = current;
    this.clock.scheduleAfter(next.value.timeoutMs, () => this.current === current && this.resume("timeout"));
    this.check();
  }
}
