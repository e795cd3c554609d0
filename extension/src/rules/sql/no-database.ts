import { ERRNO } from "../../protocol/errno";
import { checkSentSql } from "../../sketch/sql/check-sent";
import { hasPlaceholderIn } from "../../sketch/sql/rendered";
import type { Rule } from "../rule";

export const noDatabase: Rule = {
  id: "no-database",
  severity: "error",
  category: "sql",
  description: "A table name is unqualified, and neither `connect()` nor `USE` selects a database.",
  needsWholeSketch: true,
  check({ model, schema }) {
    const { queries, connects, dialect } = model;
    // An unknown query may be the USE.
    if (
      connects.length === 0 ||
      connects.some(({ database }) => database) ||
      queries.some(({ variants }) => variants.some(([first]) => first?.kind !== "literal"))
    )
      return [];
    const sendsWithoutDatabase = new Set(queries.filter(({ database }) => !database).map(({ send }) => send));
    return checkSentSql(model, schema).flatMap(({ sent, problems }) => {
      const [statement] = sent.statements;
      if (!statement || statement.parseError?.kind === "syntax" || problems.some(({ errno }) => errno === ERRNO.syntax))
        return [];
      const name = [...statement.tables, statement.procedure].find(
        (object) =>
          object && object.database === undefined && !hasPlaceholderIn(sent, { ...object, end: object.end + 1 }),
      )?.name;
      if (!name || !sendsWithoutDatabase.has(sent.send)) return [];
      const alternative =
        dialect === "1.0" ? 'send "USE your_database" first' : "pass the database as the fifth argument of connect()";
      return [
        {
          span: sent.send.site.span,
          message: `No database is selected for ${name}, so the server answers with error 1046. Write your_database.${name}, or ${alternative}.`,
        },
      ];
    });
  },
};
