import type { Analysis } from "../analysis/analysis";
import type { Project } from "./project";

/** How the board was determined, for the parentheses after its name: `from sketch.yaml`, `assumed`. */
export function describeBoardOrigin(project: Project, { boardOrigin, model }: Analysis): string {
  if (project.boardRequest) return `from ${project.boardRequest.origin}`;
  if (boardOrigin === "code") return `assumed from ${model.boardEvidence}`;
  return boardOrigin === "includes" ? "from the sketch's includes" : "assumed";
}

/** The board's name for narrow views such as the status bar, marked if it is assumed. */
export function formatBoardLabel({ boardOrigin, model: { board } }: Analysis): string {
  if (boardOrigin === "assumed" || boardOrigin === "code") return `${board.name} (assumed)`;
  return board.isSramAssumed ? `${board.name} (SRAM assumed)` : board.name;
}
