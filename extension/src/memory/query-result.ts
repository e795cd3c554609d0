// Determines the columns and widths of a query's result, for the SRAM estimate.

import { usesUtf8 } from "../sketch/charset";
import type { Query, SketchModel } from "../sketch/model";
import { renderSql } from "../sketch/sql/rendered";
import { resolveSentSql } from "../sketch/sql/sent";
import { renderText, type StringTemplate } from "../sketch/string-template";
import { getFunctionName } from "../sql/resolve/expression-types";
import type { ResultColumn as SqlColumn } from "../sql/resolve/resolution";
import type { Schema } from "../sql/schema/schema";
import { getFirstSelect, isQuery } from "../sql/walk";
import { computeRowPacketBytes, type LearnedResult, type ResultColumn } from "./row-cost";

export interface KnownColumn extends ResultColumn {
  /** The column's width is unknown, so `valueBytes` is assumed. */
  readonly isAssumed?: boolean;
}

export interface QueryResult {
  readonly source: "test" | "schema" | "assumed";
  readonly columns: readonly KnownColumn[];
  /** False if the number of columns is assumed too. */
  readonly isComplete: boolean;
}

export const ASSUMED_RESULT = { columns: 4, valueBytes: 20 } as const;
const ASSUMED_NAME = "assumed";

/** The assumed length of a computed number, which rarely reaches its type's maximum. */
const COMPUTED_NUMBER_BYTES = 22;

/** Returns the columns of the query's widest variant: from its last test, else from the schema, else assumed. */
export function estimateQueryResult(
  model: SketchModel,
  query: Query,
  schema: Schema,
  learned: readonly LearnedResult[],
): QueryResult | undefined {
  const results = query.variants.flatMap((text): QueryResult[] => {
    const tested = learned.find(({ sql }) => sql === renderText(text));
    if (tested) return [{ source: "test", columns: tested.columns, isComplete: true }];
    const result = inferResult(model, query, schema, text);
    return result ? [result] : [];
  });
  const getRowWidth = ({ columns }: QueryResult): number => computeRowPacketBytes(model.library, columns);
  return results.sort((a, b) => getRowWidth(b) - getRowWidth(a))[0];
}

/** Returns undefined for a statement that has no result set. */
function inferResult(model: SketchModel, query: Query, schema: Schema, text: StringTemplate): QueryResult | undefined {
  const rendered = renderSql(text[0]?.kind === "literal" ? text : []);
  const [statement] = rendered.statements;
  if (statement?.returnsRows === false) return undefined;
  const currentDatabase = query.database?.known ? query.database.value : undefined;
  const [use] = statement?.tables ?? [];
  const createAssumedColumn = (name: string, isOfTable = true): KnownColumn => ({
    database: use && isOfTable ? (use.database ?? currentDatabase ?? ASSUMED_NAME) : "",
    table: (isOfTable && use?.name) || "",
    ...{ name, valueBytes: ASSUMED_RESULT.valueBytes, isAssumed: true },
  });
  const toKnownColumn = ({ name: givenName, type, origin, item }: SqlColumn): KnownColumn => {
    const name = givenName || (item ? rendered.sql.slice(item.start, item.end) : ASSUMED_NAME);
    const bytes = type && (usesUtf8(model) ? type.maxBytes : type.maxChars);
    if (origin && bytes !== undefined)
      return {
        database: origin.table.database ?? currentDatabase ?? ASSUMED_NAME,
        table: origin.owner,
        name,
        valueBytes: bytes,
      };
    const isNumber =
      type?.family === "float" || (item?.kind === "call" && /^(SUM|ROUND|FLOOR|CEIL|ABS)$/.test(getFunctionName(item)));
    const valueBytes =
      item?.kind === "literal" ? Buffer.byteLength(item.value) : isNumber ? COMPUTED_NUMBER_BYTES : bytes;
    return valueBytes === undefined
      ? createAssumedColumn(name, item?.kind === "column")
      : { database: "", table: "", name, valueBytes };
  };
  const resolution = resolveSentSql({ ...rendered, database: currentDatabase }, schema);
  const select = statement && isQuery(statement.body) ? getFirstSelect(statement.body) : undefined;
  // An unknown placeholder may stop the parser later, but the select list is complete once FROM is parsed.
  const listed =
    select && (!statement?.parseError || select.from.length > 0) ? resolution?.queries.get(select) : undefined;
  const known = resolution?.result ?? listed;
  const unknown = Array.from({ length: ASSUMED_RESULT.columns }, () => createAssumedColumn(ASSUMED_NAME));
  const columns =
    known?.map(toKnownColumn) ??
    select?.items.flatMap(({ value, alias }) =>
      value.kind === "star" ? unknown : createAssumedColumn(alias?.text ?? rendered.sql.slice(value.start, value.end)),
    ) ??
    unknown;
  return {
    source: columns.some(({ isAssumed }) => isAssumed) ? "assumed" : "schema",
    columns,
    isComplete: known !== undefined,
  };
}
