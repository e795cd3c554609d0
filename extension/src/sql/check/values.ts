// Checks values against the columns that they are stored in.

import { ERRNO } from "../../protocol/errno";
import type { Expression, Literal } from "../ast";
import type { Destination } from "../resolve/destinations";
import { getFunctionName } from "../resolve/expression-types";
import { formatSqlType, isNumericType } from "../schema/column-types";
import type { ColumnType } from "../schema/schema";
import { type SqlDiagnostic, type StatementContext, toRange } from "./context";
import { isStrict, needsValue } from "./counts";
import { isTemporalValue } from "./dates";
import { createQuoteFix, createReplaceFix, createWrapEdits } from "./fixes";
import {
  abbreviate,
  describeUnformattedSpecifier,
  PASS_VARIABLE_SUGGESTION,
  QUOTE_SUGGESTION,
  UNIX_TIME_SUGGESTION,
} from "./messages";
import { fillHoles, getSampleValues, type SampleValues } from "./sample-values";
import { findTypeViolation, type SqlValue, type TypeViolation } from "./type-violations";

type TypedDestination = Destination & { readonly type: ColumnType };
/** `cause` excludes the server's response, which `checkValues` appends. */
type ValueDefect = Pick<SqlDiagnostic, "cause" | "suggestion" | "errno" | "fix" | "isStructural"> & {
  readonly isCertain: boolean;
};

export function checkValues(context: StatementContext): SqlDiagnostic[] {
  return context.destinations.flatMap((destination): SqlDiagnostic[] => {
    const { value, use, type, table } = destination;
    if (use !== "stored" && use !== "passed") return [];
    const unsubstituted = value.kind === "literal" ? findUnsubstitutedText(context, value, destination) : undefined;
    const defect = type && findValueDefect(context, { ...destination, type });
    if (!defect)
      return unsubstituted
        ? [{ ...unsubstituted, topic: "syntax", severity: "warning", ...toRange(value) }]
        : checkConnectionCharset(context, destination);
    const { isCertain, errno, cause, ...rest } = { ...defect, ...unsubstituted };
    const isRejected =
      errno !== undefined && (isStrict(context) || errno === ERRNO.generatedColumnValue || errno === ERRNO.invalidJson);
    const severity = isRejected && isCertain && table?.origin !== "comment" && !table?.hasTrigger ? "error" : "warning";
    const consequence = errno !== undefined && !isRejected ? ", so the server silently stores a different value" : "";
    return [
      {
        topic: "value",
        severity,
        ...toRange(value),
        ...rest,
        errno: isRejected ? errno : undefined,
        cause: cause + consequence,
      },
    ];
  });
}

/** The sketch's text is UTF-8, and on a latin1 connection the server reads each byte as a character. */
function checkConnectionCharset({ speaksUtf8 }: StatementContext, { value, type }: Destination): SqlDiagnostic[] {
  const isText = value.kind === "literal" && value.type === "string" && type?.family !== "binary";
  const character = isText && !speaksUtf8 ? /[^\0-\x7f\ufffd]/u.exec(value.value)?.[0] : undefined;
  if (character === undefined) return [];
  const cause = `This library's connection is latin1, so the server silently stores ${character} as ${Buffer.byteLength(character)} other characters`;
  return [
    {
      topic: "value",
      severity: "warning",
      ...toRange(value),
      cause,
      suggestion: 'Send "SET NAMES utf8mb4" after each login, or use the bundled connector.',
    },
  ];
}

/** Finds a string that was meant to be replaced by a value: a printf specifier, a quoted `?` or a variable's name. */
function findUnsubstitutedText(
  { getVariableKind, isStreamed }: StatementContext,
  { type: kind, value }: Literal,
  { name, type }: Destination,
): Pick<SqlDiagnostic, "cause" | "suggestion"> | undefined {
  if (kind !== "string") return undefined;
  if (/^%[\d.]*l*[disuf]$/.test(value)) return describeUnformattedSpecifier(value);
  if (value === "?" && isStreamed)
    return {
      cause: "In quotes, ? is just a question mark",
      suggestion: "Remove the quotes, and pass the value: the library quotes it.",
    };
  const variable = getVariableKind?.(/^\W*(\w+)\W*$/.exec(value)?.[1] ?? "");
  // A text column may hold a variable's name as a label, unless the column is named after that variable.
  const isLabel =
    (!type || type.family === "text") &&
    value.replace(/_/g, "").toLowerCase() !== name?.replace(/_/g, "").toLowerCase() &&
    !/^\W/.test(value);
  return variable && !isLabel && !type?.members.includes(value)
    ? {
        cause: `'${value}' sends that literal text, not the value of the sketch's variable`,
        suggestion: PASS_VARIABLE_SUGGESTION,
      }
    : undefined;
}

