// Decides whether a column accepts one known value, as a server in strict mode does.

import { formatCount } from "../../base/format";
import { ERRNO } from "../../protocol/errno";
import { formatMaxFixedPoint, formatSqlType, getIntegerRange, isNumericType } from "../schema/column-types";
import type { ColumnType } from "../schema/schema";
import type { ServerInfo } from "../server-info";
import { DATE_EXAMPLES, isTemporalValue } from "./dates";
import { formatShortList, UNIX_TIME_SUGGESTION } from "./messages";
import { findSimilarName } from "./similar-names";

export interface SqlValue {
  readonly text: string;
  readonly isNumber: boolean;
}

export interface TypeViolation {
  readonly errno: number;
  /** A `form` violation does not depend on the digits in the value. */
  readonly kind: "form" | "range" | "member" | "date";
  /** Message text that follows the column's name: "holds 0 to 255". */
  readonly limit: string;
  readonly suggestion: string;
  /** The value that was probably intended. */
  readonly correction?: string | undefined;
}

const NUMBER = /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*/i;
/** The servers' latin1 is Windows-1252, which adds these characters to the first 256 code points. */
const LATIN1 = /^[\0-\xff€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]*$/;
const CHARSETS: Readonly<Record<string, RegExp>> = {
  ascii: /^[\0-\x7f]*$/,
  latin1: LATIN1,
  utf8: /^[\0-\uffff]*$/u,
  utf8mb3: /^[\0-\uffff]*$/u,
};
const MAX_FLOAT = 3.4028235e38;

export function findTypeViolation(
  value: SqlValue,
  type: ColumnType,
  server: ServerInfo | undefined,
  speaksUtf8: boolean,
): TypeViolation | undefined {
  if (isNumericType(type)) return findNumberViolation(value, type);
  if (type.family === "bit") return findBitViolation(value, type);
  if (type.family === "temporal") {
    if (isTemporalValue(value.text, value.isNumber, type, server)) return undefined;
    const suggestion =
      value.isNumber && type.type !== "time"
        ? UNIX_TIME_SUGGESTION
        : "Write it in that form, or let the server fill it with NOW().";
    return {
      errno: ERRNO.incorrectValue,
      kind: "date",
      limit: `takes a ${type.type === "time" ? "time" : "valid date"} in the form '${DATE_EXAMPLES[type.type]}'`,
      suggestion,
    };
  }
  if (type.members.length > 0) return findMemberViolation(value, type, server);
  if (type.type === "json")
    return isJson(value, server)
      ? undefined
      : {
          errno: server?.flavor === "mariadb" ? ERRNO.constraintFailedMariaDb : ERRNO.invalidJson,
          kind: "form",
          limit: "takes only JSON",
          suggestion: 'Put keys and strings in double quotes, as in {"level": 1}.',
        };
  return type.family === "text" || type.family === "binary" ? findTextViolation(value, type, speaksUtf8) : undefined;
}

function findNumberViolation({ text, isNumber }: SqlValue, type: ColumnType): TypeViolation | undefined {
  const start = NUMBER.exec(text)?.[0];
  if (start !== text) {
    const suggestion = /^\s*-?\d+,\d+\s*$/.test(text)
      ? "Write a point, not a comma."
      : text === ""
        ? "For no value, write NULL without quotes."
        : "Send only the number.";
    return {
      errno: start === undefined ? ERRNO.incorrectColumnValue : ERRNO.dataTruncated,
      kind: "form",
      limit: "takes a number",
      suggestion,
      correction: /^null$/i.test(text) ? "NULL" : undefined,
    };
  }
  const number = Number(text);
  const describeRange = (min: unknown, max: unknown): TypeViolation => ({
    errno: ERRNO.outOfRange,
    kind: "range",
    limit: `is ${formatSqlType(type)} and holds ${min} to ${max}`,
    suggestion:
      number < 0 && type.unsigned
        ? "Make the column signed, or limit the value in the sketch."
        : "Give the column a larger type, or limit the value in the sketch.",
  });
  if (type.family === "integer") {
    const { min, max } = getIntegerRange(type);
    const whole = /^\s*-?\d+\s*$/.test(text) ? BigInt(text) : Math.sign(number) * Math.round(Math.abs(number));
    if (type.type === "year")
      return whole < 0 || (whole > 99 && whole < 1901) || whole > max ? describeRange(1901, max) : undefined;
    return whole < min || whole > max || (isNumber && number < 0 && type.unsigned && !/e/i.test(text))
      ? describeRange(min, max)
      : undefined;
  }
  const { scale, unsigned, length = 10 } = type;
  if (scale === undefined) {
    const maxValue = type.type === "float" ? MAX_FLOAT : Number.MAX_VALUE;
    return Math.abs(number) > maxValue || (unsigned && number < 0)
      ? describeRange(unsigned ? 0 : -maxValue, maxValue)
      : undefined;
  }
  const maxValue = formatMaxFixedPoint(length, scale);
  // With more than 15 digits, a double cannot distinguish the limit from the first value above it.
  const fits =
    length > 15
      ? Math.abs(number) <= 10 ** (length - scale)
      : Math.round(Math.abs(number) * 10 ** scale) < 10 ** length;
  return fits && !(unsigned && Math.round(number * 10 ** scale) < 0)
    ? undefined
    : describeRange(unsigned ? 0 : `-${maxValue}`, maxValue);
}

