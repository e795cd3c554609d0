import type { SketchModel } from "../../sketch/model";
import { getSentTemplates } from "../../sketch/queries";
import type { TextEdit } from "../../sketch/source";
import { renderText } from "../../sketch/string-template";
import type { Call, Expression } from "../../sketch/syntax/ast";
import type { RuleReport } from "../rule";
import { createFix, getSourceText, insertAt } from "./edits";

/** Reports `toCharArray` with the String's `length()` as the size, which leaves no space for the NUL terminator. */
export function checkSizedByLength(model: SketchModel, call: Call): RuleReport | undefined {
  const [target, size] = call.args;
  if (target?.kind !== "name" || !size || call.callee.kind !== "member") return undefined;
  const length = `${getSourceText(model, call.callee.object)}.length()`;
  const hasSourceText = (expression: Expression | undefined, text: string): boolean =>
    expression !== undefined && getSourceText(model, expression).replace(/\s/g, "") === text;
  const declared = target.variable?.type.kind === "array" ? target.variable.type.length : undefined;
  const appendPlusOne = ({ span }: Expression): TextEdit => insertAt(span, span.end, " + 1");
  const grow = declared && hasSourceText(declared, length) ? [appendPlusOne(declared)] : [];
  if (grow.length > 0 && hasSourceText(size, `${length}+1`)) {
    const message = `${target.name} has no room for the NUL terminator, which overwrites the byte after it. Give it ${length} + 1 bytes.`;
    return { span: call.span, severity: "error", message, fixes: [createFix("Make room for the NUL", true, grow)] };
  }
  if (!hasSourceText(size, length)) return undefined;
  const texts = model.queries
    .filter(({ send }) => [...send.sources].some(({ origin }) => origin.variable === target.variable))
    .flatMap(({ send }) => getSentTemplates(send));
  if (texts.length === 0 || texts.some((text) => /[;\s]$/.test(renderText(text)))) return undefined;
  const message = `toCharArray counts the NUL terminator in its size, so the query loses its last character. Pass ${length} + 1, and make the array that large.`;
  return {
    span: call.span,
    severity: "error",
    message,
    fixes: [createFix("Make room for the NUL", true, grow, appendPlusOne(size))],
  };
}
