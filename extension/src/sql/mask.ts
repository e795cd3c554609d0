// Masks passwords in SQL, messages and output.

import { findPasswordTokens } from "./passwords";
import { EMPTY_SCHEMA, type Schema } from "./schema/schema";
import { getStringValue, type SqlToken, tokenizeSql } from "./tokens";

export const PASSWORD_MASK = "***";

/** The data needed to keep a sketch's passwords out of output. Serializable, so it can be sent to a worker. */
export interface Secrets {
  readonly passwords: readonly string[];
  /** Identifies the password among the values of a CALL, or of an INSERT without a column list. */
  readonly schema: Schema;
}

export const NO_SECRETS: Secrets = { passwords: [], schema: EMPTY_SCHEMA };

/** A shorter password is masked only as a whole word. A longer one is also masked where it is truncated. */
const MIN_DISTINCTIVE_LENGTH = 6;
const SQL_IN_LINE = /\b(SELECT|INSERT|REPLACE|UPDATE|DELETE|CALL|CREATE|ALTER|GRANT|SET)\s.*/gi;

function getTokenValue(token: SqlToken): string {
  return token.kind === "string" ? getStringValue(token) : token.text;
}

/** Adds the passwords that occur in `sql`. */
export function withStatementPasswords(sql: string, { passwords, schema }: Secrets): Secrets {
  const tokens = findPasswordTokens(sql, schema).filter(({ kind }) => kind !== "symbol");
  // Without its quotes, a password with spaces is several words.
  const statementPasswords = [
    ...tokens.map(getTokenValue),
    tokens.flatMap(({ kind, text }) => (kind === "word" ? text : [])).join(" "),
  ];
  return { passwords: [...new Set([...passwords, ...statementPasswords])].filter(Boolean), schema };
}

export function maskSql(sql: string, { passwords, schema }: Secrets = NO_SECRETS): string {
  const starts = new Set(findPasswordTokens(sql, schema).map(({ start }) => start));
  let masked = "";
  let copiedTo = 0;
  let wasHidden = false;
  for (const { kind, text, start } of tokenizeSql(sql)) {
    const isHidden = starts.has(start);
    const shown = kind === "string" || kind === "comment" ? maskKnownPasswords(text, passwords) : text;
    // Adjacent tokens of one malformed string become one mask.
    if (!(isHidden && wasHidden))
      masked +=
        sql.slice(copiedTo, start) + (isHidden ? (kind === "string" ? `'${PASSWORD_MASK}'` : PASSWORD_MASK) : shown);
    copiedTo = start + text.length;
    wasHidden = isHidden;
  }
  // Outside quotes, a one-word password cannot be distinguished from an identifier.
  const distinctive = passwords.filter((password) => !isOrdinaryWord(password));
  return maskKnownPasswords(masked + sql.slice(copiedTo), distinctive);
}

/** Masks our own or a server's message. A password that is an ordinary word is masked only where it is quoted. */
export function maskMessage(message: string, { passwords }: Secrets): string {
  return maskKnownPasswords(message, passwords, (before, after) => /^['"`{]?$/.test(before) || /^['"`}…]/.test(after));
}

/** Masks the server's error for `sql`, which may quote its values truncated, escaped or in hexadecimal. */
export function maskServerError(message: string, sql: string, secrets: Secrets): string {
  if (maskSql(sql, secrets) === sql) return maskMessage(message, secrets);
  const unquoted = message
    .replace(/near '.*'/s, `near '${PASSWORD_MASK}'`)
    .replace(/(entry|value:) '.*?'(?= for |$)/s, `$1 '${PASSWORD_MASK}'`);
  return maskMessage(unquoted, withStatementPasswords(sql, secrets));
}

/** Masks serial output or a table cell, which may contain a password or a whole statement. */
export function maskOutput(text: string, secrets: Secrets): string {
  return maskKnownPasswords(
    text.replace(SQL_IN_LINE, (sql) => maskSql(sql, secrets)),
    secrets.passwords,
  );
}

/** Whether a number in a result is a password. A short password may equal an id or a reading by chance. */
export function isKnownPassword(text: string, { passwords }: Secrets): boolean {
  return text.length >= MIN_DISTINCTIVE_LENGTH && passwords.includes(text);
}

function isOrdinaryWord(password: string): boolean {
  return /^\p{L}+$/u.test(password) || password.length < MIN_DISTINCTIVE_LENGTH;
}

function maskKnownPasswords(
  text: string,
  passwords: readonly string[],
  isQuoted: (before: string, after: string) => boolean = () => true,
): string {
  let masked = text;
  for (const password of passwords.toSorted((a, b) => b.length - a.length)) {
    const start = password.slice(0, MIN_DISTINCTIVE_LENGTH);
    for (let index = masked.indexOf(start); index >= 0; index = masked.indexOf(start, index + 1)) {
      let length = start.length;
      while (length < password.length && masked[index + length] === password[length]) length++;
      const [before, after] = [
        masked.slice(Math.max(0, index - 1), index),
        masked.slice(index + length, index + length + 3),
      ];
      const isWhole = length === password.length || /^(['"`…]|\.\.\.|$)/.test(after);
      const standsAlone = !/[\w.]/.test(before) && !/^(\w|\.\d)/.test(after) && isQuoted(before, after);
      if (!isWhole || (isOrdinaryWord(password) && !standsAlone)) continue;
      masked = masked.slice(0, index) + PASSWORD_MASK + masked.slice(index + length);
      index += PASSWORD_MASK.length - 1;
    }
  }
  return masked;
}
