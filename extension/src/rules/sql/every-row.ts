import type { Rule } from "../rule";
import { reportSqlProblems } from "./sql-reports";

export const everyRow: Rule = {
  id: "every-row",
  severity: "warning",
  category: "sql",
  description: "An UPDATE or DELETE affects every row. Info if the table may have only one.",
  check: (context) => reportSqlProblems(context, "every-row"),
};
