import type { Rule } from "../rule";
import { reportSqlProblems } from "./sql-reports";

export const sqlName: Rule = {
  id: "sql-name",
  severity: "error",
  category: "sql",
  description:
    "A table, column or routine is unknown or ambiguous. Warning if the schema may be incomplete. Fix: the closest name.",
  check: (context) => reportSqlProblems(context, "name"),
};
