import type { SketchModel } from "../../sketch/model";
import type { Call, Expression } from "../../sketch/syntax/ast";
import { getCalleeName, hasMatchingNode } from "../../sketch/syntax/walk";
import type { Rule, RuleReport } from "../rule";
import { createFix, getSourceText, insertAt, isPure } from "../support/edits";
import { collectCopies, findFilledPlaceholders } from "../support/value-paths";

const CAUSE = "A byte below 0x10 gets one digit here, not two, so the id that is sent is too short: 04 A3 becomes 4a3.";
const ONLY_BARE_HEX = /^(%[xX]){2,}$/;

export const unpaddedHex: Rule = {
  id: "unpadded-hex",
  severity: "warning",
  category: "text",
  description: "`String(byte, HEX)` or `%X%X` drops the leading zeros of an id. Pad each byte, and update stored ids.",
  check: ({ model }) => [
    ...model.index.getCalls("String").flatMap((call) => checkHexAppend(model, call) ?? []),
    ...model.index.getCalls("sprintf", "snprintf").flatMap((call) => checkHexFormat(model, call) ?? []),
  ],
};

/** An unrolled loop has one placeholder per byte; any other loop has one for the whole text. */
function isSent(model: SketchModel, text: Expression | undefined, bytes: readonly Expression[]): boolean {
  if (text?.kind !== "name" || !text.variable) return false;
  return (
    findFilledPlaceholders(model, collectCopies(model, [...model.index.getUses(text.variable), ...bytes])).length > 0
  );
}

/** Reports `id += String(bytes[i], HEX)` in a loop that appends no padding or separator. */
function checkHexAppend(model: SketchModel, call: Call): RuleReport | undefined {
  const { index } = model;
  const [byte, radix] = call.args;
  if (byte?.kind !== "index" || radix?.kind !== "name" || radix.name !== "HEX") return undefined;
  const parent = index.getParent(call);
  const isConcat = parent?.kind === "call" && getCalleeName(parent) === "concat";
  const receiver = isConcat && parent.callee.kind === "member" ? parent.callee.object : undefined;
  const text = parent?.kind === "assign" && parent.operator === "+" ? parent.target : receiver;
  const loop = index.getAncestors(call).find((node) => node.kind === "loop");
  if (!loop || hasMatchingNode(loop.body, ({ kind }) => ["string", "char", "if", "conditional"].includes(kind)))
    return undefined;
  if (!isSent(model, text, [byte])) return undefined;
  const padding = `String(${getSourceText(model, byte)} < 0x10 ? "0" : "") + `;
  return {
    span: call.span,
    message: `${CAUSE} Add a "0" before such a byte. Ids that are already stored in the short form must then be changed too.`,
    fixes: [
      isPure(byte) ? createFix("Pad each byte", false, insertAt(call.span, call.span.start, padding)) : undefined,
    ],
  };
}

function checkHexFormat(model: SketchModel, call: Call): RuleReport | undefined {
  const [format, ...bytes] = call.args.slice(getCalleeName(call) === "sprintf" ? 1 : 2);
  if (format?.kind !== "string" || !ONLY_BARE_HEX.test(format.value)) return undefined;
  if (!bytes.every(({ kind }) => kind === "index")) return undefined;
  if (!isSent(model, call.args[0], bytes)) return undefined;
  return { span: format.span, message: `${CAUSE} Write %02${format.value[1]} for each byte.` };
}