function findValueDefect(context: StatementContext, destination: TypedDestination): ValueDefect | undefined {
  const { value, column, name } = destination;
  const { body } = context.statement;
  const flavor = context.schema.server?.flavor;
  const isNull = value.kind === "literal" && value.type === "null";
  const isNewRow = body.kind === "insert" && !body.onDuplicate.some((each) => each.value === value);
  if (column?.filledBy === "expression" && value.kind !== "default")
    return flavor === "mysql" || !isNull
      ? {
          isCertain: flavor === "mysql",
          errno: ERRNO.generatedColumnValue,
          cause: `The server computes ${name} itself`,
          suggestion: "Leave the column out.",
        }
      : undefined;
  if (value.kind === "default")
    return column && needsValue(column, context.schema)
      ? { isCertain: true, errno: ERRNO.noDefaultValue, cause: `${name} has no default`, suggestion: "Give a value." }
      : undefined;
  if (isNull) {
    const isFilled =
      (column?.filledBy === "auto-increment" && isNewRow) || (column?.type === "timestamp" && flavor !== "mysql");
    return column && !column.nullable && !isFilled
      ? {
          isCertain: true,
          errno: ERRNO.nullNotAllowed,
          cause: `${name} cannot be NULL`,
          suggestion: column.hasDefault
            ? "Write DEFAULT, or leave the column out."
            : "Give a value, or allow NULL in the column.",
        }
      : undefined;
  }
  if (value.kind !== "literal") return findExpressionDefect(context, value, destination);
  return value.type === "other" ? undefined : findLiteralDefect(context, value, destination);
}

function findExpressionDefect(
  { sql }: StatementContext,
  value: Expression,
  { type, name }: TypedDestination,
): ValueDefect | undefined {
  const isDate = type.family === "temporal" && type.type !== "time";
  if (
    value.kind === "operation" &&
    /^\d+([-/])\d+\1\d+$/.test(sql.slice(value.start, value.end)) &&
    (isDate || type.family === "text")
  )
    return {
      isCertain: false,
      cause: "Without quotes, the server evaluates this date as arithmetic",
      suggestion: QUOTE_SUGGESTION,
      fix: createQuoteFix(value),
    };
  const functionName = value.kind === "call" ? getFunctionName(value) : "";
  if (functionName === "UNIX_TIMESTAMP" && isDate)
    return {
      isCertain: true,
      errno: ERRNO.incorrectValue,
      cause: `${name} takes a date, and this is a count of seconds`,
      suggestion: "Write NOW().",
      fix: createReplaceFix(value, "NOW()"),
    };
  const isNow = /^(NOW|CURRENT_TIMESTAMP|SYSDATE|UTC_TIMESTAMP)$/.test(functionName);
  if (isNow && type.family === "integer" && type.type !== "bigint" && type.type !== "year")
    return {
      isCertain: true,
      errno: ERRNO.outOfRange,
      cause: `${name} is ${formatSqlType(type)}, and as a number the time has 14 digits`,
      suggestion: "Write UNIX_TIMESTAMP(), or make the column a DATETIME.",
    };
  const length = isNow ? 19 : functionName === "UUID" ? 36 : 0;
  if (/(char|binary)$/.test(type.type) && length > type.maxChars)
    return {
      isCertain: true,
      errno: ERRNO.tooLong,
      cause: `${name} is ${formatSqlType(type)}, and this has ${length} characters`,
      suggestion: "Make the column longer.",
    };
  return undefined;
}

