import { getSentSql } from "../../sketch/sql/sent";
import type { Statement } from "../../sql/statement";
import type { Rule } from "../rule";

export const noCommit: Rule = {
  id: "no-commit",
  severity: "warning",
  category: "sql",
  description: "The sketch changes rows in a transaction, and never sends `COMMIT`.",
  needsWholeSketch: true,
  check({ model }) {
    const sent = getSentSql(model);
    const statements = sent.flatMap((variant) => variant.statements);
    // An unknown query, a procedure or DDL may commit.
    const mayCommit =
      model.queries.some(({ variants }) => variants.some(([first]) => first?.kind !== "literal")) ||
      statements.some(
        (each) => ["COMMIT", "CALL"].includes(each.verb) || each.kind === "ddl" || getAutocommitValue(each) === true,
      );
    if (mayCommit || !statements.some(({ tables }) => tables.some(({ written }) => written))) return [];
    const opening = sent.find((variant) =>
      variant.statements.some(
        (each) =>
          (each.kind === "transaction" && /^(START|BEGIN)$/.test(each.verb)) || getAutocommitValue(each) === false,
      ),
    );
    const message =
      'This starts a transaction, and the sketch never sends COMMIT. Others do not see its rows, and when the connection ends the server rolls them back. Send "COMMIT" after the last change, or remove this.';
    return opening ? [{ span: opening.send.site.span, message }] : [];
  },
};

function getAutocommitValue({ body, tokens }: Statement): boolean | undefined {
  const isSet = body.kind === "set" && body.settings.at(-1)?.name === "autocommit";
  return isSet ? !/^(0|OFF|FALSE)$/i.test(tokens.at(-1)?.text ?? "") : undefined;
}
