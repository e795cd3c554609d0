import type { Fix } from "../../base/diagnostic";
import { findShortage } from "../../memory/shortage";
import type { SketchModel } from "../../sketch/model";
import type { Span } from "../../sketch/source";
import type { Rule, RuleContext, RuleReport } from "../rule";
import { INSTALL_CONNECTOR } from "../support/edits";
import { describeGrowth, describeShortage } from "../support/memory-status";

const SHOW_MEMORY: Fix = { title: "Show what takes the SRAM", edits: [], safe: false, action: "show-memory" };

export const lowMemory: Rule = {
  id: "low-memory",
  severity: "warning",
  category: "memory",
  description:
    "The [estimated peak](memory.md) exceeds the SRAM or its safety margin, the stack exceeds the board's limit, or heap use grows in every `loop()`. Error if even the shortest texts and rows do not fit. Fixes: move text to flash (safe), or shrink a buffer.",
  check(context) {
    const { model, budget } = context;
    const growing = budget.growing.map((growth) => ({
      span: growth.span,
      message: describeGrowth(model, growth),
      supersededBy: { rule: "growing-query", spans: listUseSpans(model, growth.span) },
    }));
    return [...reportShortage(context), ...growing];
  },
};

/** Returns the uses of the global whose name is declared at `declarationSpan`. */
function listUseSpans({ program, index }: SketchModel, declarationSpan: Span): Span[] {
  const variable = program.globals.find(({ span }) => span === declarationSpan);
  return variable ? index.getUses(variable).map(({ span }) => span) : [];
}

function reportShortage({ model, budget }: RuleContext): RuleReport[] {
  const shortage = findShortage(model, budget);
  const span = model.connects[0]?.span ?? budget.peak.span ?? model.includes[0]?.span;
  if (!shortage || !span) return [];
  const queriesLimitedByRow = budget.queries.filter(
    ({ free, row }) => shortage.kind === "at-widest" && free === budget.withoutRsa.free && free + row >= 0,
  );
  // A stock login holds 400 bytes of heap, which the bundled library does not need.
  const canSwitch = model.library.id === "1.0" || model.library.id === "1.2";
  return [
    {
      span,
      severity: shortage.kind === "always" ? "error" : "warning",
      message: describeShortage(model, budget, shortage),
      fixes: [canSwitch ? INSTALL_CONNECTOR : undefined, SHOW_MEMORY],
      offersSavings: true,
      supersededBy: { rule: "row-too-large", spans: queriesLimitedByRow.map(({ query }) => query.span) },
    },
  ];
}
