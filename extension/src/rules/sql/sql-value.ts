import type { Rule } from "../rule";
import { reportSqlProblems } from "./sql-reports";

export const sqlValue: Rule = {
  id: "sql-value",
  severity: "error",
  category: "sql",
  description:
    "A required column is missing, or a value does not fit its column. Warning if only some values fail, the server changes one, a unique key repeats, or a condition cannot work as intended.",
  check: (context) => reportSqlProblems(context, "value"),
};
