import type { AccountName } from "../../sql/account";
import type { ScriptStatement } from "../../sql/schema/split-script";
import { TokenReader } from "../../sql/schema/token-reader";
import { findAtTopLevel, splitList, type Tokens } from "../../sql/token-list";
import { isKeyword, type SqlToken, tokenizeSql } from "../../sql/tokens";

const OPTION_KEYWORDS =
  "REQUIRE WITH PASSWORD ACCOUNT DEFAULT COMMENT ATTRIBUTE FAILED_LOGIN_ATTEMPTS PASSWORD_LOCK_TIME".split(" ");
/** After these, WITH and PASSWORD are part of the IDENTIFIED clause. */
const AUTHENTICATION_KEYWORDS = ["IDENTIFIED", "BY", "RANDOM", "USING", "AS"];

export interface AccountClause {
  readonly account: AccountName;
  readonly nameTokens: Tokens;
  /** The IDENTIFIED clause, or empty. */
  readonly authentication: Tokens;
}

/** A CREATE USER, GRANT or SET DEFAULT ROLE. */
export interface AccountStatement {
  readonly verb: "CREATE" | "GRANT" | "SET";
  /** The tokens before the account list. */
  readonly prefix: Tokens;
  readonly clauses: readonly AccountClause[];
  /** The tokens after the account list: REQUIRE, WITH and the like. */
  readonly options: Tokens;
}

/** Undefined for any other statement. Versioned comments stay intact, as only the server can evaluate them. */
export function parseAccountStatement(statement: ScriptStatement): AccountStatement | undefined {
  const reader = new TokenReader(statement.tokens);
  const isCreate = reader.accept("CREATE", "USER") || reader.accept("CREATE", "OR", "REPLACE", "USER");
  const verb = isCreate ? "CREATE" : reader.accept("GRANT") ? "GRANT" : "SET";
  if (verb === "SET" && !reader.accept("SET", "DEFAULT", "ROLE")) return undefined;
  const sourceTokens = tokenizeSql(statement.sql).filter(
    ({ kind, text }) => kind !== "comment" || /^\/\*M?!/.test(text),
  );
  const tokens = isKeyword(sourceTokens[0], verb) ? sourceTokens : statement.tokens;
  const isPrefixEnd = (token: SqlToken, index: number): boolean =>
    isCreate
      ? isKeyword(token, "EXISTS") || (isKeyword(token, "USER") && !isKeyword(tokens[index + 1], "IF"))
      : isKeyword(token, "TO", "FOR");
  const listStart = findAtTopLevel(tokens, 0, (token) => isPrefixEnd(token, tokens.indexOf(token))) + 1;
  const listEnd = findAtTopLevel(
    tokens,
    listStart + 1,
    (token) =>
      isKeyword(token, ...OPTION_KEYWORDS) && !isKeyword(tokens[tokens.indexOf(token) - 1], ...AUTHENTICATION_KEYWORDS),
  );
  return {
    verb,
    prefix: tokens.slice(0, listStart),
    clauses: splitList(tokens.slice(listStart, listEnd)).map(parseAccountClause),
    options: tokens.slice(listEnd),
  };
}

function parseAccountClause(tokens: Tokens): AccountClause {
  const nameEnd = findAtTopLevel(tokens, 0, (token) => isKeyword(token, "IDENTIFIED") || token.kind === "comment");
  const nameTokens = tokens.slice(0, nameEnd);
  const reader = new TokenReader(nameTokens);
  const user = reader.name() ?? "";
  // The tokenizer reads an unquoted host as a variable, followed by its dotted parts.
  const unquotedHost = nameTokens.slice(1).map(({ text }) => text);
  const host = reader.accept("@") ? reader.name() : unquotedHost.join("").slice(1);
  return { account: { user, host: host?.toLowerCase() || "%" }, nameTokens, authentication: tokens.slice(nameEnd) };
}
