import { expect, it } from "vitest";
import { LoopTimer } from "../../extension/src/simulator/loop-timer";

it("measures the longest pass without its pauses, and counts a pass that has not ended", () => {
  let timeMs = 0;
  const timer = new LoopTimer(() => timeMs);
  timer.pause();
  timeMs += 5000;
  timer.resume();
  expect(timer.maxLoopMs).toBeUndefined();

  timer.startPass();
  timeMs += 30;
  timer.pause();
  timer.pause();
  timer.resume();
  timeMs += 60_000;
  expect(timer.maxLoopMs).toBe(30);
  timer.resume();
  timer.resume();
  timeMs += 12;
  timer.endPass();
  timeMs += 1000;
  expect(timer.maxLoopMs).toBe(42);

  timer.startPass();
  timer.pause();
  timer.endPass();
  timer.startPass();
  timeMs += 700;
  expect(timer.maxLoopMs).toBe(700);
});
