import { LIMITS } from "../sketch/limits";
import type { FunctionDefinition } from "../sketch/syntax/ast";
import type { LiveCode } from "./live-code";
import type { Slot, Step, StepProvider } from "./steps";

/** The largest set of simultaneously live variables of a function and the functions inlined into it. */
export interface Frame {
  readonly bytes: number;
  readonly slots: readonly Slot[];
}

const EMPTY: Frame = { bytes: 0, slots: [] };
/** GCC's `large-stack-frame` and `large-stack-frame-growth`: inlining may grow a frame to the greater of these. */
const INLINING = { bytes: 256, factor: 11 } as const;

/**
 * Lays out stack frames as GCC does with link-time optimization. A function with one call site is inlined, so a buffer
 * in `loop` already occupies the stack while `setup` logs in.
 */
export class FrameLayout {
  private readonly inlined = new Set<FunctionDefinition>();
  private readonly frames = new Map<readonly Step[], Frame>();

  constructor(
    private readonly live: LiveCode,
    private readonly stepsOf: StepProvider,
    private readonly neverInlined: ReadonlySet<string>,
  ) {}

  /** Valid only after `getFrame` was called for the caller of `definition`. */
  isInlined(definition: FunctionDefinition): boolean {
    return this.inlined.has(definition);
  }

  getFrame(steps: readonly Step[]): Frame {
    const frame = this.frames.get(steps) ?? this.layOutWithCallees(steps, 0, 0, 0);
    this.frames.set(steps, frame);
    return frame;
  }

  /** `outerBytes` is the total of the frames that `steps` is inlined into, and `maxOuterBytes` the largest of them. */
  private layOutWithCallees(steps: readonly Step[], outerBytes: number, maxOuterBytes: number, depth: number): Frame {
    const ownBytes = findLargestFrame(steps, () => EMPTY).bytes;
    const limit = Math.max(INLINING.bytes, INLINING.factor * Math.max(ownBytes, maxOuterBytes));
    return findLargestFrame(steps, (definition) => {
      const canInline = this.live.functions.get(definition) === 1 && !this.neverInlined.has(definition.name);
      if (!canInline || this.inlined.has(definition) || depth >= LIMITS.callDepth) return EMPTY;
      const callee = this.stepsOf(definition);
      if (outerBytes + ownBytes + findLargestFrame(callee, () => EMPTY).bytes > limit) return EMPTY;
      this.inlined.add(definition);
      return this.layOutWithCallees(callee, outerBytes + ownBytes, Math.max(ownBytes, maxOuterBytes), depth + 1);
    });
  }
}

function findLargestFrame(steps: readonly Step[], getCalleeFrame: (definition: FunctionDefinition) => Frame): Frame {
  let largestFrame = EMPTY;
  for (const step of steps) {
    if (step.kind === "call") {
      const frame = getCalleeFrame(step.definition);
      if (frame.bytes > largestFrame.bytes) largestFrame = frame;
    } else if (step.kind === "scope") {
      const inner = findLargestFrame(step.steps, getCalleeFrame);
      const bytes = step.slots.reduce((sum, slot) => sum + slot.bytes, inner.bytes);
      if (bytes > largestFrame.bytes) largestFrame = { bytes, slots: [...step.slots, ...inner.slots] };
    }
  }
  return largestFrame;
}
