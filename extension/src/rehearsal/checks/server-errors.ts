// Classifies the statements that the server refused, by cause and severity.

import type { Severity } from "../../base/diagnostic";
import { ERRNO, type ErrnoName, isErrno } from "../../protocol/errno";
import type { ErrorResult } from "../../sandbox/contract";
import type { StructuredDiagnostic } from "../../simulator/diagnostics/run-diagnostic";
import { parsePrimaryStatement } from "../../simulator/network/statement-kinds";
import { maskServerError } from "../../sql/mask";
import { findTable } from "../../sql/schema/schema";
import type { StatementRecord } from "../run-types";
import { type CheckContext, isNominal } from "./check-context";

type ErrorClassification = Pick<StructuredDiagnostic, "rule" | "severity" | "suggestion">;

/** A sketch that creates its own tables gets these at every start. */
const ALREADY_EXISTS: readonly ErrnoName[] = ["databaseExists", "tableExists", "columnExists", "indexExists"];
const NOT_IN_SCHEMA: readonly ErrnoName[] = ["unknownDatabase", "unknownTable", "unknownRoutine"];
const NOT_ALLOWED: readonly ErrnoName[] = [
  "databaseDenied",
  "accessDenied",
  "tableDenied",
  "columnDenied",
  "privilegeNeeded",
  "preventedByOption",
];
/** MariaDB returns these for features that only MySQL has. */
const UNKNOWN_FEATURE: readonly ErrnoName[] = [
  "unknownVariable",
  "wrongVariableValue",
  "notSupported",
  "unknownCollation",
  "unknownEngine",
];
/** Unlike a value that is too large, these cannot result from an extreme reading. */
const WRONG_TYPE: readonly ErrnoName[] = ["dataTruncated", "incorrectValue", "incorrectColumnValue"];
/** The statement is valid, but one of its values or an existing row causes the error. */
const VALUE_ERRORS: readonly ErrnoName[] = [
  ...WRONG_TYPE,
  ...([
    "nullNotAllowed",
    "duplicateKey",
    "subqueryMultipleRows",
    "outOfRange",
    "divisionByZero",
    "illegalValue",
  ] as const),
  ...(["tooLong", "incorrectFunctionValue", "rowIsReferenced", "missingParent", "unhandledSignal"] as const),
  ...(["numericOverflow", "constraintFailedMariaDb"] as const),
];

const SUGGEST_TEST_QUERY = "Run Test Query (the query command) to try it on your own server.";
const SAVE_SCHEMA =
  "Run Save Schema (the schema command), or put the CREATE statements in a .sql file beside the sketch.";
const SUGGESTIONS: Readonly<Record<number, string>> = {
  [ERRNO.noDatabase]: "Give connect() the database, or write database.table; a USE is lost with its connection.",
  [ERRNO.nullNotAllowed]: "Leave the row out when the value is missing, or let the column be NULL.",
  [ERRNO.duplicateKey]:
    "Leave the key to AUTO_INCREMENT, or add ON DUPLICATE KEY UPDATE to change the row that is there.",
  [ERRNO.outOfRange]: "Give the column a type that holds the value, or check the value first.",
  [ERRNO.tooLong]: "Widen the column, or cut the text to its length first.",
  [ERRNO.noDefaultValue]: "Give that column a value, or a DEFAULT in the table.",
};

export function checkServerErrors(context: CheckContext): StructuredDiagnostic[] {
  const { sketch, trace } = context;
  const diagnostics = new Map<string, StructuredDiagnostic>();
  for (const sent of trace.sent) {
    const { result } = sent;
    if (result.kind !== "error" || sent.isInjected || isErrno(result, ...ALREADY_EXISTS)) continue;
    // A duplicate key is how a retry detects that the first attempt succeeded.
    if (result.errno === ERRNO.duplicateKey && trace.trials.length > 0 && !isNominal(context)) continue;
    const key = `${result.errno} ${sent.statementKey} ${sent.queries}`;
    if (diagnostics.has(key)) continue;
    const serverMessage = maskServerError(result.message, sent.sql, sketch.secrets)
      .replace(/^You have an error in your SQL syntax;.*? (?=near )/s, "a syntax error ")
      .replace(/\s+/g, " ");
    const cause = `The server refused ${sketch.quoteStatement(sent)}: ${serverMessage} (error ${result.errno}).`;
    diagnostics.set(key, {
      ...classifyError(context, sent, result),
      cause,
      errno: result.errno,
      location: sketch.locateStatement(sent),
    });
  }
  return [...diagnostics.values()];
}

