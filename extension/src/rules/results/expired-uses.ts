// The flow-based part of `dangling-text`.

import type { Fix } from "../../base/diagnostic";
import type { Cell } from "../../sketch/flow/cell";
import type { ExpiredUse } from "../../sketch/flow/connection-facts";
import { isClass, isTextType } from "../../sketch/flow/types";
import type { SketchModel } from "../../sketch/model";
import { containsSpan } from "../../sketch/source";
import type { Variable } from "../../sketch/syntax/ast";
import type { RuleReport } from "../rule";
import { createFix, formatLineReference, insertAt } from "../support/edits";

/** Reports the dangling pointers that the flow analysis found, except those already in the `known` reports. */
export function checkExpiredUses(model: SketchModel, known: readonly RuleReport[]): RuleReport[] {
  if (model.problems.some(({ kind }) => kind === "syntax" || kind === "limit")) return [];
  const isKnown = ({ origin: { variable, span } }: Cell): boolean =>
    known.some((report) =>
      variable?.owner ? containsSpan(variable.owner.span, report.span) : containsSpan(report.span, span),
    );
  return [...model.facts.connections.expired]
    .filter(([cell]) => !isKnown(cell))
    .map(([cell, expired]) => reportExpiredUse(model, cell, expired));
}

function reportExpiredUse(model: SketchModel, { origin, type }: Cell, { at, endedWith }: ExpiredUse): RuleReport {
  const { span, variable } = origin;
  const isString = isClass(type, "String");
  const use = `${formatLineReference(model, at.span, span)} still ${isTextType(type) || isString ? "reads its text, and gets garbage" : "uses it, which can crash the board"}`;
  if (!variable) {
    const message = `This String is destroyed at the end of its statement, but ${use}. Keep it in a String variable, and call c_str() where the text is used.`;
    return { span, message };
  }
  if (endedWith === "block")
    return {
      span,
      message: `${variable.name} is destroyed at the closing brace of its block, but ${use}. Declare it before the block.`,
    };
  const suggestion = isString ? "Keep the String itself, not its c_str()." : "Make it static, or global.";
  return {
    span,
    message: `${variable.name} is destroyed when ${variable.owner?.name}() returns, but ${use}. ${suggestion}`,
    fixes: [isString ? undefined : createStaticFix(variable)],
  };
}

/** Applies only without an initializer that is evaluated on each call. Not safe: all calls then share the variable. */
function createStaticFix({ storage, isSoleDeclarator: alone, initializer, declaration }: Variable): Fix | undefined {
  if (storage !== "local" || !alone || (initializer && (initializer.kind !== "string" || initializer.value === "")))
    return undefined;
  return createFix("Make it static", false, insertAt(declaration, declaration.start, "static "));
}
