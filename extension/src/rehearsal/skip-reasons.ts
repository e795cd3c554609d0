// The `getSkipReason` functions of scenarios. Each returns undefined when its requirement is met.

import { parsePrimaryStatement } from "../simulator/network/statement-kinds";
import { findTable } from "../sql/schema/schema";
import { canHoldLargeIds } from "./runner/synthetic-values";
import type { SkipContext } from "./scenario";
import { hasKind, hasTable } from "./statement-key";

export function requirePeriodicSending({ sendProfile }: SkipContext): string | undefined {
  return sendProfile ? undefined : "The sketch does not keep sending.";
}

export function requireLongUptime(context: SkipContext): string | undefined {
  const restarts = context.baseline.restartsMs.length > 1;
  return (
    requirePeriodicSending(context) ??
    (restarts ? "The board restarts or sleeps long before millis() wraps." : undefined)
  );
}

export function requireRowAccess({ baseline }: SkipContext): string | undefined {
  const accessesRows = baseline.sent.some(
    ({ statementKey }) => statementKey && !hasKind(statementKey, "ddl", "show", "other"),
  );
  return accessesRows ? undefined : "The sketch reads and writes no rows.";
}

export function requireSelect({ baseline }: SkipContext): string | undefined {
  const selects = baseline.sent.some(
    ({ result, statementKey = "" }) =>
      result.kind === "rows" && hasKind(statementKey, "select") && hasTable(statementKey),
  );
  return selects ? undefined : "The sketch selects from no table.";
}

export function requireLargeIdColumn({ sketch, baseline }: SkipContext): string | undefined {
  const hasColumn = baseline.sent.some((record) =>
    parsePrimaryStatement(record.sql)?.tables.some(({ name, database }) =>
      findTable(sketch.analysis.schema, { name, database: database ?? record.database })?.columns.some(canHoldLargeIds),
    ),
  );
  return hasColumn ? undefined : "No table of the sketch has an AUTO_INCREMENT column that holds such ids.";
}

export function requireReadings({ sketch }: SkipContext): string | undefined {
  return sketch.hasReadings ? undefined : "The sketch reads no analog pin and no sensor.";
}

export function requireSensor({ sketch }: SkipContext): string | undefined {
  return sketch.hasSensors ? undefined : "The sketch uses no sensor that the virtual board simulates.";
}

export function requireTextInput(context: SkipContext): string | undefined {
  const readsText = context.sketch.readsSerial || !requireSelect(context);
  return readsText ? undefined : "The sketch reads no text from the serial port or a table.";
}
