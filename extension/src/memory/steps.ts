// The intermediate form that the planners write and `MemorySimulation` executes.

import type { Span } from "../sketch/source";
import type { Call, FunctionDefinition } from "../sketch/syntax/ast";
import type { AllocationInfo } from "./heap";
import type { SizeRange } from "./length-estimator";

export type ConnectorAction =
  "login" | "queue" | "send" | "stream" | "columns" | "rows" | "show" | "free-row" | "free-result";

/** A variable's space in a stack frame. */
export interface Slot {
  readonly label: string;
  readonly bytes: number;
  readonly span: Span;
}

/** One memory operation. A `key` identifies a heap block by its variable, or by the expression that allocates it. */
export type Step =
  /** The `slots` share stack space with those of sibling scopes. */
  | { readonly kind: "scope"; readonly slots: readonly Slot[]; readonly steps: readonly Step[] }
  /** Allocates or grows the block. */
  | { readonly kind: "hold"; readonly key: object; readonly size: SizeRange; readonly allocationInfo: AllocationInfo }
  | { readonly kind: "transfer"; readonly key: object; readonly to: object }
  | { readonly kind: "release"; readonly key: object }
  | { readonly kind: "call"; readonly definition: FunctionDefinition; readonly call?: Call }
  | { readonly kind: "library"; readonly stack: number; readonly call: Call }
  | { readonly kind: "connector"; readonly action: ConnectorAction; readonly call?: Call }
  /** The bundled library's `read` or `skip`, which advances by one value. */
  | {
      readonly kind: "value";
      readonly into: { readonly key: object; readonly allocationInfo: AllocationInfo } | undefined;
    };

export type StepProvider = (definition: FunctionDefinition) => readonly Step[];

/** Collects the steps of a block or statement, and appends the deferred releases when it is closed. */
export class ScopeWriter {
  readonly slots: Slot[] = [];
  readonly steps: Step[] = [];
  private readonly deferredSteps: Step[] = [];

  constructor(readonly outer?: ScopeWriter) {}

  /** Of consecutive library calls, keeps only the one with the deepest stack. */
  add(step: Step): void {
    const last = this.steps.at(-1);
    if (step.kind !== "library" || last?.kind !== "library") this.steps.push(step);
    else if (step.stack > last.stack) this.steps[this.steps.length - 1] = step;
  }

  defer(step: Step): void {
    this.deferredSteps.push(step);
  }

  /** Adds the scope's steps to the outer scope, and returns them. */
  close(): readonly Step[] {
    const { slots, steps, deferredSteps, outer } = this;
    for (const step of deferredSteps.reverse()) steps.push(step);
    const closed: Step[] = slots.length > 0 ? [{ kind: "scope", slots, steps }] : steps;
    for (const step of closed) outer?.add(step);
    return closed;
  }
}
