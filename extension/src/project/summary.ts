import type { Analysis } from "../analysis/analysis";
import { describeRsaLogin } from "../rules/support/memory-status";
import { describeBoardOrigin } from "./board-origin";
import type { Project } from "./project";

/** The board, the library and the SRAM use, as `check` and the status bar's tooltip give them. */
export function formatSummaryLines(project: Project, analysis: Analysis): string[] {
  const { model, budget } = analysis;
  const remaining = budget.free < 0 ? `${-budget.free} bytes over` : `${budget.free} bytes free of`;
  const rsaLogin = describeRsaLogin(budget);
  return [
    `${model.board.name} (${describeBoardOrigin(project, analysis)}), ${model.library.name}`,
    `SRAM, estimated: ${budget.static} static + ${budget.heap} heap + ${budget.stack} stack, ${remaining} ${budget.sram}`,
    ...(rsaLogin ? [rsaLogin] : []),
    ...(budget.notCounted.length > 0 ? [`Not counted: ${budget.notCounted.join(", ")}`] : []),
    ...budget.assumptions,
  ];
}
