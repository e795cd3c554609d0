import { isAppend, isAppendOnly } from "../../sketch/append-only";
import type { SendCall } from "../../sketch/flow/facts";
import { isString } from "../../sketch/flow/memory-access";
import type { SketchModel } from "../../sketch/model";
import { getPlaceholders } from "../../sketch/string-template";
import type { Statement, Variable } from "../../sketch/syntax/ast";
import type { AstNode } from "../../sketch/syntax/walk";
import type { Rule, RuleReport } from "../rule";
import { addLines, createFix, findSourceStatement } from "../support/edits";

export const growingQuery: Rule = {
  id: "growing-query",
  severity: "warning",
  category: "text",
  description: "A global `String` is appended to for each query, and never cleared. Fix: clears it first.",
  needsWholeSketch: true,
  check({ model }) {
    const reports = new Map<Variable, RuleReport>();
    for (const { send } of model.queries) {
      const recurs = send.entries.has("loop") || send.entries.has("callback");
      if (!recurs || !send.variants.flatMap(getPlaceholders).some(({ trace }) => trace?.repeats)) continue;
      for (const cell of send.sources) {
        const { variable } = cell.origin;
        const report = variable && isString(cell) && isAppendOnly(model, cell) && checkString(model, variable, send);
        if (report && !reports.has(variable)) reports.set(variable, report);
      }
    }
    return [...reports.values()];
  },
};

function checkString(model: SketchModel, variable: Variable, send: SendCall): RuleReport | undefined {
  const appends = model.index.getUses(variable).filter((use) => isAppend(model.index, use));
  const statements = appends.map((use) => findSourceStatement(model, use));
  const first = statements.find((statement) => statement && runsBefore(model, statement, send.site));
  if (!first) return undefined;
  const { name, initializer } = variable;
  const startsEmpty = !initializer || (initializer.kind === "string" && initializer.value === "");
  const canClearFirst = startsEmpty && first === statements[0];
  const suggestion = canClearFirst ? `Empty it first: ${name} = "";` : "Rebuild it for each query.";
  return {
    span: first.span,
    message: `Text is added to ${name} for each query and never removed, so each query contains all the previous ones, and the heap fills up. ${suggestion}`,
    fixes: [
      canClearFirst ? createFix(`Empty ${name} first`, false, addLines(model, first, [`${name} = "";`])) : undefined,
    ],
  };
}

/** Whether `statement` always runs before `site`, directly or as part of a helper. */
function runsBefore({ index }: SketchModel, statement: Statement, site: AstNode): boolean {
  const owner = index.findEnclosingFunction(statement);
  const isUnconditional = owner !== undefined && index.getParent(statement) === owner.body;
  const callers = isUnconditional
    ? index.getCalls(owner.name).flatMap((call) => index.findEnclosingStatement(call) ?? [])
    : [];
  const ancestors = index.getAncestors(site);
  return [statement, ...callers.filter(({ kind }) => kind === "expression")].some((each) => {
    const block = index.getParent(each);
    return block?.kind === "block" && ancestors.includes(block) && each.span.start < site.span.start;
  });
}
