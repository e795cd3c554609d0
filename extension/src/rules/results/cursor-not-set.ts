import type { Fix } from "../../base/diagnostic";
import type { Cell } from "../../sketch/flow/cell";
import { formatType } from "../../sketch/flow/types";
import type { SketchModel } from "../../sketch/model";
import type { Rule } from "../rule";
import { createFix, insertAt, replaceSpan } from "../support/edits";

export const cursorNotSet: Rule = {
  id: "cursor-not-set",
  severity: "warning",
  category: "results",
  description:
    "A cursor pointer can be used before it is assigned. Error if it never is. Safe fix: initializes a global.",
  needsWholeSketch: true,
  check({ model }) {
    const defects = model.facts.getDefects("cursor-not-set");
    return defects
      .filter(({ pointer }, itemIndex) => defects.findIndex((other) => other.pointer === pointer) === itemIndex)
      .map(({ at, pointer }) => {
        const { name } = pointer.origin;
        const owner = pointer.root.origin.variable;
        const isNeverAssigned = owner !== undefined && !model.facts.modifiedVariables.has(owner);
        const allocation = `new ${formatType(pointer.type).replace("*", "")}(&${model.connects[0]?.receiver ?? "conn"})`;
        const cause = isNeverAssigned ? `${name} is never assigned` : `${name} can still be unassigned here`;
        return {
          span: at.span,
          severity: isNeverAssigned ? "error" : "warning",
          message: `${cause}, so this call uses an invalid pointer, and fails or crashes the board. Set ${name} = ${allocation} first.`,
          fixes: [isNeverAssigned ? createInitializeFix(model, pointer, allocation) : undefined],
        };
      });
  },
};

/** Initializes a global cursor, if the only connection is declared above it and it is never deleted. */
function createInitializeFix(
  { facts, index }: SketchModel,
  { origin: { variable } }: Cell,
  allocation: string,
): Fix | undefined {
  const [connection, other] = new Set([...facts.logins.values()].map((login) => login.connection.origin.variable));
  if (variable?.storage !== "global" || connection?.storage !== "global" || other) return undefined;
  const { span, initializer } = variable;
  const isAbove = connection.span.file === span.file && connection.span.start < span.start;
  const isDeleted = index.getUses(variable).some((use) => index.getParent(use)?.kind === "delete");
  if (!isAbove || isDeleted || !allocation.endsWith(`(&${connection.name})`) || initializer?.kind === "list")
    return undefined;
  const edit = initializer ? replaceSpan(initializer.span, allocation) : insertAt(span, span.end, ` = ${allocation}`);
  return createFix(`Make the cursor where ${variable.name} is declared`, true, edit);
}
