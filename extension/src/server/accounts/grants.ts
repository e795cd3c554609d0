import type { Privilege } from "../../sql/privileges";
import { findAtTopLevel, splitList, type Tokens } from "../../sql/token-list";
import { getIdentifier, isKeyword, isSymbol, tokenizeSql } from "../../sql/tokens";

/** One privilege on one object. */
export interface Grant {
  /** `SELECT`, `ALL PRIVILEGES`, `GRANT OPTION`. */
  readonly action: string;
  readonly on: Privilege["on"] | "server";
  /** A pattern, when `on` is `database`. */
  readonly database: string;
  readonly name: string;
  readonly columns: readonly string[] | undefined;
  /** Set for a MySQL partial revoke, which excludes one database from a global grant. */
  readonly revoked: boolean;
}

export const ALL_PRIVILEGES = "ALL PRIVILEGES";

function findKeyword(tokens: Tokens, ...keywords: string[]): number {
  return findAtTopLevel(tokens, 0, (token) => isKeyword(token, ...keywords));
}

/** The roles that a line of SHOW GRANTS grants, as SQL. */
export function parseGrantedRoles(line: string): string[] {
  const tokens = tokenizeSql(line);
  if (!isKeyword(tokens[0], "GRANT") || findKeyword(tokens, "ON") < tokens.length) return [];
  return parseRoleList(tokens.slice(1, findKeyword(tokens, "TO")));
}

export function parseRoleList(tokens: Tokens): string[] {
  return splitList(tokens).map((role) => role.map(({ text }) => text).join(""));
}

/** The kind of grantee in a line of SHOW GRANTS. Only an account has a host. */
export function getGranteeKind(line: string): "account" | "role" | "public" {
  const tokens = tokenizeSql(line);
  const [name, next] = tokens.slice(findKeyword(tokens, "TO", "FROM") + 1);
  if (next?.kind === "variable") return "account";
  return isKeyword(name, "PUBLIC") ? "public" : "role";
}

/** Parses one line of SHOW GRANTS. */
export function parseGrant(line: string): Grant[] {
  const tokens = tokenizeSql(line);
  const onIndex = findKeyword(tokens, "ON");
  const object = tokens.slice(onIndex + 1, findKeyword(tokens, "TO", "FROM"));
  if (!isSymbol(object.at(-2), ".")) return [];
  // Under ANSI_QUOTES the names are in double quotes.
  const [database, name] = [object.at(-3), object.at(-1)].map((token) =>
    token?.kind === "string" ? token.text.slice(1, -1) : getIdentifier(token),
  );
  const routine = isKeyword(object[0], "PROCEDURE") ? "procedure" : "function";
  const level = name === undefined ? "database" : object.length > 3 ? routine : "table";
  const common = {
    on: database === undefined ? "server" : level,
    database: database ?? "",
    name: name ?? "",
    revoked: isKeyword(tokens[0], "REVOKE"),
  } as const;
  const grants = splitList(tokens.slice(1, onIndex)).map((item): Grant => {
    const open = findAtTopLevel(item, 0, (token) => isSymbol(token, "("));
    const action = item.slice(0, open).map(({ text }) => text.toUpperCase());
    const columns = item.slice(open).flatMap((token) => getIdentifier(token) ?? []);
    return { ...common, action: action.join(" "), columns: columns.length > 0 ? columns : undefined };
  });
  if (tokens.some((token, index) => isKeyword(token, "GRANT") && isKeyword(tokens[index + 1], "OPTION"))) {
    grants.push({ ...common, action: "GRANT OPTION", columns: undefined });
  }
  return grants.filter(({ action }) => action !== "USAGE");
}

export function describePrivilege({ action, on, database, name }: Privilege): string {
  const path = [database, name].filter(Boolean).join(".");
  return `${action} on ${on === "table" ? "" : `${on} `}${path}`;
}