function classifyError(context: CheckContext, sent: StatementRecord, error: ErrorResult): ErrorClassification {
  const { sketch, config } = context;
  const { errno } = error;
  const refused = (severity: Severity, suggestion = getSuggestion(context, sent, errno)): ErrorClassification => ({
    rule: "statements-refused",
    severity,
    suggestion,
  });
  const isPredicted = sketch.analysis.diagnostics.some((each) => each.errno === errno && each.severity === "error");
  const uncertainty = error.limit === undefined && isPredicted ? undefined : findUncertainty(context, sent, error);
  if (uncertainty) return { ...uncertainty, severity: "warning" };
  if (
    !isErrno(error, ...VALUE_ERRORS) ||
    (isNominal(context) &&
      !(config.stimulus.togglesInputs && !isErrno(error, ...WRONG_TYPE)) &&
      !isRepeatedInput(context, errno))
  )
    return refused("error");
  // An input may repeat, NULL stands for a missing reading, and the generated rows are extreme.
  const isExpected =
    errno === ERRNO.duplicateKey || errno === ERRNO.nullNotAllowed || (config.data !== undefined && !config.lines);
  if (isExpected || sketch.checksResult(sent)) return refused("info");
  return refused("error", `The sketch does not notice, so the row is lost. ${getSuggestion(context, sent, errno)}`);
}

function isRepeatedInput({ sketch, config }: CheckContext, errno: number): boolean {
  return errno === ERRNO.duplicateKey && (sketch.readsCardsOrPackets || config.stimulus.lines.length > 0);
}

/** The reason why the user's server may accept the statement, if there is one. */
function findUncertainty(
  context: CheckContext,
  sent: StatementRecord,
  error: ErrorResult,
): Omit<ErrorClassification, "severity"> | undefined {
  const { sketch, config, hasSyntheticLines } = context;
  const { errno, limit } = error;
  const { schema } = sketch.analysis;
  const statement = parsePrimaryStatement(sent.sql);
  const createSandboxLimit = (reason: string): Omit<ErrorClassification, "severity"> => ({
    rule: "sandbox-limit",
    suggestion: `${reason} ${SUGGEST_TEST_QUERY}`,
  });
  // No server accepts a ? in a plain query.
  if (errno === ERRNO.syntax && statement?.tokens.some(({ kind, text }) => kind !== "string" && text === "?"))
    return undefined;
  if (limit)
    return isErrno(error, ...NOT_IN_SCHEMA) ? { rule: "schema-missing", suggestion: limit } : createSandboxLimit(limit);
  if (isErrno(error, ...NOT_ALLOWED)) return createSandboxLimit("The sandbox does not have your account's privileges.");
  if (isErrno(error, ...NOT_IN_SCHEMA))
    return {
      rule: "schema-missing",
      suggestion: `The sandbox has only what the sketch's schema defines. ${SAVE_SCHEMA}`,
    };
  const isFromComment = statement?.tables.some(
    ({ name, database = sent.database }) => findTable(schema, { name, database })?.origin === "comment",
  );
  if (isFromComment && errno !== ERRNO.syntax && errno !== ERRNO.noDatabase && isNominal(context))
    return {
      rule: "schema-missing",
      suggestion: `The table definition comes from a comment, which may be out of date. ${SAVE_SCHEMA}`,
    };
  const readsAsMysql =
    errno === ERRNO.syntax && statement && statement.parseError?.kind !== "syntax" && !sent.sql.match(/;\s*\S/);
  if (schema.server?.flavor !== "mariadb" && (isErrno(error, ...UNKNOWN_FEATURE) || (readsAsMysql && !config.lines)))
    return createSandboxLimit("The sandbox is MariaDB, and this may be SQL that only MySQL has.");
  if (errno === ERRNO.missingParent)
    return {
      rule: "schema-missing",
      suggestion: "If your server has the row that it refers to, add its INSERT to the schema. If not, create it.",
    };
  if (
    hasSyntheticLines &&
    !config.lines &&
    config.stimulus.lines.some((line) =>
      line
        .split(/\W/)
        .filter(Boolean)
        .some((word) => sent.sql.includes(word)),
    )
  )
    return {
      rule: "input-missing",
      suggestion: `The serial input was generated. Give a real one ${sketch.inputControls}.`,
    };
  return undefined;
}

function getSuggestion(context: CheckContext, { sql }: StatementRecord, errno: number): string {
  if (/\b(nan|inf|ovf)\b/i.test(sql))
    return "A reading failed, or a division by zero gave no number. Test it with isnan() and isinf(), and send NULL or no row.";
  if (errno === ERRNO.syntax || errno === ERRNO.unknownColumn) {
    if (context.config.data === "special-characters")
      return "A quote or a backslash in the text changed the statement. Send text as a ? parameter of query(), which escapes it.";
    if (/[(,=]\s*\?/.test(sql))
      return "An AVR's sprintf() prints ? for %f. Turn the number into text with dtostrf() first.";
    if (!isNominal(context))
      return "Check that the buffer holds the longest statement, and that no value is left empty.";
  }
  return SUGGESTIONS[errno] ?? "Run Test Query (the query command) to find the fix.";
}
