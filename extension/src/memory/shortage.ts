import type { SketchModel } from "../sketch/model";
import { STACK_LIMITS } from "../targets/footprints";
import type { Budget } from "./budget";

/** The reason why a sketch may not fit in SRAM. */
export type Shortage =
  | { readonly kind: "always" | "at-widest" | "rsa-login" | "margin" }
  | { readonly kind: "stack" | "after-globals"; readonly limit: number };

/** The free SRAM after globals that the MySQL Connector/Arduino guide requires. */
const MIN_STOCK_FREE_BYTES = 800;
const SETS_OWN_STACK = ["SET_LOOP_TASK_STACK_SIZE", "xTaskCreate", "xTaskCreatePinnedToCore"];

export function findShortage(
  { board, library, dialect, identifiers }: SketchModel,
  budget: Budget,
): Shortage | undefined {
  const { free } = budget.withoutRsa;
  // Outside AVR the figures are not measured, so a shortage is certain only if it exceeds the margin.
  if (budget.freeAtBest < (board.architecture === "avr" ? 0 : -budget.margin)) return { kind: "always" };
  if (free < 0) return { kind: "at-widest" };
  const limit = STACK_LIMITS[board.architecture];
  if (limit !== undefined && budget.stack > limit && !SETS_OWN_STACK.some((name) => identifiers.has(name)))
    return { kind: "stack", limit };
  if (budget.free < 0) return { kind: "rsa-login" };
  if (free < budget.margin) return { kind: "margin" };
  const isStock = dialect !== undefined && library.id !== "bundled";
  return isStock && budget.sram - budget.static < MIN_STOCK_FREE_BYTES
    ? { kind: "after-globals", limit: MIN_STOCK_FREE_BYTES }
    : undefined;
}
