import type { SketchModel } from "../sketch/model";
import type { Call, Expression } from "../sketch/syntax/ast";
import { getCalleeName } from "../sketch/syntax/walk";
import type { LiveCode } from "./live-code";
import type { Slot } from "./steps";

/** The measured cost of `query()` includes about two values. */
const MEASURED_BYTES = 16;
const COMPUTED_NUMBER_BYTES = 4;

/** The bundled `query()` keeps two pointers per value on the stack, plus copies of the numbers that they point to. */
export function listQueryParameterSlots(call: Call, { board }: SketchModel, live: LiveCode): Slot[] {
  const getCopyBytes = (value: Expression): number => {
    if (value.kind === "string" || (value.kind === "call" && /^(F|c_str)$/.test(getCalleeName(value)))) return 0;
    const variable = value.kind === "name" ? value.variable : undefined;
    if (!variable) return COMPUTED_NUMBER_BYTES;
    const type = live.getType(variable);
    return type?.kind === "number" && variable.storage !== "global" && variable.storage !== "static" ? type.bytes : 0;
  };
  const bytes = call.args.slice(1).reduce((sum, value) => sum + 2 * board.pointerBytes + getCopyBytes(value), 0);
  return bytes > MEASURED_BYTES
    ? [{ label: "Values of the query", bytes: bytes - MEASURED_BYTES, span: call.span }]
    : [];
}
