// Checks whether the sketch's insert rate exhausts an AUTO_INCREMENT column within a year.

import { formatDuration } from "../../base/format";
import type { StructuredDiagnostic } from "../../simulator/diagnostics/run-diagnostic";
import { parsePrimaryStatement } from "../../simulator/network/statement-kinds";
import { formatSqlType, getIntegerRange } from "../../sql/schema/column-types";
import { findTable } from "../../sql/schema/schema";
import { getIterations, type StatementRecord } from "../run-types";
import type { CheckContext } from "./check-context";

const YEAR_MS = 365 * 86_400_000;
const MIN_ITERATIONS = 10;
/** Wider columns run out only for a sketch without a pause, whose rate here depends on the simulation. */
const MAX_NARROW_ID = 2 ** 24;
const RESETS_IDS = /^\s*(TRUNCATE|DROP|ALTER)\b/i;

export function checkIdExhaustion({ sketch, config, trace }: CheckContext): StructuredDiagnostic[] {
  if (trace.sent.some(({ sql }) => RESETS_IDS.test(sql))) return [];
  return (config.sendProfile?.statementKeys ?? []).flatMap((statementKey) => {
    const [first, ...later] = getIterations(trace.sent, statementKey).filter(
      ({ insertedRowCount }) => insertedRowCount > 0,
    );
    const last = later.at(-1);
    const target = first && parsePrimaryStatement(first.sql)?.tables[0];
    if (!target || !last || later.length < MIN_ITERATIONS) return [];
    const table = findTable(sketch.analysis.schema, {
      name: target.name,
      database: target.database ?? first.database,
    });
    const id = table?.columns.find(({ filledBy, family }) => filledBy === "auto-increment" && family === "integer");
    if (!id) return [];
    const idsPerMs = (getInsertId(last) - getInsertId(first)) / (last.ms - first.ms);
    const maxId = Number(getIntegerRange(id).max);
    if (maxId > MAX_NARROW_ID || !(idsPerMs > 0) || maxId / idsPerMs > YEAR_MS) return [];
    return {
      rule: "ids-used-up",
      // When cards, buttons or serial lines trigger the rows, the simulation sets their rate.
      severity: sketch.waitsForEvents ? "info" : "error",
      cause: `The column ${id.name} of ${target.name} is a ${formatSqlType(id)}, which ends at ${maxId}, so at this rate every INSERT is refused after ${formatDuration(maxId / idsPerMs / 1000)}.`,
      suggestion: "Make it an INT UNSIGNED.",
      location: sketch.locateStatement(first),
    };
  });
}

function getInsertId({ result }: StatementRecord): number {
  return result.kind === "ok" ? Number(result.insertId) : 0;
}
