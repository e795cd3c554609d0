import { LIMITS } from "../sketch/limits";
import type { SketchModel } from "../sketch/model";
import type { Call, FunctionDefinition } from "../sketch/syntax/ast";
import { getCalleeName } from "../sketch/syntax/walk";
import { CALL_STACK } from "../targets/stack-costs";
import { ConnectorSimulation, type SizedQuery } from "./connector-simulation";
import type { FrameLayout } from "./frame-layout";
import type { SizeRange } from "./length-estimator";
import { PeakMemoryTracker } from "./peak-memory-tracker";
import type { Step, StepProvider } from "./steps";

export interface SimulationPlan {
  readonly main: readonly Step[];
  readonly stepsOf: StepProvider;
  readonly frames: FrameLayout;
}

/** After this many repeated calls, a function is not simulated again; its previous peak is used. */
const MAX_REPEATED_CALLS = 100;
/** A board with more flash than this has 3-byte return addresses. */
const SHORT_ADDRESS_BYTES = 2 ** 17;

/** Executes a sketch's steps with every size at its minimum or at its maximum. */
export class MemorySimulation {
  readonly tracker: PeakMemoryTracker;
  readonly connector: ConnectorSimulation;
  private readonly running = new Map<FunctionDefinition, Call | undefined>();
  private readonly peakByFunction = new Map<FunctionDefinition, number>();
  private readonly queriesBySite = new Map<Call, SizedQuery[]>();
  /** The calls that pass a query to a helper and have not been simulated yet. */
  private readonly pendingQuerySites = new Set<Call>();
  private repeatsLeft = MAX_REPEATED_CALLS;

  constructor(
    private readonly model: SketchModel,
    private readonly plan: SimulationPlan,
    queries: readonly SizedQuery[],
    private readonly bound: keyof SizeRange,
  ) {
    const frame = plan.frames.getFrame(plan.main);
    const depth = frame.bytes + this.scaleToBoard(CALL_STACK.main);
    this.tracker = new PeakMemoryTracker(model.board.pointerBytes, { caller: undefined, frame, depth });
    this.connector = new ConnectorSimulation(model, this.tracker, (bytes) => this.scaleLibraryStack(bytes));
    for (const sized of queries) {
      const { site } = sized.query.send;
      this.pendingQuerySites.add(site);
      this.queriesBySite.set(site, [...(this.queriesBySite.get(site) ?? []), sized]);
    }
    this.run(plan.main);
  }

  private run(steps: readonly Step[]): void {
    const { tracker } = this;
    for (const step of steps) {
      if (step.kind === "scope") this.run(step.steps);
      else if (step.kind === "call") this.runCall(step.definition, step.call);
      else if (step.kind === "connector") this.useConnector(step);
      else if (step.kind === "value") this.connector.readValue(step.into);
      else if (step.kind === "release") tracker.release(step.key);
      else if (step.kind === "transfer") tracker.transfer(step.key, step.to);
      else if (step.kind === "library")
        tracker.recordStack(this.scaleLibraryStack(step.stack), {
          description: `calls ${getCalleeName(step.call)}()`,
          span: step.call.span,
        });
      else
        tracker.hold(step.key, step.size[this.bound], step.allocationInfo, {
          description: "allocates",
          span: step.allocationInfo.span,
        });
    }
  }

  private runCall(definition: FunctionDefinition, runCall: Call | undefined): void {
    const { tracker, running, peakByFunction } = this;
    if (running.has(definition) || running.size >= LIMITS.callDepth) return;
    const programPoint = { description: `runs ${definition.name || "a lambda"}()`, span: definition.nameSpan };
    const previousPeak = peakByFunction.get(definition);
    const sendsNewQuery = runCall !== undefined && this.pendingQuerySites.delete(runCall);
    if (previousPeak !== undefined && !sendsNewQuery && this.repeatsLeft-- <= 0) {
      tracker.recordStack(previousPeak, programPoint);
      return;
    }
    const { activation: caller, recentPeak, inUse } = tracker;
    const steps = this.plan.stepsOf(definition);
    if (!this.plan.frames.isInlined(definition)) {
      const frame = this.plan.frames.getFrame(steps);
      tracker.activation = {
        caller,
        frame,
        depth: caller.depth + frame.bytes + this.scaleToBoard(CALL_STACK.sketchFunction),
      };
    }
    tracker.recentPeak = 0;
    tracker.recordStack(0, programPoint);
    running.set(definition, runCall);
    this.run(steps);
    running.delete(definition);
    peakByFunction.set(definition, Math.max(previousPeak ?? 0, tracker.recentPeak - inUse));
    tracker.recentPeak = Math.max(tracker.recentPeak, recentPeak);
    tracker.activation = caller;
  }

  private useConnector({ action, call }: Extract<Step, { kind: "connector" }>): void {
    const { connector } = this;
    if (action === "login") connector.login(call?.span);
    else if (action === "queue") connector.drainQueue(call?.span);
    else if (action === "stream") connector.streamRow();
    else if (action === "columns") connector.readColumns();
    else if (action === "rows") connector.readRow();
    else if (action === "show") connector.showResults();
    else if (action === "free-row") connector.freeRow();
    else if (action === "free-result") connector.freeResult();
    else {
      // A query sent by a helper is identified by the call that passed its text.
      const sites = [...this.running.values(), call];
      const sized = sites
        .flatMap((site) => (site && this.queriesBySite.get(site)) ?? [])
        .find(({ query }) => query.send.call === call);
      if (sized) connector.send(sized);
    }
  }

  private scaleToBoard(avrBytes: number): number {
    return (avrBytes * this.model.board.pointerBytes) / 2;
  }

  private scaleLibraryStack(avrBytes: number): number {
    const { architecture, flashBytes } = this.model.board;
    const isLong = architecture === "avr" && flashBytes > SHORT_ADDRESS_BYTES;
    return this.scaleToBoard(avrBytes) + (isLong ? CALL_STACK.longAddresses : 0);
  }
}
