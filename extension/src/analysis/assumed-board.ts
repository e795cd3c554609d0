import type { Diagnostic, Fix } from "../base/diagnostic";
import type { SeverityOverrides } from "../rules/run-rules";
import type { Board } from "../targets/boards";

const SELECT_BOARD: Fix = { title: "Select the board", edits: [], safe: false, action: "select-board" };

/**
 * Turns each error or warning that does not also occur on the largest candidate board into a warning that offers Select
 * Board. Analyzing both boards, instead of asking each rule, also covers `#if` and the width of `int`.
 */
export function downgradeForAssumedBoard(
  diagnostics: readonly Diagnostic[],
  board: Board,
  checkLargestBoard: () => readonly Diagnostic[],
  overrides: SeverityOverrides,
): readonly Diagnostic[] {
  if (diagnostics.every(({ severity }) => severity === "info")) return diagnostics;
  const toKey = ({ rule, span }: Diagnostic): string => `${rule} ${span.file} ${span.start}`;
  const severitiesOnLargestBoard = new Map(
    checkLargestBoard().map((diagnostic) => [toKey(diagnostic), diagnostic.severity]),
  );
  const caveat = board.isSramAssumed
    ? `The figures of the ${board.name} are only assumed, so this may not hold. Enter its SRAM size with Select Board.`
    : `The ${board.name} is only assumed, and this does not hold on every board. Choose your board with Select Board.`;
  return diagnostics.map((diagnostic) => {
    const otherSeverity = severitiesOnLargestBoard.get(toKey(diagnostic));
    if (diagnostic.severity === "info" || otherSeverity === diagnostic.severity || otherSeverity === "error")
      return diagnostic;
    return {
      ...diagnostic,
      severity: overrides[diagnostic.rule] ? diagnostic.severity : "warning",
      message: `${diagnostic.message} ${caveat}`,
      fixes: [SELECT_BOARD, ...diagnostic.fixes],
      assumesBoard: true,
    };
  });
}
