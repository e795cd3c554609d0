import { formatCount } from "../../base/format";
import { readsSettableInput } from "../../simulator/diagnostics/input-dependence";
import type { StructuredDiagnostic } from "../../simulator/diagnostics/run-diagnostic";
import { parsePrimaryStatement } from "../../simulator/network/statement-kinds";
import { hasPlaceholderIn } from "../../sketch/sql/rendered";
import { getSentSql } from "../../sketch/sql/sent";
import type { Expression, Update } from "../../sql/ast";
import { isSameName } from "../../sql/schema/schema";
import type { StatementRecord } from "../run-types";
import { hasKind } from "../statement-key";
import type { CheckContext } from "./check-context";

/** Reports an UPDATE whose WHERE identifies a row, but never matched one. */
export function checkUpdates(context: CheckContext): StructuredDiagnostic[] {
  const { trace } = context;
  const updates = new Map<string, StatementRecord[]>();
  for (const sent of trace.sent) {
    const key = `${sent.statementKey} ${sent.queries}`;
    if (hasKind(sent.statementKey ?? "", "update") && sent.result.kind === "ok")
      updates.set(key, [...(updates.get(key) ?? []), sent]);
  }
  return [...updates.values()]
    .filter((attempts) => attempts.every(({ result }) => result.kind === "ok" && result.matchedRows === 0))
    .flatMap((attempts) => describeUnmatchedUpdate(context, attempts) ?? []);
}

function describeUnmatchedUpdate(
  { sketch, config, trace }: CheckContext,
  attempts: readonly StatementRecord[],
): StructuredDiagnostic | undefined {
  const last = attempts.at(-1) as StatementRecord;
  const statement = parsePrimaryStatement(last.sql);
  const body = statement?.body;
  if (body?.kind !== "update" || !body.where || !identifiesRow(body.where, body)) return undefined;
  const table = statement?.tables[0]?.name;
  const inserts = trace.sent.filter(
    ({ statementKey, insertedRowCount }) => insertedRowCount > 0 && statementKey === `insert ${table}`,
  );
  // The first try of "update, or else insert".
  if (attempts.length === 1 && inserts.some(({ ms }) => ms > last.ms)) return undefined;
  const condition = last.sql.slice(body.where.start, body.where.end);
  const isConstant = getSentSql(sketch.model).some((form) => {
    const start = form.sql.lastIndexOf(condition);
    return start >= 0 && !hasPlaceholderIn(form, { start, end: start + condition.length });
  });
  const isCertain = isConstant
    ? sketch.tables.withRows.length > 0
    : config.stimulus.lines.length === 0 && inserts.some(({ ms }) => ms < last.ms);
  const inputSuggestion = readsSettableInput(sketch.model)
    ? `, or give an input that fits one ${sketch.inputControls}`
    : "";
  const uncertainSuggestion = isConstant
    ? "The schema has no rows. If your server has this one, add its INSERT to the schema; if not, create it."
    : `If your server has such a row, add its INSERT to the schema${inputSuggestion}.`;
  return {
    rule: "update-finds-nothing",
    severity: isCertain ? "error" : "warning",
    cause: `${sketch.quoteStatement(last)} found no row in ${formatCount(attempts.length, "run")}, and the server does not treat that as an error.`,
    suggestion: isCertain
      ? "Correct the WHERE, or create the row: INSERT … ON DUPLICATE KEY UPDATE does both."
      : uncertainSuggestion,
    location: sketch.locateStatement(last),
  };
}

/** `WHERE done = 0` beside `SET done = 1`, or a comparison, may legitimately match no row. */
function identifiesRow(condition: Expression, update: Update): boolean {
  if (condition.kind !== "operation") return false;
  if (condition.operator === "AND") return condition.args.every((each) => identifiesRow(each, update));
  const [column, value] = condition.args;
  if (condition.operator !== "=" || column?.kind !== "column" || value?.kind !== "literal") return false;
  return !update.assignments.some((each) => isSameName(each.column.name.text, column.name.text));
}