function findLiteralDefect(
  context: StatementContext,
  literal: Literal,
  destination: TypedDestination,
): ValueDefect | undefined {
  const { type, name } = destination;
  const samples = getSampleValues(context, literal);
  const { values, holes, certainty } = samples;
  if (type.family === "temporal" && holes.some(({ kind }) => kind === "integer" || kind === "float"))
    return findBuiltDateDefect(context, literal, destination, samples);
  const isRelevant = ({ kind, errno }: TypeViolation): boolean =>
    certainty === "any-text"
      ? errno === ERRNO.tooLong && type.family !== "bit"
      : certainty !== "any-number" || kind === "form";
  const violations = values.flatMap((value) => {
    const violation = findTypeViolation(value, type, context.schema.server, context.speaksUtf8);
    return violation && isRelevant(violation) ? [{ ...violation, value }] : [];
  });
  const violation = violations.at(-1);
  const isAlways = violations.length === values.length;
  if (!violation || (certainty === "nominal" && !isAlways))
    return findPossibleNumberDefect(literal, destination, samples);
  const [hole] = holes;
  const shown = formatValue(violation.value);
  // Both bounds of a range may be invalid for the column while values between them fit.
  const isSpan = violation.kind !== "form" && holes.some(({ kind }) => kind === "integer" || kind === "float");
  const sent = !hole
    ? `this is ${shown}`
    : certainty !== "reached"
      ? `this is like ${shown}`
      : `${abbreviate(hole.label)} can make it ${shown}`;
  const fix =
    hole || violation.correction === undefined
      ? undefined
      : createReplaceFix(
          literal,
          violation.correction === "NULL" ? "NULL" : `'${violation.correction.replaceAll("'", "''")}'`,
        );
  const isCertain = !isSpan && (isAlways || violation.kind === "member");
  return {
    isCertain,
    errno: violation.errno,
    cause: `${name} ${violation.limit}, and ${sent}`,
    suggestion: violation.suggestion,
    fix,
    isStructural: violation.value.text === "",
  };
}

function formatValue({ text, isNumber }: SqlValue): string {
  return isNumber ? text : `'${abbreviate(text)}'`;
}

/** Finds a sign or rounding problem in a number whose range is only roughly known. */
function findPossibleNumberDefect(
  literal: Literal,
  { type, name }: TypedDestination,
  { holes, values }: SampleValues,
): ValueDefect | undefined {
  const [hole] = holes;
  if (!isNumericType(type) || holes.length > 1 || !/^-?\d*\.?\d*$/.test(literal.value)) return undefined;
  if (hole?.isNominal && hole.canBeNegative && type.unsigned && !literal.value.startsWith("-"))
    return {
      isCertain: false,
      errno: ERRNO.outOfRange,
      cause: `${name} is ${formatSqlType(type)}, and ${abbreviate(hole.label)} can be below zero`,
      suggestion: "Make the column signed.",
    };
  const hasFraction = hole ? hole.kind === "float" : values.some(({ text }) => Number(text) % 1 !== 0);
  if (!hasFraction || (type.family !== "integer" && type.scale !== 0)) return undefined;
  return {
    isCertain: false,
    cause: `${name} is ${formatSqlType(type)}, so the server silently rounds this to a whole number`,
    suggestion: "Make the column FLOAT or DECIMAL(6,2), or round the value in the sketch.",
  };
}

/** Checks only the format of a date built from numbers: some year, month and day must make it valid. */
function findBuiltDateDefect(
  { sql, schema }: StatementContext,
  literal: Literal,
  { type, name }: TypedDestination,
  { holes }: SampleValues,
): ValueDefect | undefined {
  const [first] = holes;
  if (!first || holes.some(({ kind }) => kind === "text" || kind === "sql")) return undefined;
  if (holes.length === 1 && /^0$/.test(literal.value)) {
    if (
      type.type === "time" ||
      (first.reachableValues.every(
        (text) => first.count < Infinity && isTemporalValue(text, true, type, schema.server),
      ) &&
        first.reachableValues.length > 0)
    )
      return undefined;
    const fix =
      literal.type === "number"
        ? { title: "Read it as seconds since 1970", edits: createWrapEdits(literal, "FROM_UNIXTIME(", ")") }
        : undefined;
    return {
      isCertain: false,
      errno: ERRNO.incorrectValue,
      cause: `${name} takes a date, and ${abbreviate(first.label)} is a plain number`,
      suggestion: UNIX_TIME_SUGGESTION,
      fix,
    };
  }
  const hasYearLast =
    type.type !== "time" &&
    /^0\D0\D(20)?0\b/.test(literal.value) &&
    (/year/i.test(holes[2]?.label ?? "") || (holes[2]?.minBytes ?? 0) > 3) &&
    !/year/i.test(first.label);
  const isValid = ["2024", "10"].some((year) => {
    const text = fillHoles(sql, literal, holes, (_, index) => (index === 0 ? year : "10"));
    return isTemporalValue(text, literal.type === "number", type, schema.server);
  });
  if (isValid && !hasYearLast) return undefined;
  const violation = findTypeViolation({ text: "?", isNumber: false }, type, schema.server, true);
  return (
    violation && {
      isCertain: !isValid,
      errno: ERRNO.incorrectValue,
      cause: `${name} ${violation.limit}, and this has ${hasYearLast ? "the year last" : "a different format"}`,
      suggestion: violation.suggestion,
    }
  );
}
