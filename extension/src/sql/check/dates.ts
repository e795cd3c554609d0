// Decides which strings and numbers are valid dates or times. A format is valid if MySQL or MariaDB accepts it.

import type { ColumnType } from "../schema/schema";
import { hasSqlMode, type ServerInfo } from "../server-info";

const PUNCTUATION = /[!-/:-@[-`{-~]+/.source;
const DELIMITED = new RegExp(
  `^(\\d{1,4})${PUNCTUATION}(\\d{1,2})${PUNCTUATION}(\\d{1,4})(?:(?:T|\\s+|${PUNCTUATION})(\\d{1,2})(?:${PUNCTUATION}(\\d{1,2})(?:${PUNCTUATION}(\\d{1,2})(?:\\.\\d*)?)?)?)?[.:]?([+-]\\d\\d:\\d\\d)?$`,
);
const PACKED = /^(\d{4}|\d\d)(\d\d)(\d\d)(?:T?(\d\d)(\d\d)(\d\d)(?:\.\d*)?)?$/;

export const DATE_EXAMPLES: Readonly<Record<string, string>> = {
  date: "2024-01-31",
  time: "23:59:00",
  datetime: "2024-01-31 23:59:00",
  timestamp: "2024-01-31 23:59:00",
};

export function isTemporalValue(
  value: string,
  isNumber: boolean,
  { type }: ColumnType,
  server: ServerInfo | undefined,
): boolean {
  const text = value.trim();
  if (type === "time") return isTime(text, server) || (/[\sT]|^\d{8,}/.test(text) && isDate(text, "datetime", server));
  if (!isNumber)
    return /^\d+$/.test(text) && ![6, 8, 12, 14].includes(text.length) && text.length > 4
      ? text.length < 15 && server?.flavor !== "mysql"
      : isDate(text, type, server);
  const digits = /^(\d+)(\.\d*)?$/.exec(text)?.[1]?.replace(/^0+/, "");
  const length = [6, 8, 12, 14].find((each) => each >= (digits?.length ?? Infinity));
  return digits !== undefined && length !== undefined && isDate(digits.padStart(length, "0"), type, server);
}

function isDate(text: string, type: string, server: ServerInfo | undefined): boolean {
  const match = DELIMITED.exec(text) ?? PACKED.exec(text);
  if (!match || (match[7] !== undefined && server?.flavor === "mariadb")) return false;
  const [written = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] = match
    .slice(1, 7)
    .map((part) => Number(part ?? 0));
  if (written + month + day + hour + minute + second === 0) return !hasSqlMode(server, "NO_ZERO_DATE");
  const year = (match[1]?.length ?? 0) > 2 ? written : written + (written < 70 ? 2000 : 1900);
  if (month > 12 || day > 31 || hour > 23 || minute > 59 || second > 59) return false;
  if (month === 0 || day === 0) return type !== "timestamp" && !hasSqlMode(server, "NO_ZERO_IN_DATE");
  // The limits depend on the time zone, and MariaDB's is 2106 since 11.5.
  const lastYear = server?.flavor === "mysql" || /^(10|11\.[0-4])\./.test(server?.version ?? "") ? 2038 : 2106;
  if (type === "timestamp" && (year > lastYear || year * 10_000 + month * 100 + day < 19_691_231)) return false;
  return (
    day <= new Date(Date.UTC(2000 + (year % 400), month, 0)).getUTCDate() || hasSqlMode(server, "ALLOW_INVALID_DATES")
  );
}

function isTime(text: string, server: ServerInfo | undefined): boolean {
  if (text === "") return server?.flavor !== "mariadb";
  const packed = /^-?(\d+)(?:\.\d*)?$/.exec(text)?.[1]?.padStart(6, "0");
  const parts = packed
    ? ["0", packed.slice(0, -4), packed.slice(-4, -2), packed.slice(-2)]
    : /^-?(?:(\d+)\s+)?(\d+)(?::(\d+)(?::(\d+))?)?(?:\.\d*)?$/.exec(text)?.slice(1);
  const [days = 0, hours = 0, minutes = 0, seconds = 0] = parts?.map((part) => Number(part ?? 0)) ?? [];
  return parts !== undefined && days * 24 + hours < 839 && minutes < 60 && seconds < 60;
}
