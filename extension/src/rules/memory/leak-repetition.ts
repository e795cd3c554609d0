// Bounds how often a leak can repeat, for `cursor-leak` and `connection-leak`.

import type { Leak } from "../../sketch/flow/facts";
import { findIterationLimit } from "../../sketch/flow/iteration-limit";
import type { SketchModel } from "../../sketch/model";
import { hasMatchingNode } from "../../sketch/syntax/walk";
import { isRestartSite } from "../support/call-graph";

/** Whether `leak` can occur more than `maxCount` times before its loop ends or the sketch restarts the board. */
export function repeatsMoreThan(model: SketchModel, leak: Leak, maxCount: number): boolean {
  return Math.min(model.facts.leaks.get(leak) ?? 0, countIterationsUntilRestart(model, leak)) > maxCount;
}

/** Returns the clause to append to a message that predicts running out of memory. */
export function formatRestartCaveat({ facts }: SketchModel): string {
  return facts.restartingEntryPoints.has("loop") ? ", unless the sketch restarts it first" : "";
}

/** Reads the count from an `if` in `loop()` that restarts the board after a number of iterations. */
function countIterationsUntilRestart({ facts, index }: SketchModel, { at }: Leak): number {
  const body = index.getFunctions("loop").find(({ className }) => !className)?.body;
  const isInInnerLoop = "kind" in at && index.getAncestors(at).some(({ kind }) => kind === "loop");
  if (!body || !facts.restartingEntryPoints.has("loop") || isInInnerLoop) return Infinity;
  const limits = body.statements.map((statement) =>
    statement.kind === "if" && hasMatchingNode(statement.whenTrue, (node) => isRestartSite(facts, node))
      ? findIterationLimit(facts, index, statement.condition, body)
      : Infinity,
  );
  return Math.min(...limits);
}
