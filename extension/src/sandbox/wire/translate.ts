import { withMariaDbCollations } from "../schema/rewrite";

const ROW_COUNT = /^\s*SELECT\s+(ROW_COUNT\(\s*\))(?:(?:\s+AS)?\s+(\w+))?[\s;]*$/i;
const SELECT_USER = /^\s*SELECT\s+((CURRENT_)?USER\(\s*\))[\s;]*$/i;

/** The values that the client's session on the server would report incorrectly. */
export interface ClientSessionState {
  user: string;
  /** ROW_COUNT() of the last statement, if the sandbox has sent SHOW WARNINGS since. */
  rowCount: number | undefined;
}

/** Rewrites a client's statement for the sandbox's server. */
export function translateStatement(sql: string, { user, rowCount }: ClientSessionState): string {
  const [, count, alias = count] = ROW_COUNT.exec(sql) ?? [];
  if (count && rowCount !== undefined) return `SELECT IF(TRUE, ${rowCount}, ROW_COUNT()) AS \`${alias}\``;
  const [, call, isAccount] = SELECT_USER.exec(sql) ?? [];
  if (call) {
    const name = Buffer.from(`${user}@${isAccount ? "%" : "127.0.0.1"}`);
    return `SELECT _utf8mb4 X'${name.toString("hex")}' AS \`${call}\``;
  }
  return withMariaDbCollations(sql);
}
