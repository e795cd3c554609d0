import type { RehearsalReport } from "../rehearsal/report";
import { hasLostOrDuplicatedRows } from "../rehearsal/verdict";
import { EXIT_BAD_INPUT, EXIT_FAILED } from "./output";

export function getRehearsalExitCode({ verdict, scenarios }: RehearsalReport, isStrict: boolean): number {
  if (verdict === "fails") return EXIT_FAILED;
  if (scenarios.every(({ status }) => status === "skipped")) return EXIT_BAD_INPUT;
  return isStrict && (verdict === "unsure" || scenarios.some(hasLostOrDuplicatedRows)) ? EXIT_FAILED : 0;
}
