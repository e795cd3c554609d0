// Checks for values that are lost or wrong although no statement failed.

import { type ErrnoName, isErrno } from "../../protocol/errno";
import type { StructuredDiagnostic } from "../../simulator/diagnostics/run-diagnostic";
import { parsePrimaryStatement } from "../../simulator/network/statement-kinds";
import { isConditionalWrite } from "../../sql/conditional-write";
import { maskServerError } from "../../sql/mask";
import { isAccepted, type RunTrace } from "../run-types";
import { LARGE_ID } from "../runner/synthetic-values";
import { isWriteKey } from "../statement-key";
import type { CheckContext } from "./check-context";

/** The warnings with which a server that is not strict stores another value. */
const VALUE_WARNINGS: readonly ErrnoName[] = [
  "outOfRange",
  "dataTruncated",
  "incorrectValue",
  "incorrectColumnValue",
  "tooLong",
  "noDefaultValue",
];
/** The readings of a disconnected DS18B20 in °C and °F, and the results of converting NaN. */
const NO_READING = /(?<![\w.-])(-127(\.0+)?|-196\.60*|-?214748364[78]|4294967295|-32768|nan|inf|ovf)(?=e0|[^\w.]|$)/gi;
const LARGE_IDS = 6;
const MIN_LOST_ROWS = 3;

export function checkChangedValue({ sketch, config, trace }: CheckContext): StructuredDiagnostic | undefined {
  for (const sent of trace.sent) {
    const warnings = sent.result.kind === "ok" && isWriteKey(sent.statementKey ?? "") ? sent.result.warnings : [];
    const warning = warnings.find((each) => each.level === "Warning" && isErrno(each, ...VALUE_WARNINGS));
    if (!warning) continue;
    return {
      rule: "value-changed",
      severity: config.data && !config.lines ? "info" : "error",
      cause: `The server changed a value of ${sketch.quoteStatement(sent)}: ${maskServerError(warning.message, sent.sql, sketch.secrets)}.`,
      suggestion: "Give the column a type that holds the value. IGNORE, or a server that is not strict, hides this.",
      location: sketch.locateStatement(sent),
    };
  }
  return undefined;
}

export function checkFailedReading({ sketch, trace, baseline }: CheckContext): StructuredDiagnostic | undefined {
  const baselineValues = new Set(baseline.sent.flatMap(({ sql }) => sql.match(NO_READING) ?? []));
  const baselineQueries = new Set(baseline.sent.flatMap(({ queries }) => queries));
  for (const sent of trace.sent) {
    // A separate statement that reports the failure may contain the value on purpose.
    const isBaselineQuery = sent.queries.length > 0 && sent.queries.every((query) => baselineQueries.has(query));
    if (!isBaselineQuery || !isAccepted(sent) || !isWriteKey(sent.statementKey ?? "")) continue;
    const written = sent.queries.flatMap((query) => sketch.patterns[query]?.variants.flat() ?? []).join(" ");
    const value = sent.sql.match(NO_READING)?.find((each) => !baselineValues.has(each) && !written.includes(each));
    if (value === undefined || filtersValue(sent.sql, value)) continue;
    return {
      rule: "failed-reading",
      severity: "error",
      cause: `The sketch stored ${value} as if it were a reading: ${sketch.quoteStatement(sent)}.`,
      suggestion: "Test the reading first, with isnan() or for DEVICE_DISCONNECTED_C, and send NULL or no row.",
      location: sketch.locateStatement(sent),
    };
  }
  return undefined;
}

function filtersValue(sql: string, value: string): boolean {
  const body = parsePrimaryStatement(sql)?.body;
  const ranges = Array.from(sql.matchAll(NO_READING))
    .filter(([text]) => text === value)
    .map(({ index }) => ({ start: index, end: index + value.length }));
  return body !== undefined && isConditionalWrite(body, ranges);
}

function extractNumbers({ serial, sent }: RunTrace): Set<string> {
  return new Set(
    [serial, ...sent.map(({ sql }) => sql)].flatMap((text) => text.match(/(?<![\d.])-?\d{5}(?![\d]|\.\d)/g) ?? []),
  );
}

/** Detects the low 16 bits of an id in the serial output or in a statement. */
export function checkTruncatedId({ sketch, trace, baseline }: CheckContext): StructuredDiagnostic | undefined {
  const [seen, baselineValues] = [extractNumbers(trace), extractNumbers(baseline)];
  for (let id = LARGE_ID; id < LARGE_ID + LARGE_IDS; id++) {
    const cut = [id & 0xffff, (id << 16) >> 16].map(String).find((text) => seen.has(text) && !baselineValues.has(text));
    if (cut === undefined) continue;
    const source =
      trace.sent.find(({ result }) => result.kind === "rows") ??
      trace.sent.find(({ insertedRowCount }) => insertedRowCount > 0);
    return {
      rule: "value-misread",
      severity: "error",
      cause: `The sketch read the id ${id} as ${cut}.`,
      suggestion: "16 bits end at 32,767 or 65,535. Keep an id in a long, read it with atol() and print it with %ld.",
      location: sketch.locateStatement(trace.sent.find(({ sql }) => sql.includes(cut)) ?? source),
    };
  }
  return undefined;
}

export function checkCharacterSet({ sketch, trace }: CheckContext): StructuredDiagnostic | undefined {
  if (!trace.storedValues.some((value) => value.includes("Ã«"))) return undefined;
  return {
    rule: "value-changed",
    severity: "error",
    cause: "The letter ë was stored as Ã«.",
    suggestion:
      "The board sends UTF-8 on a latin1 connection. Send SET NAMES utf8mb4 after each login, or install MySQL Direct.",
    location: sketch.locateStatement(trace.sent.find(({ sql }) => /ë|Ã«/.test(sql))),
  };
}

/** For a sketch that sends only outside loop(), so that one run shows all its statements. */
export function checkCommitInSetup(context: CheckContext): StructuredDiagnostic | undefined {
  return context.sketch.sendsInLoop ? undefined : checkCommit(context, 1);
}

export function checkCommitInLoop(context: CheckContext): StructuredDiagnostic | undefined {
  return checkCommit(context, MIN_LOST_ROWS);
}

function checkCommit({ sketch, trace }: CheckContext, minInserts: number): StructuredDiagnostic | undefined {
  const { sent, storedRows } = trace;
  const opens = sent.some(({ sql }) => /^\s*(BEGIN|START\s+TRANSACTION|SET\b.*autocommit)/is.test(sql));
  const mayRemove = sent.some(({ sql }) =>
    /^\s*(COMMIT|ROLLBACK|DELETE|REPLACE|TRUNCATE|DROP)\b|ON DUPLICATE/i.test(sql),
  );
  const inserts = sent.filter(({ insertedRowCount }) => insertedRowCount > 0);
  if (!opens || mayRemove || storedRows > 0 || inserts.length < minInserts) return undefined;
  return {
    rule: "no-commit",
    severity: "error",
    cause: "The server accepted the sketch's rows and kept none, since their transaction was never committed.",
    suggestion: "Send COMMIT after the INSERT, or leave autocommit on.",
    location: sketch.locateStatement(inserts[0]),
  };
}
