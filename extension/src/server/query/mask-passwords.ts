import {
  isKnownPassword,
  maskOutput,
  maskServerError,
  maskSql,
  PASSWORD_MASK,
  type Secrets,
  withStatementPasswords,
} from "../../sql/mask";
import { findPasswordTokens, isPasswordIdentifier } from "../../sql/passwords";
import { tokenizeSql } from "../../sql/tokens";
import type { ColumnInfo } from "./column-info";
import type { Execution } from "./execute";
import type { FilledQuery, Sample } from "./fill-query";
import type { ResultSet } from "./reply-collector";

/** Masks passwords in the messages, column names and rows of `execution`. */
export function maskExecution(execution: Execution, sql: string, secrets: Secrets): Execution {
  const masked = <T extends { message: string }>(item: T): T => ({
    ...item,
    message: maskServerError(item.message, sql, secrets),
  });
  const all = withStatementPasswords(sql, secrets);
  return {
    ...execution,
    error: execution.error && masked(execution.error),
    warnings: execution.warnings.map(masked),
    sets: execution.sets.map((set) => maskResultSet(set, all)),
  };
}

function maskResultSet({ columns, rows }: ResultSet, secrets: Secrets): ResultSet {
  const hidden = columns.map(isPasswordColumn);
  // A short password can equal an id or a sensor reading, so only text values are searched for passwords.
  const shown = (text: string, index: number): string =>
    hidden[index] || isKnownPassword(text, secrets)
      ? PASSWORD_MASK
      : columns[index]?.kind === "text"
        ? maskOutput(text, secrets)
        : text;
  return {
    columns: columns.map((column) => ({ ...column, name: maskOutput(maskSql(column.name, secrets), secrets) })),
    rows: rows.map((row) => row.map((cell, index) => (cell.text ? { ...cell, text: shown(cell.text, index) } : cell))),
  };
}

/** A number that is computed from a password, such as the result of a comparison, is not a password. */
function isPasswordColumn({ name, originalName, kind }: ColumnInfo): boolean {
  if (kind === "time" || (kind === "number" && originalName === "")) return false;
  return [name, originalName].some((each) => tokenizeSql(each).some(isPasswordIdentifier));
}

export function maskSamples({ sql, samples, pieces }: FilledQuery, secrets: Secrets): Sample[] {
  const tokens = findPasswordTokens(sql, secrets.schema);
  return samples.map((sample) => {
    const { start = 0, end = 0 } = pieces.find((piece) => piece.sample === sample) ?? {};
    // A sample that a buffer truncated away has no token to classify.
    const isPassword =
      (start >= sql.length && tokenizeSql(sql).some(isPasswordIdentifier)) ||
      tokens.some((token) => token.start < end && start < token.start + token.text.length);
    return { ...sample, value: sample.value && (isPassword ? PASSWORD_MASK : maskOutput(sample.value, secrets)) };
  });
}
