import { findQueueTableProblem, findQueueTargets } from "../../sketch/sql/queue-table";
import { findTable } from "../../sql/schema/schema";
import type { Rule, RuleReport } from "../rule";

export const queueTable: Rule = {
  id: "queue-table",
  severity: "warning",
  category: "sql",
  description:
    "The table lacks the unique key or column types that a [queue](connector-queue.md) requires. Needs the schema.",
  check: ({ model, schema }) =>
    findQueueTargets(model).flatMap((target): RuleReport[] => {
      const table = findTable(schema, target.table);
      const problem = table && findQueueTableProblem(target, table);
      if (!problem) return [];
      const message = problem.sql ? `${problem.cause} Run: ${problem.sql}` : problem.cause;
      const isSure = table.origin !== "comment";
      return [{ span: target.sent.query.span, severity: isSure ? "error" : "warning", message }];
    }),
};
