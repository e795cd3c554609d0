import type { FileMove } from "../../install/install";
import type { InstallPlan } from "../../install/plan";

export interface InstallReport {
  readonly plan: InstallPlan;
  /** False when the plan has conflicts that the user did not agree to move. */
  readonly isInstalled: boolean;
  readonly moves: readonly FileMove[];
  readonly notices: readonly string[];
}

export function toInstallConnectorJson({ plan, isInstalled, moves, notices }: InstallReport): object {
  return {
    ok: isInstalled,
    folder: plan.destination.directory,
    copied: isInstalled && !plan.isCurrent,
    obstacles: isInstalled ? [] : plan.conflicts.map(({ path, description }) => ({ path, what: description })),
    moved: moves.map(({ from, to }) => ({ from, to })),
    notices,
  };
}
