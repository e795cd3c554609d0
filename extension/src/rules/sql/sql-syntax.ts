import { getSentSql } from "../../sketch/sql/sent";
import type { Rule } from "../rule";
import { reportSqlProblems } from "./sql-reports";

export const sqlSyntax: Rule = {
  id: "sql-syntax",
  severity: "error",
  category: "sql",
  description:
    "The server cannot parse the statement. Warning if it parses differently than intended, as `SET a = 1 AND b = 2` does. Info for a word that only some servers reserve. Fix: the smallest edit that parses.",
  check(context) {
    const { model } = context;
    const joined = model.facts
      .getDefects("literal-plus")
      .filter(({ literal }) =>
        getSentSql(model).some(({ text }) =>
          text.some((part) => part.kind === "literal" && part.trace?.literal === literal),
        ),
      )
      .map(({ at }) => ({
        span: at.span,
        message:
          "In C++, + does not concatenate a string literal with a number or another literal: it moves the pointer, and the query is garbage. Put String(...) around the first literal, or use snprintf.",
      }));
    return [...joined, ...reportSqlProblems(context, "syntax")];
  },
};
