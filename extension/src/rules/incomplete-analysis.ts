import type { Rule } from "./rule";

export const incompleteAnalysis: Rule = {
  id: "incomplete-analysis",
  severity: "info",
  category: "coverage",
  description:
    "Code does not parse, a header is missing, or a limit was reached; no fix is then safe. Also reported for what is not followed: `goto`, a smart pointer test, an operator or recursion that uses the connection, and a login result kept in a mask, count or error code.",
  check: ({ model }) =>
    model.problems.filter(({ isCertain }) => !isCertain).map(({ span, message }) => ({ span, message })),
};
