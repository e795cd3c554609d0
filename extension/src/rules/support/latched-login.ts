import type { SketchModel } from "../../sketch/model";

/** Whether loop() logs in only until the first success, and goes on sending queries after that. */
export function hasLatchedLogin({ facts, queries }: SketchModel): boolean {
  return queries.some(({ send }) => facts.reachedAfterLastLogin?.has(send.call));
}
