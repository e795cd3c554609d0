import type { QueryCost } from "../../memory/budget";
import type { QueryResult } from "../../memory/query-result";
import { computeRowBytes } from "../../memory/row-cost";
import type { SketchModel } from "../../sketch/model";
import type { Rule, RuleReport } from "../rule";
import { INSTALL_CONNECTOR } from "../support/edits";

export const rowTooLarge: Rule = {
  id: "row-too-large",
  severity: "warning",
  category: "memory",
  description:
    "The widest row does not fit the free SRAM, or a stock library reads a value of over 250 bytes. Error for over 32 columns. Columns of unknown width are ignored. Select less, or stream the row with `next_row()` and `read()`.",
  check: ({ model, budget }) =>
    budget.queries.flatMap((cost) => {
      const { query, result, columns } = cost;
      if (!result || columns === 0) return [];
      const problem =
        checkColumnCount(model, result) ?? checkRowWidth(model, cost, result) ?? checkValueLength(model, cost, result);
      return problem ? [{ span: query.span, ...problem }] : [];
    }),
};

type UnlocatedReport = Omit<RuleReport, "span"> | undefined;

function checkColumnCount({ library }: SketchModel, { columns, isComplete }: QueryResult): UnlocatedReport {
  if (!isComplete || columns.length <= library.maxColumns) return undefined;
  const outcome =
    library.id === "bundled"
      ? "get_columns() will return NULL. Select fewer columns, or read them with next_row() and read()."
      : "The rest overwrite other memory. Select fewer columns.";
  const message = `This result has ${columns.length} columns, and a cursor of ${library.name} holds ${library.maxColumns}. ${outcome}`;
  return { severity: "error", message };
}

/** Reports only if the row causes the shortage and its known columns alone do not fit. `low-memory` covers the rest. */
function checkRowWidth(
  { library, board }: SketchModel,
  { free, row }: QueryCost,
  { columns }: QueryResult,
): UnlocatedReport {
  if (free === undefined || free >= 0 || free + row < 0) return undefined;
  const known = columns.filter(({ isAssumed }) => !isAssumed);
  const bytes = computeRowBytes(library, board, known);
  const [widest] = known.toSorted((a, b) => b.valueBytes - a.valueBytes);
  if (!widest || bytes <= free + row) return undefined;
  const outcome =
    library.id === "bundled"
      ? "get_next_row() then returns NULL. Select less, or read with next_row() and read(), which hold no row in memory."
      : "The board then freezes or restarts. Select fewer columns, or shorten them with LEFT().";
  return {
    message: `A row of this result can take ${bytes} bytes of SRAM (${widest.name} holds up to ${widest.valueBytes}), and about ${free + row} are free on the ${board.name}. ${outcome}`,
  };
}

function checkValueLength({ library }: SketchModel, { row }: QueryCost, { columns }: QueryResult): UnlocatedReport {
  const column = columns.find(({ valueBytes }) => valueBytes > library.maxValueBytes);
  if (!column || row === 0) return undefined;
  return {
    message: `${column.name} can hold ${column.valueBytes} bytes, and ${library.name} corrupts a value of over ${library.maxValueBytes} and the column after it. Shorten it with LEFT().`,
    fixes: [library.id === "1.0" || library.id === "1.2" ? INSTALL_CONNECTOR : undefined],
  };
}