function findBitViolation({ text, isNumber }: SqlValue, type: ColumnType): TypeViolation | undefined {
  const { max } = getIntegerRange(type);
  const number = isNumber ? Math.round(Number(text)) : Buffer.from(text).reduce((sum, byte) => sum * 256 + byte, 0);
  if (type.length === 64 || (number >= 0 && number <= max)) return undefined;
  const suggestion = isNumber
    ? "Limit the value in the sketch."
    : "Remove the quotes. With them, the server stores the character codes.";
  return {
    errno: ERRNO.tooLong,
    kind: isNumber ? "range" : "form",
    limit: `is ${formatSqlType(type)} and holds 0 to ${max}`,
    suggestion,
  };
}

function findMemberViolation(
  { text, isNumber }: SqlValue,
  { type, members }: ColumnType,
  server: ServerInfo | undefined,
): TypeViolation | undefined {
  // Most collations ignore case, accents and trailing spaces.
  const isMember = (item: string): boolean =>
    members.some((member) => member.localeCompare(item.replace(/ +$/, ""), "en", { sensitivity: "base" }) === 0);
  const items = type === "set" ? text.split(",").filter(() => text !== "") : [text];
  const [first, last] =
    type === "set" ? [0, 2 ** members.length - 1] : [isNumber || server?.flavor === "mariadb" ? 1 : 0, members.length];
  const isIndex =
    (isNumber || /^\s*\+?\d+\s*$/.test(text)) && Math.trunc(Number(text)) >= first && Math.trunc(Number(text)) <= last;
  if (isIndex || (!isNumber && items.every(isMember))) return undefined;
  const limit = `takes only ${formatShortList(
    members.map((member) => `'${member}'`),
    type === "set" ? "conjunction" : "disjunction",
  )}`;
  const suggestion = isNumber
    ? "Send one of those in quotes: an unquoted number selects a member by position, from 1."
    : "Send one of those, or add this one to the column.";
  return {
    errno: ERRNO.dataTruncated,
    kind: "member",
    limit,
    suggestion,
    correction: type === "enum" && !isNumber ? findSimilarName(text, members) : undefined,
  };
}

function isJson({ text, isNumber }: SqlValue, server: ServerInfo | undefined): boolean {
  if (isNumber) return server?.flavor !== "mysql";
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function findTextViolation(
  { text, isNumber }: SqlValue,
  type: ColumnType,
  speaksUtf8: boolean,
): TypeViolation | undefined {
  // The server shortens a float's text to fit, and drops trailing spaces.
  if (isNumber && /e/i.test(text)) return undefined;
  const kept = isNumber ? text.replace(/^(-?)0+(?=\d)/, "$1") : type.family === "text" ? text.replace(/ +$/, "") : text;
  const countsBytes =
    !speaksUtf8 || type.family === "binary" || (/text$/.test(type.type) && /^utf8/.test(type.charset ?? ""));
  if ((countsBytes ? Buffer.byteLength(kept) : [...kept].length) > type.maxChars)
    return {
      errno: ERRNO.tooLong,
      kind: "form",
      limit: `is ${formatSqlType(type)} and holds ${formatCount(type.maxChars, type.family === "binary" ? "byte" : "character")}`,
      suggestion: "Make the column longer, or shorten the text.",
    };
  const allowed =
    type.family === "text" && (speaksUtf8 || type.charset === "ascii") ? CHARSETS[type.charset ?? ""] : undefined;
  if (!allowed || allowed.test(text)) return undefined;
  return {
    errno: ERRNO.incorrectColumnValue,
    kind: "form",
    limit: `has the character set ${type.charset}, which lacks ${[...text].find((character) => !allowed.test(character))}`,
    suggestion: "Convert the column to utf8mb4.",
  };
}
