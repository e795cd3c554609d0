import type { Fix } from "../../base/diagnostic";
import { computeLeakedCursorBytes } from "../../memory/growth";
import type { SketchModel } from "../../sketch/model";
import { containsSpan, type TextEdit } from "../../sketch/source";
import type { New, Statement, Variable } from "../../sketch/syntax/ast";
import type { Rule } from "../rule";
import {
  addLines,
  createFix,
  findSourceStatement,
  getSourceText,
  removeStatement,
  replaceSpan,
} from "../support/edits";
import { hasLatchedLogin } from "../support/latched-login";
import { findAssignedVariable } from "../support/value-paths";
import { formatRestartCaveat, repeatsMoreThan } from "./leak-repetition";

export const cursorLeak: Rule = {
  id: "cursor-leak",
  severity: "warning",
  category: "memory",
  description:
    "Repeated code calls `new MySQL_Cursor` without `delete`. Leaks that end in time, as in `setup()` or before deep sleep, are ignored. Safe fix: a local variable.",
  needsWholeSketch: true,
  check({ model, budget }) {
    const { board, facts } = model;
    return [...facts.leaks.keys()].flatMap((leak) => {
      const { kind, at, cell } = leak;
      if (kind !== "cursor" || !("kind" in at) || at.kind !== "new" || cell.type.kind !== "class") return [];
      // The allocation runs only with the single login, which `no-reconnect` reports.
      if (hasLatchedLogin(model) && !facts.reachedAfterLastLogin?.has(at)) return [];
      const bytes = computeLeakedCursorBytes(model, budget, at);
      const iterations = Math.max(Math.floor(budget.withoutRsa.free / bytes), 0) + 1;
      if (!repeatsMoreThan(model, leak, iterations - 1)) return [];
      const variable = findAssignedVariable(model, at);
      const isNeverDeleted =
        variable !== undefined &&
        !model.index.getUses(variable).some((use) => model.index.getParent(use)?.kind === "delete");
      return [
        {
          span: at.span,
          message: `This cursor is ${isNeverDeleted ? "never deleted" : "not deleted on every path"}, so each pass leaks ${bytes} bytes, and the ${board.name} freezes after about ${iterations} ${iterations === 1 ? "pass" : "passes"}${formatRestartCaveat(model)}. Make the cursor a local variable, without new.`,
          fixes: [
            variable &&
              (createStackCursorFix(model, at, cell.type.name, variable) ??
                (isNeverDeleted ? createDeleteFix(model, at, variable) : undefined)),
          ],
        },
      ];
    });
  },
};

/** Applies only if the pointer is just dereferenced or deleted, and only in the rest of its block. */
function createStackCursorFix(model: SketchModel, at: New, className: string, variable: Variable): Fix | undefined {
  const { index } = model;
  const statement = findSourceStatement(model, at);
  const block = statement && index.getParent(statement);
  if (!statement || block?.kind !== "block" || !isOnlyThisAllocation(model, statement, at, variable)) return undefined;
  const isRedeclared =
    statement.kind === "expression" &&
    variable.owner !== undefined &&
    block.statements.some((other) => other.kind === "declaration" && other.variables.includes(variable));
  if (isRedeclared || variable.storage === "field" || !getSourceText(model, block).startsWith("{")) return undefined;
  const rest = { ...block.span, start: statement.span.end };
  const edits = index
    .getUses(variable)
    .filter((use) => !containsSpan(statement.span, use.span))
    .map((use): TextEdit | undefined => {
      const parent = index.getParent(use);
      if (!parent || !containsSpan(rest, use.span) || getSourceText(model, use) !== variable.name) return undefined;
      if (parent.kind === "member")
        return replaceSpan({ ...use.span, start: use.span.end, end: parent.nameSpan.start }, ".");
      const deletion = parent.kind === "delete" ? findSourceStatement(model, parent) : undefined;
      return deletion && removeStatement(model, deletion);
    });
  const args = at.args.map((argument) => getSourceText(model, argument)).join(", ");
  return createFix(
    "Put the cursor on the stack",
    true,
    replaceSpan(statement.span, `${className} ${variable.name}(${args});`),
    ...edits,
  );
}

function isOnlyThisAllocation(
  { index, skippedNames }: SketchModel,
  statement: Statement,
  at: New,
  variable: Variable,
): boolean {
  if (variable.storage === "global" && skippedNames.has(variable.name)) return false;
  return statement.kind === "declaration"
    ? variable.isSoleDeclarator
    : statement.kind === "expression" && statement.expression === index.getParent(at);
}

/** Applies only to a global, which starts as NULL and so can be deleted. */
function createDeleteFix(model: SketchModel, at: New, { name, storage }: Variable): Fix | undefined {
  return storage === "global"
    ? createFix(
        "Delete the previous cursor first",
        true,
        addLines(model, findSourceStatement(model, at), [`delete ${name};`]),
      )
    : undefined;
}
