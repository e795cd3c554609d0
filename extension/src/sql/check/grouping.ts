import { ERRNO } from "../../protocol/errno";
import type { ColumnName, Expression, Select } from "../ast";
import { getFunctionName, isAggregate } from "../resolve/expression-types";
import { isSameName } from "../schema/schema";
import { hasSqlMode } from "../server-info";
import { isFunctionCall, listNodes, listNodesOutsideSubqueries, listTableSources } from "../walk";
import { type SqlDiagnostic, type StatementContext, toRange } from "./context";

const GROUPING = { topic: "syntax", severity: "error" } as const;

/** Reports misplaced aggregates, ungrouped columns, and subqueries on the table that a statement changes. */
export function checkGrouping(context: StatementContext): SqlDiagnostic[] {
  const { body } = context.statement;
  // In a subquery, an aggregate may belong to the query around it.
  const rowExpressions: (Expression | undefined)[] = [
    "where" in body ? body.where : undefined,
    ...(body.kind === "update" ? body.assignments.map(({ value }) => value) : []),
  ];
  const misplaced = rowExpressions
    .flatMap((value) => (value ? listNodesOutsideSubqueries(value).filter(isAggregate) : []))
    .map(
      (call): SqlDiagnostic => ({
        ...{ ...GROUPING, ...toRange(call.name), errno: ERRNO.invalidAggregateUse },
        cause: `${getFunctionName(call)} is an aggregate function, which is not allowed in WHERE or SET`,
        suggestion: `Put it in a subquery, as in (SELECT ${getFunctionName(call)}(…) FROM …), or use ORDER BY and LIMIT.`,
      }),
    );
  return [...misplaced, ...checkUngroupedColumns(context), ...checkTargetInSubquery(context)];
}

function checkUngroupedColumns({ statement: { body }, schema, resolution }: StatementContext): SqlDiagnostic[] {
  if (body.kind !== "select" || !hasSqlMode(schema.server, "ONLY_FULL_GROUP_BY") || !isSingleTableAggregate(body))
    return [];
  const getColumn = (value: Expression): unknown =>
    value.kind === "column" ? resolution.columns.get(value)?.origin?.column : undefined;
  const table = listTableSources(body.from).map((source) => resolution.tables.get(source))[0];
  // A column that WHERE fixes, or that a grouped key determines, has one value in each group.
  const fixed = [
    ...body.groupBy,
    ...(body.where ? listNodesOutsideSubqueries(body.where) : []).filter((node) => node.kind === "column"),
  ].map(getColumn);
  if (
    !table ||
    fixed.includes(undefined) ||
    table.columns.some(
      (column) => fixed.includes(column) && table.uniqueKeys.flat().some((name) => isSameName(name, column.name)),
    )
  )
    return [];
  const ungrouped = body.items
    .flatMap(({ value }) =>
      listNodes(
        value,
        (node) =>
          node.kind !== "subquery" &&
          !isAggregate(node) &&
          !(isFunctionCall(node) && getFunctionName(node) === "ANY_VALUE"),
      ),
    )
    .find(
      (node): node is ColumnName =>
        node.kind === "column" &&
        getColumn(node) !== undefined &&
        !fixed.includes(getColumn(node)) &&
        resolution.columns.get(node)?.origin?.column.filledBy !== "expression",
    );
  if (!ungrouped) return [];
  return [
    {
      ...{
        ...GROUPING,
        ...toRange(ungrouped),
        errno: body.groupBy.length > 0 ? ERRNO.notInGroupBy : ERRNO.aggregateWithoutGroupBy,
      },
      cause: `Each row of this result combines many rows, and ${ungrouped.name.text} is neither grouped nor aggregated`,
      suggestion:
        "Add it to GROUP BY, or take MIN or MAX of it. For the row with the greatest value, use ORDER BY and LIMIT 1.",
    },
  ];
}

function isSingleTableAggregate({ from, groupBy, items }: Select): boolean {
  return (
    from.length === 1 &&
    from[0]?.kind === "table" &&
    (groupBy.length > 0 || items.some(({ value }) => listNodesOutsideSubqueries(value).some(isAggregate)))
  );
}

/** MySQL rejects a subquery on the table that is being changed, unless it is wrapped in a derived table. */
function checkTargetInSubquery({ statement: { body }, schema, resolution }: StatementContext): SqlDiagnostic[] {
  if (schema.server?.flavor !== "mysql" || (body.kind !== "update" && body.kind !== "delete" && body.kind !== "insert"))
    return [];
  const [target, second] = body.kind === "insert" ? (body.query ? [] : [body.target]) : listTableSources(body.from);
  const table = target && !second ? resolution.tables.get(target) : undefined;
  const repeatedSource = listNodes(body, ({ kind }) => kind !== "derived").find(
    (node) => node.kind === "table" && node !== target && table && resolution.tables.get(node) === table,
  );
  if (!repeatedSource || ("with" in body && body.with.length > 0)) return [];
  return [
    {
      ...GROUPING,
      ...toRange(repeatedSource),
      errno: ERRNO.updateTargetInSubquery,
      cause: `MySQL cannot read ${table?.name} in a subquery while it changes it`,
      suggestion: "Wrap the subquery in another: (SELECT * FROM (…) AS copy), or use ORDER BY and LIMIT.",
    },
  ];
}
