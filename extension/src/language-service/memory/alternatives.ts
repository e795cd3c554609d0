import { setImmediate as yieldTurn } from "node:timers/promises";
import type { Analysis, AnalysisInput } from "../../analysis/analysis";
import type { Analyzer } from "../../project/analyzer";
import { getMemoryStatus, type MemoryStatus } from "../../rules/support/memory-status";
import { BOARDS, type Board } from "../../targets/boards";
import type { Architecture } from "../../targets/platforms";
import { type MeasuredSaving, measureSavings } from "./measured-savings";

export interface BoardFit extends Pick<MemoryStatus, "status" | "brief"> {
  readonly name: string;
  readonly sram: number;
  readonly free: number;
  readonly isCurrent: boolean;
  readonly unmeasured: boolean;
}

/** The sketch's memory use on other boards, and after each change that frees SRAM. */
export interface MemoryAlternatives {
  readonly boards: readonly BoardFit[];
  readonly savings: readonly MeasuredSaving[];
}

/** Headers that only one family of boards has. */
const ARCHITECTURE_HEADERS: readonly [RegExp, Architecture][] = [
  [/^ESP8266/, "esp8266"],
  [/^(ESP32|esp_)/, "esp32"],
  [/^WiFiS3\.h$/, "renesas"],
];

/** Analyzes the sketch once for each board, since sizes and `#if` differ. Returns undefined once `isStale` is true. */
export async function findAlternatives(
  analyze: Analyzer,
  input: AnalysisInput,
  current: Analysis,
  isStale: () => boolean,
): Promise<MemoryAlternatives | undefined> {
  const { board: currentBoard, library } = current.model;
  const estimate = (changes: Partial<AnalysisInput>): Analysis =>
    analyze({ ...input, board: currentBoard, library: library.id, compiledStatic: undefined, ...changes });
  // Static memory that the compiler found beyond the estimate, such as a display library's, is assumed for every board.
  const extraStaticBytes = current.budget.isCompiled ? current.budget.static - estimate({}).budget.static : 0;
  const analyzeVariant = (changes: Partial<AnalysisInput>): Analysis => {
    const estimated = estimate(changes);
    return extraStaticBytes > 0
      ? estimate({ ...changes, compiledStatic: estimated.budget.static + extraStaticBytes })
      : estimated;
  };

  const boards = [toBoardFit(current, true)];
  for (const board of BOARDS.filter(({ name }) => name !== currentBoard.name)) {
    await yieldTurn();
    if (isStale()) return undefined;
    const analysis = analyzeVariant({ board });
    if (canCompile(analysis, board)) boards.push(toBoardFit(analysis, false));
  }
  const savings = await measureSavings(analyze, input, current, isStale);
  return savings && { boards: boards.sort((a, b) => a.sram - b.sram), savings };
}

function canCompile({ model }: Analysis, { architecture }: Board): boolean {
  return ARCHITECTURE_HEADERS.every(
    ([pattern, family]) => family === architecture || !model.includes.some(({ header }) => pattern.test(header)),
  );
}

function toBoardFit({ model, budget, diagnostics }: Analysis, isCurrent: boolean): BoardFit {
  const { status, brief } = getMemoryStatus(model, budget, diagnostics);
  const unmeasured = budget.items.some((item) => item.unmeasured);
  return { name: model.board.name, sram: budget.sram, free: budget.free, status, brief, isCurrent, unmeasured };
}
